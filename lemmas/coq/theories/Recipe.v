(* Algorithm 1 meets a contract. This is the part of Lemma 4.1 that uses the model. *)
From Perseus Require Import Updates Taylor Window.

Section Step.
Context {P : Problem}.

Lemma factorial_of_p : INR (fact p) = p * fact q.
Proof. now rewrite fact_simpl, mult_INR. Qed.

(* The true operator at the end of a step, against any u. *)
Lemma step_residue M L' tolerance centre z u :
  solves M L' tolerance centre z -> fits L' centre z -> X u ->
  ⟨F z, z - u⟩ <= tolerance +
    L' * ‖z - centre‖ ^ q / fact p * (‖z - centre‖ * ‖z - u‖ - M * p * ⟨z - centre, z - u⟩).
Proof.
  intros [_ Solves] [_ Remainder] Xu. multiply Remainder by (‖z - u‖).
  generalize (Solves u Xu) (dot_le (F z - taylor centre z) (z - u)).
  unfold model, remainder in *. cbn [pow] in Remainder.
  replace (M * L' / fact q) with (M * p * L' / fact p) by (rewrite factorial_of_p; field; sign).
  change ⟨F z - taylor centre z, z - u⟩ with ⟨F z + -1 · taylor centre z, z - u⟩.
  rewrite !(add_left (F z)), (add_left (taylor centre z)), !scale_left. lra.
Qed.

Lemma step_gain M δ L' weight centre z u : 0 <= weight -> subproblem M δ L' centre z -> fits L' centre z -> X u ->
  let a := weight * L' * ‖z - centre‖ ^ q / fact p in
  one_step M δ a * ‖z - centre‖ ^ 2 + (‖z - u‖ - (a + Rabs (1 - M * p * a)) * ‖z - centre‖) ^ 2 / 2
  <= ‖u - centre‖ ^ 2 / 2 - weight * ⟨F z, z - u⟩.
Proof.
  intros Hweight Solves Fits Xu a. pose proof (step_residue _ _ _ _ _ u Solves Fits Xu) as Bound.
  multiply Bound by weight. replace (p + 1)%nat with (S (S q)) in Bound by lia. cbn [pow] in Bound.
  replace (‖u - centre‖ ^ 2) with (‖z - centre‖ ^ 2 - 2 * ⟨z - centre, z - u⟩ + ‖z - u‖ ^ 2) by (expand; ring).
  unfold one_step.
  generalize (scaled_dot_le (1 - M * p * a) (z - centre) (z - u)).
  generalize (Rabs (1 - M * p * a)). unfold a. intros. lra.
Qed.
End Step.

Theorem smooth_fits_holds : smooth_fits.
Proof.
  intros P A M δ low high Smooth (X0 & Update & Steps) k Hk. split; [split; sign |].
  apply taylor_remainder_holds; [exact Smooth | apply centre_in_set; auto; lia | apply (Steps k Hk)].
Qed.

Section Run.
Context {P : Problem} {A : Run} (M δ low high c : R) (L' : nat -> R).
Hypothesis Admissible : admissible M δ low high c.
Hypothesis Algorithm : algorithm_1 M δ low high L'.
Hypothesis Fits : fitting L'.

Lemma recipe_gain k u : (1 <= k <= T)%nat -> X u -> c * r k ^ 2 <= ‖u - v k‖ ^ 2 / 2 - λ k * ⟨F (x k), x k - u⟩.
Proof.
  intros Hk Xu. destruct Algorithm as (_ & _ & Steps), (Steps k Hk) as (Solves & ? & Window).
  eapply Rle_trans; [| apply (step_gain M δ (L' k) (λ k)); auto; lra].
  rewrite <- (Rplus_0_r (c * _)). apply Rplus_le_compat; [| sign].
  apply Rmult_le_compat_r; [sign | exact (window_gain _ _ _ _ _ _ Admissible Window)].
Qed.

Lemma recipe_contract : contract c low 0.
Proof.
  pose proof Algorithm as (X0 & Update & Steps).
  pose proof Admissible as (_ & _ & ? & ? & _). do 5 (split; [assumption || lra |]). split.
  - rewrite <- sum_scale. apply sum_le. intros k Hk. apply recipe_gain, centre_in_set; auto; lia.
  - intros k Hk. destruct (Steps k Hk) as ([? _] & ? & Window), (Fits k Hk) as [[_ Smaller] _].
    multiply Smaller by (λ k * r k ^ q / fact p). repeat split; auto. lra.
Qed.
End Run.

Theorem recipe_meets_contract_holds : recipe_meets_contract.
Proof.
  intros P A M δ low high c L' Admissible Algorithm Fits. split; [eapply recipe_contract; eassumption |].
  intros k Hk u Xu. assert (0 < c) by apply Admissible. assert (0 <= c * r k ^ 2) by sign.
  generalize (recipe_gain _ _ _ _ _ _ Admissible Algorithm Fits k u Hk Xu). lra.
Qed.
