(* Lemmas for the ties of DampedStatements.v. Its λ k is the share [theta k] of cap (k − 1). *)
From Perseus Require Export Tying DampedStatements.
Export Damped.

Section Method.
Context {P : Problem} {A : Run} {Q : Choices}.
Definition theta k := λ k / cap (k - 1).
Definition total k := sum λ k / first.

Lemma b_as_sum k : b k = 1 + (∑ j ≤ k, theta j) / p.
Proof.
  induction k; cbn [b sum]; [lra |]. unfold theta at 2, cap. rewrite Nat.sub_succ, Nat.sub_0_r, IHk at 1.
  unfold Rdiv. rewrite (Rinv_mult p). ring.
Qed.

Lemma total_as_sum k : 0 < first -> (forall j, (j <= k)%nat -> 0 < b j) -> total k = ∑ j ≤ k, theta j * b (j - 1) ^ q.
Proof.
  intros First Positive. unfold total, Rdiv. rewrite Rmult_comm, <- sum_scale. apply sum_equal. intros j Hj.
  assert (0 < b (j - 1)) by (apply Positive; lia). unfold theta, cap. field. sign.
Qed.

Lemma weighted_by_share k : 0 < a -> 0 < cap (k - 1) ->
  (0 <= theta k /\ theta k <= 1) /\ (1 - theta k) * (a - strain k) <= 0 <-> weighted k.
Proof.
  intros Ha Cap. assert (Weight : λ k = theta k * cap (k - 1)) by (unfold theta; field; sign).
  assert (Idle : λ k = 0 -> strain k = 0) by (unfold strain; intros ->; lra). unfold weighted. split.
  - intros ([[? | Zero] [? | Full]] & Damping); try lra; [split; [| right]; nra | nra |]. rewrite Idle in Damping; nra.
  - intros ([? ?] & Choice). assert (0 <= theta k <= 1) by nra. split; [easy |].
    destruct Choice; [assert (theta k = 1) by nra |]; nra.
Qed.

(* Nothing depends on w 0, for which a trace has x0. *)
Lemma any_first_w k y : k = O \/ y = w k ->
  guess (S k) = (z k + / b k · (x0 - z k - sum λ k · y))%V /\
  pull (S k) = (/ λ (S k) · (x (S k) - guess (S k)) - (1 - / b k) · y)%V /\
  (0 < λ (S k) -> w (S k) = (y + share (S k) · (g (S k) - y))%V).
Proof.
  unfold pull, guess. rewrite Nat.sub_succ, Nat.sub_0_r. intros [-> | ->]; [| easy].
  cbn [w]. unfold share. cbn [b sum Nat.sub z]. rewrite Rinv_1. repeat split; intros; vectors.
Qed.

Lemma no_distance y : (exists z, projection X y z /\ ‖y - z‖ <= 0) <-> X y.
Proof.
  assert (Null : ‖y - y‖ <= 0) by (apply norm_le_by_dot; [| expand]; lra). split.
  - intros (z & [Inside _] & Near). replace y with z; [easy |]. apply same_vector. intros u.
    generalize (dot_le (y - z) u) (dot_le (z - y) u). rewrite (norm_swap z y).
    replace (‖y - z‖) with 0 by (generalize (norm_nonnegative (y - z)); lra). expand. lra.
  - exists y. repeat split; try easy. intros u _. generalize (norm_nonnegative (u - y)). lra.
Qed.

Lemma within_reach D u : 0 < D -> ‖u‖ ^ 2 <= D ^ 2 <-> ‖u‖ <= D.
Proof. generalize (norm_nonnegative u). split; nra. Qed.

Lemma same_value (y u u' : V) : u = u' -> y = u <-> y = u'.
Proof. now intros ->. Qed.

Lemma step_rate_positive : 0 < step_rate.
Proof. assert (0 < Rpower p (2 * p - 1 / 2)) by apply exp_pos. unfold step_rate. sign. Qed.
End Method.

Ltac indices := rewrite ?Nat.sub_succ, ?Nat.sub_0_r.
Ltac by_terms := rewrite sum_from_1; apply sum_equal; intros j Hj; assert (0 < b (j - 1)) by (auto with zarith).
