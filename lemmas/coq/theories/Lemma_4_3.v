(* Lemma 4.3. *)
From Perseus Require Import Earned Lemma_4_2 Weights.

(* The root of the mean of r², at its largest. *)
Lemma typical_step {P : Problem} {A : Run} c a e star D :
  contract c a e -> (1 <= T)%nat -> weak_solution star -> ‖star - x0‖ <= D ->
  ∑ k ≤ T, r k ^ 2 <= T * (D / (√(2 * c) * √T)) ^ 2.
Proof.
  intros Contract HT Solution Near. assert (0 < c) by apply Contract.
  rewrite power_quotient, Rpow_mult_distr, !pow2_sqrt by sign. multiply_goal (2 * c).
  apply (Rle_trans _ _ _ (squares_bounded c a e star Contract Solution)).
  rearrange (power_le _ D 2 (norm_nonnegative _) Near).
Qed.

Theorem lemma_4_3_holds : lemma_4_3.
Proof.
  intros P A K star Earns Solution.
  destruct (earned K Earns) as (HT & c & a & e & [Contract _ _ -> _ _ _ -> _]).
  pose proof Contract as (Hc & Ha & He & _).
  pose proof (sum_positive _ _ HT (weights_positive c a e Contract)). split; [assumption |].
  pose proof (typical_step c a e star _ Contract HT Solution (Rle_refl _)) as Grow.
  apply (weights_grow T λ r a e (conj Ha He) (contract_steps c a e Contract)) in Grow; [| lia | sign].
  rewrite power_quotient, Rpow_mult_distr in Grow.
  replace (p + 1)%nat with (q + 2)%nat by lia. rewrite pow_add, pow2_sqrt by sign.
  multiply_goal (a * T * sum λ T). rearrange Grow.
Qed.
