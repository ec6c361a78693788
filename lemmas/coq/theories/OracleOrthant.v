(* In a large space each hidden vector can lie close to an axis. The witness is then close to the
   orthant, and the part of a ball near the orthant is narrower than the ball by a factor of almost √2. *)
From Coq Require Import Arith Lia.
From Perseus Require Import OracleMonotone.

Section Orthant.
Context {E : Space}.
Variables (e : nat -> V) (d : nat).
Hypothesis He : orthonormal e d.
Implicit Types c y z : V.

Let acute c := ∀ j ≤ d, 0 <= ⟨c, e j⟩.
Definition orthant c := acute c /\ forall z, acute z -> 0 <= ⟨c, z⟩.
Definition near_orthant radius margin y := exists c, orthant c /\ ‖c‖ <= radius /\ ‖y - c‖ <= margin.

Lemma orthant_zero : orthant zero.
Proof. split; intros ? ?; rewrite zero_left; lra. Qed.

Lemma orthant_axis : ∀ j ≤ d, orthant (e j).
Proof.
  intros j Hj. split; [intros i Hi; rewrite He by easy; destruct (j =? i); lra |]. intros z Hz. rewrite dot_symmetric. auto.
Qed.

Lemma orthant_sum a b c c' : 0 <= a -> 0 <= b -> orthant c -> orthant c' -> orthant (a · c + b · c').
Proof.
  intros Ha Hb [Acute Dual] [Acute' Dual']. split; intros z Hz; rewrite add_left, !scale_left;
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; auto.
Qed.

Lemma norm_between t y z bound : 0 <= t <= 1 -> ‖y‖ <= bound -> ‖z‖ <= bound -> ‖(1 - t) · y + t · z‖ <= bound.
Proof. intros. eapply Rle_trans; [apply triangle |]. rewrite !norm_scale by lra. nra. Qed.

Lemma near_orthant_convex radius margin : convex (near_orthant radius margin).
Proof.
  intros y y' t (c & ? & ? & ?) (c' & ? & ? & ?) Ht. exists ((1 - t) · c + t · c')%V.
  split; [apply orthant_sum; easy || lra |]. split; [now apply norm_between |].
  replace (_ - _)%V with ((1 - t) · (y - c) + t · (y' - c'))%V by vectors. now apply norm_between.
Qed.

Lemma near_orthant_narrow radius margin y y' :
  near_orthant radius margin y -> near_orthant radius margin y' -> ‖y - y'‖ <= √2 * radius + 2 * margin.
Proof.
  intros (c & [_ Dual] & Short & Near) (c' & [Acute _] & Short' & Near').
  assert (Apart : ‖c - c'‖ <= √2 * radius).
  { pose proof (norm_nonnegative c). apply (power_le_inverse 2); [lia | sign |]. rewrite Rpow_mult_distr, pow2_sqrt by lra.
    generalize (Dual c' Acute) (power_le _ _ 2 (norm_nonnegative _) Short) (power_le _ _ 2 (norm_nonnegative _) Short').
    expand. lra. }
  generalize (triangle_through y c y') (triangle_through c c' y'). rewrite (norm_swap c' y'). lra.
Qed.

Lemma sum_near_orthant s u (n : nat) margin :
  (∀ i ≤ n, 0 <= s i /\ exists j, (1 <= j <= d)%nat /\ s i * ‖u i - e j‖ <= margin) ->
  exists c, orthant c /\ ‖combine s u n - c‖ <= n * margin.
Proof.
  induction n; intros Near.
  { exists zero. split; [apply orthant_zero |]. rewrite Rmult_0_l. apply norm_le_by_dot; [lra | cbn; expand; lra]. }
  destruct IHn as (c & Hc & Earlier); [intros; apply Near; lia |]. destruct (Near (S n)) as (Hs & j & Hj & Last); [lia |].
  exists (1 · c + s (S n) · e j)%V. split; [apply orthant_sum; auto using orthant_axis; lra |].
  change (combine s u (S n)) with (combine s u n + s (S n) · u (S n))%V.
  replace (_ - _)%V with ((combine s u n - c) + s (S n) · (u (S n) - e j))%V by vectors.
  eapply Rle_trans; [apply triangle |]. rewrite norm_scale, S_INR by easy. lra.
Qed.
End Orthant.

Lemma room_for_axes {P : Problem} (Q d : nat) : 144 * p ^ 4 * (Q + 2 * p) ^ 5 <= d ->
  1 <= volume Q /\ 2 * (S Q + Q)%nat * (6 * S Q * volume Q) ^ 2 <= d /\ (S Q + Q < d)%nat.
Proof.
  intros Large. assert (Hp : 1 <= p) by (apply (le_INR 1); lia). pose proof (pos_INR Q) as HQ.
  assert (Volume : 1 <= volume Q <= (Q + 2 * p) * p ^ 2) by (assert (1 <= (p ^ 2 + p + 1) / 3 <= p ^ 2) by nra; unfold volume; nra).
  assert (Enough : 2 * (S Q + Q)%nat * (6 * S Q * volume Q) ^ 2 <= d).
  { apply Rle_trans with (4 * (Q + 2 * p) * (6 * (Q + 2 * p) * ((Q + 2 * p) * p ^ 2)) ^ 2); [| lra].
    rewrite plus_INR, (S_INR Q). apply Rmult_le_compat; [sign | sign | lra |].
    apply power_le; [sign | apply Rmult_le_compat; lra]. }
  repeat split; [easy | easy |]. apply INR_lt. rewrite plus_INR, (S_INR Q) in *.
  assert (Square : 1 <= (6 * (Q + 1) * volume Q) ^ 2) by (apply pow_R1_Rle; nra). multiply Square by (2 * (Q + 1 + Q)). lra.
Qed.

Theorem orthant_lower_bound_holds : orthant_lower_bound.
Proof.
  intros P D Q method d HD [e He] (Hv & Enough & Room)%room_for_axes.
  pose proof (sqrt_sqrt 2 ltac:(lra)) as Two. assert (Root : 0 < √2 <= 2) by (generalize (sqrt_pos 2); nra).
  pose (ρ := √2 * D / 2). assert (Hρ : 0 < ρ) by (unfold ρ; sign). assert (Hd : 0 < d) by sign.
  assert (Share : 0 < / volume Q <= 1) by (split; [sign | rewrite <- Rinv_1; apply Rinv_le_contravar; lra]).
  pose (margin := ρ * / volume Q / 6). assert (Hmargin : 0 < margin <= ρ / 6) by (unfold margin; nra).
  pose (C := near_orthant e d (ρ - 2 * margin) margin). exists C, (near_orthant_convex e d _ _ : convex C).
  split; [| split].
  - exists zero. split; [apply orthant_zero |]. replace (zero - zero)%V with (@zero space) by vectors.
    unfold norm. rewrite zero_left, sqrt_0. lra.
  - intros y y' Cy Cy'. eapply Rle_trans; [exact (near_orthant_narrow _ _ _ _ _ _ Cy Cy') |].
    assert (√2 * ρ = D) by (unfold ρ; nra). assert (1 <= √2) by nra. nra.
  - replace (orthant_gap_floor q * L * D ^ (p + 1)) with (gap_floor q * L * (√2 * D) ^ (p + 1))
      by (unfold orthant_gap_floor; rewrite Rpow_mult_distr; ring).
    eapply (@gap_on (confined P C _)); [sign | exact (supply_near_axis e d _ He Room) |].
    change (@volume _ Q) with (volume Q). cbn [X space confined]. fold ρ. intros u s Hu Good Short. set (y := combine s u (S Q)) in *.
    assert (Inside : ‖y‖ <= ρ - 3 * margin).
    { apply (power_le_inverse 2); [lia | lra |]. generalize (pow2_ge_0 margin). unfold margin. lra. }
    destruct (sum_near_orthant e d He s u (S Q) (margin / S Q)) as (c & Hc & Near).
    + intros i Hi. destruct (Good i Hi) as [(j & Hj & Close) Hs]. split; [easy |]. exists j. split; [easy |].
      replace (margin / S Q) with (ρ * / (6 * S Q * volume Q)) by (unfold margin; field; sign).
      apply Rmult_le_compat; [easy | sign | |].
      * generalize (coordinate_le _ _ y Hu i Hi). unfold y at 1. rewrite coordinate, Rabs_pos_eq by easy. lra.
      * apply (power_le_inverse 2); [lia | sign |]. apply Rle_trans with (2 * ((S Q + Q)%nat / d)).
        -- revert Close. expand. rewrite (unit_dot _ _ Hu), (unit_dot _ _ He) by easy. lra.
        -- multiply Enough by (/ (d * (6 * S Q * volume Q) ^ 2)). rearrange Enough.
    + replace (S Q * _) with margin in Near by (field; sign). fold y in Near. exists c. repeat split; try apply Hc; [| easy].
      replace c with (y + (c - y))%V by (clearbody y; vectors). generalize (triangle y (c - y)). rewrite norm_swap. lra.
Qed.
