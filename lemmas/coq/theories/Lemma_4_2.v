(* Lemma 4.2. Each part drops one term of the bound on regret + gains. *)
From Perseus Require Import Earned.

Lemma squares_bounded {P : Problem} {A : Run} c a e star :
  contract c a e -> weak_solution star -> 2 * c * (∑ k ≤ T, r k ^ 2) <= ‖star - x0‖ ^ 2.
Proof.
  intros Contract [Xstar Minty]. pose proof (contract_bound c a e star Contract Xstar).
  enough (0 <= regret star) by lra. apply sum_nonnegative. intros k Hk.
  pose proof (weights_positive c a e Contract k Hk).
  pose proof (Minty _ (iterates_in_set c a e Contract k Hk)). sign.
Qed.

Theorem lemma_4_2_regret_holds : lemma_4_2_regret.
Proof.
  intros P A K u Earns Xu. destruct (earned K Earns) as (_ & c & a & e & [Contract]).
  assert (0 < c) by apply Contract. assert (0 <= c * (∑ k ≤ T, r k ^ 2)) by sign.
  generalize (contract_bound c a e u Contract Xu). unfold regret_factor. lra.
Qed.

Theorem lemma_4_2_steps_holds : lemma_4_2_steps.
Proof.
  intros P A K star Earns Solution. destruct (earned K Earns) as (_ & c & a & e & [Contract _ ->]).
  assert (0 < c) by apply Contract. multiply_goal (2 * c).
  rearrange (squares_bounded c a e star Contract Solution).
Qed.
