(* Within a round of the anchored method: a step that fails the test is long, and Lemma 4.2 allows few. *)
From Perseus Require Export Schedule.
From Perseus Require Import Updates Recipe Lemma_4_2.

Lemma affine_derivative height slope s : derivable_pt_lim (fun s => height + slope * s) s slope.
Proof.
  replace slope with (0 + slope * 1) at 1 by ring.
  apply derivable_pt_lim_plus; [apply derivable_pt_lim_const | apply derivable_pt_lim_scal, derivable_pt_lim_id].
Qed.

Theorem pulled_smooth_holds : pulled_smooth.
Proof.
  intros P weight centre High Smooth u u' Xu Xu'. cbn [pulled DF F X q L space] in *.
  destruct (Smooth u u' Xu Xu') as [Value Along].
  set (h := (u' - u)%V) in *. clearbody h. split; [intros; now rewrite Value |].
  intros s Hs. destruct (Along s Hs) as [Derivative Lipschitz]. split.
  - intros j e Hj. rewrite add_left.
    apply (derivable_pt_lim_ext (fun s => ⟨DF j (u + s · h) h, e⟩ +
      (/ weight * ⟨match j with O => u - centre | S O => h | _ => zero end, e⟩
       + / weight * ⟨match j with O => h | _ => zero end, e⟩ * s))).
    { intros. destruct j as [| [| j]]; expand; ring. }
    apply derivable_pt_lim_plus; [now apply Derivative |]. rewrite scale_left. apply affine_derivative.
  - eapply Rle_trans; [right | exact Lipschitz]. f_equal. destruct q as [| [| j]]; [lia | vectors ..].
Qed.

(* Here F is the round's own operator, and e is the error of a pair. *)
Section Inner.
Context {P : Problem} {Q : Parameters}.
Variables (weight : R) (star u : V).
Hypothesis weight_positive : 0 < weight.
Hypothesis strongly_monotone : uniformly_monotone 1 (/ weight).
Hypothesis solution : X star /\ forall u', X u' -> ⟨F star, star - u'⟩ <= 0.

Definition error_at_most z' g bound := X z' /\
  forall u', X u' -> ‖weight · (F z' - g)‖ ^ 2 + 4 * weight * ⟨g, z' - u'⟩ <= bound.

Lemma solves_weakly : weak_solution star.
Proof.
  split; [apply solution |]. intros u' Xu. assert (0 <= / weight * ‖u' - star‖ ^ (1 + 1)) as Floor by sign.
  generalize (Rle_trans _ _ _ Floor (proj2 strongly_monotone _ _ Xu (proj1 solution))) (proj2 solution _ Xu).
  expand. lra.
Qed.

Lemma near_the_solution z' g bound : error_at_most z' g bound -> ‖z' - star‖ ^ 2 <= bound.
Proof.
  intros [Xz Error]. pose proof (proj2 strongly_monotone _ _ Xz (proj1 solution)) as Growth.
  multiply Growth by weight. rewrite <- Rmult_assoc, Rinv_r in Growth by sign. change (1 + 1)%nat with 2%nat in Growth.
  pose proof (proj2 solution _ Xz) as Solves. multiply Solves by weight.
  generalize Growth Solves (Error _ Xz) (Error _ (proj1 solution)) (dot_nonnegative (z' - star - weight · (F z' - g))).
  expand. lra.
Qed.

Lemma own_error L' centre z' : 0 < M -> 0 <= δ -> subproblem M δ L' centre z' -> fits L' centre z' ->
  let size := weight * L * ‖z' - centre‖ ^ p / fact p in
  error_at_most z' (model M L' centre z') (((M * p + 1) * size) ^ 2 + 4 * δ * size * ‖z' - centre‖).
Proof.
  intros HM Hδ [Xz Solves] [[Positive Smaller] Remainder] size. split; [exact Xz |].
  intros u' Xu. apply Rplus_le_compat.
  - apply power_le; [sign |]. rewrite norm_scale by lra.
    replace (F z' - model M L' centre z')%V
      with (F z' - taylor centre z' + (M * p * L' / fact p * ‖z' - centre‖ ^ q) · (centre - z'))%V
      by (unfold model; rewrite factorial_of_p; generalize (‖z' - centre‖ ^ q); intros; vectors).
    eapply Rle_trans; [apply Rmult_le_compat_l, triangle; lra |]. rewrite norm_scale, (norm_swap centre) by sign.
    multiply Remainder by weight. multiply Smaller by ((M * p + 1) * weight * ‖z' - centre‖ ^ p / fact p).
    unfold size, remainder in *. cbn [pow] in *. lra.
  - specialize (Solves u' Xu). multiply Solves by (4 * weight). rewrite pow_add in Solves.
    multiply Smaller by (4 * δ * weight * ‖z' - centre‖ ^ p / fact p * ‖z' - centre‖). unfold size. lra.
Qed.

Hypothesis parameters : admissible M δ low high c.
Hypothesis σ_positive : 0 < σ.
Variable ψ : R.
Hypothesis ψ_nonnegative : 0 <= ψ.
Hypothesis hardness : ψ ^ p = (threshold * weight * L * ‖star - u‖ ^ q / fact p) ^ 2.

Lemma threshold_positive : 0 < threshold.
Proof. destruct parameters as (? & ? & _). unfold threshold, nearness. sign. Qed.
Hint Resolve threshold_positive : signs.

Lemma small_error size length d : 0 <= size -> 0 <= length <= d -> threshold * size <= d ->
  ((M * p + 1) * size) ^ 2 + 4 * δ * size * length <= (nearness * d) ^ 2.
Proof.
  intros Hsize [? Short] Small. destruct parameters as (? & ? & _).
  assert (0 < nearness) by (unfold nearness; sign). multiply Small by (nearness ^ 2).
  replace (_ * (threshold * size)) with (nearness * ((M * p + 1) * size) + 4 * δ * size) in Small
    by (unfold threshold; field; sign).
  assert (0 <= δ * size) by sign. assert (First : (M * p + 1) * size <= nearness * d) by (multiply_goal nearness; lra).
  multiply First by ((M * p + 1) * size). multiply Small by d. multiply Short by (4 * δ * size). lra.
Qed.

Lemma short_step_is_small length : 0 <= length -> (1 + ψ) * length ^ 2 <= ‖star - u‖ ^ 2 ->
  length <= ‖star - u‖ /\ threshold * (weight * L * length ^ p / fact p) <= ‖star - u‖.
Proof.
  intros Hlength Short. pose proof (norm_nonnegative (star - u)) as Hd. set (d := ‖star - u‖) in *.
  assert (0 <= ψ * length ^ 2) by sign. assert (length <= d) by (apply (power_le_inverse 2); [lia | lra ..]).
  split; [assumption |]. destruct Hd as [Hd | Hd]; [| replace length with 0 by lra; cbn [pow]; lra].
  assert (Power : (ψ * length ^ 2) ^ p <= (d ^ 2) ^ p) by (apply power_le; nra).
  rewrite Rpow_mult_distr, hardness, !(power_swap _ 2), <- Rpow_mult_distr in Power.
  apply power_le_inverse in Power; [| lia | sign]. multiply_goal (d ^ q). cbn [pow] in *. lra.
Qed.

Lemma short_step_passes L' centre z' : subproblem M δ L' centre z' -> fits L' centre z' ->
  (1 + ψ) * ‖z' - centre‖ ^ 2 <= ‖star - u‖ ^ 2 ->
  error_at_most z' (model M L' centre z') (σ ^ 2 * ‖z' - u‖ ^ 2).
Proof.
  intros Solves Fits Short. destruct (short_step_is_small _ (norm_nonnegative _) Short) as [Near Small].
  pose proof parameters as (HM & Hδ & _). pose proof (own_error _ _ _ HM Hδ Solves Fits) as Own. cbv zeta in Own.
  apply (small_error _ (‖z' - centre‖)) in Small; [| sign ..].
  pose proof (Rle_trans _ _ _ (near_the_solution _ _ _ Own) Small) as Close.
  apply power_le_inverse in Close; [| lia | unfold nearness; sign].
  split; [apply Own |]. intros u' Xu. apply (Rle_trans _ _ _ (proj2 Own u' Xu)), (Rle_trans _ _ _ Small).
  rewrite <- Rpow_mult_distr. apply power_le; [unfold nearness; sign |].
  pose proof (triangle_through star z' u) as Through. rewrite (norm_swap star z') in Through.
  assert (σ * ‖star - u‖ = (1 + σ) * (nearness * ‖star - u‖)) by (unfold nearness; field; sign). nra.
Qed.

Lemma few_steps_fail (A : Run) L' : projection X u x0 -> algorithm_1 M δ low high L' -> fitting L' ->
  (∀ k ≤ T, ~ error_at_most (x k) (model M (L' k) (v k) (x k)) (σ ^ 2 * ‖x k - u‖ ^ 2)) ->
  T <= (1 + ψ) / (2 * c).
Proof.
  intros Projects Algorithm Fits Fail. assert (0 < c) by apply parameters.
  assert (Long : ∀ k ≤ T, 0 < (1 + ψ) * r k ^ 2 + - ‖star - u‖ ^ 2).
  { intros k Hk. apply Rnot_le_lt. intros Short. apply (Fail k Hk), short_step_passes;
    [now apply Algorithm | now apply Fits | unfold r in Short; lra]. }
  destruct (Nat.eq_dec T 0) as [-> | Some]; [simpl; sign |].
  apply sum_positive in Long; [| lia]. rewrite sum_plus, sum_scale, sum_constant in Long.
  pose proof (squares_bounded _ _ _ star (recipe_contract _ _ _ _ _ _ parameters Algorithm Fits) solves_weakly) as Squares.
  assert (Nearer : ‖star - x0‖ ^ 2 <= ‖star - u‖ ^ 2).
  { generalize (projection_inequality_holds _ _ _ _ star X_convex Projects (proj1 solution)) (dot_nonnegative (u - x0)).
    expand. lra. }
  apply (Rle_trans _ _ _ Squares) in Nearer. multiply Nearer by ((1 + ψ) / (2 * c)).
  replace (_ * (2 * c * _)) with ((1 + ψ) * (∑ k ≤ T, r k ^ 2)) in Nearer by (field; sign).
  generalize (pow2_ge_0 (‖star - u‖)). nra.
Qed.
End Inner.
