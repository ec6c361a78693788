(* Theorem 3.1. By monotonicity, the regret is at least Σλ times the gap. *)
From Perseus Require Import Earned Jensen Weights.

Theorem theorem_3_1_holds : theorem_3_1.
Proof.
  intros P A K D u Earns Monotone Xu Near. destruct (earned K Earns) as (HT & c & a & e & [Contract]).
  pose proof (weights_positive c a e Contract) as Positive.
  pose proof (iterates_in_set c a e Contract) as Inside. pose proof (sum_positive _ _ HT Positive).
  unfold mean. split; [apply average_in_set; auto using X_convex |].
  multiply_goal (sum λ T). eapply Rle_trans; [| apply (regret_rate K D u); assumption].
  rewrite dot_average by assumption. apply sum_le. intros k Hk.
  apply Rmult_le_compat_l; [sign |]. generalize (Monotone _ _ (Inside k Hk) Xu). expand. lra.
Qed.
