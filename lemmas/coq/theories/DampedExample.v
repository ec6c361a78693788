(* A run of the damped method on F = −m over the line. With m small enough, every step is full. *)
From Perseus Require Import Applying ExampleStatements Gamma Line Window DampedRate.

Section Drift.
Variables order steps : nat.
Definition drift (m : R) : Problem := {|
  space := line; X _ := True; F _ := - m; q := order; L := 1; DF j _ _ := match j with O => - m | _ => 0 end;
  X_convex _ _ _ _ _ _ := I; L_positive := Rlt_0_1 |}.
Let n := INR (S order).
Let scale := n ^ S order * √(S steps) ^ order / (2 * @step_rate (drift 0) * 1 * 1 ^ order).
Let weight (k : nat) := scale * (1 + (k - 1)%nat / n) ^ order.
Let load := scale / fact (S order).
Let m := / √n / ((1 + load) * weight (S steps)).
Let P := drift m.

(* Step k + 1 begins at [ahead k] of the mean so far, and goes [stride (S k)] further. *)
Let ahead (k : nat) old := old + / (1 + k / n) * (0 + -1 * old + -1 * (sum weight k * - m)).
Let stride (k : nat) := weight k * m / (1 + (k - 1)%nat / n).
Fixpoint mean_at k := match k with O => 0 | S j =>
  mean_at j + weight k * (1 + j / n) / sum weight k * (ahead j (mean_at j) + stride k + -1 * mean_at j) end.
Let begins k := ahead (k - 1) (mean_at (k - 1)).
Let A := @Build_Run P (S steps) 0 begins (fun k => begins k + stride k) weight.
Let Q := @Build_Choices P (/ √n) (/ √n) scale (fun _ => - m).

Lemma signs : 1 <= n /\ 0 < scale /\ 0 < load /\ (forall k, 0 < weight k) /\ 0 < m.
Proof.
  pose proof (@order_at_least_1 P : 1 <= n). assert (0 < scale) by (unfold scale, step_rate; sign).
  assert (forall k, 0 < weight k) by (intros; unfold weight; sign). unfold m, load. repeat split; auto; sign.
Qed.

Lemma b_is (k : nat) : @b P A Q k = 1 + k / n.
Proof.
  destruct signs as (? & ? & _). induction k; cbn [b]; [simpl; lra |]. rewrite IHk, (S_INR k). cbn [λ A first Q q P drift].
  unfold weight. rewrite Nat.sub_succ, Nat.sub_0_r. fold n. pose proof (pos_INR k). field. sign.
Qed.

Lemma w_is k : @w P A Q k = - m.
Proof. induction k; cbn [w]; [reflexivity |]. rewrite IHk. cbn -[share]. reals. ring. Qed.

Lemma z_is k : @z P A Q k = mean_at k.
Proof.
  induction k; [reflexivity |]. cbn [z]. unfold share. rewrite IHk, b_is. cbn [x A]. unfold begins.
  now rewrite Nat.sub_succ, Nat.sub_0_r.
Qed.

Lemma guess_is k : @guess P A Q k = begins k.
Proof. unfold guess. now rewrite z_is, w_is, b_is. Qed.

Lemma length_is k : @r P A k = stride k /\ 0 < stride k.
Proof.
  destruct signs as (? & _ & _ & ? & ?). assert (0 < stride k) by (unfold stride; sign). split; [| assumption].
  unfold r. rewrite line_distance. cbn [x v A]. cases.
Qed.

Lemma little_strain : ∀ k ≤ (S steps), @strain P A Q k <= / √n.
Proof.
  intros k Hk. destruct signs as (Hn & ? & ? & Weights & ?). unfold strain. rewrite guess_is.
  change (norm _) with (@r P A k). rewrite (proj1 (length_is k)). cbn [λ A L q P drift].
  replace (_ / _) with (load * (weight k * m) ^ order)
    by (unfold stride, load; rewrite power_quotient; generalize (weight k * m); intros; unfold weight; field; sign).
  assert (Small : (1 + load) * (weight k * m) <= / √n).
  { assert (Rises : weight k <= weight (S steps)).
    { apply Rmult_le_compat_l, power_le, Rplus_le_compat_l, Rmult_le_compat_r, le_INR; (sign || lia). }
    multiply Rises by ((1 + load) * m). unfold m in *. rearrange Rises. }
  assert (0 < weight k * m) by sign. destruct (Nat.eq_dec order 0) as [First | Higher].
  - unfold load, scale, n. rewrite step_rate_is. cbn [q drift]. rewrite First. simpl. rewrite sqrt_1. lra.
  - assert (/ √n <= 1) by (rewrite <- Rinv_1; apply Rinv_le_contravar; [lra | rewrite <- sqrt_1; now apply sqrt_le_1_alt]).
    assert (Power : (weight k * m) ^ (order - 1) <= 1 ^ (order - 1)) by (apply power_le; nra).
    rewrite pow1 in Power. multiply Power by (load * (weight k * m)). replace order with (S (order - 1)) at 1 by lia. cbn [pow]. lra.
Qed.

Lemma drift_run : exists (P : Problem) (A : Run) (Q : Choices), (q = order /\ T = S steps /\ moves) /\
  tuned 1 /\ smooth /\ monotone /\ X x0 /\ ∀ k ≤ T, weighted k /\ taylor_step k.
Proof.
  destruct signs as (Hn & ? & ? & Weights & ?). exists P, A, Q.
  split; [repeat split; intros k _; destruct (length_is k); lra |]. split; [repeat split |]. split; [| split; [| split; [exact I |]]].
  - intros u u' _ _ h. clearbody h. split; [reflexivity |]. intros t _. split; [intros j e _ |].
    + cbn. rewrite Rmult_0_l. apply derivable_pt_lim_const.
    + rewrite line_distance, Rminus_diag_eq, Rabs_R0 by reflexivity. sign.
  - intros u u' _ _. cbn. lra.
  - intros k Hk. assert (Full : weight k = @cap P A Q (k - 1)) by (unfold cap; now rewrite b_is).
    split; [split; [split; [apply Weights | now right] | now left] |]. unfold taylor_step.
    replace (taylor _ _ + pull k)%V with (zero : @V (@space P)).
    + split; [apply projection_inside; [exact I | apply guess_is] |]. split; [exact I |].
      split; [intros; rewrite zero_left; lra |]. split; [now apply little_strain | cbn; reals; ring].
    + unfold taylor, pull. rewrite guess_is, w_is, b_is, line_sum, (sum_equal _ (fun _ => 0)), sum_constant
        by (intros [| j] ?; [lia | cbn -[fact]; ring]).
      cbn -[INR]. unfold stride. reals. pose proof (pos_INR (k - 1)). field. sign.
Qed.
End Drift.

Lemma start_is_near {P : Problem} {A : Run} : ‖x0 - x0‖ <= 1.
Proof. apply norm_le_by_dot; [lra |]. generalize (norm_nonnegative (x0 - x0)). expand. lra. Qed.

Theorem damped_step_example_holds : damped_step_example.
Proof.
  intros order steps. destruct (drift_run order steps) as (P & A & Q & Size & _ & Smooth & _ & _ & Legal).
  destruct (Legal 1%nat) as [[[Positive _] _] Step]; [lia |].
  applying damped_step_holds; [split; [exact Size | apply Legal] | exact Smooth | exact Positive | exact Step].
Qed.

Theorem damped_rate_example_holds : damped_rate_example.
Proof.
  intros order steps. destruct (drift_run order steps) as (P & A & Q & Size & Tuned & Smooth & Monotone & X0 & Legal).
  applying damped_rate_holds;
  [split; [exact Size | apply Legal] | lia | exact Rlt_0_1 | exact Tuned | exact Monotone | exact X0 | | exact X0 | exact start_is_near].
  intros k Hk. destruct (Legal k Hk) as [Weighted Step]. split; [| apply damped_step_holds]; auto. apply Weighted.
Qed.
