(* The Final Step, and the bound in L and D. One test point gives every confined point a gap of 2Tγ. *)
From Perseus Require Import HardInstance HardMonotone HardValues HardChain.

Lemma sum_of_squares m n : 6 * (∑ i ≤ n, INR (m + 1 - i) ^ 2)
  = m * (m + 1) * (2 * m + 1) - INR (m - n) * (INR (m - n) + 1) * (2 * INR (m - n) + 1).
Proof.
  induction n; cbn [sum]; [rewrite Nat.sub_0_r; ring |]. rewrite Rmult_plus_distr_l, IHn.
  replace (m + 1 - S n)%nat with (m - n)%nat by lia. replace (m - S n)%nat with (pred (m - n)) by lia.
  destruct (m - n)%nat; cbn [pred]; [simpl | rewrite S_INR]; ring.
Qed.

Section Instance.
Context {I : Sizes}.
Definition probe := stairs (4 * T) (2 * T).
Lemma probe_in_X : X probe. Proof. apply stairs_in_X; lia. Qed.

Lemma gap_floor u : X u -> within (2 * T) u -> inner (F probe) (u ⊖ probe) = 2 * T * γ.
Proof.
  intros Hu Confined. pose proof sizes. unfold inner. rewrite z_dot_F, y_dot_F.
  rewrite (sum_equal _ (fun i => w u i - on 1 (2 * T) i)),
    (sum_equal (fun i => _ / p * _) (fun i => on 1 1 i * ((y u i - 1) / p))).
  - rewrite sum_minus, sum_of_w, count_from_1, sum_first by (assumption || lia).
    cbn [z y along probe stairs]. rewrite Nat.add_sub, !times_horizon. simpl (INR 4). simpl (INR 2). ranges. field. sign.
  - intros i Hi. unfold probe. rewrite w_stairs by lia. cbn [y along stairs].
    destruct (le_lt_dec i (2 * T)); [| rewrite (proj2 (Confined i ltac:(lia)))]; ranges; rewrite ?pow1; field; sign.
  - intros i Hi. unfold probe. rewrite w_along, w_stairs by lia. cbn [y stairs].
    destruct (le_lt_dec i (2 * T)); [| rewrite (w_within _ u i Confined) by lia]; ranges; rewrite ?pow1; ring.
Qed.

Lemma diameter_of_Z u h : X u -> X h ->
  z_dot (u ⊖ h) (u ⊖ h) <= 4 * T * (4 * T + 1) * (8 * T + 1) / (6 * stretch ^ 2).
Proof.
  intros Hu Hh. apply Rle_trans with (∑ i ≤ d, / stretch ^ 2 * INR (4 * T + 1 - i) ^ 2).
  - apply sum_le. intros i [Hi _]. rewrite (Rmult_comm (/ _)). fold (INR (4 * T + 1 - i) ^ 2 / stretch ^ 2).
    rewrite <- power_quotient. generalize (Hu i Hi) (Hh i Hi). cbn [z along].
    generalize (INR (4 * T + 1 - i) / stretch). intros cap (? & ? & _) (? & ? & _). nra.
  - rewrite sum_scale. generalize (sum_of_squares (4 * T) d).
    replace (4 * T - d)%nat with O by (generalize sizes; lia). rewrite times_horizon. simpl (INR 4). simpl (INR 0).
    intros Sum. replace (sum _ d) with (4 * T * (4 * T + 1) * (8 * T + 1) / 6) by lra. right. field. sign.
Qed.

Lemma diameter_of_Y u h : X u -> X h -> y_dot (u ⊖ h) (u ⊖ h) <= 4 * T.
Proof.
  intros Hu Hh. apply Rle_trans with (sum (on 1 (4 * T)) d).
  - apply sum_le. intros i [Hi _]. destruct (Hu i Hi) as (_ & _ & First), (Hh i Hi) as (_ & _ & Second).
    revert First Second. cbn [y along]. ranges; nra.
  - rewrite count_from_1, times_horizon by (generalize sizes; lia). simpl. lra.
Qed.
End Instance.

Theorem theorem_3_11_holds : theorem_3_11.
Proof.
  intros I A u Plain Class Output. cbv zeta. pose proof horizon_positive as Long.
  assert (Root : √T ^ 2 = T) by (apply pow2_sqrt; lra). split.
  - intros h h' Hh Hh'. rewrite !Rpow_mult_distr, power_swap, Root.
    generalize (diameter_of_Z h h' Hh Hh') (diameter_of_Y h h' Hh Hh'). rewrite Plain, pow1. split; nra.
  - exists probe. split; [apply probe_in_X |].
    eapply Rle_trans; [| apply below_duality_gap; [apply probe_in_X | apply Output]].
    rewrite gap_floor by (exact (proj1 Output) || now apply output_is_confined).
    assert (Spare : 1 <= 2 * (p + 1)) by (generalize (pos_INR p); lra).
    multiply Spare by (√T ^ 2 * L / (2 * 2 ^ p * fact p * (p + 1))). rewrite <- Root at 4.
    unfold γ, printed_lower_bound. replace 4 with (2 * 2) by ring.
    rewrite Plain, !Rpow_mult_distr, pow1, !pow_add, Nat.add_1_r, (fact_simpl p), mult_INR, (S_INR p).
    rearrange Spare.
Qed.

Theorem theorem_3_11_rescaled_holds : theorem_3_11_rescaled.
Proof.
  intros I A u Rescaled Class Output. exists probe. split; [apply probe_in_X |]. intros e e' He He'. cbv zeta.
  rewrite gap_floor by (exact (proj1 Output) || now apply output_is_confined). pose proof horizon_positive as Long.
  assert (Root : √T ^ 2 = T) by (apply pow2_sqrt; lra).
  assert (Diameter : length (e ⊖ e') <= √34 * √T).
  { rewrite <- sqrt_mult by lra. apply sqrt_le_1_alt. unfold inner.
    generalize (diameter_of_Z e e' He He') (diameter_of_Y e e' He He'). rewrite Rescaled.
    enough (4 * T * (4 * T + 1) * (8 * T + 1) / (6 * T ^ 2) <= 30 * T) by lra.
    assert (Cubic : 4 * T * (4 * T + 1) * (8 * T + 1) <= 180 * T ^ 3) by nra.
    multiply Cubic by (/ (6 * T ^ 2)). rearrange Cubic. }
  apply (power_le _ _ (p + 1)) in Diameter; [| sign].
  unfold rescaled_lower_bound, γ. rewrite Rescaled. replace (3 * p - 1)%nat with (p + 1 + 2 * q)%nat by lia.
  rewrite (pow_add (√T) (p + 1)), pow_mult, Root, Rpow_mult_distr in *.
  multiply Diameter by (L / (2 ^ p * fact p * √34 ^ (p + 1) * √T ^ (p + 1) * T ^ q)).
  change (T ^ p) with (T * T ^ q). rearrange Diameter.
Qed.
