(* Remark 3.9. By Jensen's inequality, the regret at x* bounds the distance of the average. *)
From Perseus Require Import Earned Jensen Weights.

Lemma distance_rate {P : Problem} {A : Run} K n μ star : earns K -> uniform_minty n μ star ->
  μ * ‖mean - star‖ ^ (n + 1)
  <= gap K * L * ‖x0 - star‖ ^ (p + 1) / √T ^ (p + 1) + error_gap K * ‖x0 - star‖ ^ 2 / T.
Proof.
  intros Earns (Hμ & Xstar & Minty). destruct (earned K Earns) as (HT & c & a & e & [Contract]).
  pose proof (weights_positive c a e Contract) as Positive. pose proof (sum_positive _ _ HT Positive).
  multiply_goal (sum λ T). rewrite (norm_swap x0).
  eapply Rle_trans; [| apply (regret_rate K _ star Earns Xstar), Rle_refl].
  apply Rle_trans with (μ * (∑ k ≤ T, λ k * ‖x k - star‖ ^ (n + 1))).
  - pose proof (jensen_holds _ λ x star n T HT Positive) as Jensen. multiply Jensen by μ. unfold mean. lra.
  - rewrite <- sum_scale. apply sum_le. intros k Hk.
    specialize (Minty _ (iterates_in_set c a e Contract k Hk)). multiply Minty by (λ k). lra.
Qed.

Theorem remark_3_9_restart_holds : remark_3_9_restart.
Proof.
  intros P A K μ star Earns Minty Long. unfold halves, long_enough in *. assert (0 < μ) by apply Minty.
  destruct (earned K Earns) as (HT & c & a & e & Covers). rewrite (covers_restart _ _ _ _ Covers) in Long.
  multiply_goal μ. apply (Rle_trans _ _ _ (distance_rate K p μ star Earns Minty)).
  multiply Long by (μ * ‖x0 - star‖ ^ (p + 1) / (2 * √T ^ (p + 1))).
  apply (Rplus_le_compat_r (error_gap K * ‖x0 - star‖ ^ 2 / T)) in Long. unfold contraction. rearrange Long.
Qed.

Lemma mean_of_one_step {P : Problem} {A : Run} K : earns K -> T = 1%nat -> mean = x 1.
Proof.
  intros Earns One. destruct (earned K Earns) as (_ & c & a & e & [Contract]).
  pose proof (weights_positive c a e Contract 1 ltac:(lia)).
  unfold mean, average. rewrite One. simpl. vectors.
Qed.

Theorem remark_3_9_local_holds : remark_3_9_local.
Proof.
  intros P A K μ star Earns Minty One. unfold approaches. assert (0 < μ) by apply Minty.
  destruct (earned K Earns) as (_ & c & a & e & Covers). rewrite (covers_local _ _ _ _ Covers).
  pose proof (distance_rate K 1 μ star Earns Minty) as Bound.
  rewrite (mean_of_one_step K Earns One), One in Bound. change (INR 1) with 1 in Bound.
  rewrite sqrt_1, pow1 in Bound. change (1 + 1)%nat with 2%nat in Bound. multiply_goal μ. rearrange Bound.
Qed.
