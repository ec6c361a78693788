(* Steps 2 and 4. With z confined to m entries, the stairs of height m are a saddle point. *)
From Perseus Require Import HardInstance.

Section Instance.
Context {I : Sizes}.

Lemma stairs_in_X a b : (a <= 4 * T)%nat -> (b <= 4 * T)%nat -> X (stairs a b).
Proof.
  intros Ha Hb i Hi. cbn [z y stairs]. repeat split; [sign | | | ranges; lra ..];
    (apply Rmult_le_compat_r; [left; sign | apply le_INR; lia]).
Qed.

Lemma stairs_within m : within m (stairs m m).
Proof. intros i Hi. cbn [z y stairs]. replace (m + 1 - i)%nat with O by lia. ranges. simpl. lra. Qed.

Lemma w_stairs a b i : (a <= 4 * T)%nat -> (1 <= i)%nat -> w (stairs a b) i = on 1 a i.
Proof.
  intros Ha Hi. change (w (stairs a b) i) with (w (stairs a 0) i).
  rewrite w_on_X by (try apply stairs_in_X; lia). cbn [z stairs]. ranges.
  - replace (a + 1 - i)%nat with (S (a + 1 - S i)) by lia. rewrite S_INR. field. sign.
  - replace (a + 1 - i)%nat with (a + 1 - S i)%nat by lia. ring.
Qed.

Lemma top_stair a b : stretch * z (stairs a b) 1 = a.
Proof. cbn [z stairs]. rewrite Nat.add_sub. field. sign. Qed.

Lemma times_horizon n : INR (n * T) = n * T. Proof. apply mult_INR. Qed.
Definition value (m : nat) := γ * (4 * T - m + (m - 1) / (p + 1)).

Lemma no_better_z a m u : (1 <= m <= 4 * T)%nat -> X u -> within m u -> value m <= f u (stairs a m).
Proof.
  intros Hm Hu Confined. pose proof sizes. apply Rmult_le_compat_l; [sign |]. cbn [y stairs].
  eapply Rle_trans; [| apply Rplus_le_compat_r,
    (sum_le (fun i => w u i + (1 / p - 1) * on 1 m i - 1 / (p * (p + 1)) * on 2 m i))].
  - rewrite sum_minus, sum_plus, !sum_scale, sum_of_w, count_from_1, count_from_2 by (assumption || lia).
    ranges. right. field. sign.
  - intros i [Hi _]. pose proof (bernoulli q _ (proj1 (signs_on_X u i Hu Hi))) as Tangent.
    rewrite <- S_INR in Tangent. multiply Tangent by (/ p).
    replace (/ p * (1 + p * (w u i - 1))) with (w u i + (1 / p - 1)) in Tangent by (field; sign).
    destruct (le_lt_dec i m); [| rewrite (w_within m u i) by assumption];
      ranges; rewrite ?pow1, ?(pow_i p), ?(pow_i (S p)) by lia; lra.
Qed.

Lemma no_better_y m b u : (1 <= m <= 4 * T)%nat -> X u -> f (stairs m b) u <= value m.
Proof.
  intros Hm Hu. pose proof sizes. apply Rmult_le_compat_l; [sign |]. rewrite top_stair.
  eapply Rle_trans; [apply Rplus_le_compat_r, (sum_le _ (fun i => on 1 1 i * (y u i / p) + / (p + 1) * on 2 m i)) |].
  - intros i [Hi _]. rewrite w_stairs by lia. destruct (signs_on_X u i Hu Hi) as [_ Hy].
    assert (0 <= y u i ^ S p / (p * (p + 1))) by sign.
    pose proof (bernoulli p _ Hy) as Tangent. multiply Tangent by (/ (p * (p + 1))).
    replace (/ (p * (p + 1)) * (1 + (p + 1) * (y u i - 1))) with (y u i / p - / (p + 1)) in Tangent by (field; sign).
    ranges; rewrite ?pow1, ?(pow_i p) by lia; lra.
  - rewrite sum_plus, sum_first, sum_scale, count_from_2 by lia.
    generalize (Hu 1%nat (le_n 1)) (le_INR _ _ (proj2 Hm)). rewrite times_horizon. simpl (INR 4). ranges. nra.
Qed.

Lemma F_vanishes : within 0 (F star).
Proof.
  intros i Hi. pose proof sizes. unfold F. cbn [z y DF]. rewrite !w_slope_0, y_slope_0, !power_0, !pow_1.
  unfold star. rewrite top_stair, times_horizon, (w_stairs _ _ i) by lia. cbn [y stairs]. simpl (INR 4). split.
  - destruct (Nat.eq_dec i 1); [| rewrite w_stairs by lia]; ranges; rewrite ?pow1; ring.
  - ranges; rewrite ?pow1, ?(pow_i p), pow_O by lia; field; sign.
Qed.

Lemma value_scaled m : value m = (4 * T - m + (m - 1) / (p + 1)) / (2 ^ (p + 1) * fact p) * L / stretch ^ p.
Proof. unfold value, γ. rewrite Rpow_mult_distr, pow_add. field. sign. Qed.
End Instance.

Theorem theorem_3_11_step_2_holds : theorem_3_11_step_2.
Proof.
  intros I. pose proof sizes. replace (optimal_value q T * L / stretch ^ p) with (value (4 * T)).
  - assert (Star : X star) by now apply stairs_in_X.
    assert (Saddle : forall u, X u -> f star u <= value (4 * T) <= f u star)
      by (split; [apply no_better_y | apply no_better_z, X_ends]; (assumption || lia)).
    split; [exact Star | split; [exact F_vanishes | split; [| exact Saddle]]]. apply Rle_antisym; now apply Saddle.
  - rewrite value_scaled, times_horizon. unfold optimal_value.
    rewrite Nat.add_1_r, (fact_simpl p), mult_INR, (S_INR p). simpl (INR 4). field. sign.
Qed.

Theorem theorem_3_11_step_4_holds : theorem_3_11_step_4.
Proof.
  intros I. pose proof sizes. replace (restricted_value q T * L / stretch ^ p) with (value (2 * T)).
  - split; [apply stairs_in_X; lia | split; [apply stairs_within |]].
    split; [apply no_better_y | apply no_better_z]; (assumption || lia).
  - rewrite value_scaled, times_horizon. unfold restricted_value. simpl (INR 2). field. sign.
Qed.
