(* The hard instance: its entries, sums over them, and F against a vector. *)
From Perseus Require Export Sums HardStatements.
Export Hard.

Lemma on_inside a b i : (a <= i <= b)%nat -> on a b i = 1.
Proof. intros. unfold on. destruct (Nat.leb_spec a i), (Nat.leb_spec i b); (reflexivity || lia). Qed.
Lemma on_outside a b i : (i < a \/ b < i)%nat -> on a b i = 0.
Proof. intros. unfold on. destruct (Nat.leb_spec a i), (Nat.leb_spec i b); (reflexivity || lia). Qed.
Lemma on_cases a b i : (a <= i <= b)%nat /\ on a b i = 1 \/ (i < a \/ b < i)%nat /\ on a b i = 0.
Proof. generalize (on_inside a b i) (on_outside a b i). destruct (le_lt_dec a i), (le_lt_dec i b); auto. Qed.

(* [ranges] decides each [on] in the goal, and drops the cases that cannot occur. *)
Ltac ranges := unfold link, penalty;
  repeat match goal with |- context [on ?a ?b ?i] =>
    destruct (on_cases a b i) as [[? ->] | [? ->]]; try lia end.

Lemma on_bounds a b i : 0 <= on a b i <= 1.
Proof. ranges; lra. Qed.

Lemma sum_minus f g n : ∑ i ≤ n, (f i - g i) = sum f n - sum g n.
Proof. induction n; simpl; lra. Qed.

Lemma sum_on a b n : (1 <= a)%nat -> sum (on a b) n = INR (min n b + 1 - a).
Proof.
  intros Ha. induction n; cbn [sum]; [now replace (_ - _)%nat with O by lia |].
  rewrite IHn. ranges; [rewrite <- S_INR | rewrite Rplus_0_r]; f_equal; lia.
Qed.

Lemma count_from_1 b n : (b <= n)%nat -> sum (on 1 b) n = b.
Proof. intros. rewrite sum_on by lia. f_equal. lia. Qed.
Lemma count_from_2 b n : (1 <= b <= n)%nat -> sum (on 2 b) n = b - 1.
Proof. intros. rewrite sum_on by lia. change 1 with (INR 1). rewrite <- minus_INR by lia. f_equal. lia. Qed.

Lemma sum_first f n : (1 <= n)%nat -> ∑ i ≤ n, on 1 1 i * f i = f 1%nat.
Proof. induction 1; cbn [sum]; [| rewrite IHle]; ranges; ring. Qed.

Lemma telescope (f : nat -> R) n : ∑ i ≤ n, (f i - f (S i)) = f 1%nat - f (S n).
Proof. induction n; simpl; lra. Qed.

Lemma young n t u : 0 <= t -> 0 <= u -> (INR n + 1) * u * t ^ n <= u ^ S n + n * t ^ S n.
Proof.
  intros Ht Hu. induction n; [simpl; lra |]. multiply IHn by u.
  assert (0 <= (n + 1) * t ^ n * (t - u) ^ 2) by (apply Rmult_le_pos; [sign | apply pow2_ge_0]).
  rewrite S_INR. cbn [pow] in *. nra.
Qed.

Lemma bernoulli n t : 0 <= t -> 1 + (INR n + 1) * (t - 1) <= t ^ S n.
Proof. intros Ht. generalize (young n 1 t ltac:(lra) Ht). rewrite !pow1. lra. Qed.

Section Instance.
Context {I : Sizes}.

Lemma stretch_positive : 0 < stretch. Proof. generalize stretched. lra. Qed.
Lemma horizon_positive : 1 <= T. Proof. apply (le_INR 1), some_steps. Qed.
Lemma γ_positive : 0 < γ. Proof. generalize L_above_0 stretch_positive. intros. unfold γ. sign. Qed.
Lemma sizes : (1 <= q /\ 1 <= T /\ 4 * T < d)%nat.
Proof. exact (conj high_order (conj some_steps room)). Qed.

Lemma w_along u t h i : w (along u t h) i = w u i + t * w h i.
Proof. unfold w. simpl. ring. Qed.

Lemma X_ends u : X u -> within (4 * T) u.
Proof.
  intros Hu i Hi. generalize (Hu i ltac:(lia)).
  replace (4 * T + 1 - i)%nat with O by lia. ranges. simpl. lra.
Qed.

Lemma w_on_X u i : X u -> (1 <= i)%nat -> w u i = stretch * (z u i - z u (S i)).
Proof. intros Hu Hi. unfold w. ranges; [| destruct (X_ends u Hu (S i)) as [-> _]; [lia |]]; ring. Qed.

Lemma signs_on_X u i : X u -> (1 <= i)%nat -> 0 <= w u i /\ 0 <= y u i.
Proof. intros Hu Hi. rewrite w_on_X by assumption. generalize (Hu i Hi) stretched. nra. Qed.

Lemma w_within m u i : within m u -> (m < i)%nat -> w u i = 0.
Proof. intros H Hi. unfold w. destruct (H i Hi) as [-> _], (H (S i)) as [-> _]; [lia | ring]. Qed.

Lemma sum_of_w u : X u -> sum (w u) d = stretch * z u 1.
Proof.
  intros Hu. rewrite (sum_equal _ (fun i => stretch * (z u i - z u (S i)))) by (intros; now apply w_on_X).
  rewrite sum_scale, telescope. destruct (X_ends u Hu (S d)) as [-> _]; [generalize sizes; lia | ring].
Qed.

Lemma transpose (c : nat -> R) h :
  ∑ i ≤ d, stretch * (c i - link (i - 1) * c (i - 1)%nat) * z h i = ∑ i ≤ d, c i * w h i.
Proof.
  assert (Partial : forall n, ∑ i ≤ n, stretch * (c i - link (i - 1) * c (i - 1)%nat) * z h i
    = (∑ i ≤ n, c i * w h i) + stretch * link n * c n * z h (S n)).
  { induction n; cbn [sum]; [ranges; ring |].
    rewrite IHn. replace (S n - 1)%nat with n by lia. unfold w. ring. }
  rewrite Partial. pose proof sizes. ranges. ring.
Qed.

Lemma z_dot_DF j u h e : z_dot (DF j u h) e
  = γ * ((∑ i ≤ d, w_slope j u h i * w e i) - stretch * power 1 j (y u 1) (y h 1) * z e 1).
Proof.
  rewrite <- transpose, <- (sum_first (fun i => stretch * power 1 j (y u 1) (y h 1) * z e i) d)
    by (generalize sizes; lia).
  rewrite <- sum_minus, <- sum_scale. apply sum_equal. intros. cbn [z DF]. ring.
Qed.

Lemma y_dot_DF j u h e : y_dot (DF j u h) e = γ *
  ((stretch * power 1 j (z u 1) (z h 1) + (1 / p - 4 * T) * 0 ^ j) * y e 1 - (∑ i ≤ d, y_slope j u h i * y e i)).
Proof.
  rewrite <- (sum_first (fun i => (stretch * power 1 j (z u 1) (z h 1) + (1 / p - 4 * T) * 0 ^ j) * y e i) d)
    by (generalize sizes; lia).
  rewrite <- sum_minus, <- sum_scale. apply sum_equal. intros. cbn [y DF]. ring.
Qed.

Lemma power_0 n t a : power n 0 t a = t ^ n.
Proof. unfold power. rewrite Nat.sub_0_r. simpl. ring. Qed.
Lemma w_slope_0 u h i : w_slope 0 u h i = w u i ^ q * y u i.
Proof. unfold w_slope. rewrite power_0. simpl. ring. Qed.
Lemma y_slope_0 u h i : y_slope 0 u h i = (w u i ^ p - penalty i * y u i ^ p) / p.
Proof. unfold y_slope. now rewrite !power_0. Qed.

Lemma z_dot_F u e : z_dot (F u) e = γ * ((∑ i ≤ d, w u i ^ q * y u i * w e i) - stretch * y u 1 * z e 1).
Proof.
  unfold F. rewrite z_dot_DF, power_0, pow_1. do 2 f_equal. apply sum_equal. intros. now rewrite w_slope_0.
Qed.

Lemma y_dot_F u e : y_dot (F u) e = γ *
  ((stretch * z u 1 - 4 * T + 1 / p) * y e 1 - (∑ i ≤ d, (w u i ^ p - penalty i * y u i ^ p) / p * y e i)).
Proof.
  unfold F. rewrite y_dot_DF, power_0. do 2 f_equal; [cbn [pow]; ring |].
  apply sum_equal. intros. now rewrite y_slope_0.
Qed.

Lemma inner_entries u h : inner u h = ∑ i ≤ d, (z u i * z h i + y u i * y h i).
Proof. now rewrite sum_plus. Qed.

Lemma inner_along u t h e : inner (along u t h) e = inner u e + t * inner h e.
Proof. rewrite !inner_entries, <- sum_scale, <- sum_plus. apply sum_equal. intros. simpl. ring. Qed.

Lemma inner_symmetric u h : inner u h = inner h u.
Proof. rewrite !inner_entries. apply sum_equal. intros. ring. Qed.

Lemma length_nonnegative u : 0 <= length u. Proof. apply sqrt_pos. Qed.
Lemma length_squared u : length u ^ 2 = ∑ i ≤ d, (z u i * z u i + y u i * y u i).
Proof. unfold length. rewrite inner_entries. apply pow2_sqrt, sum_nonnegative. intros. nra. Qed.
End Instance.
#[export] Hint Resolve stretch_positive γ_positive L_above_0 length_nonnegative : signs.
