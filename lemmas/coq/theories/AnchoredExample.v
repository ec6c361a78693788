(* An anchored run of any length, on F(u) = 1 + u². One step fails, and each round ends at the solution 0. *)
From Perseus Require Import Quadratic Schedule.

Section Example.
Variable limit : R.
Let P := quadratic 1 0 1 1.
Let Q := {| σ := 1 / 2; η := 1; t := 0; D := 1; M := 5; δ := 1; low := 1 / 32; high := 1 / 22; c := 1 / 8; Γ := limit |}.
Let A := @Build_Rounds P (fun k => match k with O => 1 | _ => 0 end) (fun k => / @Λ P Q k).
Let G k := pulled P (@α P Q k) (@y P A k).

Lemma weight_at_least_1 k : 1 <= @Λ P Q (S k).
Proof.
  induction k; [numbers; lra |]. rewrite (Λ_before (S k)) in IHk.
  assert (0 < @α P Q (S (S k))) by (apply α_positive; cbn; lra). unfold α in *. lra.
Qed.

Lemma centre_of_round k : @y P A (S k) = @β P (S k).
Proof. destruct k; [numbers; field | cbn -[β]; lra]. Qed.

(* G's value at 0, which is why 0 solves each round. *)
Lemma normal_at_0 k : 0 <= 1 - / @Λ P Q (S k).
Proof.
  pose proof (weight_at_least_1 k). multiply_goal (@Λ P Q (S k)). field_simplify; lra.
Qed.

Lemma rounds_finish N : @finished P Q A N.
Proof.
  do 4 (split; [cbn; lra |]). split; [apply quadratic_monotone; lra |]. split; [cbn; lra |].
  intros [| k] Hk; [lia |]. split; [cbn; lra |]. intros u Xu. apply Rle_trans with 0; [| unfold τ, slack_share; cbn [t Q]; sign].
  pose proof (weight_at_least_1 k). pose proof (@β_positive P k). pose proof (normal_at_0 k) as Normal.
  rewrite norm_squared, centre_of_round. unfold α. cbn -[Λ β] in *.
  multiply Normal by (4 * @β P (S k) * @Λ P Q (S k) * u). apply Ropp_le_contravar in Normal. rearrange Normal.
Qed.

Lemma round_solution k : exists star, @X (G (S k)) star /\ forall u, @X (G (S k)) u -> ⟨@F (G (S k)) star, star - u⟩ <= 0.
Proof.
  exists 0. split; [cbn; lra |]. intros u Xu. unfold G. rewrite centre_of_round.
  pose proof (weight_at_least_1 k). pose proof (@β_positive P k). pose proof (normal_at_0 k) as Normal.
  unfold α. cbn -[Λ β] in *. multiply Normal by u. apply Ropp_le_contravar in Normal. rearrange Normal.
Qed.

Lemma rounds_last N : @lasting P Q A N (fun k => match k with 1%nat => 1%nat | _ => O end).
Proof.
  split; [numbers; repeat split; cases |]. intros [| k] Hk; [lia |]. split; [apply round_solution |]. destruct k.
  - assert (Weight : @α P Q 1 = 1) by (numbers; field). assert (Centre : @y P A 1 = 1) by (numbers; field).
    assert (Guess : @guess P Q A 1 = 1) by (unfold guess; rewrite Centre; cbn -[β]; lra).
    unfold passes, accurate. rewrite Weight, Centre, Guess.
    exists (@Build_Run (pulled P 1 1) 1 1 (fun k => match k with 1%nat => 1 | _ => 0.8572 end) (fun _ => 0.68) (fun _ => 1 / 8)).
    exists (fun _ => 2). split; [reflexivity |]. split; [split; [| intros u]; numbers; cases |].
    split; [split; [cbn; lra | split; [left; apply dual_inside |]] | split];
      cbn [T]; intros [| [| j]] Hj; cbn in Hj; try lia.
    1, 2: cbn; lra.
    1, 2: numbers; rewrite Rinv_1; repeat split; intros; cases.
    intros [_ Passes]. generalize (Passes 0.68). generalize (@β P 1). intros b. numbers. rewrite Rinv_1. cases.
  - assert (Guess : @guess P Q A (S (S k)) = 0).
    { unfold guess. rewrite centre_of_round. pose proof (weight_at_least_1 k). cbn -[Λ β]. field. lra. }
    rewrite Guess. exists (@Build_Run (G (S (S k))) 0 0 (fun _ => 0) (fun _ => 0) (fun _ => 0)), (fun _ => 2).
    split; [reflexivity |]. split; [split; [cbn; lra | intros u _; rewrite !line_norm; cbn; cases] |].
    split; [split; [cbn; lra | split; [left; apply dual_inside |]] | split]; intros [| j] Hj; cbn in Hj; try lia.
    cbn. lra.
Qed.
End Example.

Theorem example_anchored_holds : example_anchored.
Proof.
  destruct (euler_converges _ (@γ_at_least_1 (quadratic 1 0 1 1))) as [limit Limit]. do 4 eexists.
  refine (conj _ (conj _ (conj _ (conj _ (fun N => conj (rounds_finish limit N) (rounds_last limit N))))));
  [reflexivity | apply quadratic_smooth | split; [apply quadratic_diameter | exact Limit] | reflexivity].
Qed.
