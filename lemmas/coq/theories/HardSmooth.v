(* Step 1. The change of the top derivative is a sum over the entries, of four products each.
   With |w i| ≤ stretch · size i and |y i| ≤ size i / 2, all four have the same bound. *)
From Perseus Require Import Holder HardInstance.

Lemma falling_factorial j e : (falling (j + e) j * fact e = fact (j + e))%nat.
Proof.
  revert e. induction j; intros e; [simpl; lia |]. replace (S j + e)%nat with (j + S e)%nat by lia.
  rewrite <- IHj. cbn [falling fact]. replace (j + S e - j)%nat with (S e) by lia. lia.
Qed.

Lemma power_all n t a : power n n t a = fact n * a ^ n.
Proof.
  unfold power. generalize (falling_factorial n 0). rewrite Nat.add_0_r, Nat.sub_diag. intros <-.
  rewrite mult_INR. simpl. ring.
Qed.

Lemma power_all_but_one n t a : power (S n) n t a = fact (S n) * t * a ^ n.
Proof.
  unfold power. generalize (falling_factorial n 1). rewrite Nat.add_1_r. intros <-.
  replace (S n - n)%nat with 1%nat by lia. rewrite mult_INR. simpl. ring.
Qed.

Definition bounded t b := - b <= t <= b.
Lemma bounded_times t u b c : bounded t b -> bounded u c -> bounded (t * u) (b * c).
Proof. unfold bounded. nra. Qed.
Lemma bounded_pow t b n : bounded t b -> bounded (t ^ n) (b ^ n).
Proof. intros. induction n; simpl; [unfold bounded; lra | now apply bounded_times]. Qed.
Lemma bounded_by_square t b : 0 <= b -> t ^ 2 <= b ^ 2 -> bounded t b.
Proof. unfold bounded. nra. Qed.

Section Instance.
Context {I : Sizes}.

Definition next u i := on 1 (d - 1) i * z u (S i) ^ 2.
Definition size u i := √(2 * z u i ^ 2 + 2 * next u i + 4 * y u i ^ 2).
Lemma size_nonnegative u i : 0 <= size u i. Proof. apply sqrt_pos. Qed.
Hint Resolve size_nonnegative : signs.
Lemma size_squared u i : size u i ^ 2 = 2 * z u i ^ 2 + 2 * next u i + 4 * y u i ^ 2.
Proof. apply pow2_sqrt. unfold next. ranges; nra. Qed.

Lemma w_bounded u i : bounded (w u i) (stretch * size u i).
Proof.
  apply bounded_by_square; [sign |]. unfold w. rewrite !Rpow_mult_distr, size_squared.
  apply Rmult_le_compat_l; [sign |]. unfold next. pose proof sizes.
  pose proof (pow2_ge_0 (z u i + z u (S i))). ranges; nra.
Qed.

Lemma y_bounded u i : bounded (y u i) (size u i / 2).
Proof.
  apply bounded_by_square; [sign |]. rewrite power_quotient, size_squared. unfold next. ranges; nra.
Qed.

Lemma sum_of_sizes u : ∑ i ≤ d, size u i ^ 2 <= (2 * length u) ^ 2.
Proof.
  pose (square i := on 1 d i * z u i ^ 2).
  apply Rle_trans with (∑ i ≤ d, (4 * (z u i * z u i + y u i * y u i) - 2 * (square i - square (S i)))).
  - apply sum_le. intros. rewrite size_squared. unfold next, square. ranges; lra.
  - rewrite sum_minus, !sum_scale, telescope, <- length_squared. unfold square. ranges; nra.
Qed.

Lemma size_le u : ∀ i ≤ d, size u i <= 2 * length u.
Proof.
  intros i Hi. apply (power_le_inverse 2); [lia | sign |]. eapply Rle_trans; [| apply sum_of_sizes].
  apply (term_le_sum (fun i => size u i ^ 2)); [intros; sign | assumption].
Qed.

Lemma sizes_paired u e : ∑ i ≤ d, size u i * size e i <= 2 * length u * (2 * length e).
Proof.
  apply (power_le_inverse (1 + 1)); [lia | sign |].
  eapply Rle_trans; [apply (holder_holds 1%nat 1%nat d (fun i => size u i ^ 2) (fun i => size e i ^ 2)); [lia |] |].
  - intros. repeat split; [sign .. | simpl; lra].
  - rewrite !pow_1, Rpow_mult_distr.
    apply Rmult_le_compat; try apply sum_of_sizes; apply sum_nonnegative; intros; sign.
Qed.

Definition change u u' h e i :=
  (w_slope q u h i - w_slope q u' h i) * w e i - (y_slope q u h i - y_slope q u' h i) * y e i.

Lemma change_le u u' h e i :
  change u u' h e i <= fact q * (p + 2) * stretch ^ p / 2 * size h i ^ q * (size (u ⊖ u') i * size e i).
Proof.
  pose proof (bounded_pow _ _ q (w_bounded h i)) as W. pose proof (bounded_pow _ _ q (y_bounded h i)) as Y.
  pose proof (bounded_times _ _ _ _ (bounded_pow _ _ (q - 1) (w_bounded h i)) (y_bounded h i)) as Mixed.
  pose proof (y_bounded (u ⊖ u') i) as Yu. pose proof (w_bounded (u ⊖ u') i) as Wu.
  destruct (bounded_times _ _ _ _ W (bounded_times _ _ _ _ Yu (w_bounded e i))) as [_ First].
  destruct (bounded_times _ _ _ _ Mixed (bounded_times _ _ _ _ Wu (w_bounded e i))) as [_ Second].
  destruct (bounded_times _ _ _ _ W (bounded_times _ _ _ _ Wu (y_bounded e i))) as [Third _].
  destruct (bounded_times _ _ _ _ Y (bounded_times _ _ _ _ Yu (y_bounded e i))) as [_ Fourth].
  clear W Y Mixed Yu Wu. multiply Second by (INR q). pose proof stretched as Wide.
  assert (Halved : (size h i / 2) ^ q <= (stretch * size h i) ^ q)
    by (apply power_le; [sign | generalize (size_nonnegative h i); nra]).
  multiply Halved by (size (u ⊖ u') i * size e i).
  assert (Rest : 0 <= (stretch * size h i) ^ q * (size (u ⊖ u') i * size e i)) by sign.
  assert (Widened := Rest). multiply Widened by (stretch - 1).
  unfold change, w_slope, y_slope. rewrite !power_all, !power_all_but_one, fact_simpl, mult_INR.
  assert (Order : q = S (q - 1)) by (generalize high_order; lia).
  replace (power q (q - 1)) with (power (S (q - 1)) (q - 1)) by now rewrite <- Order.
  rewrite !power_all_but_one, <- Order.
  assert (Lower : (stretch * size h i) ^ q = stretch * size h i * (stretch * size h i) ^ (q - 1))
    by now rewrite Order at 1.
  apply Rle_trans with (fact q * (w h i ^ q * (y (u ⊖ u') i * w e i)
    + q * (w h i ^ (q - 1) * y h i * (w (u ⊖ u') i * w e i)) - w h i ^ q * (w (u ⊖ u') i * y e i)
    + penalty i * (y h i ^ q * (y (u ⊖ u') i * y e i)))).
  { right. rewrite w_along. cbn [y along]. field. sign. }
  apply Rle_trans with (fact q * ((q + 3) * stretch / 2 * (stretch * size h i) ^ q * (size (u ⊖ u') i * size e i))).
  - apply Rmult_le_compat_l; [sign |]. rewrite Lower in *. ranges; lra.
  - right. rewrite Rpow_mult_distr, S_INR. cbn [pow]. field.
Qed.

Lemma top_change u u' h e : inner (DF q u h ⊖ DF q u' h) e = γ * sum (change u u' h e) d.
Proof.
  rewrite inner_along. unfold inner. rewrite !z_dot_DF, !y_dot_DF. unfold power.
  replace (1 - q)%nat with O by (generalize high_order; lia).
  rewrite (sum_equal (change u u' h e) (fun i => w_slope q u h i * w e i - w_slope q u' h i * w e i
    - (y_slope q u h i * y e i - y_slope q u' h i * y e i))) by (intros; unfold change; ring).
  rewrite !sum_minus. cbn [pow]. ring.
Qed.

Lemma against_any u u' h e : inner (DF q u h ⊖ DF q u' h) e <= L * length (u ⊖ u') * length h ^ q * length e.
Proof.
  rewrite top_change. pose (factor := fact q * (p + 2) * stretch ^ p / 2 * (2 * length h) ^ q).
  assert (0 <= factor) by (unfold factor; sign).
  apply Rle_trans with (γ * (factor * (2 * length (u ⊖ u') * (2 * length e)))).
  - apply Rmult_le_compat_l; [sign |]. eapply Rle_trans; [| apply Rmult_le_compat_l, sizes_paired; sign].
    rewrite <- sum_scale. apply sum_le. intros i Hi. eapply Rle_trans; [apply change_le |].
    apply Rmult_le_compat_r, Rmult_le_compat_l, power_le, size_le; (assumption || sign).
  - assert (Order : p + 2 <= 2 * p) by (generalize (le_INR _ _ high_order); rewrite (S_INR q); simpl; lra).
    multiply Order by (L * length (u ⊖ u') * length h ^ q * length e / (2 * p)).
    unfold γ, factor. rewrite !Rpow_mult_distr, fact_simpl, mult_INR. cbn [pow]. rearrange Order.
Qed.
End Instance.

Theorem theorem_3_11_step_1_holds : theorem_3_11_step_1.
Proof.
  intros I u u' h. generalize (against_any u u' h (DF q u h ⊖ DF q u' h)).
  rewrite inner_entries, <- length_squared.
  assert (0 <= L * length (u ⊖ u') * length h ^ q) by sign. nra.
Qed.
