(* Weighted averages, and Jensen's inequality for powers of the norm. *)
From Perseus Require Import Geometry Holder.

Section Average.
Context {E : Space} (weight : nat -> R) (z : nat -> V) (N : nat).
Hypothesis nonempty : (1 <= N)%nat.
Hypothesis weights_positive : ∀ k ≤ N, 0 < weight k.

Lemma dot_average y u :
  sum weight N * ⟨y, average weight z N - u⟩ = ∑ k ≤ N, weight k * ⟨y, z k - u⟩.
Proof.
  pose proof (sum_positive _ _ nonempty weights_positive).
  rewrite (sum_equal (fun k => weight k * _) (fun k => ⟨weight k · z k, y⟩ + - ⟨y, u⟩ * weight k))
    by (intros; expand; ring).
  rewrite sum_plus, sum_scale, <- dot_vector_sum. unfold average. expand. field. sign.
Qed.

Lemma norm_average u :
  sum weight N * ‖average weight z N - u‖ <= ∑ k ≤ N, weight k * ‖z k - u‖.
Proof.
  set (h := (average weight z N - u)%V).
  assert (0 <= ∑ k ≤ N, weight k * ‖z k - u‖) by (apply sum_nonnegative; intros; sign).
  enough (sum weight N * ‖h‖ ^ 2 <= ‖h‖ * (∑ k ≤ N, weight k * ‖z k - u‖))
    by (destruct (norm_nonnegative h) as [? | <-]; [multiply_goal (‖h‖) |]; lra).
  rewrite norm_squared. unfold h at 2. rewrite dot_average, <- sum_scale. apply sum_le. intros k Hk.
  pose proof (dot_le h (z k - u)) as Bound. multiply Bound by (weight k). lra.
Qed.
End Average.

Lemma jensen_holds : forall (E : Space) weight z u (n N : nat), (1 <= N)%nat -> (∀ k ≤ N, 0 < weight k) ->
  sum weight N * ‖average weight z N - u‖ ^ (n + 1) <= ∑ k ≤ N, weight k * ‖z k - u‖ ^ (n + 1).
Proof.
  intros E weight z u n N HN Positive. pose proof (sum_positive _ _ HN Positive).
  multiply_goal (sum weight N ^ n).
  apply Rle_trans with ((∑ k ≤ N, weight k * ‖z k - u‖) ^ (n + 1)).
  - eapply Rle_trans; [| apply power_le, norm_average; auto; sign].
    rewrite Rpow_mult_distr, !pow_add. lra.
  - rewrite <- (pow_1 (∑ k ≤ N, weight k * _ ^ _)). apply holder_holds; [lia |].
    intros k Hk. repeat split; try sign. rewrite Rpow_mult_distr, !pow_add. lra.
Qed.

Lemma average_in_set {E : Space} C weight z N : convex C -> (1 <= N)%nat ->
  (∀ k ≤ N, 0 < weight k /\ C (z k)) -> C (average weight z N).
Proof.
  intros Convex HN. induction HN as [| N HN IH]; intros H.
  - destruct (H 1%nat) as [? Inside]; [lia |].
    replace (average weight z 1) with (z 1%nat) by (unfold average; simpl; vectors). exact Inside.
  - destruct (H (S N)) as [? Inside]; [lia |].
    assert (0 < sum weight N) by (apply sum_positive; [| intros; apply H]; lia).
    pose (t := weight (S N) / (sum weight N + weight (S N))).
    replace (average weight z (S N)) with (average weight z N + t · (z (S N) - average weight z N))%V
      by (unfold average, t; simpl; vectors).
    apply Convex; [apply IH; intros; apply H; lia | exact Inside |]. split; [unfold t; sign |].
    multiply_goal (sum weight N + weight (S N)). unfold t. field_simplify; lra.
Qed.
