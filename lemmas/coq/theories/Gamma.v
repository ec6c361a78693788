(* Real powers, and Euler's product for Γ(s + 1) when s ≥ 1. *)
From Perseus Require Import Sums.
From Perseus Require Export AnchoredStatements.

Lemma real_power_positive y s : 0 < Rpower y s.
Proof. apply exp_pos. Qed.
#[export] Hint Resolve real_power_positive : signs.

Lemma real_power_of_1 s : Rpower 1 s = 1.
Proof. unfold Rpower. now rewrite ln_1, Rmult_0_r, exp_0. Qed.

Lemma real_power_raised y s (n m : nat) : 0 < y -> s * n = m -> Rpower y s ^ n = y ^ m.
Proof. intros Hy Product. now rewrite <- Rpower_pow, Rpower_mult, Product, Rpower_pow by sign. Qed.

Lemma real_bernoulli y s : 0 < y -> 1 <= s -> 1 + s * (y - 1) <= Rpower y s.
Proof.
  intros Hy Hs. replace s with (1 + (s - 1)) at 2 by ring. rewrite Rpower_plus, Rpower_1 by assumption.
  pose proof (exp_ineq1_le (- ln y)) as Log. rewrite exp_Ropp, exp_ln in Log by assumption.
  multiply Log by (y * (s - 1)). replace (y * (s - 1) * / y) with (s - 1) in Log by (field; sign).
  pose proof (exp_ineq1_le ((s - 1) * ln y)) as Exp. multiply Exp by y. unfold Rpower. lra.
Qed.

Section Product.
Variable s : R.
Hypothesis large : 1 <= s.

Lemma euler_positive n : 0 < euler s n.
Proof. induction n; cbn [euler]; sign. Qed.
Hint Resolve euler_positive : signs.

Lemma euler_grows : Un_growing (euler s).
Proof.
  intros n. cbn [euler]. pose proof (real_bernoulli (1 + 1 / S n) s ltac:(sign) large) as Bernoulli.
  multiply Bernoulli by (euler s n / (1 + s / S n)). rearrange Bernoulli.
Qed.

(* This is Γ(n + 1 + s) / (Γ(n + 1) Γ(s + 1)). *)
Definition rising (n : nat) := Rpower (n + 1) s / euler s n.

Lemma rising_first : rising 0 = 1.
Proof. unfold rising. simpl. rewrite Rplus_0_l, real_power_of_1. lra. Qed.

Lemma rising_next n : rising (S n) = rising n * (n + 1 + s) / (n + 1).
Proof.
  unfold rising. cbn [euler]. rewrite S_INR.
  replace (n + 1 + 1) with ((n + 1) * (1 + 1 / (n + 1))) by (field; sign).
  rewrite <- Rpower_mult_distr by sign. field. sign.
Qed.

Lemma rising_positive n : 0 < rising n.
Proof. unfold rising. sign. Qed.
Hint Resolve rising_positive : signs.

Lemma euler_below m (n : nat) : euler s m <= Rpower (n + s) s / rising n.
Proof.
  apply Rle_trans with (euler s (max m n)); [apply Rge_le, growing_prop; [exact euler_grows | lia] |].
  apply Rle_trans with (Rpower (max m n + s) s / rising (max m n)).
  - generalize (max m n). intros j. pose proof (pos_INR j).
    pose proof (Rle_Rpower_l (j + 1) (j + s) s ltac:(lra) ltac:(lra)) as Larger.
    multiply Larger by (/ rising j). unfold rising in *. rearrange Larger.
  - apply (decreasing_prop (fun j => Rpower (j + s) s / rising j)); [intros j | lia].
    rewrite rising_next, S_INR. pose proof (pos_INR j).
    replace (j + s) with ((j + 1 + s) * ((j + s) / (j + 1 + s))) by (field; sign).
    rewrite <- Rpower_mult_distr by sign.
    pose proof (real_bernoulli ((j + s) / (j + 1 + s)) s ltac:(sign) large) as Bernoulli.
    multiply Bernoulli by (Rpower (j + 1 + s) s / rising j). rearrange Bernoulli.
Qed.

Lemma euler_converges : exists Γ, Un_cv (euler s) Γ.
Proof.
  destruct (growing_cv _ euler_grows) as [Γ Limit]; [| now exists Γ].
  eexists. intros y [m ->]. apply (euler_below m 0).
Qed.

(* Wendel's inequality. *)
Lemma rising_between Γ (n : nat) : Un_cv (euler s) Γ ->
  0 < Γ /\ Rpower (n + 1) s / Γ <= rising n <= Rpower (n + s) s / Γ.
Proof.
  intros Limit. pose proof (growing_ineq _ _ euler_grows Limit n) as Above. pose proof (euler_positive n).
  assert (Below : Γ <= Rpower (n + s) s / rising n).
  { apply (Rle_cv_lim (fun m => euler_below m n) Limit). intros ε ?. exists O. intros. now rewrite R_dist_eq. }
  assert (0 < Γ) by lra. repeat split; [assumption | |].
  - multiply Above by (rising n / Γ). unfold rising in *. rearrange Above.
  - multiply Below by (rising n / Γ). rearrange Below.
Qed.
End Product.
