(* Finite sums, powers and roots of real numbers. *)
From Coq Require Export Arith Reals Lra Lia Psatz.
From Perseus Require Export Statements BeyondStatements.

Lemma factorial_positive n : 0 < fact n.
Proof. apply INR_fact_lt_0. Qed.

Lemma divide_nonnegative y z : 0 <= y -> 0 <= z -> 0 <= y / z.
Proof.
  intros Hy [Hz | <-]; unfold Rdiv; [| rewrite Rinv_0; lra].
  apply Rmult_le_pos; [| left; apply Rinv_0_lt_compat]; assumption.
Qed.

(* [sign] proves 0 < e, 0 <= e or e <> 0 from the signs of the factors and terms of e. *)
Create HintDb signs.
#[export] Hint Resolve factorial_positive pos_INR sqrt_pos pow2_ge_0 Rabs_pos L_positive : signs.
Ltac sign := solve
  [ assumption | lra | auto 3 with signs
  | lazymatch goal with
    | |- _ /\ _ => split; sign
    | |- _ <> 0 => apply Rgt_not_eq; unfold Rgt; sign
    | |- 0 < INR _ => apply lt_0_INR; lia
    | |- 0 < _ * _ => apply Rmult_lt_0_compat; sign
    | |- 0 < _ / _ => apply Rdiv_lt_0_compat; sign
    | |- 0 < / _ => apply Rinv_0_lt_compat; sign
    | |- 0 < _ ^ _ => apply pow_lt; sign
    | |- 0 < √_ => apply sqrt_lt_R0; sign
    | |- 0 < _ + _ => first [apply Rplus_le_lt_0_compat; sign | apply Rplus_lt_le_0_compat; sign]
    | |- 0 <= _ * _ => apply Rmult_le_pos; sign
    | |- 0 <= _ / _ => apply divide_nonnegative; sign
    | |- 0 <= _ ^ _ => apply pow_le; sign
    | |- 0 <= _ + _ => apply Rplus_le_le_0_compat; sign
    | |- 0 <= _ => apply Rlt_le; sign
    end ].

(* Multiply both sides of a hypothesis, or of the goal, by a factor of known sign. *)
Tactic Notation "multiply" hyp(H) "by" constr(t) := apply (Rmult_le_compat_l t) in H; [| sign].
Tactic Notation "multiply_goal" constr(t) := apply (Rmult_le_reg_l t); [sign |].

(* Close a goal with an inequality whose sides equal the goal's as rational functions. *)
Lemma same_sides a b a' b' : a' <= b' -> a = a' -> b = b' -> a <= b.
Proof. now intros ? -> ->. Qed.
Ltac rearrange H := apply (same_sides _ _ _ _ H); field; sign.

Lemma sum_le f g n : (∀ k ≤ n, f k <= g k) -> sum f n <= sum g n.
Proof.
  induction n; intros H; simpl; [lra |].
  apply Rplus_le_compat; [apply IHn; intros |]; apply H; lia.
Qed.

Lemma sum_equal f g n : (∀ k ≤ n, f k = g k) -> sum f n = sum g n.
Proof. intros H. apply Rle_antisym; apply sum_le; intros k Hk; rewrite (H k Hk); lra. Qed.

Lemma sum_constant y n : ∑ k ≤ n, y = n * y.
Proof. induction n; [simpl | rewrite S_INR; cbn [sum]]; lra. Qed.

Lemma sum_plus f g n : ∑ k ≤ n, (f k + g k) = sum f n + sum g n.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale t f n : ∑ k ≤ n, t * f k = t * sum f n.
Proof. induction n; simpl; [| rewrite IHn]; ring. Qed.

Lemma sum_nonnegative f n : (∀ k ≤ n, 0 <= f k) -> 0 <= sum f n.
Proof. intros H. apply sum_le in H. rewrite sum_constant in H. lra. Qed.

Lemma term_le_sum f n : (∀ k ≤ n, 0 <= f k) -> ∀ k ≤ n, f k <= sum f n.
Proof.
  induction n; intros H k Hk; [lia |]. simpl.
  assert (Earlier : ∀ j ≤ n, 0 <= f j) by (intros; apply H; lia).
  destruct (Nat.eq_dec k (S n)) as [-> | Before].
  - generalize (sum_nonnegative _ _ Earlier). lra.
  - generalize (IHn Earlier k ltac:(lia)) (H (S n) ltac:(lia)). lra.
Qed.

Lemma sum_positive f n : (1 <= n)%nat -> (∀ k ≤ n, 0 < f k) -> 0 < sum f n.
Proof.
  intros Hn H. apply Rlt_le_trans with (f 1%nat); [apply H; lia |].
  apply term_le_sum; [intros; left; auto | lia].
Qed.

Lemma power_le y z n : 0 <= y -> y <= z -> y ^ n <= z ^ n.
Proof. intros. now apply pow_incr. Qed.

Lemma power_le_inverse n y z : (0 < n)%nat -> 0 <= z -> y ^ n <= z ^ n -> y <= z.
Proof.
  intros Hn Hz H. destruct n; [lia |]. apply Rnot_lt_le. intros Less. simpl in H.
  assert (z ^ n <= y ^ n) by (apply power_le; lra). assert (0 < y ^ n) by sign. nra.
Qed.

Lemma power_swap y m n : (y ^ m) ^ n = (y ^ n) ^ m.
Proof. now rewrite <- !pow_mult, Nat.mul_comm. Qed.

Lemma power_quotient y z n : (y / z) ^ n = y ^ n / z ^ n.
Proof. unfold Rdiv. now rewrite Rpow_mult_distr, pow_inv. Qed.

Lemma half_power_squared y n : 0 <= y -> (√y ^ n) ^ 2 = y ^ n.
Proof. intros. now rewrite power_swap, pow2_sqrt. Qed.

Lemma root_exists n y : (0 < n)%nat -> 0 <= y -> exists z, 0 <= z /\ z ^ n = y.
Proof.
  intros Hn [Hy | <-]; [| exists 0; split; [lra | now apply pow_i]].
  exists (Rpower y (/ n)). split; [left; apply exp_pos |].
  rewrite <- Rpower_pow, Rpower_mult, Rinv_l by (apply exp_pos || sign). now apply Rpower_1.
Qed.
