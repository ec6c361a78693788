(* Hölder's inequality for rational exponents, from the inequality of the means. *)
From Perseus Require Import Sums.

Lemma power_le_exp y (n : nat) : 0 <= y -> y ^ n <= exp (n * (y - 1)).
Proof.
  intros Hy. induction n; [simpl; rewrite Rmult_0_l, exp_0; lra |].
  rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, exp_plus, Rmult_comm. cbn [pow].
  apply Rmult_le_compat; try sign. generalize (exp_ineq1_le (y - 1)). lra.
Qed.

Lemma arithmetic_geometric (m n : nat) a b mean :
  0 <= a -> 0 <= b -> 0 <= mean -> m * a + n * b = (m + n) * mean ->
  a ^ m * b ^ n <= mean ^ (m + n).
Proof.
  intros Ha Hb [Positive | <-] Mean.
  - multiply_goal (/ mean ^ (m + n)). rewrite Rinv_l, pow_add by sign.
    apply Rle_trans with ((a / mean) ^ m * (b / mean) ^ n).
    { right. rewrite !power_quotient. field. sign. }
    eapply Rle_trans; [apply Rmult_le_compat; try apply power_le_exp; sign |].
    right. rewrite <- exp_plus. transitivity (exp 0); [f_equal | apply exp_0].
    apply (Rmult_eq_reg_l mean); [field_simplify |]; lra.
  - assert (Vanishes : forall (j : nat) y, j * y = 0 -> y ^ j = 0 ^ j).
    { intros [| j] y H; [reflexivity |]. assert (0 < S j) by sign. f_equal. nra. }
    assert (0 <= m * a /\ 0 <= n * b) by sign.
    rewrite pow_add, (Vanishes m a), (Vanishes n b); lra.
Qed.

Lemma young (m n : nat) a b : (0 < m + n)%nat -> 0 <= a -> 0 <= b ->
  (m + n) * (a ^ m * b ^ n) <= m * a ^ (m + n) + n * b ^ (m + n).
Proof.
  intros Hmn Ha Hb. assert (0 < m + n) by (rewrite <- plus_INR; sign).
  multiply_goal (/ (m + n)). rewrite <- Rmult_assoc, Rinv_l, Rmult_1_l by sign.
  apply (power_le_inverse (m + n)); [lia | sign |].
  rewrite Rpow_mult_distr, (power_swap a), (power_swap b).
  apply arithmetic_geometric; try sign. field. sign.
Qed.

Lemma share_of_sum f N : (∀ k ≤ N, 0 <= f k) ->
  (∀ k ≤ N, f k = sum f N * (f k / sum f N)) /\ ∑ k ≤ N, f k / sum f N <= 1.
Proof.
  intros H. rewrite (sum_equal (fun k => f k / _) (fun k => / sum f N * f k)), sum_scale by (intros; lra).
  destruct (sum_nonnegative f N H) as [Positive | Zero].
  - split; [intros; field | rewrite Rinv_l]; lra.
  - split; [intros k Hk; generalize (H k Hk) (term_le_sum f N H k Hk) |]; rewrite <- Zero; lra.
Qed.

Lemma holder_holds : forall (m n N : nat) (a b z : nat -> R), (0 < m + n)%nat ->
  (∀ k ≤ N, 0 <= a k /\ 0 <= b k /\ 0 <= z k /\ z k ^ (m + n) <= a k ^ m * b k ^ n) ->
  sum z N ^ (m + n) <= sum a N ^ m * sum b N ^ n.
Proof.
  intros m n N a b z Hmn H.
  assert (Ha : ∀ k ≤ N, 0 <= a k) by apply H. assert (Hb : ∀ k ≤ N, 0 <= b k) by apply H.
  destruct (share_of_sum a N Ha) as [ShareA TotalA], (share_of_sum b N Hb) as [ShareB TotalB].
  pose proof (sum_nonnegative a N Ha). pose proof (sum_nonnegative b N Hb).
  set (A := sum a N) in *. set (B := sum b N) in *.
  destruct (root_exists (m + n) (A ^ m * B ^ n)) as (G & HG & Root); [lia | sign |].
  assert (0 < m + n) by (rewrite <- plus_INR; sign).
  assert (Term : ∀ k ≤ N, z k <= G / (m + n) * (m * (a k / A) + n * (b k / B))).
  { intros k Hk. destruct (H k Hk) as (? & ? & _ & Bound).
    replace (G / _ * _) with (G * ((m * (a k / A) + n * (b k / B)) / (m + n))) by lra.
    apply (power_le_inverse (m + n)); [lia | sign |]. apply (Rle_trans _ _ _ Bound).
    apply Rle_trans with (A ^ m * B ^ n * ((a k / A) ^ m * (b k / B) ^ n)).
    - rewrite (ShareA k Hk), (ShareB k Hk) at 1. rewrite !Rpow_mult_distr. lra.
    - rewrite Rpow_mult_distr, Root. apply Rmult_le_compat_l; [sign |].
      apply arithmetic_geometric; try sign. generalize (a k / A) (b k / B). intros. field. sign. }
  rewrite <- Root. apply power_le; [apply sum_nonnegative, H |].
  apply sum_le in Term. rewrite sum_scale, sum_plus, !sum_scale in Term.
  apply (Rle_trans _ _ _ Term). multiply TotalA by (INR m). multiply TotalB by (INR n).
  replace G with (G / (m + n) * (m + n)) at 2 by (field; sign).
  apply Rmult_le_compat_l; [sign | lra].
Qed.
