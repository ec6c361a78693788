(* The run of the examples: exact steps on F(u) = μu over [0, 1], with L = 1, at any order. *)
From Perseus Require Export Line.
From Perseus Require Import Window.

Section Slope.
Variables (order : nat) (μ : R).
Definition slope : Problem := affine 0 μ 1 1 order Rlt_0_1.
Local Existing Instance slope.
Hypothesis steepness : 0 < μ /\ (order = O -> μ <= 1).

Lemma slope_smooth : smooth.
Proof. apply affine_smooth. rewrite Rabs_pos_eq by lra. apply steepness. Qed.

Lemma slope_uniform n : uniformly_monotone (S n) μ.
Proof.
  split; [lra |]. intros u w Xu Xw. replace (S n + 1)%nat with (n + 2)%nat by lia.
  pose proof (power_le _ _ n (norm_nonnegative _) (affine_diameter _ _ _ _ _ _ u w Xu Xw)) as Small.
  rewrite pow1 in Small. cbn in u, w. multiply Small by (μ * (u - w) ^ 2). rewrite pow_add, norm_squared. cbn in *. lra.
Qed.

Lemma slope_solution : weak_solution 0.
Proof. split; cbn; [lra |]. intros. sign. Qed.

(* The model at u has the root u − d if this is 0. *)
Let excess (u d : R) := 5 / fact order * d ^ S order - μ * (if order then u else u - d).

Lemma root_of_model u : {d | 0 < u -> 0 < d < u /\ excess u d = 0}.
Proof.
  destruct (Rlt_dec 0 u) as [Hu | No]; [| now exists 0].
  assert (Low : excess u 0 < 0) by (unfold excess; rewrite pow_i by lia; destruct order; nra).
  assert (High : 0 < excess u u).
  { unfold excess. destruct steepness as [_ Flat], order; [specialize (Flat eq_refl); simpl; nra |].
    replace (u - u) with 0 by ring. rewrite Rmult_0_r, Rminus_0_r. sign. }
  destruct (IVT (excess u) 0 u) as (d & Between & Root); try assumption; [unfold excess; destruct order; reg |].
  exists d. intros _. assert (d <> 0 /\ d <> u) by (split; intros ->; lra). lra.
Qed.

Let length u := proj1_sig (root_of_model u).
Let weight u := paper_low * fact p / length u ^ order.
Let next u := u - weight u * (μ * (u - length u)).
Definition slope_run (start : R) steps : Run := let centre k := Nat.iter (pred k) next start in
  @Build_Run slope steps start centre (fun k => centre k - length (centre k)) (fun k => weight (centre k)).

Lemma one_slope_step u : 0 < u -> 0 < length u < u /\ 0 < weight u /\ 0 < next u <= u /\
  model paper_M L u (u - length u)%R = zero.
Proof.
  intros Hu. destruct (proj2_sig (root_of_model u) Hu) as [Between Root]. fold (length u) in Between, Root.
  pose proof order_at_least_1 as Order. assert (Low : 0 < paper_low) by (unfold paper_low; sign).
  assert (Weight : 0 < weight u) by (unfold weight; sign). unfold excess in Root. set (d := length u) in *.
  do 2 (split; [assumption |]). split.
  - assert (0 < weight u * (μ * (u - d))) by sign.
    assert (Force : μ * (u - d) <= 5 / fact order * d ^ S order)
      by (revert Root Between; generalize d (5 / fact order * d ^ S order); case order; intros; nra).
    multiply Force by (weight u).
    replace (_ * (_ * d ^ _)) with (5 * p * paper_low * d) in Force
      by (unfold weight; fold d; cbn [q slope affine pow]; rewrite fact_simpl, mult_INR; field; sign).
    assert (5 * p * paper_low < 1) by (unfold paper_low; apply (Rmult_lt_reg_l (20 * p - 8)); [| field_simplify]; lra).
    unfold next. fold d. nra.
  - unfold slope. rewrite affine_model. fold d. rewrite Rabs_left by lra. replace (- (u - d - u)) with d by ring.
    unfold paper_M. cbn [L zero space line affine pow] in *. reals.
    revert Root. generalize d. case order; intros; lra.
Qed.

Section Run.
Variables (start : R) (steps : nat).
Hypothesis Inside : 0 < start <= 1.
Let A := slope_run start steps.
Local Existing Instance A.

Lemma centres_inside k : 0 < v k <= 1.
Proof.
  cbn. induction (pred k) as [| n IH]; [exact Inside |]. cbn [Nat.iter nat_rect].
  destruct (one_slope_step _ (proj1 IH)) as (_ & _ & Next & _). unfold Nat.iter in *. lra.
Qed.

Lemma slope_step k : 0 < x k <= 1 /\ 0 < λ k /\ r k = length (v k) /\ 0 < r k /\ model paper_M L (v k) (x k) = zero.
Proof.
  pose proof (centres_inside k) as Centre. destruct (one_slope_step _ (proj1 Centre)) as (? & ? & _ & ?).
  unfold r. rewrite line_distance. change (x k) with (v k - length (v k)).
  replace (Rabs _) with (length (v k)) by cases. repeat split; assumption || lra.
Qed.

Lemma slope_exact k tolerance : 0 <= tolerance -> solves paper_M L tolerance (v k) (x k).
Proof. destruct (slope_step k) as ([? ?] & _ & _ & _ & ?). apply exact_step; [split; lra | assumption]. Qed.

Lemma slope_dual : dual.
Proof.
  apply dual_inside. intros k _. split; [generalize (centres_inside (S k)); split; lra |].
  unfold s. rewrite line_sum. induction k; [cbn; reals; lra |].
  change (v (S (S k))) with (v (S k) - λ (S k) * (μ * x (S k))). rewrite IHk at 1. cbn -[A]. reals. ring.
Qed.

Lemma slope_perseus : perseus.
Proof.
  split; [apply slope_smooth |]. split; [cbn; lra |]. split; [left; apply slope_dual |]. intros k _.
  destruct (slope_step k) as (_ & ? & Length & ? & _). split; [apply slope_exact; unfold paper_δ; sign |]. split; [assumption |].
  replace (_ / fact p) with paper_low; [generalize paper_window_ordered; lra |].
  change (λ k) with (weight (v k)). unfold weight. rewrite <- Length. cbn [L q slope affine]. field. sign.
Qed.

Lemma slope_moves : moves.
Proof. intros k _. apply slope_step. Qed.

Lemma slope_mean : (1 <= steps)%nat -> 0 < mean <= 1.
Proof.
  intros Some. unfold mean. rewrite line_average.
  assert (Total : 0 < sum λ T) by (apply sum_positive; [exact Some | intros; apply slope_step]). split.
  - apply Rdiv_lt_0_compat; [| exact Total]. apply sum_positive; [exact Some |]. intros k _. generalize (slope_step k). nra.
  - multiply_goal (sum λ T). field_simplify; [| lra]. apply sum_le. intros k _. generalize (slope_step k). nra.
Qed.
End Run.
End Slope.
