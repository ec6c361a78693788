(* N rounds of the anchored method cost O(N) subproblems, so its residue falls like T^(−γ). *)
From Perseus Require Import Holder AnchoredDescent AnchoredRound.

Section Rounds.
Context {P : Problem} {Q : Parameters} {A : Rounds}.

Lemma pulled_monotone weight centre : 0 < weight -> monotone -> @uniformly_monotone (pulled P weight centre) 1 (/ weight).
Proof.
  intros Hweight Monotone. split; [sign |]. cbn [pulled F X space Nat.add]. intros u u' Xu Xu'.
  generalize (Monotone u u' Xu Xu'). expand. lra.
Qed.

Lemma accurate_as_error k (z' g : @V (@space P)) bound : 0 < α k ->
  accurate k z' (F z' - g) bound <-> @error_at_most (pulled P (α k) (y k)) (α k) z' g bound.
Proof.
  intros Hα. unfold accurate, error_at_most. cbn [pulled F X space].
  replace (F z' - (F z' - g))%V with g by vectors.
  now replace (α k · (F z' + / α k · (z' - y k) - g))%V with (α k · (F z' - g) + z' - y k)%V by vectors.
Qed.

(* The exact end of round k is within its test's bound of any pair, and its distance bounds the cost. *)
Definition exact_end k (n : nat) star := passes k 0 star (/ α k · (y k - star)) /\
  (forall z' w' bound, accurate k z' w' bound -> ‖z' - star‖ ^ 2 <= bound) /\
  forall ψ, 0 <= ψ -> ψ ^ p = (threshold * α k * L * ‖star - guess k‖ ^ q / fact p) ^ 2 -> n <= (1 + ψ) / (2 * c).

Lemma round_has_exact_end N n k : finished (N - 1) -> lasting N n -> (1 <= k <= N)%nat -> exists star, exact_end k (n k) star.
Proof.
  intros ([Hσ _] & ? & _ & ? & Monotone & _) [Admissible Lasting] Hk.
  destruct (Lasting k Hk) as ((star & Solution) & Inner & L' & <- & Projects & Algorithm & Fits & Fail).
  assert (Hα : 0 < α k) by (destruct k; [lia | sign]). pose proof (pulled_monotone _ (y k) Hα Monotone) as Strong.
  exists star. split; [| split].
  - destruct Solution as [Xstar Solves]. split; [exact Xstar |]. intros u Xu. specialize (Solves u Xu).
    cbn [pulled F space] in *. replace (α k · / α k · (y k - star) + star - y k)%V with (zero : V) by vectors.
    replace (F star - _)%V with (F star + / α k · (star - y k))%V by vectors.
    multiply Solves by (4 * α k). assert (0 <= σ ^ 2 * ‖star - guess k‖ ^ 2) by sign.
    rewrite (norm_squared zero), zero_left. lra.
  - intros z' w' bound Accurate. replace w' with (F z' - (F z' - w'))%V in Accurate by vectors.
    apply accurate_as_error in Accurate; [| exact Hα].
    exact (@near_the_solution (pulled P (α k) (y k)) _ star Hα Strong Solution _ _ _ Accurate).
  - intros ψ Hψ Hardness.
    apply (@few_steps_fail (pulled P (α k) (y k)) Q _ star (@guess P Q A k) Hα Strong Solution Admissible Hσ ψ Hψ Hardness
             Inner L' Projects Algorithm Fits).
    intros j Hj Error. apply (Fail j Hj), accurate_as_error; [exact Hα |]. now rewrite Rmult_0_r, Rplus_0_r.
Qed.

Lemma reach_of_round k n star : 0 < σ -> exact_end (S k) n star -> passes (S k) (τ (S k)) (z (S k)) (w (S k)) ->
  travelled (S k) star <= (1 + σ) ^ 2 * travelled (S k) (z (S k)) + / nearness * τ (S k).
Proof.
  intros Hσ (_ & Near & _) Passes. apply Near in Passes. unfold travelled.
  assert (Split : σ * ‖star - guess (S k)‖ ^ 2
                  <= σ * (1 + σ) * ‖z (S k) - guess (S k)‖ ^ 2 + (1 + σ) * ‖z (S k) - star‖ ^ 2).
  { generalize (dot_nonnegative (σ · (z (S k) - guess (S k)) + (z (S k) - star))). expand. lra. }
  multiply Passes by (1 + σ). multiply_goal (σ * β (S k) ^ 2). unfold nearness.
  apply (Rplus_le_compat_l (σ * (1 + σ) * ‖z (S k) - guess (S k)‖ ^ 2)), (Rle_trans _ _ _ Split) in Passes.
  rearrange Passes.
Qed.

Lemma reach_sum N n star : finished N -> within_reach -> (∀ k ≤ (S N), exact_end k (n k) (star k)) ->
  ∑ k ≤ (S N), travelled k (star k) <= travel * D ^ 2.
Proof.
  intros Finished Reach Ends. pose proof Finished as ([Hσ ?] & _ & Ht & _ & _ & _ & Pass).
  pose proof (travel_after N _ _ Finished Reach (proj1 (Ends (S N) ltac:(lia)))) as Travel.
  assert (Earlier : ∑ k ≤ N, travelled k (star k) <= ∑ k ≤ N, ((1 + σ) ^ 2 * travelled k (z k) + / nearness * τ k)).
  { apply sum_le. intros [| k] Hk; [lia |]. apply (reach_of_round k (n (S k))); [exact Hσ | apply Ends | apply Pass]; lia. }
  rewrite sum_plus, !sum_scale in Earlier. multiply Travel by ((1 + σ) / (1 - σ)).
  replace (_ * ((1 - σ ^ 2) * _)) with ((1 + σ) ^ 2 * (∑ k ≤ N, travelled k (z k) + travelled (S N) (star (S N))))
    in Travel by (field; sign).
  assert (0 < nearness) by (unfold nearness; sign). pose proof (slack_sum N Ht) as Slack. multiply Slack by (/ nearness).
  assert (0 <= (2 * σ + σ ^ 2) * travelled (S N) (star (S N))) by (unfold travelled; sign).
  cbn [sum]. unfold travel. lra.
Qed.

Lemma hard_cost_positive : 0 < c -> 0 < hard_cost.
Proof. intros. unfold hard_cost. sign. Qed.

Lemma hard_cost_power : 0 < c -> 0 < threshold * η * growth -> 0 < travel ->
  (2 * c * hard_cost) ^ p = (γ ^ p * (threshold * η * growth)) ^ 2 * travel ^ q / p.
Proof.
  intros. unfold hard_cost. replace (- 1 / p) with (- (1 / p)) by lra. rewrite Rpower_Ropp.
  replace (2 * c * _) with (γ ^ 2 * Rpower (threshold * η * growth) (2 / p) * Rpower travel (q / p) / Rpower p (1 / p))
    by (field; sign).
  rewrite power_quotient, 2 (Rpow_mult_distr _ _ p), (power_swap γ).
  rewrite (real_power_raised _ (2 / p) p 2), (real_power_raised _ (q / p) p q), (real_power_raised _ (1 / p) p 1);
    try sign; try (change (INR 2) with 2; change (INR 1) with 1); field; sign.
Qed.

Lemma hardness_sum N star ψ : finished N -> Un_cv (euler γ) Γ -> admissible M δ low high c ->
  ∑ k ≤ (S N), travelled k (star k) <= travel * D ^ 2 ->
  (∀ k ≤ (S N), 0 <= ψ k /\ ψ k ^ p = (threshold * α k * L * ‖star k - guess k‖ ^ q / fact p) ^ 2) ->
  sum ψ (S N) <= 2 * c * hard_cost * (S N + γ).
Proof.
  intros ([Hσ ?] & Hη & ? & HD & _) Limit Admissible Reach Hardness. assert (Hc : 0 < c) by apply Admissible.
  pose proof (threshold_positive Admissible Hσ). pose proof (Γ_positive Limit). pose proof (hard_cost_positive Hc).
  apply (power_le_inverse p); [lia | sign |]. eapply Rle_trans.
  - apply (holder_holds 1%nat q (S N) (fun k => (threshold * L / fact p) ^ 2 * (Λ k * β k ^ p) ^ 2)
             (fun k => travelled k (star k))); [lia |].
    intros [| k] Hk; [lia |]. destruct (Hardness _ Hk) as [? Power]. unfold travelled. repeat split; try sign.
    change (1 + q)%nat with p. rewrite Power, (power_quotient _ (_ ^ 2)), !(power_swap _ 2 q).
    right. unfold α. cbn [pow]. field. sign.
  - rewrite pow_1, sum_scale. eapply Rle_trans.
    { assert (0 <= ∑ k ≤ (S N), travelled k (star k)) by (apply sum_nonnegative; intros; unfold travelled; sign).
      assert (0 <= ∑ k ≤ (S N), (Λ k * β k ^ p) ^ 2) by (apply sum_nonnegative; intros; sign).
      apply Rmult_le_compat; [sign | sign | apply Rmult_le_compat_l, pull_sum; sign | apply power_le, Reach; sign]. }
    rewrite (Rpow_mult_distr _ (S N + γ)), hard_cost_power by (unfold growth, travel, nearness; sign).
    rewrite (Rpow_mult_distr travel), (power_swap D). right. unfold growth. cbn [Λ]. field. sign.
Qed.
End Rounds.

Lemma finite_choice {Y} (default : Y) (good : nat -> Y -> Prop) N :
  (∀ k ≤ N, exists each, good k each) -> exists all, ∀ k ≤ N, good k (all k).
Proof.
  induction N; intros Each; [exists (fun _ => default); lia |].
  destruct IHN as [all Earlier]; [intros; apply Each; lia |]. destruct (Each (S N)) as [last ?]; [lia |].
  exists (fun k => if Nat.eq_dec k (S N) then last else all k). intros k Hk.
  destruct (Nat.eq_dec k (S N)) as [-> |]; [assumption | apply Earlier; lia].
Qed.

Theorem gamma_exists_holds : gamma_exists.
Proof. intros P. apply euler_converges. unfold γ. rewrite S_INR. generalize (pos_INR q). lra. Qed.

Lemma count_within_reach {P : Problem} {Q : Parameters} {A : Rounds} N n :
  finished (N - 1) -> within_reach -> Un_cv (euler γ) Γ -> lasting N n ->
  ∑ k ≤ N, (n k + 1) <= round_cost * N + hard_cost * (N + γ).
Proof.
  intros Finished Reach Limit Lasting. assert (Hc : 0 < c) by apply Lasting.
  destruct (finite_choice zero _ N (fun k => round_has_exact_end N n k Finished Lasting)) as [star Ends].
  destruct (finite_choice 0
    (fun k ψ => 0 <= ψ /\ ψ ^ p = (threshold * α k * L * ‖star k - guess k‖ ^ q / fact p) ^ 2) N) as [ψ Hardness].
  { intros. apply root_exists; [lia | sign]. }
  pose proof (hard_cost_positive Hc). destruct N; [cbn [sum]; unfold round_cost; sign |].
  rewrite Nat.sub_succ, Nat.sub_0_r in Finished.
  pose proof (hardness_sum N star ψ Finished Limit (proj1 Lasting) (reach_sum N n star Finished Reach Ends) Hardness)
    as Total.
  apply Rle_trans with (∑ k ≤ (S N), (round_cost + / (2 * c) * ψ k)).
  - apply sum_le. intros k Hk. destruct (Ends k Hk) as (_ & _ & Cost), (Hardness k Hk) as [Sign Power].
    specialize (Cost _ Sign Power). unfold round_cost. lra.
  - rewrite sum_plus, sum_constant, sum_scale. multiply Total by (/ (2 * c)).
    apply (Rplus_le_compat_l (S N * round_cost)) in Total. rearrange Total.
Qed.

Theorem anchored_count_holds : anchored_count.
Proof.
  intros P Q A N n Finished Bounded. exact (count_within_reach N n Finished (bounded_within_reach Bounded) (proj2 Bounded)).
Qed.

Theorem anchored_round_rate_holds : anchored_round_rate.
Proof.
  intros P Q A [| N] u HN Finished [Near Limit] Xu; [lia |].
  pose proof (residue_after _ u Finished Xu (Near u Xu)) as Residue. destruct Finished as (_ & Hη & ? & HD & _).
  pose proof (Γ_positive Limit). destruct (Λ_between Hη HD Limit N) as [Floor _]. rewrite <- S_INR in Floor.
  multiply_goal (2 * Λ (S N)). apply (Rle_trans _ _ _ Residue).
  multiply Floor by ((1 + t) * D ^ 2 * Γ / (Λ 1 * Rpower (S N) γ)). revert Floor. generalize (Λ (S N)).
  intros weight Floor. unfold round_rate, growth. rewrite pow_add. cbn [Λ pow] in *. rearrange Floor.
Qed.

Theorem anchored_rate_holds : anchored_rate.
Proof.
  intros P Q A N n steps u Finished Bounded Lasting [Late Within] Xu. assert (Hc : 0 < c) by apply Lasting.
  pose proof (anchored_count_holds P Q A (N + 1)%nat n ltac:(now rewrite Nat.add_sub) Bounded Lasting) as Count.
  rewrite plus_INR in Count. change (INR 1) with 1 in Count.
  assert (Enough : steps - start <= cost * N) by (unfold start, cost; lra).
  assert (HN : (1 <= N)%nat) by (destruct N; [simpl in Enough; lra | lia]). split.
  { destruct Finished as (_ & _ & _ & _ & Monotone & _ & Passes), (Passes N ltac:(lia)) as [Xz _].
    generalize (Monotone _ _ Xz Xu). expand. lra. }
  apply (Rle_trans _ _ _ (anchored_round_rate_holds P Q A N u HN Finished Bounded Xu)).
  destruct Finished as (_ & ? & ? & ? & _). pose proof (Γ_positive (proj2 Bounded)). pose proof (hard_cost_positive Hc).
  pose proof (Rle_Rpower_l (steps - start) (cost * N) γ ltac:(sign) ltac:(lra)) as Power.
  rewrite <- Rpower_mult_distr in Power by (unfold cost, round_cost; sign).
  assert (0 < round_rate) by (unfold round_rate, growth; sign).
  multiply Power by (round_rate * L * D ^ (p + 1) / (Rpower N γ * Rpower (steps - start) γ)).
  unfold rate. rearrange Power.
Qed.
