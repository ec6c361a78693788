(* The lower bounds apply to each iterate, and to each weighted mean of the iterates. *)
From Perseus Require Import HardInstance HardChain.

Section Instance.
Context {I : Sizes}.

Lemma origin_in_X u : within 0 u -> X u.
Proof.
  intros Zero i Hi. destruct (Zero i Hi) as [-> ->], (Zero (S i)) as [-> _]; [lia |].
  generalize stretch_positive (on_bounds 1 (4 * T) i). intros. repeat split; sign.
Qed.

Lemma mean_in_X n share u : (∀ k ≤ n, 0 <= share k) -> sum share n = 1 -> (∀ k ≤ n, X (u k)) ->
  X (combination n share u).
Proof.
  intros Shares Whole Inside i Hi. cbn [z y combination].
  assert (Capped : forall entry cap, (∀ k ≤ n, entry k <= cap) -> ∑ k ≤ n, share k * entry k <= cap).
  { intros entry cap Below. rewrite <- (Rmult_1_r cap), <- Whole, <- sum_scale. apply sum_le.
    intros k Hk. generalize (Shares k Hk) (Below k Hk). nra. }
  repeat split; (apply sum_nonnegative || apply sum_le || apply Capped); intros k Hk;
    generalize (Shares k Hk) (Inside k Hk i Hi); nra.
Qed.
End Instance.

Theorem means_are_outputs_holds : means_are_outputs.
Proof.
  intros I A [Start Steps].
  assert (Inside : forall k, (k <= T)%nat -> X (x k)) by (intros [| k] Hk; [now apply origin_in_X | apply Steps; lia]).
  split; [intros k Hk; split; auto |]. intros share Shares Whole. split.
  - apply mean_in_X; try assumption. intros. apply Inside. lia.
  - intros m All. apply within_combination. intros. apply All. lia.
Qed.
