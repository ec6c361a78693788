(* The anchored method's weights: their signs, their recurrence and their growth. *)
From Perseus Require Export Geometry Gamma.
From Perseus Require Import Holder Window.
Export Anchored.

Section Schedule.
Context {P : Problem} {Q : Parameters}.

Lemma γ_at_least_1 : 1 <= γ.
Proof. unfold γ. generalize order_at_least_1. lra. Qed.

Lemma γ_positive : 0 < γ.
Proof. generalize γ_at_least_1. lra. Qed.
Hint Resolve γ_positive : signs.

Lemma β_value k : β (S k) = γ / (k + γ).
Proof. unfold β. rewrite S_INR. f_equal. ring. Qed.

Lemma β_positive k : 0 < β (S k).
Proof. rewrite β_value. sign. Qed.

Lemma β_at_most_1 k : β (S k) <= 1.
Proof. rewrite β_value. pose proof (pos_INR k). multiply_goal (k + γ). field_simplify; sign. Qed.

Lemma inverse_β k : 1 / β k = (k + γ - 1) / γ.
Proof. unfold β. rewrite <- (Rinv_div γ). lra. Qed.

Lemma slack_sum N : 0 <= t -> sum τ N <= t * D ^ 2.
Proof.
  intros Ht. enough (sum τ N = t * D ^ 2 - t * D ^ 2 / (N + 1) /\ 0 <= t * D ^ 2 / (N + 1)) by lra.
  split; [| sign]. induction N; cbn [sum]; [simpl; field |].
  rewrite IHN. unfold τ, slack_share. rewrite S_INR. field. sign.
Qed.

Lemma Λ_value k : Λ (S k) = Λ 1 * rising γ k.
Proof.
  induction k; [rewrite rising_first; ring |]. change (Λ (S (S k))) with (Λ (S k) / (1 - β (S (S k)))).
  rewrite IHk, β_value, rising_next, S_INR by apply γ_at_least_1. pose proof (pos_INR k). field. sign.
Qed.

Lemma Λ_before k : Λ k = (1 - β (S k)) * Λ (S k).
Proof.
  rewrite β_value. destruct k; [change (Λ 0) with 0; simpl INR; field; sign |].
  rewrite (Λ_value k), (Λ_value (S k)), rising_next, S_INR by apply γ_at_least_1. field. sign.
Qed.

Hypothesis scale_positive : 0 < η.
Hypothesis diameter_positive : 0 < D.

Lemma Λ_positive k : 0 < Λ (S k).
Proof. rewrite Λ_value. pose proof (rising_positive γ γ_at_least_1 k). cbn [Λ]. sign. Qed.

Lemma Λ_nonnegative k : 0 <= Λ k.
Proof. destruct k; [apply Rle_refl | left; apply Λ_positive]. Qed.

Lemma Λ_grows : Un_growing Λ.
Proof. intros k. rewrite (Λ_before k). generalize (β_positive k) (Λ_positive k). nra. Qed.

Lemma α_positive k : 0 < α (S k).
Proof. apply Rmult_lt_0_compat; [apply β_positive | apply Λ_positive]. Qed.

Hypothesis limit : Un_cv (euler γ) Γ.

Lemma Γ_positive : 0 < Γ.
Proof. apply (rising_between γ γ_at_least_1 Γ 0 limit). Qed.

Lemma Λ_between (k : nat) : Λ 1 * (Rpower (k + 1) γ / Γ) <= Λ (S k) <= Λ 1 * (Rpower (k + γ) γ / Γ).
Proof.
  rewrite (Λ_value k). split; (apply Rmult_le_compat_l; [apply Λ_nonnegative |]);
  apply (rising_between γ γ_at_least_1 Γ k limit).
Qed.

(* Here γ = (3p − 1)/2 is used: it makes this sum grow like N^p. *)
Lemma pull_sum N : ∑ k ≤ N, (Λ k * β k ^ p) ^ 2 <= (Λ 1 / Γ * γ ^ p) ^ 2 * (N + γ) ^ p / p.
Proof.
  pose proof Γ_positive. induction N; cbn [sum]; [sign |].
  enough (Last : (Λ (S N) * β (S N) ^ p) ^ 2 <= (Λ 1 / Γ * γ ^ p) ^ 2 * (N + γ) ^ q).
  - pose proof (young q 1 (N + γ) (S N + γ) ltac:(lia) ltac:(sign) ltac:(sign)) as Convex.
    rewrite Nat.add_1_r in Convex. change (INR 1) with 1 in Convex.
    assert (Step : p * (N + γ) ^ q <= (S N + γ) ^ p - (N + γ) ^ p) by (rewrite !S_INR in *; cbn [pow] in *; lra).
    multiply Step by ((Λ 1 / Γ * γ ^ p) ^ 2 / p).
    pose proof (Rplus_le_compat _ _ _ _ IHN Last) as Total. apply (Rle_trans _ _ _ Total).
    apply (Rplus_le_compat_l ((Λ 1 / Γ * γ ^ p) ^ 2 * (N + γ) ^ p / p)) in Step. rearrange Step.
  - pose proof (power_le _ _ 2 (Λ_nonnegative _) (proj2 (Λ_between N))) as Upper.
    rewrite (Rpow_mult_distr (Λ 1)), (power_quotient _ Γ), (real_power_raised _ γ 2 (p + p + q)), !pow_add in Upper
      by (try sign; unfold γ; rewrite !plus_INR, !S_INR; simpl; lra).
    multiply Upper by ((β (S N) ^ p) ^ 2). rewrite β_value, (power_quotient γ) in *. rearrange Upper.
Qed.
End Schedule.
#[export] Hint Resolve γ_positive β_positive Λ_positive Λ_nonnegative α_positive : signs.
