(* A ramp that leaves 0 flatly: max(t, 0), averaged k times over a window of length 1. *)
From Coq Require Import Arith Lia.
From Perseus Require Import Sums.

(* f j is the j-th derivative of f 0, and that of order n has the Lipschitz constant B. *)
Record tower (f : nat -> R -> R) n B := {
  tower_sign : 0 <= B;
  tower_flat : forall j, (j <= n)%nat -> f j 0 = 0;
  tower_derivative : forall j t, (j < n)%nat -> derivable_pt_lim (f j) t (f (S j) t);
  tower_top : forall s t, Rabs (f n s - f n t) <= B * Rabs (s - t) }.

Lemma derivative_as f g t l l' :
  derivable_pt_lim f t l -> (forall s, f s = g s) -> l = l' -> derivable_pt_lim g t l'.
Proof.
  intros H Same <- e He. destruct (H e He) as [d Hd]. exists d. intros. rewrite <- !Same. auto.
Qed.

Lemma line_derivative a b t : derivable_pt_lim (fun s => a + s * b) t b.
Proof.
  intros e He. exists (mkposreal 1 Rlt_0_1). intros h Hh _.
  replace (_ - b) with 0 by now field. now rewrite Rabs_R0.
Qed.

Lemma derivative_on_line f a b t l :
  derivable_pt_lim f (a + t * b) l -> derivable_pt_lim (fun s => f (a + s * b)) t (l * b).
Proof. apply (derivable_pt_lim_comp (fun s => a + s * b) f), line_derivative. Qed.

Lemma derivative_shifted f a t l : derivable_pt_lim f (t - a) l -> derivable_pt_lim (fun s => f (s - a)) t l.
Proof.
  replace (t - a) with (- a + t * 1) by ring. intros H.
  apply (derivative_as _ _ _ _ _ (derivative_on_line _ _ _ _ _ H)); [intros; f_equal |]; ring.
Qed.

Lemma derivative_nearby f g t l radius : 0 < radius -> (forall s, Rabs (s - t) < radius -> f s = g s) ->
  derivable_pt_lim g t l -> derivable_pt_lim f t l.
Proof.
  intros Hr Same H e He. destruct (H e He) as [[d Hd] Near].
  exists (mkposreal _ (Rmin_pos _ _ Hr Hd)). cbn in *. intros h Hh Small.
  generalize (Rmin_l radius d) (Rmin_r radius d). intros.
  rewrite !Same; [apply Near; lra | | ]; split_Rabs; lra.
Qed.

Lemma positive_part_derivative n t :
  derivable_pt_lim (fun s => Rmax s 0 ^ S (S n)) t (S (S n) * Rmax t 0 ^ S n).
Proof.
  destruct (Rtotal_order t 0) as [Ht | [-> | Ht]].
  - rewrite Rmax_right, pow_i, Rmult_0_r by (lra || lia).
    apply (derivative_nearby _ (fun _ => 0) _ _ (- t)); [lra | | apply derivable_pt_lim_const].
    intros s Hs. rewrite Rmax_right by (split_Rabs; lra). apply pow_i. lia.
  - intros e He. destruct (derivable_pt_lim_pow 0 (S (S n)) e He) as [d Near]. exists d. intros h Hh Small.
    rewrite (Rmax_right 0 0) by lra. unfold Rmax. destruct Rle_dec; [| now apply Near].
    rewrite !pow_i by lia. replace (_ - _) with 0 by now field. now rewrite Rabs_R0.
  - rewrite Rmax_left by lra.
    apply (derivative_nearby _ (fun s => s ^ S (S n)) _ _ t); [lra | | apply derivable_pt_lim_pow].
    intros s Hs. now rewrite Rmax_left by (split_Rabs; lra).
Qed.

(* The k-th backward difference of max(t, 0)^(n + 1) / (n + 1)!. *)
Fixpoint spline k n t : R :=
  match k with O => / fact (S n) * Rmax t 0 ^ S n | S i => spline i n t - spline i n (t - 1) end.

Lemma spline_derivative k n : forall t, derivable_pt_lim (spline k (S n)) t (spline k n t).
Proof.
  induction k; intros t; cbn [spline].
  - eapply derivative_as; [exact (derivable_pt_lim_scal _ (/ fact (S (S n))) _ _ (positive_part_derivative n t)) | easy |].
    rewrite (fact_simpl (S n)), mult_INR. field. sign.
  - apply (derivable_pt_lim_minus (spline k (S n)) (fun s => spline k (S n) (s - 1))); [| apply derivative_shifted]; auto.
Qed.

Lemma spline_flat k n : forall t, t <= 0 -> spline k n t = 0.
Proof. induction k; intros t Ht; cbn [spline pow]; [rewrite Rmax_right | rewrite !IHk]; lra. Qed.

Lemma spline_top k : forall s t, Rabs (spline k 0 s - spline k 0 t) <= 2 ^ (k - 2) * Rabs (s - t).
Proof.
  assert (Rise : forall s t, s <= t -> 0 <= spline 1 0 t - spline 1 0 s <= t - s)
    by (intros; cbn; unfold Rmax; repeat destruct Rle_dec; lra).
  assert (Second : forall s t, s <= t -> Rabs (spline 2 0 s - spline 2 0 t) <= t - s).
  { intros s t H. generalize (Rise s t H) (Rise (s - 1) (t - 1) ltac:(lra)). cbn [spline]. intros. apply Rabs_le. lra. }
  destruct k as [| [| k]]; [| | cbn [Nat.sub]; rewrite Nat.sub_0_r; induction k]; intros s t.
  - cbn. unfold Rmax. repeat destruct Rle_dec; split_Rabs; lra.
  - generalize (Rise s t) (Rise t s). cbn [Nat.sub pow]. intros. split_Rabs; lra.
  - generalize (Second s t) (Second t s). cbn [pow]. intros. split_Rabs; lra.
  - generalize (IHk s t) (IHk (s - 1) (t - 1)). replace (s - 1 - (t - 1)) with (s - t) by ring.
    set (i := S (S k)). cbn [spline pow]. generalize (Rabs (s - t)). intros. split_Rabs; lra.
Qed.

Lemma spline_tower k n a : 0 <= a -> tower (fun j t => spline k (n - j) (t - a)) n (2 ^ (k - 2)).
Proof.
  intros Ha. split; intros; [sign | apply spline_flat; lra | |].
  - replace (n - j)%nat with (S (n - S j)) by lia. apply derivative_shifted, spline_derivative.
  - rewrite Nat.sub_diag. replace (s - t) with (s - a - (t - a)) by ring. apply spline_top.
Qed.

Definition ramp k := spline k k.

Lemma window_mean f f' t : (forall s, derivable_pt_lim f s (f' s)) -> exists s, t - 1 < s /\ f t - f (t - 1) = f' s.
Proof. intros H. destruct (MVT_cor2 f f' (t - 1) t) as (s & Mean & Hs); [lra | auto | exists s; lra]. Qed.

Lemma ramp_rise k a : 0 <= a -> forall t, 0 <= ramp k t - ramp k (t - a) <= a.
Proof.
  intros Ha. unfold ramp. induction k; intros t; [cbn; unfold Rmax; repeat destruct Rle_dec; lra |].
  destruct (window_mean (fun s => spline k (S k) s - spline k (S k) (s - a))
    (fun s => spline k k s - spline k k (s - a)) t) as (s & _ & Mean).
  - intros s. apply (derivable_pt_lim_minus (spline k (S k)) (fun s => spline k (S k) (s - a)));
      [| apply derivative_shifted]; apply spline_derivative.
  - specialize (IHk s). cbn [spline]. replace (t - a - 1) with (t - 1 - a) by ring. lra.
Qed.

Lemma ramp_straight (k : nat) : forall t, k <= t -> ramp k t = t - k / 2.
Proof.
  unfold ramp. induction k; intros t Ht; [cbn in *; rewrite Rmax_left; lra |]. rewrite S_INR in *.
  destruct (window_mean (fun s => spline k (S k) s - / 2 * (s - k / 2) ^ 2)
    (fun s => spline k k s - (s - k / 2)) t) as (s & Hs & Mean).
  - intros s. apply (derivable_pt_lim_minus (spline k (S k)) (fun s => / 2 * (s - k / 2) ^ 2)); [apply spline_derivative |].
    apply (derivative_shifted (fun s => / 2 * s ^ 2)).
    eapply derivative_as; [exact (derivable_pt_lim_scal _ (/ 2) _ _ (derivable_pt_lim_pow _ 2)) | easy | cbn; field].
  - rewrite IHk in Mean by lra. cbn [spline]. lra.
Qed.

(* The gate goes from 0 at t ≤ 0 to 1 at t ≥ k + 1. *)
Definition gate k := spline (S k) k.

Lemma gate_range k t : 0 <= gate k t <= 1.
Proof. apply (ramp_rise k 1). lra. Qed.

Lemma gate_open k t : S k <= t -> gate k t = 1.
Proof. rewrite S_INR. intros. change (ramp k t - ramp k (t - 1) = 1). rewrite !ramp_straight; lra. Qed.
