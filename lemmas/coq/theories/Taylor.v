(* Taylor's remainder from a Lipschitz derivative of order q. It needs no derivative of order p. *)
From Perseus Require Import Geometry.

Definition polynomial (c : nat -> R) n t := c O + ∑ j ≤ n, c j / fact j * t ^ j.

Lemma monomial_derivative c n t :
  derivable_pt_lim (fun t => c / fact (S n) * t ^ S n) t (c / fact n * t ^ n).
Proof.
  replace (c / fact n * t ^ n) with (c / fact (S n) * (S n * t ^ n))
    by (rewrite fact_simpl, mult_INR; field; sign).
  apply (derivable_pt_lim_scal (fun t => t ^ S n)), (derivable_pt_lim_pow t (S n)).
Qed.

Lemma polynomial_derivative c n t :
  derivable_pt_lim (polynomial c (S n)) t (polynomial (fun j => c (S j)) n t).
Proof.
  unfold polynomial at 2. rewrite <- Rplus_0_l.
  apply (derivable_pt_lim_plus (fun _ => c O)); [apply derivable_pt_lim_const |]. induction n.
  - replace (c 1%nat + _) with (0 + c 1%nat / fact 0 * t ^ 0) by (simpl; field).
    apply (derivable_pt_lim_plus (fun _ => 0)); [apply derivable_pt_lim_const | apply monomial_derivative].
  - cbn [sum] in *. rewrite <- Rplus_assoc.
    exact (derivable_pt_lim_plus _ _ _ _ _ IHn (monomial_derivative _ _ _)).
Qed.

Lemma polynomial_at_0 c n : polynomial c n 0 = c O.
Proof. unfold polynomial. induction n; cbn [sum pow]; lra. Qed.

(* g j is the j-th derivative of g 0. Each order follows from the last by the mean value theorem. *)
Lemma scalar_remainder C n : forall g : nat -> R -> R,
  (forall j t, (j < n)%nat -> 0 <= t <= 1 -> derivable_pt_lim (g j) t (g (S j) t)) ->
  (forall t, 0 <= t <= 1 -> g n t - g n 0 <= C * t) ->
  forall t, 0 <= t <= 1 -> g O t - polynomial (fun j => g j 0) n t - C / fact (S n) * t ^ S n <= 0.
Proof.
  induction n; intros g Derivative Lipschitz t Ht.
  { specialize (Lipschitz t Ht). unfold polynomial. simpl. lra. }
  specialize (IHn (fun j => g (S j)) ltac:(intros; apply Derivative; [lia | auto]) Lipschitz).
  pose (excess t := g O t - polynomial (fun j => g j 0) (S n) t - C / fact (S (S n)) * t ^ S (S n)).
  pose (slope t := g 1%nat t - polynomial (fun j => g (S j) 0) n t - C / fact (S n) * t ^ S n).
  assert (Start : excess 0 = 0) by (unfold excess; rewrite polynomial_at_0; cbn [pow]; lra).
  change (excess t <= 0). destruct Ht as [[Positive | <-] Ht]; [| lra].
  destruct (MVT_cor2 excess slope 0 t Positive) as (s & Mean & Hs).
  - intros s Hs. apply derivable_pt_lim_minus; [apply derivable_pt_lim_minus | apply monomial_derivative].
    + apply Derivative; [lia | lra].
    + apply (polynomial_derivative (fun j => g j 0)).
  - assert (slope s <= 0) by (apply IHn; lra). nra.
Qed.

Theorem taylor_remainder_holds : taylor_remainder.
Proof.
  intros P u w Smooth Xu Xw. destruct (Smooth u w Xu Xw) as [Value Along].
  unfold remainder. apply norm_le_by_dot; [sign |]. set (z := (F w - taylor u w)%V). set (h := (w - u)%V) in *.
  assert (Start : (u + 0 · h)%V = u) by vectors.
  assert (End : (u + 1 · h)%V = w) by (unfold h; vectors).
  pose proof (scalar_remainder (L * ‖h‖ ^ p * ‖z‖) q (fun j t => ⟨DF j (u + t · h) h, z⟩)) as Bound.
  cbv beta in Bound. rewrite Start in Bound.
  lapply Bound; [clear Bound; intros Bound | intros; now apply Along].
  lapply Bound; [clear Bound; intros Bound |].
  - specialize (Bound 1 ltac:(lra)). unfold polynomial in Bound. rewrite End, !Value, pow1 in Bound.
    rewrite (sum_equal _ (fun j => ⟨/ fact j · DF j u h, z⟩)), <- dot_vector_sum in Bound
      by (intros; rewrite pow1, scale_left; lra).
    unfold z at 1, taylor. fold h. clearbody z h. revert Bound. expand. lra.
  - intros t Ht. destruct (Along t Ht) as [_ Lipschitz]. rewrite norm_scale in Lipschitz by lra.
    multiply Lipschitz by (‖z‖). generalize (dot_le (DF q (u + t · h) h - DF q u h) z).
    unfold sub at 1. rewrite add_left, scale_left. cbn [pow]. lra.
Qed.
