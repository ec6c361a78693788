(* The damped method: a potential pays for the long steps, so the damping costs only a share of the progress. *)
From Perseus Require Export Geometry DampedStatements.
From Perseus Require Import Earned Gamma Taylor Weights Window.
Export Damped.

Lemma bernoulli y (n : nat) : 0 <= y -> 1 + n * (y - 1) <= y ^ n.
Proof.
  intros Hy. induction n; [simpl; lra |]. rewrite S_INR. cbn [pow]. multiply IHn by y.
  assert (0 <= n * (y - 1) ^ 2) by sign. lra.
Qed.

Section Steps.
Context {P : Problem} {A : Run} {Q : Choices}.

Lemma first_positive : weighted 1 -> 0 < first.
Proof. intros [Capped _]. unfold cap in Capped. cbn [Nat.sub b] in Capped. rewrite pow1 in Capped. lra. Qed.

Hypothesis Hfirst : 0 < first.

Definition on_schedule k := 1 <= b k /\ (b k - 1) * cap k <= sum λ k <= p * (b k - 1) * cap k.

Lemma advance k : 1 <= b k -> weighted (S k) ->
  exists d, 0 < d /\ p * d <= 1 /\ b (S k) = b k + d /\ λ (S k) = p * d * cap k.
Proof.
  intros Hb [[? Capped] _]. rewrite Nat.sub_succ, Nat.sub_0_r in Capped. assert (0 < cap k) by (unfold cap; sign).
  exists (λ (S k) / (p * cap k)). split; [sign |]. split; [| split; [reflexivity | field; sign]].
  multiply Capped by (/ cap k). rearrange Capped.
Qed.

Lemma stays_on_schedule k : on_schedule k -> weighted (S k) -> on_schedule (S k).
Proof.
  intros (Hb & Low & High) Weighted. destruct (advance k Hb Weighted) as (d & Hd & Full & Next & Weight).
  unfold on_schedule, cap in *. cbn [sum]. rewrite Next, Weight. split; [lra |]. split.
  - enough (Rises : (b k + d - 1) * (b k + d) ^ q <= (b k - 1 + p * d) * b k ^ q) by (multiply Rises by first; lra).
    pose proof (bernoulli (b k / (b k + d)) q ltac:(sign)) as Power. rewrite power_quotient in Power.
    assert (0 <= b k - 1) by lra. multiply Power by ((b k - 1 + p * d) * (b k + d) ^ q).
    assert (Room : 0 <= 1 + d - p * d) by lra. multiply Room by (q * d * (b k + d) ^ q / (b k + d)).
    apply Rle_trans with ((b k + d - 1) * (b k + d) ^ q + q * d * (b k + d) ^ q / (b k + d) * (1 + d - p * d)); [lra |].
    rewrite S_INR in *. rearrange Power.
  - assert (Grows : b k ^ q <= (b k + d) ^ q) by (apply power_le; lra). assert (0 <= b k + d - 1) by lra.
    multiply Grows by (p * (b k + d - 1) * first). lra.
Qed.

Lemma share_fits k : on_schedule k -> weighted (S k) -> let t := share (S k) in
  0 < sum λ (S k) /\ 0 < t <= 1 /\ (1 - t) * b (S k) <= b k - t /\ b k <= b (S k) <= b k + 1.
Proof.
  intros (Hb & Low & High) Weighted t. destruct (advance k Hb Weighted) as (d & Hd & Full & Next & Weight).
  assert (0 < cap k) by (unfold cap; sign). pose proof order_at_least_1. assert (0 <= b k - 1) by lra.
  assert (0 <= (b k - 1) * cap k) by sign. assert (0 < λ (S k)) by apply Weighted.
  assert (Total : 0 < sum λ (S k)) by (cbn [sum]; lra).
  assert (Share : t * sum λ (S k) = λ (S k) * b k) by (unfold t, share; rewrite Nat.sub_succ, Nat.sub_0_r; field; lra).
  split; [exact Total |]. split; [split; [unfold t, share; rewrite Nat.sub_succ, Nat.sub_0_r; sign |] |].
  { multiply_goal (sum λ (S k)). multiply Full by ((b k - 1) * cap k). cbn [sum] in *. rewrite Weight in *. lra. }
  rewrite Next. split; [| nra]. multiply_goal (sum λ (S k)).
  replace (_ * ((1 - t) * _)) with ((sum λ (S k) - t * sum λ (S k)) * (b k + d)) by ring.
  replace (_ * (b k - t)) with (sum λ (S k) * b k - t * sum λ (S k)) by ring. rewrite Share. cbn [sum]. rewrite Weight.
  multiply High by d. assert (0 <= p * d * ((b k - 1) * cap k) * (b k - 1 + d)) by sign. lra.
Qed.

Definition nearly_normal y g' ε := X y /\ forall u, X u -> ⟨F y - g', y - u⟩ <= ε.
(* A mean of such pairs is still monotone against each of them, up to ε. *)
Definition nearly_monotone k ε := X (z k) /\ 0 <= ε /\
  forall y g' ε', nearly_normal y g' ε' -> 0 <= ⟨g' - w k, y - z k⟩ + ε + ε'.
Definition potential k ε := ‖sum λ k · w k + z k - x0‖ ^ 2 - ‖z k - x0‖ ^ 2 + 2 * sum λ k * b k * ε.
Definition travelled k := (b (k - 1) * ‖x k - guess k‖) ^ 2.

Hypothesis Monotone : monotone.

Lemma pairs_monotone y g' ε y' g'' ε' : nearly_normal y g' ε -> nearly_normal y' g'' ε' -> 0 <= ⟨g'' - g', y' - y⟩ + ε + ε'.
Proof. intros [Xy Normal] [Xy' Normal']. generalize (Monotone _ _ Xy Xy') (Normal _ Xy') (Normal' _ Xy). expand. lra. Qed.

Lemma potential_identity k : 0 < λ (S k) -> 0 < sum λ (S k) -> 0 < b k ->
  potential (S k) 0 - potential k 0 = b k ^ 2 * ‖λ (S k) · (g (S k) + pull (S k))‖ ^ 2 - travelled (S k)
  - 2 * share (S k) * sum λ k * b k * ⟨g (S k) - w k, x (S k) - z k⟩.
Proof.
  intros. unfold potential, travelled, pull, guess. cbn [z w]. unfold share. rewrite Nat.sub_succ, Nat.sub_0_r, Rpow_mult_distr.
  cbn [sum] in *. generalize (z k) (w k) (x (S k)) (g (S k)) x0. intros. expand. field. sign.
Qed.

Lemma one_step k ε : on_schedule k -> nearly_monotone k ε -> weighted (S k) -> accurate (S k) ->
  exists ε', nearly_monotone (S k) ε' /\ potential (S k) ε' + (1 - σ ^ 2) * travelled (S k) <= potential k ε.
Proof.
  intros Schedule (Xz & Hε & Old) Weighted [Xx Accurate]. assert (Hλ : 0 < λ (S k)) by apply Weighted.
  destruct (share_fits k Schedule Weighted) as (Total & [Ht Ht1] & Slow & Hb'), Schedule as [Hb _].
  pose proof (potential_identity k Hλ Total ltac:(lra)) as Identity.
  set (error := ‖λ (S k) · _‖ ^ 2) in *. pose (e := (σ ^ 2 * ‖x (S k) - guess (S k)‖ ^ 2 - error) / (4 * λ (S k))).
  assert (Paid : error + 4 * λ (S k) * e = σ ^ 2 * ‖x (S k) - guess (S k)‖ ^ 2) by (unfold e; field; sign).
  assert (New : nearly_normal (x (S k)) (g (S k)) e).
  { split; [exact Xx |]. intros u Xu. specialize (Accurate u Xu). multiply_goal (4 * λ (S k)). lra. }
  clearbody e error. assert (He : 0 <= e) by (generalize (proj2 New _ Xx); expand; lra).
  pose proof (Old _ _ _ New) as Turn. pose (turn := ⟨g (S k) - w k, x (S k) - z k⟩). fold turn in Turn, Identity.
  assert (Share : share (S k) * sum λ (S k) = λ (S k) * b k) by (unfold share; rewrite Nat.sub_succ, Nat.sub_0_r; field; lra).
  assert (0 <= 1 - share (S k)) by lra.
  exists ((1 - share (S k)) ^ 2 * ε + share (S k) ^ 2 * e + share (S k) * (1 - share (S k)) * (turn + ε + e)). split.
  - split; [apply X_convex; (assumption || lra) |]. split; [sign |]. intros y g' ε' Pair.
    pose proof (Old _ _ _ Pair) as Before. multiply Before by (1 - share (S k)).
    pose proof (pairs_monotone _ _ _ _ _ _ New Pair) as Now. multiply Now by (share (S k)).
    revert Before Now. unfold turn. cbn [z w]. generalize (z k) (w k) (x (S k)) (g (S k)) (share (S k)). intros ? ? ? ? ?.
    expand. lra.
  - unfold potential, travelled in *. rewrite Nat.sub_succ, Nat.sub_0_r in *. clearbody turn.
    set (t := share (S k)) in *. set (Λ := sum λ (S k)) in *.
    assert (Before : sum λ k * b k = Λ * (b k - t)) by (unfold Λ in *; cbn [sum] in *; lra).
    assert (Room : 0 <= b k - t - (1 - t) * b (S k)) by lra. multiply Room by (Λ * (t * (turn + ε + e) + (1 - t) * ε)).
    assert (Twice : t * (b (S k) - 1) <= b k) by nra. multiply Twice by (t * Λ * e).
    apply (f_equal (Rmult (b k ^ 2))) in Paid. apply (f_equal (Rmult (b k * e))) in Share.
    pose proof (f_equal (Rmult (t * turn + ε)) Before). lra.
Qed.

Lemma all_steps N : X x0 -> (∀ k ≤ N, weighted k /\ accurate k) -> (forall k, (k <= N)%nat -> on_schedule k) /\
  exists ε, nearly_monotone N ε /\ potential N ε + (1 - σ ^ 2) * sum travelled N <= 0.
Proof.
  intros X0. induction N; intros Legal.
  - split; [intros [| k] ?; [unfold on_schedule; cbn [b sum]; lra | lia] |]. exists 0.
    split; [| unfold potential; cbn [sum z]; expand; lra]. split; [exact X0 |]. split; [lra |].
    intros y g' ε'. apply pairs_monotone. split; [exact X0 |]. intros. cbn [z w]. expand. lra.
  - destruct IHN as (Schedule & ε & Old & Before); [intros; apply Legal; lia |].
    destruct (Legal (S N)) as [Weighted Accurate]; [lia |]. pose proof (Schedule N (le_n N)) as Last. split.
    + intros k Hk. destruct (Nat.eq_dec k (S N)) as [-> |]; [now apply stays_on_schedule | apply Schedule; lia].
    + destruct (one_step N ε Last Old Weighted Accurate) as (ε' & New & After). exists ε'. split; [exact New | cbn [sum]; lra].
Qed.

Lemma potential_floor k ε u : 0 <= sum λ k -> 1 <= b k -> nearly_monotone k ε -> X u ->
  2 * sum λ k * ⟨F u, z k - u⟩ - ‖u - x0‖ ^ 2 <= potential k ε.
Proof.
  intros Total Hb (_ & Hε & Mean) Xu. multiply Hb by (sum λ k * ε).
  assert (Exact : nearly_normal u (F u) 0) by (split; [exact Xu | intros; expand; lra]).
  apply Mean in Exact. multiply Exact by (sum λ k). unfold potential.
  generalize Exact (dot_nonnegative (sum λ k · w k + u - x0)). expand. lra.
Qed.

Definition cautious D := peak * first * L * (D * √p) ^ q <= a * fact p * √((1 - σ ^ 2) * T) ^ q.

(* A full step advances b by 1/p. What a damped step loses is charged to its length. *)
Lemma damping_costs_travel k D : 0 < a -> 0 < D -> 0 <= 1 - σ ^ 2 -> cautious D -> 1 <= b k -> weighted (S k) ->
  1 - (1 - σ ^ 2) * T / (p * D ^ 2) * travelled (S k) <= p * (b (S k) - b k).
Proof.
  intros Ha HD Hσ Cautious Hb Weighted. destruct (advance k Hb Weighted) as (d & Hd & _ & -> & Weight).
  destruct Weighted as [_ Choice]. unfold travelled, strain in *. rewrite Nat.sub_succ, Nat.sub_0_r in *.
  pose proof (norm_nonnegative (x (S k) - guess (S k))). set (length := ‖x (S k) - guess (S k)‖) in *.
  pose (y := √((1 - σ ^ 2) * T) * (b k * length) / (D * √p)). assert (Hy : 0 <= y) by (unfold y; sign).
  replace (_ / _ * (b k * length) ^ 2) with (y ^ 2)
    by (unfold y; rewrite power_quotient, !Rpow_mult_distr, !pow2_sqrt by sign; field; sign).
  assert (0 < cap k) by (unfold cap; sign). destruct Choice as [Full | Long]; [assert (p * d = 1) by nra; nra |].
  assert (Peak : peak <= p * d * y ^ q).
  { multiply Long by (fact p * √((1 - σ ^ 2) * T) ^ q). unfold cautious in Cautious.
    assert (Both : peak * first * L * (D * √p) ^ q <= fact p * √((1 - σ ^ 2) * T) ^ q * (λ (S k) * L * length ^ q / fact p)) by lra.
    multiply Both by (/ (first * L * (D * √p) ^ q)). rewrite Weight in Both. unfold y, cap in *.
    rewrite power_quotient, (Rpow_mult_distr _ (_ * length)), (Rpow_mult_distr _ length). rearrange Both. }
  pose proof (below_peak 1 y ltac:(lra) Hy) as Below. rewrite !pow1 in Below. pose proof peak_positive.
  assert (0 < p * d) by sign. assert (0 < y ^ q) by nra. multiply_goal (y ^ q). lra.
Qed.
End Steps.

Lemma damped_gap : forall (P : Problem) (A : Run) (Q : Choices) D u,
  (1 <= T)%nat -> 0 < a -> 0 <= σ <= 1 -> 0 < D -> cautious D -> monotone -> X x0 ->
  (∀ k ≤ T, weighted k /\ accurate k) -> X u -> ‖u - x0‖ <= D ->
  X (z T) /\ ⟨F u, z T - u⟩ <= D ^ 2 * (p / T) ^ p / (2 * first).
Proof.
  intros P A Q D u HT Ha Hσ HD Cautious Monotone X0 Legal Xu Near.
  pose proof (first_positive (proj1 (Legal 1%nat ltac:(lia)))) as Hfirst. assert (0 <= 1 - σ ^ 2) by nra.
  destruct (all_steps Hfirst Monotone T X0 Legal) as (Schedule & ε & Mean & Falls). split; [apply Mean |].
  assert (Total : 0 < sum λ T) by (apply sum_positive; [exact HT | apply Legal]).
  assert (Progress : forall N, (N <= T)%nat -> N - (1 - σ ^ 2) * T / (p * D ^ 2) * sum travelled N <= p * (b N - 1)).
  { induction N; intros HN; [cbn [b sum]; change (INR 0) with 0; lra |]. rewrite (S_INR N). cbn [sum].
    generalize (IHN ltac:(lia)) (damping_costs_travel Hfirst N D Ha HD H Cautious (proj1 (Schedule N ltac:(lia)))
                                   (proj1 (Legal (S N) ltac:(lia)))). lra. }
  specialize (Progress T (le_n T)). destruct (Schedule T (le_n T)) as (Hb & Heavy & _).
  pose (s := (1 - σ ^ 2) * sum travelled T / D ^ 2). assert (Spent : (1 - σ ^ 2) * sum travelled T = s * D ^ 2) by (unfold s; field; sign).
  assert (Gap : 2 * sum λ T * ⟨F u, z T - u⟩ <= D ^ 2 * (1 - s)).
  { generalize (potential_floor T ε u (Rlt_le _ _ Total) Hb Mean Xu) (power_le _ _ 2 (norm_nonnegative _) Near). lra. }
  multiply_goal (2 * sum λ T). apply (Rle_trans _ _ _ Gap).
  enough (Enough : 1 - s <= sum λ T * (p / T) ^ p / first) by (multiply Enough by (D ^ 2); rearrange Enough).
  assert (0 <= b T - 1) by lra. apply Rle_trans with (((b T - 1) * (p / T)) ^ p).
  - eapply Rle_trans; [| apply bernoulli; sign]. multiply Progress by (p / T). apply (Rplus_le_compat_l (1 - p)) in Progress.
    unfold s. rearrange Progress.
  - assert (Power : (b T - 1) ^ q <= b T ^ q) by (apply power_le; lra). multiply Power by ((b T - 1) * first).
    assert (Both : first * (b T - 1) ^ p <= sum λ T) by (unfold cap in Heavy; cbn [pow]; lra).
    multiply Both by ((p / T) ^ p / first). rewrite Rpow_mult_distr. rearrange Both.
Qed.

Theorem damped_step_holds : damped_step.
Proof.
  intros P A Q k Smooth Hλ (Projects & Xx & Solves & Strain & Pair). split; [exact Xx |]. intros u Xu. specialize (Solves u Xu).
  replace (F (x k) - g k)%V with (taylor (v k) (x k) + pull k)%V by (rewrite Pair; generalize (pull k); intros; vectors).
  replace (g k + pull k)%V with (F (x k) - taylor (v k) (x k))%V by (rewrite Pair; generalize (pull k); intros; vectors).
  multiply Solves by (4 * λ k). rewrite <- Rpow_mult_distr.
  enough (‖λ k · (F (x k) - taylor (v k) (x k))‖ ^ 2 <= (σ * ‖x k - guess k‖) ^ 2) by lra.
  assert (Nearer : ‖x k - v k‖ <= ‖x k - guess k‖).
  { apply norm_le_squared. generalize (projection_inequality_holds _ _ _ _ _ X_convex Projects Xx) (dot_nonnegative (guess k - v k)).
    generalize (guess k). intro. expand. lra. }
  apply power_le; [sign |]. rewrite norm_scale by lra. apply (power_le _ _ p) in Nearer; [| sign].
  pose proof (taylor_remainder_holds P _ _ Smooth (proj1 Projects) Xx) as Remainder. unfold remainder, strain in *.
  multiply Remainder by (λ k). multiply Nearer by (λ k * L / fact p). multiply Strain by (‖x k - guess k‖). cbn [pow] in *. lra.
Qed.

Section Tuned.
Context {P : Problem} {A : Run} {Q : Choices}.

Lemma half_power y s (n : nat) : 0 < y -> 2 * s = n -> Rpower y s = √y ^ n.
Proof. intros Hy Twice. rewrite <- Rpower_pow, <- Rpower_sqrt, Rpower_mult by sign. f_equal. lra. Qed.

Lemma step_rate_is : step_rate = √p * (p * (p ^ q) ^ 2) / (fact p * ((p + 1) * √(p + 1) ^ q)).
Proof.
  unfold step_rate. rewrite (half_power _ _ (1 + (2 + (q * 2) * 2)))
    by (try sign; rewrite !plus_INR, !mult_INR, (S_INR q); simpl; lra).
  replace (p + 1)%nat with (2 + q)%nat by lia.
  now rewrite !pow_add, pow_mult, half_power_squared, pow_mult, !pow2_sqrt, pow_1 by sign.
Qed.

Lemma tuned_is_cautious D : 0 < D -> tuned D -> 0 < a /\ 0 <= σ <= 1 /\ cautious D.
Proof.
  intros HD (Hσ & Ha & First). unfold cautious. rewrite Ha, Hσ, First, step_rate_is. pose proof order_at_least_1 as Order.
  assert (Root : 1 <= √p) by (rewrite <- sqrt_1; now apply sqrt_le_1_alt).
  split; [sign |]. split; [split; [sign | rewrite <- Rinv_1; apply Rinv_le_contravar; lra] |].
  replace (1 - _) with (q / p) by (rewrite pow_inv, pow2_sqrt, S_INR by sign; field; sign).
  unfold peak. rewrite sqrt_mult, !sqrt_div_alt, !Rpow_mult_distr, !power_quotient by sign. cbn [pow].
  rewrite <- (half_power_squared p q) by sign. right. field. sign.
Qed.
End Tuned.

Theorem damped_rate_holds : damped_rate.
Proof.
  intros P A Q D u HT HD Tuned Monotone X0 Legal Xu Near. destruct (tuned_is_cautious D HD Tuned) as (Ha & Hσ & Cautious).
  destruct (damped_gap P A Q D u HT Ha Hσ HD Cautious Monotone X0) as [Inside Gap]; try assumption.
  split; [exact Inside |]. apply (Rle_trans _ _ _ Gap). destruct Tuned as (_ & _ & ->). unfold rate.
  assert (0 < step_rate) by (unfold step_rate; sign). rewrite <- Rpower_mult_distr, power_quotient by sign.
  rewrite (half_power T γ (p * 2 + q)), (pow_add (√T)), pow_mult, half_power_squared
    by (try sign; unfold γ; rewrite plus_INR, mult_INR, (S_INR q); simpl; lra).
  replace (p + 1)%nat with (2 + q)%nat by lia. rewrite pow_add. right. field. sign.
Qed.
