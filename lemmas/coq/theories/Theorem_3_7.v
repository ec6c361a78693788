(* Theorem 3.7. A short step has a small residue, and by Lemma 4.2 some step is short. *)
From Perseus Require Import Earned Lemma_4_3 Recipe Window.

Definition has_residue {P : Problem} {A : Run} K D k := forall u, X u ->
  ⟨F (x k), x k - u⟩ <= residue K * L * D ^ (p + 1) / √T ^ p + error_residue K * D ^ 2 / √T.

Section Run.
Context {P : Problem} {A : Run}.
Variables (D : R) (star : V).
Hypothesis solution : weak_solution star.
Hypothesis diameter : diameter_at_most D.

Lemma diameter_nonnegative : 0 <= D.
Proof. eapply Rle_trans; [apply norm_nonnegative | apply (diameter star star); apply solution]. Qed.

Lemma shortest_step c a e k : contract c a e -> (1 <= k <= T)%nat -> (∀ j ≤ T, r k <= r j) ->
  r k <= D / (√(2 * c) * √T).
Proof.
  intros Contract Hk Shortest. pose proof diameter_nonnegative.
  apply (power_le_inverse 2); [lia | sign |]. multiply_goal (INR T).
  eapply Rle_trans; [| apply (typical_step c a e star); auto; [lia | apply diameter; [apply solution | apply Contract]]].
  rewrite <- sum_constant. apply sum_le. intros. apply power_le; sign.
Qed.

Lemma shortest_step_power c a e k : contract c a e -> (1 <= k <= T)%nat -> (∀ j ≤ T, r k <= r j) ->
  D * r k ^ p <= D ^ (p + 1) / (√(2 * c) ^ p * √T ^ p).
Proof.
  intros Contract Hk Shortest. pose proof diameter_nonnegative.
  pose proof (power_le _ _ p (r_nonnegative k) (shortest_step c a e k Contract Hk Shortest)) as Power.
  multiply Power by D. rewrite power_quotient, Rpow_mult_distr in Power. rewrite pow_add. lra.
Qed.

Lemma recipe_residue M δ low high c L' : admissible M δ low high c -> algorithm_1 M δ low high L' ->
  fitting L' -> forall k, shortest k -> has_residue (general M c low) D k.
Proof.
  intros Admissible Algorithm Fits k [Hk Shortest] u Xu. pose proof diameter_nonnegative.
  pose proof (recipe_contract _ _ _ _ _ _ Admissible Algorithm Fits) as Contract.
  pose proof (inexactness_below_regularization _ _ _ _ _ Admissible) as Inexact.
  destruct Admissible as (? & ? & ? & ? & _), Algorithm as (X0 & Update & Steps).
  destruct (Steps k Hk) as [Solves _], (Fits k Hk) as [[? Smaller] _].
  assert (Xv : X (v k)) by (apply centre_in_set; auto; lia).
  apply Rle_trans with ((M * p + 1) * L' k / fact p * (D * r k ^ p)).
  - apply (Rle_trans _ _ _ (step_residue _ _ _ _ _ u Solves (Fits k Hk) Xu)). fold (r k).
    replace ⟨x k - v k, x k - u⟩ with (r k ^ 2 - ⟨x k - v k, u - v k⟩) by (unfold r; expand; ring).
    pose proof (diameter _ _ (proj1 Solves) Xu) as ToEnd. pose proof (diameter _ _ Xu Xv) as ToCentre.
    pose proof (dot_le (x k - v k) (u - v k)) as Angle. fold (r k) in Angle.
    multiply ToEnd by (L' k * r k ^ p / fact p). multiply ToCentre by (M * p * L' k * r k ^ p / fact p).
    multiply Angle by (M * p * L' k * r k ^ q / fact p). multiply Inexact by (L' k * r k ^ p * r k / fact p).
    rewrite pow_add. cbn [pow] in *. lra.
  - multiply Smaller by ((M * p + 1) / fact p * (D * r k ^ p)).
    apply Rle_trans with ((M * p + 1) * L / fact p * (D * r k ^ p)); [lra |].
    pose proof (shortest_step_power _ _ _ k Contract Hk Shortest) as Short.
    multiply Short by ((M * p + 1) * L / fact p). cbn [general derived residue error_residue]. rearrange Short.
Qed.

Lemma printed_residue L' : algorithm_1 paper_M paper_δ paper_low paper_high L' -> fitting L' ->
  forall k, shortest k -> has_residue printed D k.
Proof.
  intros Algorithm Fits k Shortest u Xu. pose proof diameter_nonnegative. pose proof (proj1 Shortest).
  eapply Rle_trans.
  { eapply recipe_residue; [apply printed_admissible | ..]; eassumption. }
  cbn [general derived printed residue error_residue]. rewrite root_of_printed_descent.
  apply Rplus_le_compat; [| lra]. assert (Larger : paper_M * p + 1 <= 5 * p + 2) by (unfold paper_M; lra).
  multiply Larger by (2 ^ p / fact p * L * D ^ (p + 1) / √T ^ p). rearrange Larger.
Qed.

(* Test the premise at the point that is r/‖u − x‖ of the way from x to u. *)
Lemma residue_of_gain k u : X (x k) -> X (v k) -> X u ->
  (forall w, X w -> λ k * ⟨F (x k), x k - w⟩ <= ‖w - v k‖ ^ 2 / 2) -> λ k * ⟨F (x k), x k - u⟩ <= 2 * D * r k.
Proof.
  intros Xx Xv Xu Gain. pose proof diameter_nonnegative. pose proof (r_nonnegative k).
  assert (Along : forall t, 0 <= t <= 1 -> t * (λ k * ⟨F (x k), x k - u⟩) <= (r k + t * D) ^ 2 / 2).
  { intros t Ht. specialize (Gain _ (X_convex _ _ t Xx Xu Ht)).
    replace (x k + t · (u - x k) - v k)%V with ((x k - v k) + t · (u - x k))%V in Gain by vectors.
    assert (Far : ‖(x k - v k) + t · (u - x k)‖ <= r k + t * D).
    { eapply Rle_trans; [apply triangle |]. rewrite norm_scale by lra.
      generalize (diameter _ _ Xu Xx). unfold r. nra. }
    apply (power_le _ _ 2) in Far; [| sign]. revert Gain Far. generalize (‖(x k - v k) + t · (u - x k)‖).
    intros distance. expand. lra. }
  destruct (r_nonnegative k) as [Moved | Still].
  - assert (r k <= D) by now apply diameter. multiply_goal (r k / D).
    assert (Share : r k / D <= 1) by (multiply_goal D; field_simplify; lra).
    rearrange (Along (r k / D) ltac:(sign)).
  - rewrite <- Still in *. rewrite Rmult_0_r. apply (below_every_multiple _ (D ^ 2 / 2)); [sign |].
    intros t Ht. multiply_goal t. generalize (Along t). lra.
Qed.
End Run.

Theorem theorem_3_7_holds : theorem_3_7.
Proof.
  intros P A K D star k u [[] | |] Solution Diameter Shortest Xu;
  [eapply printed_residue; [.. | eapply smooth_fits_holds | |] | eapply printed_residue | eapply recipe_residue]; eassumption.
Qed.

Theorem theorem_3_7_contract_holds : theorem_3_7_contract.
Proof.
  intros P A c a e D star k u Contract Solution Diameter [Hk Shortest] Gain Xu. cbv zeta.
  pose proof (diameter_nonnegative D star Solution Diameter).
  pose proof (shortest_step D star Solution Diameter c a e k Contract Hk Shortest) as Short.
  pose proof (shortest_step_power D star Solution Diameter c a e k Contract Hk Shortest) as Power.
  destruct Contract as (? & ? & ? & X0 & Update & _ & Steps), (Steps k Hk) as (Xx & ? & Step).
  assert (Xv : X (v k)) by (apply centre_in_set; auto; lia).
  pose proof (residue_of_gain D star Solution Diameter k u Xx Xv Xu Gain) as Residue.
  apply Rle_trans with (2 * L / (a * fact p) * (D * r k ^ p) + 2 * e * D / a * r k).
  - multiply_goal (λ k). apply (Rle_trans _ _ _ Residue). multiply Step by (2 * D * r k / a).
    cbn [pow]. rearrange Step.
  - multiply Power by (2 * L / (a * fact p)). multiply Short by (2 * e * D / a).
    cbn [contracted derived residue error_residue]. rearrange (Rplus_le_compat _ _ _ _ Power Short).
Qed.
