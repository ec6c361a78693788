(* Between rounds of the anchored method a potential falls. That bounds the residue and the travel. *)
From Perseus Require Export Schedule.

Section Rounds.
Context {P : Problem} {Q : Parameters} {A : Rounds}.

(* E is Λ k times the ε of round k, so that E = 0 serves at k = 0 whatever w 0 is. *)
Definition nearly_normal k z' w' E := X z' /\ forall u, X u -> Λ k * ⟨F z' - w', z' - u⟩ <= E.
Definition potential k z' w' E := ‖Λ k · w' + z' - z 0‖ ^ 2 - ‖z' - z 0‖ ^ 2 + 2 * (1 + 1 / β k) * E.
Definition travelled k z' := ‖z' - guess k‖ ^ 2 / β k ^ 2.

Lemma normal_error_nonnegative k z' w' E : nearly_normal k z' w' E -> 0 <= E.
Proof. intros [Xz Normal]. generalize (Normal z' Xz). expand. lra. Qed.

Lemma inverse_β_nonnegative k : 0 <= 1 / β k.
Proof. rewrite inverse_β. pose proof γ_at_least_1. pose proof (pos_INR k). sign. Qed.

Lemma potential_floor k z' w' E u : nearly_normal k z' w' E -> X u ->
  2 * Λ k * ⟨F z', z' - u⟩ - ‖u - z 0‖ ^ 2 <= potential k z' w' E.
Proof.
  intros Normal Xu. pose proof (normal_error_nonnegative _ _ _ _ Normal) as HE.
  pose proof (inverse_β_nonnegative k) as Inverse. multiply Inverse by E. unfold potential.
  generalize (proj2 Normal u Xu) (dot_nonnegative (Λ k · w' + u - z 0)). expand. lra.
Qed.

Lemma potential_identity (b weight : R) old_z old_w z' w' : 0 < b ->
  let centre := ((1 - b) · old_z + b · z 0)%V in let before := (1 - b) * weight in
  ‖weight · w' + z' - z 0‖ ^ 2 - ‖z' - z 0‖ ^ 2 - (‖before · old_w + old_z - z 0‖ ^ 2 - ‖old_z - z 0‖ ^ 2)
  = (‖(b * weight) · w' + z' - centre‖ ^ 2 - ‖z' - (centre - (b * before) · old_w)‖ ^ 2) / b ^ 2
    - 2 * before / b * ⟨w' - old_w, z' - old_z⟩.
Proof. intros Hb. cbv zeta. generalize (z 0). intros anchor. expand. field. sign. Qed.

Lemma one_round k slack E z' w' : 0 < η -> 0 < D -> monotone ->
  nearly_normal k (z k) (w k) E -> passes (S k) slack z' w' -> exists E', nearly_normal (S k) z' w' E' /\
  potential (S k) z' w' E' + (1 - σ ^ 2) * travelled (S k) z' <= potential k (z k) (w k) E + slack.
Proof.
  intros Hη HD Monotone Old [Xz Passes]. pose proof (normal_error_nonnegative _ _ _ _ Old) as HE.
  destruct Old as [Xold Old]. set (bound := σ ^ 2 * _ + _) in Passes.
  set (error := ‖α (S k) · w' + z' - y (S k)‖ ^ 2) in Passes. pose (ε := (bound - error) / (4 * α (S k))).
  assert (New : forall u, X u -> ⟨F z' - w', z' - u⟩ <= ε).
  { intros u Xu. specialize (Passes u Xu). multiply_goal (4 * α (S k)). unfold ε. field_simplify; sign. }
  exists (Λ (S k) * ε). split; [split; [exact Xz | intros; apply Rmult_le_compat_l; sign] |].
  assert (Turn : - Λ k * ⟨w' - w k, z' - z k⟩ <= Λ k * ε + E).
  { pose proof (Rplus_le_compat _ _ _ _ (Monotone _ _ Xz Xold) (New _ Xold)) as Both.
    multiply Both by (Λ k). generalize Both (Old _ Xz). expand. lra. }
  multiply Turn by (2 / β (S k)).
  assert (Rises : 1 / β (S k) <= 1 + 1 / β k).
  { rewrite !inverse_β, S_INR. multiply_goal γ. generalize γ_at_least_1. intros. field_simplify; lra. }
  multiply Rises by (2 * E).
  pose proof (potential_identity (β (S k)) (Λ (S k)) (z k) (w k) z' w' ltac:(sign)) as Identity.
  cbv zeta in Identity. rewrite <- Λ_before in Identity.
  assert (Paid : 2 * Λ k / β (S k) * ε + 2 * Λ (S k) * (1 + 1 / β (S k)) * ε + error / β (S k) ^ 2
                 = σ ^ 2 * travelled (S k) z' + slack)
    by (rewrite (Λ_before k); unfold ε, bound, travelled, α; field; sign).
  clearbody ε. unfold potential, travelled, error, guess, y, α in *. rewrite Nat.sub_succ, Nat.sub_0_r in *. lra.
Qed.

Lemma finished_earlier N : finished (S N) -> finished N.
Proof. intros (? & ? & ? & ? & ? & ? & Pass). do 6 (split; [assumption |]). intros. apply Pass. lia. Qed.

Lemma all_rounds N : finished N -> exists E, nearly_normal N (z N) (w N) E /\
  potential N (z N) (w N) E + (1 - σ ^ 2) * (∑ k ≤ N, travelled k (z k)) <= sum τ N.
Proof.
  induction N; intros Finished; pose proof Finished as (_ & Hη & _ & HD & Monotone & X0 & Pass).
  - exists 0. unfold nearly_normal, potential. change (Λ 0) with 0. cbn [sum].
    split; [split; [exact X0 | intros] | expand]; lra.
  - destruct (IHN (finished_earlier _ Finished)) as (E & Old & Before).
    destruct (one_round N _ E _ _ Hη HD Monotone Old (Pass (S N) ltac:(lia))) as (E' & New & After).
    exists E'. split; [exact New | cbn [sum]; lra].
Qed.

Lemma travel_nonnegative N : 0 <= ∑ k ≤ N, travelled k (z k).
Proof. apply sum_nonnegative. intros. unfold travelled. sign. Qed.

Lemma residue_after N u : finished N -> X u -> ‖u - z 0‖ <= D ->
  2 * Λ N * ⟨F (z N), z N - u⟩ <= (1 + t) * D ^ 2.
Proof.
  intros Finished Xu Near. destruct (all_rounds N Finished) as (E & Normal & Total).
  destruct Finished as (Hσ & _ & Ht & _ & _ & X0 & _).
  pose proof (travel_nonnegative N) as Travel. assert (0 < 1 - σ ^ 2) by nra. multiply Travel by (1 - σ ^ 2).
  generalize (potential_floor _ _ _ _ u Normal Xu) (slack_sum N Ht).
  generalize (power_le _ _ 2 (norm_nonnegative _) Near). lra.
Qed.

(* This is all that the count needs of D. A bounded X gives it with u = z', and so does a solution u. *)
Definition within_reach := forall z', X z' -> exists u, X u /\ ‖u - z 0‖ <= D /\ 0 <= ⟨F z', z' - u⟩.

Lemma bounded_within_reach : bounded -> within_reach.
Proof. intros [Near _] z' Xz. exists z'. repeat split; auto. expand. lra. Qed.

Lemma solution_within_reach star : solution_within_D star -> within_reach.
Proof. intros [[Xstar Minty] Near] z' Xz. exists star. auto. Qed.

(* Round N + 1 need not be finished: any pair that passes its test will do. *)
Lemma travel_after N z' w' : finished N -> within_reach -> passes (S N) 0 z' w' ->
  (1 - σ ^ 2) * (∑ k ≤ N, travelled k (z k) + travelled (S N) z') <= (1 + t) * D ^ 2.
Proof.
  intros Finished Reach Passes. destruct (all_rounds N Finished) as (E & Old & Before).
  destruct Finished as (_ & Hη & Ht & HD & Monotone & X0 & _).
  destruct (one_round N 0 E _ _ Hη HD Monotone Old Passes) as (E' & New & After).
  destruct (Reach z' (proj1 New)) as (u & Xu & Near & Ahead). multiply Ahead by (Λ (S N)).
  generalize (potential_floor _ _ _ _ u New Xu) (slack_sum N Ht) (power_le _ _ 2 (norm_nonnegative _) Near). lra.
Qed.
End Rounds.

Theorem anchored_descent_holds : anchored_descent.
Proof.
  intros P Q A N u Finished Xu. destruct (all_rounds N Finished) as (E & [_ Normal] & Total).
  specialize (Normal u Xu). pose proof (inverse_β_nonnegative N). multiply Normal by (2 * (1 + 1 / β N)).
  unfold potential, travelled in Total. lra.
Qed.
