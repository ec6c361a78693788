(* The operators of all three lower bounds are an affine map plus ridges: functions of one coordinate. *)
From Coq Require Import Arith Lia.
From Perseus Require Export OracleRamp OracleResist.

Lemma below_with {a b c d} : b <= c -> a <= b -> c = d -> a <= d.
Proof. lra. Qed.

Lemma sum_minus f g n : ∑ k ≤ n, (f k - g k) = sum f n - sum g n.
Proof. induction n; simpl; lra. Qed.

Section Ridges.
Context {P : Problem}.
Implicit Types (G : nat -> V -> V -> V) (u e : nat -> V) (y z h : V).

Record regular G B := {
  regular_value : forall y h, G O y h = G O y y;
  regular_derivative : forall j y h z t, (j < q)%nat ->
    derivable_pt_lim (fun t => ⟨G j (y + t · h)%V h, z⟩) t ⟨G (S j) (y + t · h)%V h, z⟩;
  regular_top : forall y h z t, 0 <= t -> ⟨G q (y + t · h)%V h, z⟩ - ⟨G q y h, z⟩ <= B * (t * ‖h‖ ^ p * ‖z‖) }.

Lemma regular_honest G B : regular G B -> B <= L -> @honest (posed P G).
Proof.
  intros [Value Derivative Top] Small.
  assert (Everywhere : @smooth (unconstrained (posed P G))); [| split; [intros y z _ _ |]; now try apply (Everywhere y z)].
  intros y y' _ _ h. cbn [DF F q L space posed unconstrained confined] in *. split; [auto |]. intros t [Ht _]. split; [auto |].
  apply norm_le_by_dot; [sign |]. set (z := (G q _ h - _)%V). specialize (Top y h z t Ht).
  multiply Small by (t * ‖h‖ ^ p * ‖z‖). unfold z at 1, sub at 1.
  rewrite add_left, scale_left, norm_scale by easy. cbn [pow] in *. lra.
Qed.

Definition both G G' j y h : V := G j y h + G' j y h.

Lemma both_regular G G' B B' : regular G B -> regular G' B' -> regular (both G G') (B + B').
Proof.
  intros [Value Derivative Top] [Value' Derivative' Top']. unfold both. split; intros.
  - now rewrite Value, Value'.
  - eapply derivative_as; [apply derivable_pt_lim_plus; [apply Derivative | apply Derivative']; eassumption | |];
      intros; now rewrite add_left.
  - rewrite !add_left. generalize (Top y h z t H) (Top' y h z t H). lra.
Qed.

Definition affine a (c : V) j y h : V := match j with O => a · y + c | S O => a · h | _ => zero end.

Lemma affine_regular a c : 0 <= a -> regular (affine a c) (if q =? 0 then a else 0).
Proof.
  intros Ha. split; [easy | |].
  - intros [| [| j]] y h z t _; cbn [affine]; rewrite ?zero_left; try apply derivable_pt_lim_const.
    apply (derivative_as _ _ _ _ _ (line_derivative ⟨a · y + c, z⟩ ⟨a · h, z⟩ t)); intros; expand; ring.
  - intros y h z t Ht. destruct q as [| [| j]]; cbn [affine Nat.eqb]; try lra.
    pose proof (dot_le h z) as Bound. multiply Bound by (a * t). revert Bound. expand. lra.
Qed.

Definition ridges (f : nat -> R -> R) c width u e n j y h :=
  combine (fun i => c * f j (⟨u i, y⟩ / width) * (⟨u i, h⟩ / width) ^ j) e n.
Definition spread u e n K := forall h z, ∑ i ≤ n, Rabs ⟨u i, h⟩ ^ p * Rabs ⟨e i, z⟩ <= K * (‖h‖ ^ p * ‖z‖).

Lemma sum_derivative (f : R -> nat -> R) f' t n : (forall i, derivable_pt_lim (fun t => f t i) t (f' i)) ->
  derivable_pt_lim (fun t => sum (f t) n) t (sum f' n).
Proof.
  intros H. induction n; [apply derivable_pt_lim_const | exact (derivable_pt_lim_plus _ _ _ _ _ IHn (H _))].
Qed.

Lemma ridges_regular f B c width u e n K : tower f q B -> 0 < width -> spread u e n K ->
  regular (ridges f c width u e n) (Rabs c * B / width ^ p * K).
Proof.
  intros [HB _ Derivative Top] Hw Spread. unfold ridges.
  assert (Line : forall i y h t, ⟨u i, y + t · h⟩ / width = ⟨u i, y⟩ / width + t * (⟨u i, h⟩ / width))
    by (intros; expand; field; lra).
  split; [easy | |].
  - intros j y h z t Hj. eapply derivative_as; [| intros; symmetry; apply dot_combine | symmetry; apply dot_combine].
    apply sum_derivative. intros i. rewrite Line.
    eapply derivative_as; [apply derivable_pt_lim_scal with (a := c * (⟨u i, h⟩ / width) ^ j * ⟨e i, z⟩);
      exact (derivative_on_line _ (⟨u i, y⟩ / width) (⟨u i, h⟩ / width) t _ (Derivative j _ Hj)) | |].
    + intros s. unfold mult_real_fct. rewrite Line. ring.
    + cbn [pow]. ring.
  - intros y h z t Ht. specialize (Spread h z). multiply Spread by (Rabs c * B / width ^ p * t).
    rewrite <- sum_scale in Spread. apply (below_with Spread); [| ring].
    rewrite !dot_combine, <- sum_minus. apply sum_le. intros i _. rewrite Line.
    set (a := ⟨u i, y⟩ / width). set (b := ⟨u i, h⟩ / width). specialize (Top (a + t * b) a).
    replace (a + t * b - a) with (t * b) in Top by ring. multiply Top by (Rabs (c * b ^ q * ⟨e i, z⟩)).
    rewrite <- Rabs_mult in Top. apply (Rle_trans _ _ _ (Rle_abs _)) in Top.
    replace (Rabs ⟨u i, h⟩) with (Rabs b * width)
      by (unfold b, Rdiv; rewrite Rabs_mult, (Rabs_pos_eq (/ width)) by sign; field; lra).
    rewrite !Rabs_mult, <- RPow_abs, (Rabs_pos_eq t) in Top by easy. rewrite Rpow_mult_distr.
    cbn [pow]. rearrange Top.
Qed.

Lemma coordinate_le u n h : orthonormal u n -> ∀ i ≤ n, Rabs ⟨u i, h⟩ <= ‖h‖.
Proof.
  intros H i Hi. generalize (cauchy_schwarz_holds _ (u i) h). unfold norm at 1.
  rewrite (unit_dot _ _ H), sqrt_1 by easy. lra.
Qed.

Lemma spread_orthonormal u e n : orthonormal u n -> orthonormal e n -> spread u e n 1.
Proof.
  intros Hu He h z. pose (sizes e y := combine (fun i => Rabs ⟨e i, y⟩) u n).
  assert (Short : forall e y, orthonormal e n -> ‖sizes e y‖ <= ‖y‖).
  { intros e' y H. apply sqrt_le_1_alt. unfold sizes. rewrite combine_dot by easy.
    rewrite <- (sum_equal (fun i => ⟨e' i, y⟩ * ⟨e' i, y⟩)); [now apply bessel | intros; apply Rsqr_abs]. }
  apply Rle_trans with (‖h‖ ^ q * ⟨sizes u h, sizes e z⟩).
  - unfold sizes. rewrite combine_dot, <- sum_scale by easy. apply sum_le. intros i Hi.
    pose proof (power_le _ _ q (Rabs_pos _) (coordinate_le _ _ h Hu i Hi)) as Bound.
    multiply Bound by (Rabs ⟨u i, h⟩ * Rabs ⟨e i, z⟩). cbn [pow]. lra.
  - assert (Bound : ⟨sizes u h, sizes e z⟩ <= ‖h‖ * ‖z‖)
      by (eapply Rle_trans; [apply dot_le | apply Rmult_le_compat; sign]).
    multiply Bound by (‖h‖ ^ q). cbn [pow]. lra.
Qed.

(* From order 2 on, the directions need only be short, since ∑ |h i|^p ≤ ‖h‖^p. *)
Lemma spread_short u e n K : (1 <= q)%nat -> 0 <= K -> orthonormal u n -> (∀ i ≤ n, ‖e i‖ <= K) -> spread u e n K.
Proof.
  intros Hq HK Hu Short h z. destruct q as [| j]; [lia |].
  pose proof (bessel _ _ h Hu) as Bessel. multiply Bessel by (‖h‖ ^ j * (K * ‖z‖)).
  rewrite <- sum_scale, <- norm_squared in Bessel. cbn [pow] in *. apply (below_with Bessel); [| ring].
  apply sum_le. intros i Hi. specialize (Short i Hi). multiply Short by (‖z‖).
  assert (Bound : Rabs ⟨u i, h⟩ ^ j * Rabs ⟨e i, z⟩ <= ‖h‖ ^ j * (K * ‖z‖)).
  { apply Rmult_le_compat; [sign | sign | apply power_le; [sign | now apply (coordinate_le _ n)] |].
    generalize (cauchy_schwarz_holds _ (e i) z). lra. }
  multiply Bound by (Rabs ⟨u i, h⟩ * Rabs ⟨u i, h⟩). rewrite (Rsqr_abs _ : ⟨u i, h⟩ * _ = _). unfold Rsqr. lra.
Qed.

Lemma ridges_hidden f B c width u u' e e' n k j y h : tower f q B -> (j <= q)%nat ->
  (forall i, (1 <= i < k)%nat -> u i = u' i /\ e i = e' i) -> (forall i, (k <= i)%nat -> ⟨u i, y⟩ = 0 /\ ⟨u' i, y⟩ = 0) ->
  ridges f c width u e n j y h = ridges f c width u' e' n j y h.
Proof.
  intros Tower Hj Same Flat. apply same_vector. intros z. unfold ridges. rewrite !dot_combine. apply sum_equal.
  intros i Hi. destruct (Nat.leb_spec k i) as [Late | Early].
  - destruct (Flat i Late) as [-> ->]. unfold Rdiv. rewrite Rmult_0_l, (tower_flat _ _ _ Tower) by easy. ring.
  - now destruct (Same i ltac:(lia)) as [-> ->].
Qed.
End Ridges.
