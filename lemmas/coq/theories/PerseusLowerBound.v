(* On a constant F no legal step is longer than h, so T steps cross at most half of [0, D]. *)
From Perseus Require Import Line Earned Window.

Section Order.
Context {P : Problem}.
Lemma window_limits M δ low high c : admissible M δ low high c -> low <= high ->
  δ < M * p /\ high * (M * p + δ) <= 2.
Proof.
  intros (_ & _ & ? & ? & _ & High) Window. rewrite one_step_at_least in High by lra. split.
  - apply (Rmult_lt_reg_l high); [lra |]. generalize (pow2_ge_0 ((1 - M * p) * high)). lra.
  - generalize (pow2_ge_0 (2 + (- 1 - M * p) * high)). lra.
Qed.
End Order.

Section Constant.
(* A step moves the centre by at most stride · h. *)
Variables (order steps : nat) (lipschitz D M δ low high stride : R) (Positive : 0 < lipschitz).
Let h := D / (2 * stride * steps).
Let push := (M * S order - δ) * lipschitz * h ^ S order / fact (S order).
Definition constant : Problem := affine (- push) 0 D lipschitz order Positive.
Local Existing Instance constant.
Hypothesis sizes : (1 <= steps)%nat /\ 0 < D /\ 1 <= stride.
Hypothesis parameters : 0 < M /\ 0 <= δ < M * S order /\ 0 < low <= high /\ high * (M * S order + δ) <= stride.

Lemma scales : 0 < h /\ 0 < push /\ steps * (stride * h) = D / 2.
Proof.
  assert (0 < steps) by (apply lt_0_INR; lia). assert (0 < h) by (unfold h; sign).
  repeat split; [assumption | unfold push; sign | unfold h; field; sign].
Qed.

Lemma constant_model (u w : R) : model M L u w
  = - push + M * S order * lipschitz / fact (S order) * Rabs (w - u) ^ order * (w - u).
Proof. unfold constant. rewrite affine_model, fact_simpl, mult_INR. cbn [L affine]. reals. field. sign. Qed.

Lemma short_step (u w : R) : 0 <= u -> u + h <= D / 2 -> subproblem M δ L u w ->
  0 < w - u <= h /\ push <= (M * S order + δ) * lipschitz * (w - u) ^ S order / fact (S order).
Proof.
  intros Hu Room [Xw Solves]. destruct scales as (Hh & Hpush & _). rewrite constant_model, line_distance in Solves.
  rewrite Nat.add_1_r in Solves. cbn -[fact INR] in Xw, Solves.
  pose proof (Solves u ltac:(lra)) as Back. pose proof (Solves D ltac:(lra)) as Ahead. clear Solves.
  set (m := M * S order) in *. pose (size := lipschitz * Rabs (w - u) ^ order / fact (S order)).
  assert (Forward : 0 < w - u).
  { apply Rnot_le_lt. intros [Behind | Still].
    - assert (0 <= (m - δ) * size * (w - u) ^ 2) by (unfold size; sign). assert (0 < push * (u - w)) by sign.
      unfold size in *. rewrite Rabs_left in * by lra. lra.
    - rewrite Still, Rabs_R0 in Ahead. assert (0 < push * (D - w)) by sign. lra. }
  clear size. rewrite Rabs_pos_eq in * by lra.
  assert (Short : w - u <= h).
  { apply (power_le_inverse (S order)); [lia | lra |]. multiply_goal ((m - δ) * lipschitz / fact (S order) * (w - u)).
    unfold push in Back. fold m in Back. cbn [pow] in *. lra. }
  split; [lra |]. apply Rnot_lt_le. intros Slack. cbn [pow] in Slack.
  pose (size := lipschitz * ((w - u) * (w - u) ^ order) / fact (S order)).
  assert (0 <= δ * size * (D - w - (w - u))) by (unfold size; sign).
  assert (0 < (push - (m + δ) * size) * (D - w)) by (apply Rmult_lt_0_compat; unfold size; lra). unfold size in *. lra.
Qed.

Lemma projection_below (y z : R) : 0 <= y -> projection X y z -> z <= y.
Proof.
  intros Hy [Xz Nearest]. cbn in Xz. apply Rnot_lt_le. intros Above. specialize (Nearest y ltac:(cbn; lra)).
  rewrite !line_distance in Nearest. revert Nearest. cases.
Qed.

Section Run.
Context {A : Run}.
Hypothesis Length : T = steps.
Hypothesis Start : x0 = 0.
Hypothesis Algorithm : algorithm_1 M δ low high (fun _ => L).

Lemma centre_behind k : (k <= T)%nat -> v (S k) <= push * sum λ k.
Proof.
  destruct Algorithm as (X0 & Update & Steps), scales as (_ & Hpush & _). intros Hk.
  destruct Update as [Dual | [First Projects]].
  - apply projection_below; [apply Rmult_le_pos; [lra | apply sum_nonnegative; left; apply Steps; lia] |].
    replace (push * _) with (x0 + s k)%V; [now apply dual_projects |].
    unfold s. rewrite Start, line_sum, <- sum_scale. cbn. rewrite Rplus_0_l. apply sum_equal. intros. ring.
  - induction k; [rewrite First, Start; simpl; lra |]. specialize (IHk ltac:(lia)).
    assert (Inside : X (v (S k))) by (apply centre_in_set; [| right; split | lia]; assumption).
    assert (0 < λ (S k) * push) by (apply Rmult_lt_0_compat; [apply Steps; lia | lra]).
    eapply Rle_trans; [eapply projection_below; [| apply Projects; lia] |]; cbn in *; lra.
Qed.

Lemma first_half : ∀ k ≤ T, x k <= D / 2.
Proof.
  destruct Algorithm as (X0 & Update & Steps), scales as (Hh & Hpush & Half).
  assert (Next : forall k, (k < T)%nat -> push * sum λ k <= k * (stride * h) ->
    x (S k) <= D / 2 /\ push * λ (S k) <= stride * h).
  { intros k Hk Sum. pose proof (centre_behind k ltac:(lia)) as Behind.
    destruct (centre_in_set (S k) X0 Update ltac:(lia)) as [Inside _], (Steps (S k) ltac:(lia)) as (Solves & ? & _ & High).
    assert (Early : S k <= steps) by (apply le_INR; lia). rewrite S_INR in Early. multiply Early by (stride * h).
    assert (Room : v (S k) + h <= D / 2) by nra.
    destruct (short_step _ _ Inside Room Solves) as [Short Push]. split; [lra |].
    unfold r in High. rewrite line_distance, Rabs_pos_eq in High by lra. set (length := Rminus _ (@v constant A (S k))) in *.
    multiply Push by (λ (S k)). multiply High by ((M * S order + δ) * length).
    assert (high * (M * S order + δ) * length <= stride * h) by (apply Rmult_le_compat; sign).
    cbn [pow L q constant affine] in *. lra. }
  intros [| k] Hk; [lia |]. apply Next; [lia |]. assert (Before : (k <= T)%nat) by lia. clear Hk.
  induction k; [simpl; lra |]. specialize (IHk ltac:(lia)). destruct (Next k Before IHk). rewrite S_INR. cbn [sum]. lra.
Qed.

Lemma large_gap z : is_output z ->
  (M * p - δ) / (2 * (2 * stride) ^ p * fact p) * L * D ^ (p + 1) / T ^ p <= ⟨F D, z - D⟩.
Proof.
  intros (weight & Weights & Total & ->). destruct scales as (_ & Hpush & _).
  assert (Near : average weight x T <= D / 2).
  { rewrite line_average. multiply_goal (sum weight T). field_simplify; [| lra].
    replace (_ * D / 2) with (D / 2 * sum weight T) by lra. rewrite <- sum_scale. apply sum_le.
    intros k Hk. generalize (first_half k Hk) (Weights k Hk). nra. }
  assert (Gap : forall y : R, y <= D / 2 -> push * (D / 2) <= (- push + 0 * D) * (y + -1 * D)) by (intros; nra).
  eapply Rle_trans; [| exact (Gap _ Near)].
  right. unfold push, h. rewrite Length, power_quotient, (Rpow_mult_distr (2 * stride)), pow_add.
  cbn [L q constant affine]. field. sign.
Qed.
End Run.

(* Exact steps all have one length. *)
Lemma run_exists : exists A : Run, T = steps /\ x0 = 0 /\ algorithm_1 M δ low high (fun _ => L) /\ moves.
Proof.
  destruct scales as (Hh & Hpush & Half). assert (0 < M * S order) by sign.
  destruct (root_exists (S order) ((M * S order - δ) / (M * S order) * h ^ S order)) as (ρ & Hρ & Root); [lia | sign |].
  assert (Moves : 0 < ρ).
  { destruct Hρ as [? | <-]; [assumption |]. rewrite pow_i in Root by lia.
    assert (0 < (M * S order - δ) / (M * S order) * h ^ S order) by sign. lra. }
  assert (Push : push = M * S order * lipschitz * ρ ^ S order / fact (S order)) by (rewrite Root; unfold push; field; sign).
  assert (Short : ρ <= h).
  { apply (power_le_inverse (S order)); [lia | lra |]. rewrite Root. multiply_goal (M * S order).
    assert (0 <= δ * h ^ S order) by sign. field_simplify; sign. }
  pose (advance := low * (M * S order) * ρ). assert (Advance : 0 <= advance <= stride * h).
  { split; [unfold advance; sign |]. apply Rmult_le_compat; try sign. nra. }
  assert (Inside : forall k, (k <= steps)%nat -> 0 <= k * advance <= D / 2).
  { intros k Hk. apply le_INR in Hk. split; [sign |]. rewrite <- Half. apply Rmult_le_compat; sign. }
  assert (h <= D / 2) by (assert (1 <= steps) by (apply (le_INR 1); lia); assert (h <= stride * h); nra).
  pose (A := @Build_Run constant steps 0 (fun k => pred k * advance) (fun k => pred k * advance + ρ)
    (fun _ => low * fact (S order) / (lipschitz * ρ ^ order))).
  assert (Step : forall y, Rabs (y + ρ - y) = ρ) by (intros; cases).
  exists A. do 2 (split; [reflexivity |]). split; [split; [cbn; lra | split; [right; split; [cbn; lra |] |]] |].
  - intros [| k] Hk; [lia |]. apply projection_inside; cbn -[INR fact] in *; [generalize (Inside (S k) ltac:(lia)); lra |].
    rewrite Push, (S_INR k). unfold advance. field. sign.
  - intros [| k] Hk; [lia |]. unfold r. rewrite line_distance. cbn [x v λ T A pred] in *. rewrite Step. split; [| split; [sign |]].
    + apply exact_step; [generalize (Inside k ltac:(lia)); cbn; lra | | sign].
      rewrite constant_model, Step, Push. cbn -[INR fact]. lra.
    + replace (_ / fact p) with low by (cbn -[INR fact]; field; sign). lra.
  - intros k _. unfold r. rewrite line_distance. cbn [x v A]. now rewrite Step.
Qed.

Lemma constant_problem : is_constant /\ smooth /\ monotone /\ diameter_at_most D /\ X D.
Proof.
  split; [intros u w; cbn; lra |].
  split; [apply affine_smooth; rewrite Rabs_R0; lra |]. split; [apply affine_monotone; lra |].
  split; [apply affine_diameter | cbn; lra].
Qed.
End Constant.

Theorem perseus_lower_bound_holds : perseus_lower_bound.
Proof.
  intros order steps lipschitz D M δ low high c Some Positive HD Window.
  exists (constant order steps lipschitz D M δ 2 Positive), 0, D. do 2 (split; [reflexivity |]).
  intros Admissible. pose proof (window_limits _ _ _ _ _ Admissible Window) as Limits.
  destruct Admissible as (? & ? & ? & _). cbn [q constant affine] in Limits.
  assert (Sizes : (1 <= steps)%nat /\ 0 < D /\ 1 <= 2) by (split; [assumption | lra]).
  edestruct (constant_problem order steps lipschitz D M δ 2 Positive Sizes) as (? & ? & ? & ? & ?).
  do 5 (split; [assumption |]). split; [apply run_exists; [exact Sizes | lra] |].
  intros A z ? ? ? ?. unfold slowness. replace 4 with (2 * 2) by lra. apply (large_gap _ _ _ _ _ _ low high); auto; lra.
Qed.

Theorem perseus_lower_bound_printed_holds : perseus_lower_bound_printed.
Proof.
  intros order steps lipschitz D Some Positive HD. pose (P := constant order steps lipschitz D paper_M paper_δ 1 Positive).
  exists P, 0, D. do 2 (split; [reflexivity |]).
  assert (Sizes : (1 <= steps)%nat /\ 0 < D /\ 1 <= 1) by (split; [assumption | lra]).
  assert (Limits : 0 < paper_M /\ 0 <= paper_δ < paper_M * p /\ 0 < paper_low <= paper_high /\
    paper_high * (paper_M * p + paper_δ) <= 1).
  { pose proof order_at_least_1. split; [| split; [| split; [split; [| apply paper_window_ordered] |]]];
    unfold paper_M, paper_δ, paper_low, paper_high; try sign. replace (_ * (_ + 1)) with (1 / 2) by (field; lra). lra. }
  edestruct (constant_problem order steps lipschitz D paper_M paper_δ 1 Positive Sizes) as (? & Smooth & ? & ? & ?).
  do 5 (split; [assumption |]). split.
  - destruct (run_exists _ _ _ _ _ _ _ _ _ Positive Sizes Limits) as (A & ? & ? & ? & ?). exists A. unfold perseus. auto.
  - intros A z ? ? [_ Algorithm] ?. unfold printed_slowness. rewrite <- (Rmult_1_r 2) at 2.
    now apply (large_gap _ _ _ _ _ _ _ _ _ Positive Sizes Limits).
Qed.
