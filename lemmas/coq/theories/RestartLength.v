(* Algorithm 2's printed T_inner is too short for F(u) = u|u| on [−1/2000, 1/2000], with L = 4. *)
From Perseus Require Import Line.

Lemma four_positive : 0 < 4. Proof. lra. Qed.
Definition signed_square : Problem := {|
  space := line; X u := - 1 / 2000 <= u <= 1 / 2000; F u := u * Rabs u; q := 1; L := 4;
  DF j u h := match j with O => u * Rabs u | _ => 2 * Rabs u * h end;
  X_convex := segment_convex _ _; L_positive := four_positive |}.
#[local] Existing Instance signed_square.

Lemma signed_square_remainder y d : Rabs ((y + d) * Rabs (y + d) - y * Rabs y - 2 * Rabs y * d) <= d ^ 2.
Proof. apply Rabs_le. generalize (pow2_ge_0 (y + d)) (pow2_ge_0 d). unfold Rabs. do 2 destruct Rcase_abs; nra. Qed.

Lemma signed_square_smooth : smooth.
Proof.
  intros u w _ _ h. clearbody h. split; [reflexivity |]. intros t Ht. split.
  - intros [| j] z Hj; [| cbn in Hj; lia]. cbn in *. intros ε Hε.
    assert (Small : 0 < ε / (h ^ 2 * Rabs z + 1)) by sign. exists (mkposreal _ Small). intros d Hd Near. cbn [pos] in Near.
    pose proof (signed_square_remainder (u + t * h) (d * h)) as Bound.
    replace (u + (t + d) * h) with (u + t * h + d * h) by ring. set (y := u + t * h) in *.
    replace (_ / d - _) with (((y + d * h) * Rabs (y + d * h) - y * Rabs y - 2 * Rabs y * (d * h)) * z * / d) by (field; exact Hd).
    rewrite 2 Rabs_mult, Rabs_inv. apply Rabs_pos_lt in Hd. rewrite Rpow_mult_distr, <- (pow2_abs d) in Bound.
    multiply Bound by (Rabs z / Rabs d). apply Rle_lt_trans with ((h ^ 2 * Rabs z) * Rabs d); [rearrange Bound |].
    apply (Rmult_lt_compat_l (h ^ 2 * Rabs z + 1)) in Near; [| sign].
    replace (_ * (ε / _)) with ε in Near by (field; sign). lra.
  - rewrite line_distance, !line_norm. cbn. replace (_ - _) with (2 * (Rabs (u + t * h) - Rabs u) * h) by ring.
    pose proof (Rabs_triang_inv2 (u + t * h) u) as Bound. replace (u + t * h - u) with (t * h) in Bound by ring.
    rewrite 2 Rabs_mult, (Rabs_pos_eq 2) by lra. multiply Bound by (Rabs h).
    assert (0 <= Rabs (t * h) * Rabs h) by sign. lra.
Qed.

Lemma signed_square_uniform : uniformly_monotone 2 (1 / 2).
Proof.
  split; [lra |]. intros u w _ _. rewrite line_distance. cbn in *.
  enough (Growth : Rabs (u - w) * (u - w) ^ 2 <= 2 * ((u * Rabs u - w * Rabs w) * (u - w))).
  { rewrite <- (pow2_abs (u - w)) in Growth. lra. }
  assert (Ordered : forall u w, w <= u -> (u - w) ^ 2 <= 2 * (u * Rabs u - w * Rabs w)).
  { clear. intros u w ?. generalize (pow2_ge_0 (u + w)). cases. }
  destruct (Rle_dec w u).
  - rewrite (Rabs_pos_eq (u - w)) by lra. generalize (Ordered u w). nra.
  - rewrite (Rabs_left (u - w)) by lra. generalize (Ordered w u ltac:(lra)). nra.
Qed.

(* A longer step overshoots the model's root by more than the subproblem allows. *)
Lemma first_step_short (w : R) : subproblem paper_M paper_δ L (1 / 2000) w -> 0.8 / 2000 <= w.
Proof.
  intros [Xw Solves]. specialize (Solves (1 / 2000) ltac:(cbn; lra)). revert Xw Solves. numbers.
  intros Xw. rewrite (Rabs_pos_eq (1 / 2000)), Rabs_left1 by lra. intros Solves. apply Rnot_lt_le. intros Far.
  pose (d := 1 - 2000 * w). assert (0.2 < d) by (unfold d; lra). assert (0 < d * (18 * d ^ 2 + 2 * d - 1)) by (apply Rmult_lt_0_compat; nra).
  unfold d in *. lra.
Qed.

Theorem printed_restart_fails_holds : printed_restart_fails.
Proof.
  exists signed_square, (1 / 2), (1 / 1000), 0, (1 / 2000). split; [reflexivity |]. split; [apply signed_square_uniform |].
  split; [split; cbn; [lra | intros; cases] |]. split; [intros u w; rewrite line_distance; cbn; cases |].
  split; [unfold long_enough; change (INR 1) with 1; rewrite sqrt_1; numbers; lra |]. split.
  - exists (@Build_Run signed_square 1 (1 / 2000) (fun k => match k with 1%nat => 1 / 2000 | _ => (1 - 0.6724 / 10) / 2000 end)
      (fun _ => 0.82 / 2000) (fun _ => 200)).
    split; [| easy]. split; [apply signed_square_smooth |]. split; [cbn; lra |]. split; [right; split; [reflexivity |] |].
    + intros [| [| k]] Hk; cbn in Hk; try lia. apply projection_inside; [| reals]; numbers; rewrite ?Rabs_pos_eq; lra.
    + intros [| [| k]] Hk; cbn in Hk; try lia. numbers.
      rewrite (Rabs_pos_eq (1 / 2000)), Rabs_left by lra. repeat split; intros; lra.
  - intros A [_ (X0 & Update & Steps)] One Start. destruct (Steps 1%nat ltac:(lia)) as (Solves & Weight & _).
    assert (First : v 1 = x0).
    { destruct Update as [Dual | [First _]]; [| exact First]. generalize (proj2 (Dual O ltac:(lia)) x0 X0).
      unfold score, s. rewrite !norm_squared. cbn. intros Best. apply Rminus_diag_uniq. nra. }
    rewrite First, Start in Solves. apply first_step_short in Solves.
    unfold mean. rewrite !line_distance, line_average, One, Start. cbn [sum].
    assert (Mean : forall a y, 0 < a -> (0 + a * y) / (0 + a) = y) by (intros; field; lra).
    rewrite Mean by exact Weight. rewrite !Rabs_pos_eq by lra.
    apply Rlt_le_trans with ((0.8 / 2000) ^ 3); [numbers; lra | apply (power_le _ _ 3); lra].
Qed.
