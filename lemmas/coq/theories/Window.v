(* The gain of one step as a function of a, and its least value on the paper's window. *)
From Perseus Require Import Sums.

Section Order.
Context {P : Problem}.

Lemma order_at_least_1 : 1 <= p.
Proof. rewrite S_INR. generalize (pos_INR q). lra. Qed.

Lemma concave_between (c k0 k1 k2 low a high : R) : low <= a <= high ->
  let f y := k0 - k1 * y - (1 + k2 * y) ^ 2 / 2 in c <= f low -> c <= f high -> c <= f a.
Proof.
  intros Between f Low High. destruct (Req_dec low high); [now replace a with low by lra |].
  multiply Low by (high - a). multiply High by (a - low). multiply_goal (high - low).
  assert (0 <= k2 ^ 2 * ((high - a) * (a - low) * (high - low))) by sign. unfold f in *. lra.
Qed.

(* one_step is the lesser of two concave parabolas. *)
Lemma one_step_at_least M δ c a : 0 <= a -> c <= one_step M δ a <->
  c <= 1 / 2 - δ * a - (1 + (1 - M * p) * a) ^ 2 / 2 /\ c <= 1 / 2 - δ * a - (1 + (- 1 - M * p) * a) ^ 2 / 2.
Proof.
  intros Ha. unfold one_step. generalize (M * p). intros m. unfold Rabs.
  destruct (Rcase_abs _); (split; [split | intros []]; nra).
Qed.

Lemma window_gain M δ low high c a : admissible M δ low high c -> low <= a <= high -> c <= one_step M δ a.
Proof.
  intros (_ & _ & ? & _ & Low & High) Between. rewrite one_step_at_least in * by lra.
  split; apply (concave_between _ _ _ _ low a high); tauto.
Qed.

Lemma inexactness_below_regularization M δ low high c : admissible M δ low high c -> δ <= M * p.
Proof.
  intros (_ & _ & Hlow & ? & Low & _). rewrite one_step_at_least in Low by lra. multiply_goal low.
  generalize (pow2_ge_0 low) (pow2_ge_0 (M * p * low)). lra.
Qed.

Lemma gain_at_low : one_step paper_M paper_δ paper_low = paper_descent.
Proof.
  pose proof order_at_least_1. unfold one_step, paper_M, paper_δ, paper_low, paper_descent.
  replace (1 - _) with ((15 * p - 8) / (20 * p - 8)) by (field; lra).
  rewrite Rabs_pos_eq by sign. field. lra.
Qed.

Lemma gain_at_high : paper_descent <= one_step paper_M paper_δ paper_high.
Proof.
  pose proof order_at_least_1. unfold one_step, paper_M, paper_δ, paper_high, paper_descent.
  replace (1 - _) with ((5 * p + 2) / (10 * p + 2)) by (field; lra). rewrite Rabs_pos_eq by sign.
  assert (Excess : 0 <= 25 * q * (125 * q ^ 3 + 300 * q ^ 2 + 216 * q + 48)
                        / (32 * (5 * p - 2) ^ 2 * (5 * p + 1) ^ 2)) by sign.
  apply (Rplus_le_compat_l paper_descent) in Excess. unfold paper_descent in Excess.
  rewrite S_INR in *. rearrange Excess.
Qed.

Lemma above_floor : descent_floor <= paper_descent.
Proof.
  pose proof order_at_least_1. unfold descent_floor, paper_descent.
  multiply_goal (32 * (5 * p - 2) ^ 2). field_simplify; nra.
Qed.

Lemma paper_window_ordered : paper_low <= paper_high.
Proof. pose proof order_at_least_1. apply Rmult_le_compat_l, Rinv_le_contravar; lra. Qed.

Lemma paper_admissible c : 0 < c <= paper_descent -> admissible paper_M paper_δ paper_low paper_high c.
Proof.
  intros Hc. pose proof order_at_least_1. pose proof gain_at_high.
  unfold admissible. rewrite gain_at_low. repeat split; try lra; unfold paper_M, paper_δ, paper_low; sign.
Qed.
End Order.

Theorem paper_window_holds : paper_window.
Proof.
  intros P. pose proof above_floor. rewrite gain_at_low. cbn [descent printed].
  unfold stated_descent, descent_floor in *. split; [apply paper_admissible |]; lra.
Qed.
