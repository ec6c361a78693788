(* Theorem 3.2, and the linear convergence of Algorithm 2. *)
From Perseus Require Import Geometry Remark_3_9.

Lemma bernoulli (n : nat) t : 0 <= t <= 1 -> 1 - n * t <= (1 - t) ^ n.
Proof.
  intros Ht. induction n; [simpl; lra |]. rewrite S_INR. cbn [pow]. multiply IHn by (1 - t).
  assert (0 <= n * t ^ 2) by sign. lra.
Qed.

(* Compare u with points ever nearer to x*, where the Minty condition holds. F need not be continuous. *)
Theorem monotone_is_minty_holds : monotone_is_minty.
Proof.
  intros P n μ star [Hμ Monotone] [Xstar Minty]. repeat split; try assumption. intros u Xu.
  set (floor := μ * _). apply Rminus_le, (below_every_multiple _ (n * floor)); [unfold floor; sign |].
  intros t Ht. pose proof (X_convex star u t Xstar Xu ltac:(lra)) as Xw.
  specialize (Monotone u _ Xu Xw). specialize (Minty _ Xw). set (w := (star + t · _)%V) in *.
  replace (u - w)%V with ((1 - t) · (u - star))%V in Monotone by (unfold w; vectors).
  replace (w - star)%V with (t · (u - star))%V in Minty by (unfold w; vectors).
  rewrite norm_scale, Rpow_mult_distr, (pow_add (1 - t)), scale_right in Monotone by lra.
  rewrite scale_right in Minty.
  assert (Near : 0 <= ⟨F w, u - star⟩) by nra. multiply Near by (1 - t).
  replace ⟨F u - F w, u - star⟩ with (⟨F u, u - star⟩ - ⟨F w, u - star⟩) in Monotone by (expand; ring).
  pose proof (bernoulli n t ltac:(lra)) as Bernoulli. unfold floor.
  multiply Bernoulli by ((1 - t) * μ * ‖u - star‖ ^ (n + 1)). multiply_goal (1 - t). lra.
Qed.

Theorem theorem_3_2_holds : theorem_3_2.
Proof. intros P A K μ star ? ? ?. now apply remark_3_9_restart_holds, monotone_is_minty_holds. Qed.

Theorem printed_restart_length_holds : printed_restart_length.
Proof.
  intros P A K μ D star Earns [Hμ Strong] Solution HD Diameter. apply theorem_3_2_holds; [assumption | | assumption].
  split; [sign |]. intros u w Xu Xw. eapply Rle_trans; [| now apply Strong].
  pose proof (power_le _ _ q (norm_nonnegative _) (Diameter u w Xu Xw)) as Near.
  multiply Near by (μ / D ^ q * ‖u - w‖ ^ 2). rewrite !pow_add. cbn [pow] in *. rearrange Near.
Qed.

Theorem algorithm_2_linear_holds : algorithm_2_linear.
Proof.
  intros P start n star K μ Minty [Exact Runs]. induction n; [rewrite pow_O; lra |].
  specialize (IHn ltac:(intros; apply Runs; lia)).
  destruct (Runs (S n)) as (A & Earns & Long & Start & End); [lia |].
  generalize (remark_3_9_restart_holds P A K μ star Earns Minty Long).
  unfold halves. rewrite Exact, Start, End, Nat.sub_succ, Nat.sub_0_r, <- (tech_pow_Rmult _ n). unfold contraction in *. lra.
Qed.
