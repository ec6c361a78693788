(* The examples. Each is a run of AnchoredRun.v, with one step in every round or with two. *)
From Coq Require Import ZArith.
From Perseus Require Import Applying AnchoredRun AnchoredDescent AnchoredRound AnchoredRate AnchoredRestart.

(* The exact step from u, by the intermediate value theorem. *)
Lemma crossing (n : nat) K u g : { x' | 0 < K -> u < g -> u < x' < g /\ g - x' = K * (x' - u) ^ S n }.
Proof.
  destruct (Rlt_dec 0 K), (Rlt_dec u g); try (exists 0; tauto). assert (0 < K * (g - u) ^ S n) by sign.
  destruct (IVT (fun h => K * h ^ S n + h - (g - u)) 0 (g - u)) as (h & Between & Root); [reg | lra | cbn; lra | lra |].
  exists (u + h). intros _ _. replace (u + h - u) with h by ring.
  destruct Between as [[? | <-] _]; [assert (0 < K * h ^ S n) by sign | cbn in Root]; lra.
Qed.

Lemma next_number y' : 0 <= y' -> exists n : nat, y' < n <= y' + 1.
Proof.
  intros Hy. destruct (archimed y') as [Above Near]. exists (Z.to_nat (up y')).
  rewrite INR_IZR_INZ, Z2Nat.id by (apply le_IZR; lra). lra.
Qed.

Section Order.
Variables (order : nat) (limit : R).
Let half : 0 < 1 / 2. Proof. lra. Qed.
Let P m := towards_1 order m (1 / 2) half.
Let Q scale := exactly order scale limit.
Let weight scale := @Λ (P 1) (Q scale).
Hypothesis Limit : Un_cv (euler (@γ (P 1))) limit.

Definition all_hypotheses (P : Problem) (Q : Parameters) (A : Rounds) N := bounded /\
  forall n, (n <= N)%nat -> advances n /\ finished n /\ lasting n (fun _ => O).

Lemma weight_between scale k N : 0 < scale -> (1 <= k <= N)%nat -> 0 < weight scale k <= weight scale N.
Proof.
  intros Hscale Hk. split; [destruct k; [lia | apply Λ_positive; cbn; lra] |].
  apply Rge_le, growing_prop; [apply Λ_grows; cbn; lra | lia].
Qed.

(* If the weights are light, the first step of every round passes. *)
Lemma one_step_rounds m scale N : 0 < m -> 0 < scale -> weight scale N * m <= 1 -> weight scale N ^ 2 * m <= 1 ->
  exists A : @Rounds (P m), all_hypotheses (P m) (Q scale) A N /\ @solution_within_D (P m) (Q scale) A 1.
Proof.
  intros Hm Hscale Light Lighter. pose (pull k := 1 + @β (P m) k * (weight scale k * m)).
  pose (K k := @α (P m) (Q scale) k * (1 / 2) / fact (S order)).
  pose (next k u g := proj1_sig (crossing (S order) (K k / pull k) u g)).
  pose proof (signs_of_round order m _ half Hm scale limit next Hscale) as Signs.
  assert (Step : ∀ k ≤ N, forall u g, u < g -> u < next k u g < g /\ pull k * (g - next k u g) = K k * (next k u g - u) ^ S (S order)).
  { intros k Hk u g Ahead. destruct (Signs k) as ([? _] & ? & ? & _); [lia |].
    assert (0 < pull k) by (unfold pull; sign). unfold next. destruct (crossing _ _ u g) as [x' Crosses]. cbn [proj1_sig].
    destruct Crosses as [? ->]; [unfold K; sign | lra | split; [assumption | field; sign]]. }
  assert (Between : ∀ k ≤ N, forall u g, u < g -> u < next k u g < g) by (intros; now apply Step).
  assert (Small : ∀ k ≤ N, weight scale k * m <= 1) by (intros k Hk; generalize (weight_between scale k N Hscale Hk); nra).
  exists (run order m _ half scale limit next). split; [| now apply run_solution]. split; [now apply run_bounded |].
  pose (e k (j : nat) := let old := point order m _ half scale limit next (k - 1) in
    match j with O => begins order m _ half scale limit k old | _ => point order m _ half scale limit next k end).
  intros n Hn. split; [| split].
  - apply run_is_real with (N := N) (e := e); auto. intros k Hk. split; [split; [reflexivity |] | reflexivity].
    intros j Hj. replace j with 1%nat by lia. cbn [e Nat.sub L P towards_1].
    destruct (in_order order m _ half Hm scale limit next Hscale N Small Between k Hk) as [Order _].
    repeat split; try lra. rewrite (point_is order m _ half Hm scale limit next Hscale k) by lia. apply Step; [exact Hk | lra].
  - apply run_finished with (N := N); auto. intros k Hk u g Ahead [_ Near]. destruct (Step k Hk u g Ahead) as [Inside Equation].
    eapply Rle_trans; [right; exact Equation |]. set (h := next k u g - u) in *.
    change (g - u <= weight scale k * m) in Near. specialize (Small k Hk). destruct (weight_between scale k N Hscale Hk).
    destruct (Signs k) as ([? ?] & _ & ? & _); [lia |].
    assert (0 < h <= weight scale k * m) by (unfold h; lra). assert (1 <= fact (S order)) by apply (le_INR 1), lt_O_fact.
    assert (HK : K k <= weight scale k / 2).
    { multiply_goal (fact (S order)). unfold K, α. change (Λ k) with (weight scale k). field_simplify; [fold (P m) in *; nra | sign]. }
    assert (Power : h ^ order <= 1) by (rewrite <- (pow1 order); apply power_le; lra).
    assert (weight scale k ^ 2 * m <= weight scale N ^ 2 * m) by (apply Rmult_le_compat_r, power_le; lra).
    assert (Short : K k * h <= 1 / 2) by nra. multiply Short by h. assert (0 < K k) by (unfold K; sign).
    multiply Power by (h * K k * h).
    cbn [pow]. lra.
  - apply run_lasts with (N := N) (e := e) (L' := fun _ _ => 0); auto. intros k Hk. repeat split; lia.
Qed.

Lemma gentle_run N : exists m (A : @Rounds (P m)), all_hypotheses (P m) (Q 1) A N.
Proof.
  assert (0 <= weight 1 N) by (apply Λ_nonnegative; cbn; lra). exists (/ (1 + weight 1 N) ^ 2).
  destruct (one_step_rounds (/ (1 + weight 1 N) ^ 2) 1 N) as (A & Run & _); [sign | lra | | | eauto];
  (multiply_goal ((1 + weight 1 N) ^ 2); field_simplify; nra).
Qed.

(* With μ = 1, round N + 1 is the first that is [halving]. *)
Lemma one_restart N : exists scale (A : @Rounds (P 1)),
  (all_hypotheses (P 1) (Q scale) A (S N) /\ @solution_within_D (P 1) (Q scale) A 1) /\
  @halving (P 1) (Q scale) 1 (S N) /\ ~ @halving (P 1) (Q scale) 1 N.
Proof.
  pose proof (rising_positive _ (@γ_at_least_1 (P 1)) N). pose (scale := 1 / 2 / fact (S (S order)) / rising (@γ (P 1)) N).
  assert (Last : weight scale (S N) = 1).
  { unfold weight. rewrite Λ_value. cbn [Λ η D L q Q P exactly towards_1]. rewrite pow1. unfold scale. field. sign. }
  destruct (one_step_rounds 1 scale (S N)) as (A & Run); [lra | unfold scale; sign | rewrite Last; lra .. |].
  exists scale, A. split; [exact Run |]. unfold halving, weight in *. cbn [t D Q exactly].
  rewrite (Λ_before N), Last, pow1. generalize (@β_positive (P 1) N). lra.
Qed.

(* Every step goes half of the way to G's solution, with an L' of its own. L is above them all. *)
Lemma two_step_rounds N : exists (P : Problem) (Q : Parameters) (A : Rounds) L',
  q = S order /\ really_run N 2 L' /\ finished (N - 1) /\ bounded /\ lasting N (fun _ => 1%nat).
Proof.
  pose (b := @β (P 1)). pose (rise k := rising (@γ (P 1)) (k - 1)). pose (m := / rise N).
  assert (Rises : forall k, 0 < rise k) by (intros; apply rising_positive, γ_at_least_1). assert (Hm : 0 < m) by (unfold m; sign).
  pose (needed k := 2 * fact (S order) / (b k * rise k) / (b k ^ 3 * (rise k * m) / 8) ^ S order).
  assert (Needs : ∀ k ≤ N, 0 <= needed k).
  { intros [| k] Hk; [lia |]. pose proof (@β_positive (P 1) k). unfold needed, b. sign. }
  pose (l := 1 + sum needed N). assert (Hl : 0 < l) by (generalize (sum_nonnegative _ _ Needs); unfold l; lra).
  pose (scale := l / fact (S (S order))). assert (Hscale : 0 < scale) by (unfold scale; sign).
  pose (P' := towards_1 order m l Hl). pose (next (k : nat) u g := g - (g - u) / 4).
  assert (Weight : forall k, (1 <= k)%nat -> @Λ P' (Q scale) k = rise k).
  { intros [| k] Hk; [lia |]. unfold rise. rewrite Λ_value, Nat.sub_succ, Nat.sub_0_r. change (@γ P') with (@γ (P 1)).
    cbn [Λ η D L q Q P' exactly towards_1]. rewrite pow1. unfold scale. field. sign. }
  assert (Small : ∀ k ≤ N, @Λ P' (Q scale) k * m <= 1).
  { intros k Hk. apply Rle_trans with (@Λ P' (Q scale) N * m); [| rewrite Weight by lia; right; unfold m; field; sign].
    apply Rmult_le_compat_r, Rge_le, growing_prop; [lra | apply Λ_grows; cbn; lra | lia]. }
  assert (Between : ∀ k ≤ N, forall u g, u < g -> u < next k u g < g) by (unfold next; intros; lra).
  pose proof (signs_of_round order m l Hl Hm scale limit next Hscale) as Signs.
  pose (old k := point order m l Hl scale limit next (k - 1)).
  pose (u k := begins order m l Hl scale limit k (old k)). pose (g k := target order m l Hl scale limit k (old k)).
  pose (way k j := (g k - u k) / 2 ^ j). pose (e k (j : nat) := g k - way k j).
  pose (L' k j := (1 + b k * (rise k * m)) * fact (S order) / (b k * rise k) / way k j ^ S order).
  assert (Steps : ∀ k ≤ N, forall n, (n <= 2)%nat -> exact_steps order m l Hl scale limit next k (e k) (L' k) n).
  { intros k Hk n Hn. destruct (in_order order m l Hl Hm scale limit next Hscale N Small Between k Hk) as [Order [Far _]].
    destruct (Signs k) as ([? ?] & _); [lia |].
    specialize (Small k Hk). unfold exact_steps, α. revert Order Far Small. fold (old k) (u k) (g k) P' (Q scale).
    change (@β P') with b. assert (0 < b k <= 1) as [? ?] by now split.
    rewrite Weight by lia. intros Order Far Small. pose proof (Rises k). split; [unfold e, way; cbn; lra |]. intros j Hj.
    assert (Way : u k <= e k (j - 1)%nat /\ e k j - e k (j - 1)%nat = way k j /\ b k ^ 3 * (rise k * m) / 8 <= way k j)
      by (assert (j = 1 \/ j = 2)%nat as [-> | ->] by lia; unfold e, way; cbn [Nat.sub pow] in *; lra).
    destruct Way as (? & Way & Long). assert (0 < b k ^ 3 * (rise k * m) / 8) by sign. assert (0 < way k j) by lra.
    split; [lra |]. split; [unfold e; lra |]. split; [split; [unfold L'; sign |] |].
    - apply Rle_trans with (needed k); [| generalize (term_le_sum _ _ Needs k Hk); unfold l; lra].
      apply Rmult_le_compat; [sign | left; sign | | apply Rinv_le_contravar, power_le; sign].
      apply Rmult_le_compat_r, Rmult_le_compat_r; [left; sign | sign | nra].
    - rewrite Way. unfold e, L'. cbn [pow]. field. sign. }
  exists P', (Q scale), (run order m l Hl scale limit next), L'. split; [reflexivity |]. split; [| split; [| split]].
  - apply run_is_real with (N := N) (e := e); auto. intros k Hk. split; [auto |].
    rewrite (point_is order m l Hl Hm scale limit next Hscale k) by lia. unfold e, way. fold (old k) (u k) (g k). unfold next. field.
  - apply run_finished with (N := N); auto; [lia |]. intros k Hk u' g' Ahead _. specialize (Small k Hk).
    destruct (Signs k) as (Hb & Hs & _); [lia |].
    change (0 < @Λ P' (Q scale) k * m) in Hs. change (0 < @β P' k <= 1) in Hb.
    fold P' (Q scale). assert (@β P' k * (@Λ P' (Q scale) k * m) <= 1) by nra. unfold next. nra.
  - now apply run_bounded.
  - apply run_lasts with (N := N) (e := e) (L' := L'); auto. intros k Hk. split; [auto |]. intros j Hj.
    replace j with 1%nat by lia. fold (old k) (u k) (g k). unfold e, way. lra.
Qed.
End Order.

Lemma anchor_in_set {P : Problem} {Q : Parameters} {A : Rounds} N : finished N -> X (z 0).
Proof. now intros (_ & _ & _ & _ & _ & X0 & _). Qed.

Ltac with_Γ order := destruct (gamma_exists_holds (towards_1 order 1 1 Rlt_0_1)) as [limit Limit].

Theorem pulled_smooth_example_holds : pulled_smooth_example.
Proof.
  intros order. pose (P := towards_1 order 1 1 Rlt_0_1). exists P. split; [reflexivity |]. exists 1, 0.
  assert (High : (2 <= S (@q P))%nat) by (cbn; lia). pose proof (towards_1_smooth order 1 1 Rlt_0_1) as Smooth.
  exact (conj High (conj Smooth (pulled_smooth_holds P 1 0 High Smooth))).
Qed.

Theorem gamma_exists_example_holds : gamma_exists_example.
Proof.
  intros order. exists {| space := line; X u := 0 <= u <= 1; F u := 0; DF j u h := 0; q := order; L := 1;
    X_convex := interval_convex; L_positive := Rlt_0_1 |}. split; [reflexivity | apply gamma_exists_holds].
Qed.

Theorem anchored_descent_example_holds : anchored_descent_example.
Proof.
  intros order N. with_Γ order. destruct (gentle_run order limit Limit N) as (m & A & _ & Run).
  destruct (Run N (le_n N)) as (Moves & Finished & _).
  applying anchored_descent_holds; [now refine (conj _ (conj _ Moves)) | exact Finished | exact (anchor_in_set _ Finished)].
Qed.

Theorem anchored_count_example_holds : anchored_count_example.
Proof.
  intros order N. with_Γ order. destruct (two_step_rounds order limit Limit N) as (P & Q & A & L' & ? & Real & ? & ? & Lasting).
  applying anchored_count_holds; [| | | exact Lasting]; eauto 6.
Qed.

Theorem anchored_round_rate_example_holds : anchored_round_rate_example.
Proof.
  intros order N. with_Γ order. destruct (gentle_run order limit Limit (S N)) as (m & A & Bounded & Run).
  destruct (Run _ (le_n _)) as (Moves & Finished & _).
  applying anchored_round_rate_holds; [now refine (conj _ (conj _ Moves)) | lia | exact Finished | exact Bounded | exact (anchor_in_set _ Finished)].
Qed.

Lemma start_nonnegative {P : Problem} {Q : Parameters} : 0 < c -> 0 <= start.
Proof. intros Hc. pose proof (hard_cost_positive Hc). unfold start, round_cost. sign. Qed.

Theorem anchored_rate_example_holds : anchored_rate_example.
Proof.
  intros order late. with_Γ order. pose (P := towards_1 order 1 1 Rlt_0_1). pose (Q := exactly order 1 limit).
  pose proof (@start_nonnegative P Q ltac:(cbn; lra)). destruct (next_number (late + @start P Q)) as [N Late]; [sign |].
  destruct (gentle_run order limit Limit (N + 1)) as (m & A & Bounded & Run).
  destruct (Run N) as (Moves & Finished & _), (Run _ (le_n _)) as (_ & _ & Lasting); [lia |]. pose proof (pos_INR late).
  applying anchored_rate_holds; [| exact Finished | exact Bounded | exact Lasting | | exact (anchor_in_set _ Finished)].
  - instantiate (1 := N). change (@start _ _) with (@start P Q). split; [reflexivity |]. split; [lra | exact Moves].
  - change (@start _ _) with (@start P Q). cbv beta. rewrite sum_constant, plus_INR. cbn [INR]. lra.
Qed.

Theorem anchored_restart_example_holds : anchored_restart_example.
Proof.
  intros order N. with_Γ order. destruct (one_restart order limit Limit N) as (scale & A & [[_ Run] Solution] & Halving & _).
  destruct (Run _ (le_n _)) as (Moves & Finished & _).
  applying anchored_restart_holds;
  [now refine (conj _ (conj _ Moves)) | exact Finished | apply towards_1_uniform, Rlt_0_1 | exact Solution | exact Halving].
Qed.

Theorem anchored_restart_count_example_holds : anchored_restart_count_example.
Proof.
  intros order N. with_Γ order. destruct (one_restart order limit Limit N) as (scale & A & [[_ Run] Solution] & _ & Early).
  destruct (Run N) as (_ & Finished & _), (Run _ (le_n _)) as (Moves & _ & Lasting); [lia |]. rewrite <- (Nat.add_1_r N) in Lasting.
  applying anchored_restart_count_holds;
  [now refine (conj _ (conj _ Moves)) | exact Finished | exact Limit | exact Lasting | exact Rlt_0_1 | exact Solution | exact Early].
Qed.
