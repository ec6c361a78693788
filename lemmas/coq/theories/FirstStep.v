(* Beyond Theorem 3.5: what one step gives when λ is chosen to suit the proof. *)
From Perseus Require Import Earned Recipe Weights.

Section Step.
Context {P : Problem}.
Variables (M δ a c L' μ : R) (star u w : V).
Hypothesis parameters : admissible M δ a a c.
Hypothesis solved : subproblem M δ L' u w.
Hypothesis fitted : fits L' u w.
Hypothesis minty : uniform_minty 1 μ star.

Lemma growth : μ * ‖w - star‖ ^ 2 <= ⟨F w, w - star⟩.
Proof. apply minty, solved. Qed.

Lemma weighted_step weight : 0 < weight -> weight * L' * ‖w - u‖ ^ q / fact p = a ->
  weight * μ * ‖w - star‖ ^ 2 + c * ‖w - u‖ ^ 2
  + (‖w - star‖ - (a + Rabs (1 - M * p * a)) * ‖w - u‖) ^ 2 / 2 <= ‖u - star‖ ^ 2 / 2.
Proof.
  intros Hweight Suits. pose proof growth as Growth. multiply Growth by weight.
  destruct parameters as (_ & _ & _ & _ & Gain & _). multiply Gain by (‖w - u‖ ^ 2).
  generalize (step_gain M δ L' weight u w star ltac:(lra) solved fitted ltac:(apply minty)).
  cbv zeta. rewrite Suits, (norm_swap star). lra.
Qed.

(* For p ≥ 2 no λ suits a step of length 0. Such a step has found x*. *)
Lemma solved_or_weighted : ‖w - u‖ = 0 /\ ‖w - star‖ = 0 \/ exists weight, 0 < weight /\
  a <= weight * (L * ‖w - u‖ ^ q / fact p + 0) /\
  weight * μ * ‖w - star‖ ^ 2 + c * ‖w - u‖ ^ 2 <= ‖u - star‖ ^ 2 / 2.
Proof.
  pose proof fitted as [[? Smaller] _]. pose proof parameters as (_ & _ & ? & _). assert (0 < μ) by apply minty.
  destruct (pow_le (‖w - u‖) q ltac:(sign)) as [Moved | Still].
  - right. pose (weight := a * fact p / (L' * ‖w - u‖ ^ q)). assert (Positive : 0 < weight) by (unfold weight; sign).
    assert (Suits : weight * L' * ‖w - u‖ ^ q / fact p = a) by (unfold weight; field; sign).
    exists weight. multiply Smaller by (weight * ‖w - u‖ ^ q / fact p).
    generalize (weighted_step weight Positive Suits).
    generalize (pow2_ge_0 (‖w - star‖ - (a + Rabs (1 - M * p * a)) * ‖w - u‖)). lra.
  - left. split.
    + destruct (norm_nonnegative (w - u)); [assert (0 < ‖w - u‖ ^ q) by sign |]; lra.
    + generalize growth (step_residue _ _ _ _ _ star solved fitted ltac:(apply minty)).
      rewrite pow_add. cbn [pow]. rewrite <- Still. intros. assert (‖w - star‖ ^ 2 <= 0) by nra. nra.
Qed.

Lemma first_step_length : ‖w - u‖ <= ‖u - star‖ / √(2 * c).
Proof.
  pose proof parameters as (_ & _ & _ & ? & _). assert (0 < μ) by apply minty.
  destruct solved_or_weighted as [[-> _] | (weight & ? & _ & Bound)]; [sign |].
  apply (power_le_inverse 2); [lia | sign |]. rewrite power_quotient, pow2_sqrt by sign.
  assert (0 <= weight * μ * ‖w - star‖ ^ 2) by sign. multiply_goal (2 * c). field_simplify; lra.
Qed.
End Step.

Theorem theorem_3_5_any_window_holds : theorem_3_5_any_window.
Proof.
  intros P u w M δ a c L' μ star Admissible Solves Fits Minty. cbn [general derived local].
  pose proof Admissible as (_ & _ & Ha & Hc & _). assert (0 < μ) by apply Minty.
  destruct (solved_or_weighted _ _ _ _ _ _ _ _ _ Admissible Solves Fits Minty)
    as [[_ ->] | (weight & ? & Step & Bound)].
  - rewrite pow_i by lia. unfold best_gap. sign.
  - generalize (sharp_rate 1 (fun _ => weight) (fun _ => ‖w - u‖) a 0 ltac:(lra) ltac:(intros; sign)
                  c (‖u - star‖) (le_n _) Hc ltac:(sign)).
    cbn [sum]. change (INR 1) with 1. rewrite sqrt_1, pow1. intros Rate.
    multiply_goal (weight * μ). eapply Rle_trans; [| eapply Rle_trans; [exact Rate | right; field; sign]]. lra.
Qed.

Theorem theorem_3_5_first_order_holds : theorem_3_5_first_order.
Proof.
  intros P u w M δ c L' μ star First Conditioned Admissible Solves Fits Minty. injection First as First.
  pose proof Admissible as (? & _ & _ & ? & _). pose proof Fits as [[? Smaller] _]. assert (0 < μ) by apply Minty.
  pose proof (weighted_step _ _ _ _ _ _ _ _ _ Admissible Solves Fits Minty (1 / (M * L')) ltac:(sign)) as Bound.
  unfold free_step in Bound. rewrite First in Bound. change (INR (fact 1)) with 1 in Bound. change (INR 1) with 1 in Bound.
  specialize (Bound ltac:(field; sign)). replace (1 - _) with 0 in Bound by (field; sign). rewrite Rabs_R0 in Bound.
  set (d := ‖w - star‖) in *. set (length := ‖w - u‖) in *. pose (share := c * M ^ 2 / (1 + 2 * c * M ^ 2)).
  assert (Least : share * d ^ 2 <= c * length ^ 2 + (d - (1 / (M * 1) + 0) * length) ^ 2 / 2).
  { assert (Square : 0 <= ((1 + 2 * c * M ^ 2) * length / M - d) ^ 2 / (2 * (1 + 2 * c * M ^ 2))) by sign.
    apply (Rplus_le_compat_l (share * d ^ 2)) in Square. unfold share in *. rearrange Square. }
  assert (Weight : 1 / (M * L) * μ * d ^ 2 <= 1 / (M * L') * μ * d ^ 2)
    by (multiply Smaller by (μ * d ^ 2 / (M * L * L')); rearrange Smaller).
  assert (Share : μ / L * share * d ^ 2 <= share * d ^ 2)
    by (multiply Conditioned by (c * M ^ 2 / (1 + 2 * c * M ^ 2) * d ^ 2 / L); unfold share; rearrange Conditioned).
  assert (Total : 1 / (M * L) * μ * d ^ 2 + μ / L * share * d ^ 2 <= ‖u - star‖ ^ 2 / 2) by lra.
  unfold first_order_local, share in *.
  multiply Total by (2 * L / μ * (M / (2 + 2 * c * M ^ 3 / (1 + 2 * c * M ^ 2)))). rearrange Total.
Qed.

Theorem local_order_p_holds : local_order_p.
Proof.
  intros P u w M δ a c L' μ star Admissible Solves Fits Minty Accurate.
  pose proof Admissible as (? & _ & _ & ? & _). pose proof Fits as [[? Smaller] _]. assert (0 < μ) by apply Minty.
  pose (unit := L / μ * ‖w - u‖ ^ p / fact p). assert (0 <= unit /\ 0 <= M * p) as [] by (unfold unit; sign).
  assert (Quadratic : ‖w - star‖ ^ 2 <= (M * p + 1) * unit * ‖w - star‖ + unit ^ 2).
  { multiply_goal μ. apply (Rle_trans _ _ _ (growth _ _ _ _ _ _ _ Solves Minty)).
    apply (Rle_trans _ _ _ (step_residue _ _ _ _ _ star Accurate Fits ltac:(apply Minty))).
    pose proof (scaled_dot_le (-1) (w - u) (w - star)) as Angle. rewrite Rabs_left in Angle by lra.
    multiply Angle by (M * p * L' * ‖w - u‖ ^ q / fact p).
    multiply Smaller by ((M * p + 1) * ‖w - u‖ ^ p * ‖w - star‖ / fact p). rewrite Nat.mul_comm, pow_mult.
    apply Rle_trans with (local_order_residue * L * (L / μ) * (‖w - u‖ ^ p) ^ 2
                          + (M * p + 1) * ‖w - u‖ ^ p * ‖w - star‖ / fact p * L).
    - cbn [pow] in *. lra.
    - right. unfold unit, local_order_residue. field. sign. }
  apply Rle_trans with ((M * p + 2) * unit).
  - apply Rnot_lt_le. intros Far. assert (0 <= M * p * unit) by sign. assert (unit < ‖w - star‖) by lra. nra.
  - pose proof (first_step_length _ _ _ _ _ _ _ _ _ Admissible Solves Fits Minty) as Short.
    apply (power_le _ _ p) in Short; [| sign]. rewrite power_quotient in Short.
    multiply Short by ((M * p + 2) * (L / μ) / fact p). unfold unit, local_order. rearrange Short.
Qed.
