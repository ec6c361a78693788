(* The examples of Statements.v. Nearly all apply their theorem to the run of Slope.v. *)
From Perseus Require Import Applying Slope Earned Recipe Window Taylor Lemma_4_1 Lemma_4_2 Lemma_4_3 Theorem_3_1 Theorem_3_2
  Theorem_3_5 Theorem_3_7 Remark_3_9 FirstStep RestartLength PerseusLowerBound ExampleStatements.

Section Run.
Context {P : Problem} {A : Run}.

Lemma dual_energy k : dual -> (k <= T)%nat -> energy k (score k (v (S k))).
Proof.
  intros Dual Hk. destruct (Dual k Hk) as [Xv Best].
  split; [intros y (u & Xu & ->); now apply Best | intros y Above; apply Above; eauto].
Qed.

Lemma contract_with_error c a : contract c a 0 -> contract c a 1.
Proof.
  intros (? & ? & _ & ? & ? & ? & Steps). do 6 (split; [assumption || lra |]).
  intros k Hk. destruct (Steps k Hk) as (? & ? & ?). split; [assumption | lra].
Qed.

Lemma shortest_exists : (1 <= T)%nat -> exists k, shortest k.
Proof.
  unfold shortest. induction 1 as [| n Hn (k & Hk & Least)].
  - exists 1%nat. split; [lia |]. intros j Hj. replace j with 1%nat by lia. lra.
  - destruct (Rle_dec (r k) (r (S n))); [exists k | exists (S n)]; (split; [lia |]); intros j Hj;
    (destruct (Nat.eq_dec j (S n)) as [-> | ?]; [| specialize (Least j ltac:(lia))]); lra.
Qed.

Lemma printed_restart_positive : 0 < restart printed.
Proof. pose proof order_at_least_1. cbn [restart printed]. sign. Qed.
End Run.

Section Example.
Variable order : nat.
(* For p ≥ 2, F is so steep that one step is a restart, and the start is within the local radius. *)
Definition steepness := if order then 1 else restart (@printed (slope order 1)) * 2 ^ order.
Lemma steep : 0 < steepness /\ (order = O -> steepness <= 1).
Proof. unfold steepness. destruct order; [lra |]. split; [| easy]. apply Rmult_lt_0_compat; [apply printed_restart_positive | sign]. Qed.
Definition problem := slope order steepness.
Local Existing Instance problem.
Definition run_from := slope_run order steepness steep.
Notation example steps := (run_from 1 (S steps)).

Lemma is_perseus start steps : 0 < start <= 1 -> @perseus problem (run_from start steps).
Proof. apply slope_perseus. Qed.
Lemma is_run steps : run order steps problem (example steps).
Proof. do 2 (split; [reflexivity |]). split; [apply is_perseus | apply slope_moves]; lra. Qed.
Lemma is_earned start steps : 0 < start <= 1 -> @earns problem (run_from start (S steps)) printed.
Proof. split; [cbn; lia | left; now apply as_printed, is_perseus]. Qed.
Lemma is_algorithm steps : @algorithm_1 problem (example steps) paper_M paper_δ paper_low paper_high (fun _ => L).
Proof. apply is_run. Qed.
Lemma is_smooth : smooth. Proof. apply slope_smooth, steep. Qed.
Lemma is_fitting steps : @fitting problem (example steps) (fun _ => L).
Proof. exact (smooth_fits_holds _ _ _ _ _ _ is_smooth (is_algorithm steps)). Qed.
Lemma is_monotone : monotone. Proof. apply affine_monotone. left. apply steep. Qed.
Lemma is_uniform n : uniformly_monotone (S n) steepness. Proof. apply slope_uniform, steep. Qed.
Lemma is_solution : weak_solution 0. Proof. apply slope_solution, steep. Qed.
Lemma is_minty n : uniform_minty (S n) steepness 0.
Proof. apply monotone_is_minty_holds; [apply is_uniform | apply is_solution]. Qed.
Lemma is_inside : X 0. Proof. apply is_solution. Qed.
Lemma is_bounded : diameter_at_most 1. Proof. apply affine_diameter. Qed.

Lemma is_long steps : long_enough printed steepness (S (if order then 11 + steps else steps)).
Proof.
  unfold long_enough, problem, steepness. destruct order as [| n].
  - change (p + 1)%nat with 2%nat. rewrite pow2_sqrt, S_INR, plus_INR by sign. generalize (pos_INR steps). simpl. lra.
  - pose proof (@printed_restart_positive (slope (S n) 1)). set (need := restart _) in *. change (restart _) with need.
    cbn [L slope affine]. apply Rle_trans with 1.
    + multiply_goal (2 ^ S n). field_simplify; [apply pow_R1_Rle; lra | sign].
    + apply pow_R1_Rle. rewrite <- sqrt_1. apply sqrt_le_1_alt, (le_INR 1). lia.
Qed.

Lemma is_restarted steps (length : nat -> Prop) n : length (S steps) ->
  algorithm_2 printed length (fun i => Nat.iter i (fun start : R => @mean problem (run_from start (S steps))) 1) n.
Proof.
  intros Length. split; [reflexivity |]. pose (start i := Nat.iter i (fun start : R => @mean problem (run_from start (S steps))) 1).
  assert (Inside : forall i, 0 < start i <= 1) by (induction i; [cbn; lra | apply slope_mean; [exact IHi | lia]]).
  intros [| i] Hi; [lia |]. rewrite Nat.sub_succ, Nat.sub_0_r. exists (run_from (start i) (S steps)).
  split; [apply is_earned, Inside | easy].
Qed.

Definition first_point := @x problem (example 0) 1.
Lemma is_step : step order problem 1 first_point.
Proof.
  split; [reflexivity |]. intros Same. generalize (proj2 (proj2 (proj2 (is_run 0))) 1%nat ltac:(cbn; lia)).
  unfold r. rewrite line_distance. fold first_point. rewrite <- Same. change (v 1) with 1. cases.
Qed.
Lemma is_exact tolerance : 0 <= tolerance -> solves paper_M L tolerance 1 first_point.
Proof. apply (slope_exact order steepness steep 1 1 ltac:(lra) 1). Qed.
Lemma is_subproblem : subproblem paper_M paper_δ L 1 first_point.
Proof. apply is_exact. unfold paper_δ. sign. Qed.
Lemma is_fit : fits L 1 first_point.
Proof. apply (is_fitting 0 1%nat). cbn. lia. Qed.
Lemma is_admissible : admissible paper_M paper_δ paper_low paper_low (1 / 8).
Proof. generalize printed_admissible. unfold admissible. tauto. Qed.
End Example.

(* The first goal fixes the problem, and most hypotheses are then facts above. *)
Ltac fact := lazymatch goal with
  | |- earns _ => apply is_earned; lra | |- by_recipe _ => apply as_printed, is_run
  | |- monotone => apply is_monotone | |- smooth => apply is_smooth | |- X _ => apply is_inside
  | |- uniformly_monotone _ _ => apply is_uniform | |- uniform_minty _ _ _ => apply is_minty
  | |- weak_solution _ => apply is_solution | |- diameter_at_most _ => apply is_bounded
  | |- algorithm_1 _ _ _ _ _ => apply is_algorithm | |- fitting _ => apply is_fitting
  | |- subproblem _ _ _ _ _ => apply is_subproblem | |- fits _ _ _ => apply is_fit
  | |- long_enough _ _ _ => apply is_long | |- T = _ => reflexivity
  end.
Ltac on_run proof := applying proof; [apply is_run | try fact ..].
Ltac on_step proof := applying proof; [apply is_step | ..].

Theorem euclidean_space_example_holds : euclidean_space_example.
Proof. intros n. now applying euclidean_space_holds. Qed.

Theorem taylor_remainder_example_holds : taylor_remainder_example.
Proof. intros order. on_step taylor_remainder_holds; [fact | cbn; lra | apply is_subproblem]. Qed.

Theorem theorem_3_1_example_holds : theorem_3_1_example.
Proof. intros order steps. on_run theorem_3_1_holds. apply Rle_refl. Qed.

Theorem theorem_3_2_example_holds : theorem_3_2_example.
Proof. intros order steps. on_run theorem_3_2_holds. Qed.

Theorem printed_restart_length_example_holds : printed_restart_length_example.
Proof.
  intros order steps. on_run printed_restart_length_holds; [lra |].
  rewrite pow1. unfold Rdiv. rewrite Rinv_1, Rmult_1_r. fact.
Qed.

Theorem theorem_3_5_example_holds : theorem_3_5_example.
Proof. intros order. on_run theorem_3_5_holds. Qed.

Theorem theorem_3_7_example_holds : theorem_3_7_example.
Proof.
  intros order steps. destruct (@shortest_exists _ (run_from order 1 (S steps))) as [k Shortest]; [cbn; lia |].
  on_run theorem_3_7_holds. exact Shortest.
Qed.

Theorem remark_3_9_restart_example_holds : remark_3_9_restart_example.
Proof. intros order steps. on_run remark_3_9_restart_holds. Qed.

Theorem remark_3_9_local_example_holds : remark_3_9_local_example.
Proof. intros order. on_run remark_3_9_local_holds. Qed.

Theorem monotone_is_minty_example_holds : monotone_is_minty_example.
Proof. intros order. applying monotone_is_minty_holds; [split; [apply (is_run order 0) | reflexivity] | fact ..]. Qed.

Theorem algorithm_2_linear_example_holds : algorithm_2_linear_example.
Proof.
  intros order count. applying (algorithm_2_linear_holds).
  3: apply (is_restarted order), (is_long order 0). 2: fact.
  do 2 (split; [reflexivity |]). split; [fact | exact R1_neq_R0].
Qed.

Theorem algorithm_2_superlinear_example_holds : algorithm_2_superlinear_example.
Proof.
  intros order count. applying algorithm_2_superlinear_holds.
  3: now apply (is_restarted (S order) 0). 2: fact.
  - do 2 (split; [reflexivity |]). split; [fact | exact R1_neq_R0].
  - pose proof (@order_at_least_1 (problem (S order))) as Order.
    simpl Nat.iter. rewrite line_distance. replace (Rabs _) with 1 by (cbn; cases). rewrite pow1.
    unfold steepness, local_radius. rewrite power_quotient, pow1.
    cbn [local restart printed q L problem slope affine] in *. rewrite pow_add.
    assert (Half : 1 / 2 <= 1) by lra. multiply Half by (/ 2 ^ S order). rearrange Half.
Qed.

Theorem lemma_4_1_example_holds : lemma_4_1_example.
Proof. intros order steps. on_run lemma_4_1_holds; (apply dual_energy; [apply slope_dual; lra | cbn; lia]). Qed.

Theorem lemma_4_2_regret_example_holds : lemma_4_2_regret_example.
Proof. intros order steps. on_run lemma_4_2_regret_holds. Qed.

Theorem lemma_4_2_steps_example_holds : lemma_4_2_steps_example.
Proof. intros order steps. on_run lemma_4_2_steps_holds. Qed.

Theorem lemma_4_3_example_holds : lemma_4_3_example.
Proof. intros order steps. on_run lemma_4_3_holds. Qed.

Theorem paper_window_example_holds : paper_window_example.
Proof. intros order. applying paper_window_holds. apply (is_run order 0). Qed.

Theorem smooth_fits_example_holds : smooth_fits_example.
Proof. intros order steps. on_run smooth_fits_holds. Qed.

Theorem recipe_meets_contract_example_holds : recipe_meets_contract_example.
Proof.
  intros order steps. on_run recipe_meets_contract_holds; [apply printed_admissible | split; [| apply le_n]; cbn; lia].
Qed.

Theorem theorem_3_7_contract_example_holds : theorem_3_7_contract_example.
Proof.
  intros order steps. destruct (@shortest_exists _ (run_from order 1 (S steps))) as [k Shortest]; [cbn; lia |].
  destruct (recipe_meets_contract_holds _ _ _ _ _ _ _ _ printed_admissible (is_algorithm order steps) (is_fitting order steps))
    as [Contract Gains].
  on_run theorem_3_7_contract_holds; [apply contract_with_error, Contract | exact Shortest | apply Gains, Shortest].
Qed.

Theorem theorem_3_5_any_window_example_holds : theorem_3_5_any_window_example.
Proof. intros order. on_step theorem_3_5_any_window_holds; [apply is_admissible | fact ..]. Qed.

Theorem theorem_3_5_first_order_example_holds : theorem_3_5_first_order_example.
Proof.
  unfold theorem_3_5_first_order_example. on_step theorem_3_5_first_order_holds; try fact; [reflexivity | apply Rle_refl |].
  instantiate (1 := 1 / 4). numbers. repeat split; cases.
Qed.

Theorem local_order_p_example_holds : local_order_p_example.
Proof.
  intros order. on_step local_order_p_holds; [apply is_admissible | try fact ..].
  apply is_exact. destruct (steep order). unfold local_order_residue. sign.
Qed.

(* These three theorems bring their own problem and run. The mean is an output. *)
Lemma mean_is_output {P : Problem} {A : Run} M δ low high L' : (1 <= T)%nat -> algorithm_1 M δ low high L' -> is_output mean.
Proof.
  intros Some (_ & _ & Steps). exists λ. split; [left; now apply Steps |].
  split; [apply sum_positive; [exact Some | intros; now apply Steps] | reflexivity].
Qed.

Theorem printed_restart_fails_example_holds : printed_restart_fails_example.
Proof.
  destruct printed_restart_fails_holds as (P & μ & D & star & start & ? & ? & ? & ? & ? & (A & ? & ? & ?) & Fails).
  split; [exact I |]. exists P, μ, D, star, start. do 5 (split; [assumption |]). split; exists A; auto.
Qed.

Theorem perseus_lower_bound_example_holds : perseus_lower_bound_example.
Proof.
  intros order steps. pose (Q := problem order).
  destruct (perseus_lower_bound_holds order (S steps) 1 1 paper_M paper_δ (@paper_low Q) (@paper_high Q) (1 / 8))
    as (P & start & u & Order & ? & Slow); [lia | lra | lra | apply paper_window_ordered |].
  assert (Admissible : @admissible P paper_M paper_δ (@paper_low Q) (@paper_high Q) (1 / 8)).
  { generalize (@printed_admissible Q). unfold admissible, one_step. now rewrite Order. }
  destruct (Slow Admissible) as (? & ? & ? & ? & ? & (A & ? & ? & Algorithm & ?) & Gap).
  pose proof (mean_is_output _ _ _ _ _ ltac:(lia) Algorithm).
  exists order, (S steps). split; [easy |]. exists 1, 1, paper_M, paper_δ, (@paper_low Q), (@paper_high Q), (1 / 8).
  split; [lia |]. do 2 (split; [lra |]). split; [apply paper_window_ordered |].
  exists P, start, u. do 8 (split; [assumption |]). split; [exists A | exists A, mean]; auto 6.
Qed.

Theorem perseus_lower_bound_printed_example_holds : perseus_lower_bound_printed_example.
Proof.
  intros order steps. destruct (perseus_lower_bound_printed_holds order (S steps) 1 1)
    as (P & start & u & ? & ? & ? & ? & ? & ? & ? & (A & ? & ? & Perseus & ?) & Gap); [lia | lra | lra |].
  pose proof (mean_is_output _ _ _ _ _ ltac:(lia) (proj2 Perseus)).
  exists order, (S steps). split; [easy |]. exists 1, 1. split; [lia |]. do 2 (split; [lra |]).
  exists P, start, u. do 7 (split; [assumption |]). split; [exists A | exists A, mean]; auto 6.
Qed.
