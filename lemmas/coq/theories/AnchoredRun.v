(* Runs of the anchored method on F(u) = m·(u − 1) over [0, 1], from 0. Every round moves to the right. *)
From Perseus Require Export Quadratic Schedule ExampleStatements.
From Perseus Require Import Window Recipe Taylor AnchoredRound.

(* b is β, s is m·Λ and old is the last z. The round begins at u, and G's solution is g. *)
Lemma round_moves_right b s old : 0 < b <= 1 -> 0 < s <= 1 -> 0 <= old -> 1 <= (1 - old) * (1 + (1 - b) * s) ->
  let u := (1 - b) * old + b * ((1 - b) * s) * (1 - old) in let g := ((1 - b) * old + b * s) / (1 + b * s) in
  old <= u /\ b ^ 3 * s / 2 <= g - u <= s /\ 1 <= (1 - g) * (1 + s).
Proof.
  intros [Hb Hb1] [Hs Hs1] Hold Far u g. assert (0 <= (1 - b) * s <= 1 - b) by nra. assert (0 < 1 - old <= 1) by nra.
  assert (0 < b * s <= 1) by nra. assert (0 <= (1 - b) * s * (1 - old) <= 1 - b) as [Low High] by nra.
  assert (Way : (g - u) * (1 + b * s) = b ^ 2 * s * (1 - (1 - b) * s * (1 - old))) by (unfold u, g; field; lra).
  assert (Rest : (1 - g) * (1 + b * s) = 1 - (1 - b) * old) by (unfold g; field; lra).
  multiply Low by (b ^ 2 * s). multiply High by (b ^ 2 * s). assert (0 < b ^ 3 * s) by sign.
  assert (b ^ 2 * s <= s) by (assert (b ^ 2 <= 1) by nra; nra).
  split; [multiply Far by b; unfold u; lra |]. clearbody u g. split.
  - assert (Half : forall a d e, 0 < a -> 0 < e <= 1 -> a <= d * (1 + e) <= s -> a / 2 <= d <= s).
    { clear. intros. assert (0 < d) by nra. split; nra. }
    apply (Half _ _ (b * s)); lra.
  - multiply_goal (1 + b * s). replace (_ * ((1 - g) * _)) with ((1 - g) * (1 + b * s) * (1 + s)) by ring. rewrite Rest.
    multiply Far by (1 - b). assert (0 <= (1 - b) * (1 - old) * (b * s)) by sign. lra.
Qed.

(* Each lemma takes every hypothesis above it, whichever of them a tactic happens to use. *)
Set Default Proof Using "All".

Section Line.
Variables (order : nat) (m l : R).
Hypothesis l_positive : 0 < l.
Definition towards_1 : Problem := {|
  space := line; X u := 0 <= u <= 1; F u := m * (u - 1); q := S order; L := l;
  DF j u h := match j with O => m * (u - 1) | 1%nat => m * h | _ => 0 end;
  X_convex := interval_convex; L_positive := l_positive |}.
Let P := towards_1.

Lemma towards_1_smooth : @smooth P.
Proof.
  intros u u' _ _ h. clearbody h. split; [reflexivity |]. intros s Hs. split.
  - intros [| [| j]] e _; cbn; [| rewrite Rmult_0_l; apply derivable_pt_lim_const ..].
    apply (derivable_pt_lim_ext (fun s => m * (u - 1) * e + m * h * e * s)); [intros; ring | apply affine_derivative].
  - apply Rle_trans with 0; [| sign]. rewrite line_norm. cbn. replace (_ + -1 * _) with 0 by ring. rewrite Rabs_R0. lra.
Qed.

Lemma pulled_taylor weight centre (u u' : R) : @taylor (pulled P weight centre) u u' = @F (pulled P weight centre) u'.
Proof.
  unfold taylor. change (@q _) with (S order). generalize order. intros n.
  induction n as [| n Lower]; [cbn; lra |]. rewrite <- Lower. cbn -[fact INR]. lra.
Qed.

Hypothesis m_positive : 0 < m.

Lemma towards_1_uniform : @uniformly_monotone P (S (S order)) m.
Proof.
  split; [assumption |]. intros u u' Xu Xu'. replace (S (S order) + 1)%nat with (S order + 2)%nat by lia.
  assert (Small : @norm line (@sub line u u') ^ S order <= 1 ^ S order)
    by (apply power_le; [sign | rewrite line_norm; cbn in *; cases]).
  rewrite pow1 in Small. multiply Small by (m * (u - u') ^ 2). rewrite pow_add, norm_squared. cbn in *. lra.
Qed.

Lemma towards_1_monotone : @monotone P.
Proof. intros u u' _ _. assert (0 <= m * (u - u') ^ 2) by sign. cbn in *. lra. Qed.

(* [next k u g] is where round k ends, if it begins at u and G's solution is g. *)
Variables (scale limit : R) (next : nat -> R -> R -> R).
Definition exactly : Parameters := {| σ := 2 / 3; η := scale; t := 0; D := 1; M := 1; δ := 0;
  low := 1 / S (S order); high := 1 / S (S order); c := 3 / 8; Γ := limit |}.
Let Q := exactly.
Let b := @β P.
Let s k := @Λ P Q k * m.
Definition begins k old := (1 - b k) * old + b k * s (k - 1) * (1 - old).
Definition target k old := ((1 - b k) * old + b k * s k) / (1 + b k * s k).
Fixpoint point k := match k with O => 0 | S j => next k (begins k (point j)) (target k (point j)) end.
Definition run := @Build_Rounds P point (fun k => m * (point k - 1)).
Let G k := pulled P (@α P Q k) (@y P run k).
Let u k := begins k (point (k - 1)).
Let g k := target k (point (k - 1)).

Lemma exactly_admissible : @admissible P 1 0 (1 / S (S order)) (1 / S (S order)) (3 / 8).
Proof.
  assert (Large : 2 <= S (S order)) by (rewrite !S_INR; generalize (pos_INR order); lra).
  unfold admissible, one_step. change (@q P) with (S order). revert Large. generalize (INR (S (S order))). intros n Large.
  replace (1 - _) with 0 by (field; lra). rewrite Rabs_R0.
  assert (0 < 1 / n <= 1 / 2) by (split; [sign | multiply_goal n; field_simplify; lra]). repeat split; nra.
Qed.

Lemma run_bounded : Un_cv (euler (@γ P)) limit -> @bounded P Q run.
Proof. split; [| assumption]. intros u'. rewrite line_norm. cbn. cases. Qed.

Lemma run_solution : @solution_within_D P Q run 1.
Proof.
  split; [split; cbn; [lra |] | rewrite line_norm; cbn; cases]. intros u' _. assert (0 <= m * (u' - 1) ^ 2) by sign. lra.
Qed.

Hypothesis scale_positive : 0 < scale.

Lemma signs_of_round k : (1 <= k)%nat -> 0 < b k <= 1 /\ 0 < s k /\ 0 < @α P Q k /\ @α P Q k * m = b k * s k.
Proof.
  destruct k; [lia | intros _]. assert (0 < @Λ P Q (S k)) by (apply Λ_positive; cbn; lra).
  pose proof (@β_positive P k). pose proof (@β_at_most_1 P k). unfold s, α, b. repeat split; sign.
Qed.

Lemma point_is k : (1 <= k)%nat -> point k = next k (u k) (g k).
Proof. destruct k; [lia |]. unfold u, g. now rewrite Nat.sub_succ, Nat.sub_0_r. Qed.

Variable N : nat.
Hypothesis light : ∀ k ≤ N, s k <= 1.
Definition far_enough k u' g' := b k ^ 3 * s k / 2 <= g' - u' <= s k.
Hypothesis next_between : ∀ k ≤ N, forall u' g', u' < g' -> u' < next k u' g' < g'.

Lemma one_more k : (S k <= N)%nat -> 0 <= point k /\ 1 <= (1 - point k) * (1 + s k) ->
  point k <= u (S k) < g (S k) /\ far_enough (S k) (u (S k)) (g (S k)) /\ 1 <= (1 - g (S k)) * (1 + s (S k)).
Proof.
  intros Hk [Inside Far]. destruct (signs_of_round (S k)) as (Hb & Hs & _); [lia |].
  unfold u, g, begins, target, far_enough. rewrite Nat.sub_succ, Nat.sub_0_r.
  replace (s k) with ((1 - b (S k)) * s (S k)) in * by (unfold s, b; rewrite (Λ_before k); ring).
  generalize (round_moves_right _ _ _ Hb (conj Hs (light (S k) ltac:(lia))) Inside Far). cbv zeta.
  assert (0 < b (S k) ^ 3 * s (S k)) by sign. lra.
Qed.

Lemma stays_far k : (k <= N)%nat -> 0 <= point k /\ 1 <= (1 - point k) * (1 + s k).
Proof.
  induction k; intros Hk; [unfold s; cbn; lra |]. specialize (IHk ltac:(lia)).
  destruct (one_more k Hk IHk) as ([? Ahead] & _ & ?), (signs_of_round (S k)) as (_ & ? & _); [lia |].
  apply (next_between (S k)) in Ahead; [| lia]. rewrite <- point_is in Ahead by lia. split; nra.
Qed.

Lemma in_order : ∀ k ≤ N, (0 <= point (k - 1) <= u k /\ u k < point k < g k /\ g k < 1) /\ far_enough k (u k) (g k).
Proof.
  intros [| k] Hk; [lia |]. pose proof (stays_far k ltac:(lia)) as Before.
  destruct (one_more k ltac:(lia) Before) as ([? Ahead] & ? & ?), (signs_of_round (S k)) as (_ & ? & _); [lia |].
  apply (next_between _ Hk) in Ahead. rewrite <- point_is in Ahead by lia. rewrite Nat.sub_succ, Nat.sub_0_r.
  split; [repeat split; nra | assumption].
Qed.

Lemma guess_is k : @guess P Q run k = u k.
Proof. unfold u, begins, s, b. cbn -[β Λ]. ring. Qed.

Lemma G_is k (x' : R) : (1 <= k)%nat -> @F (G k) x' = (1 + b k * s k) / @α P Q k * (x' - g k).
Proof.
  intros Hk. destruct (signs_of_round k Hk) as ([? _] & ? & ? & Pull). unfold g, target. rewrite <- Pull.
  unfold b. cbn -[β α]. field. sign.
Qed.

Lemma test_is k slack (x' : R) : (1 <= k)%nat -> 0 <= x' <= 1 -> slack = 0 ->
  @passes P Q run k slack x' (m * (x' - 1)) <-> ((1 + b k * s k) * (g k - x')) ^ 2 <= (2 / 3 * (x' - u k)) ^ 2.
Proof.
  intros Hk Inside ->. destruct (signs_of_round k Hk) as ([? _] & ? & ? & Pull).
  replace (_ * (g k - x')) with (- (@α P Q k * @F (G k) x')) by (rewrite G_is by assumption; field; sign).
  replace (@α P Q k * _) with (@α P Q k * (m * (x' - 1)) + x' - @y P run k) by (cbn -[α y]; field; sign).
  unfold passes, accurate. rewrite !norm_squared, guess_is. cbn -[α y β u].
  split; [intros [_ Passes]; specialize (Passes x' Inside) | split; [assumption | intros]]; lra.
Qed.

Lemma run_finished n : (n <= N)%nat ->
  (∀ k ≤ N, forall u' g', u' < g' -> far_enough k u' g' -> (1 + b k * s k) * (g' - next k u' g') <= 2 / 3 * (next k u' g' - u')) ->
  @finished P Q run n.
Proof.
  intros Hn Passes. do 4 (split; [cbn; lra |]). split; [exact towards_1_monotone |]. split; [cbn; lra |].
  intros k Hk. destruct (in_order k) as [? Far], (signs_of_round k) as ([? _] & ? & _); try lia.
  apply test_is; [lia | cbn; lra | unfold τ; cbn [t Q exactly]; ring |]. cbn [z run]. apply power_le; [sign |].
  rewrite point_is by lia. apply Passes; [lia | lra | exact Far].
Qed.

(* In round k, step j goes from e (j − 1) to e j. It is exact, and the next centre is its solution. *)
Definition exact_steps k (e L' : nat -> R) n := e O = u k /\ ∀ j ≤ n, u k <= e (j - 1)%nat < e j /\ e j < g k /\ 0 < L' j <= l /\
  (1 + b k * s k) * (g k - e j) = @α P Q k * L' j / fact (S order) * (e j - e (j - 1)%nat) ^ S (S order).
Definition inner k (e L' : nat -> R) n := @Build_Run (G k) n (e O) (fun j => e (j - 1)%nat) e
  (fun j => fact (S order) / (L' j * (e j - e (j - 1)%nat) ^ S order)).

Lemma inner_is_legal k e L' n : (1 <= k <= N)%nat -> exact_steps k e L' n ->
  @algorithm_1 _ (inner k e L' n) 1 0 (1 / S (S order)) (1 / S (S order)) L' /\ @fitting _ (inner k e L' n) L' /\
  ∀ j ≤ n, @model (G k) 1 (L' j) (e (j - 1)%nat) (e j) = 0.
Proof.
  intros Hk [First Steps]. destruct (in_order k Hk) as [Order _], (signs_of_round k) as (_ & _ & Hα & _); [lia |].
  assert (Length : ∀ j ≤ n, @norm (@space (G k)) (@sub (@space (G k)) (e j) (e (j - 1)%nat)) = e j - e (j - 1)%nat)
    by (intros j Hj; specialize (Steps j Hj); rewrite line_norm; cbn; cases).
  assert (Value : ∀ j ≤ n, @F (G k) (e j) = - (L' j / fact (S order) * (e j - e (j - 1)%nat) ^ S (S order))).
  { intros j Hj. destruct (Steps j Hj) as (_ & _ & _ & Equation). rewrite G_is by lia. cbn [V space G pulled P towards_1 line].
    transitivity (- ((1 + b k * s k) * (g k - e j)) / @α P Q k); [| rewrite Equation]; field; sign. }
  assert (Model : ∀ j ≤ n, @model (G k) 1 (L' j) (e (j - 1)%nat) (e j) = 0).
  { intros j Hj. unfold model, G. rewrite pulled_taylor. fold (G k). rewrite (Value j Hj), (Length j Hj). cbn -[fact INR]. lra. }
  split; [| split; [| exact Model]].
  - split; [cbn; lra |]. split; [right; split; [reflexivity |] |]; intros j Hj; cbn [T inner] in Hj;
    destruct (Steps j Hj) as (? & ? & ? & _); unfold r; cbn [v x λ inner].
    + rewrite Nat.sub_succ, Nat.sub_0_r, (Value j Hj). split; [cbn; lra |]. intros u' _. apply Rle_trans with 0; [| sign].
      rewrite line_norm, <- Rabs_R0. right. f_equal. cbn -[fact INR]. field. sign.
    + rewrite (Length j Hj). split; [split; [cbn; lra |] | split; [sign |]].
      * intros u' _. rewrite (Model j Hj). cbn -[fact INR norm pow]. lra.
      * rewrite (@factorial_of_p (G k)). change (@q (G k)) with (S order). split; right; field; sign.
  - intros j Hj. destruct (Steps j Hj) as (_ & _ & Small & _). split; [exact Small |]. unfold G. rewrite pulled_taylor.
    apply Rle_trans with 0; [| unfold remainder; sign]. rewrite line_norm, <- Rabs_R0. right. f_equal. cbn -[α y]. ring.
Qed.

Lemma run_is_real n steps e L' : (n <= N)%nat -> (1 <= steps)%nat ->
  (∀ k ≤ N, exact_steps k (e k) (L' k) steps /\ point k = e k steps) -> @really_run P Q run n steps L'.
Proof.
  intros Hn Some Rounds. split; [exact towards_1_smooth |]. intros k Hk. destruct (in_order k) as [Order _]; [lia |].
  split; [cbn; lra |]. destruct (Rounds k) as [Steps End]; [lia |].
  destruct (inner_is_legal k _ _ _ ltac:(lia) Steps) as (Legal & Fits & Model). exists (inner k (e k) (L' k) steps).
  split; [reflexivity |]. split; [rewrite guess_is; apply Steps |]. do 3 (split; [assumption |]).
  cbn [z w run v inner M Q exactly]. fold (G k). rewrite End, Model by lia. cbn. ring.
Qed.

Lemma run_lasts n failing (e L' : nat -> nat -> R) : (n <= N)%nat ->
  (∀ k ≤ N, exact_steps k (e k) (L' k) failing /\ ∀ j ≤ failing, e k j - u k <= g k - e k j) ->
  @lasting P Q run n (fun _ => failing).
Proof.
  intros Hn Rounds. split; [exact exactly_admissible |]. intros k Hk. fold (G k).
  destruct (in_order k) as [Order _], (signs_of_round k) as ([? _] & ? & _), (Rounds k) as [Steps Short]; try lia. split.
  { exists (g k). split; [cbn -[g]; lra |]. intros u' _. rewrite G_is by lia. cbn -[α g b s]. lra. }
  destruct (inner_is_legal k _ _ _ ltac:(lia) Steps) as (Legal & Fits & Model), Steps as [First Steps].
  exists (inner k (e k) (L' k) failing), (L' k). split; [reflexivity |]. split.
  { cbn [x0 inner]. rewrite guess_is, First. split; [cbn -[u]; lra |]. intros u' _. rewrite !line_norm. cbn -[u]. cases. }
  do 2 (split; [assumption |]). intros j Hj. cbn [x v inner M Q exactly]. rewrite (Model j Hj).
  replace (sub _ _) with (m * (e k j - 1) : @V (@space P)) by (cbn; ring). destruct (Steps j Hj) as (? & ? & _).
  specialize (Short j Hj). rewrite test_is by (lia || lra). intros Passes. apply power_le_inverse in Passes; [| lia | lra].
  assert (0 <= b k * s k * (g k - e k j)) by sign. lra.
Qed.
End Line.
