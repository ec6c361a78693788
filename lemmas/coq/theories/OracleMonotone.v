(* The lower bound for monotone problems. The output is orthogonal to the last link of a chain. *)
From Coq Require Import Arith Lia.
From Perseus Require Export OracleChain.

Section Gap.
Context {P : Problem}.
Variable Q : nat.
Let m := Q + 2 * p.
Let ε := q / m.
(* The witness, in a unit of length, and a bound on its squared norm that has 1 to spare. *)
Let height (i : nat) := if i <=? Q then 1 + ε * (Q + 2 - i) else 1.
Definition volume := m * ((p ^ 2 + p + 1) / 3).

Lemma slope_range : 0 <= ε <= / 2.
Proof.
  assert (0 < m) by (unfold m; sign). split; [unfold ε; sign |]. multiply_goal m.
  replace (m * ε) with (INR q) by (unfold ε; field; lra). unfold m. rewrite S_INR. generalize (pos_INR Q). lra.
Qed.

Lemma witness_short : ∑ i ≤ (S Q), height i * height i <= volume - 1.
Proof.
  destruct slope_range as [Hε _]. pose (area t := t + ε * t ^ 2 + ε ^ 2 * t ^ 3 / 3).
  assert (Step : forall t h, 0 <= t -> 0 <= h -> h * (1 + ε * t) ^ 2 <= area (t + h) - area t).
  { intros t h Ht Hh. assert (0 <= ε * h ^ 2 * (1 + ε * t + ε * h / 3)) by sign. unfold area. lra. }
  assert (Part : forall k, (k <= Q)%nat -> ∑ i ≤ k, height i * height i <= area (Q + 2) - area (Q + 2 - k)).
  { induction k; intros Hk; [cbn [sum INR]; rewrite Rminus_0_r; lra |]. specialize (IHk ltac:(lia)).
    cbn [sum]. unfold height at 3 4. rewrite (proj2 (Nat.leb_le _ _) Hk). apply le_INR in Hk.
    generalize (Step (Q + 2 - S k) 1 ltac:(lra) ltac:(lra)). rewrite S_INR. unfold area in *. lra. }
  assert (Hq := pos_INR q). assert (HQ := pos_INR Q).
  replace volume with (area m) by (unfold volume, area, ε, m; rewrite S_INR; field; lra).
  cbn [sum]. unfold height at 3 4. rewrite (proj2 (Nat.leb_gt _ _)) by lia.
  generalize (Part Q (le_n Q)) (Step 0 2 ltac:(lra) ltac:(lra)) (Step (Q + 2) (2 * q) ltac:(lra) ltac:(lra)).
  assert (0 <= 2 * q * (1 + ε * (Q + 2)) ^ 2) by sign. unfold m. rewrite S_INR. unfold area. lra.
Qed.

(* X need only hold the short sums of good vectors, with weights of one sign. *)
Lemma gap_on good D (method : Method) : 0 < D -> supply good (S Q + Q) ->
  (forall u s, orthonormal u (S Q) -> (∀ i ≤ (S Q), good (u i) /\ 0 <= s i) ->
     ‖combine s u (S Q)‖ ^ 2 <= (D / 2) ^ 2 * (1 - / volume) -> X (combine s u (S Q))) ->
  exists G, @large_gap (posed P G) method Q (gap_floor q * L * D ^ (p + 1) / √m ^ (3 * p - 1)).
Proof.
  intros HD Supply Holds. assert (Hm : 0 < m) by (unfold m; sign). pose proof slope_range as Hε.
  pose proof (steepness_large q) as HK. pose (k := √(4 * (p ^ 2 + p + 1) / 3)). assert (Hk : 0 < k) by (unfold k; sign).
  pose (unit := D / (√m * k)). assert (Hunit : 0 < unit) by (unfold unit; sign).
  assert (Size : D = unit * √m * k) by (unfold unit; field; sign).
  pose (width := 4 * unit / m). assert (Hwidth : 0 < width) by (unfold width; sign).
  pose (w := L * width ^ q / steepness q). assert (Hw : 0 <= w) by (unfold w; sign).
  pose (inflow (i : nat) := w * unit * (1 + ε * (Q + 1 - i))).
  destruct (resist _ good method Q (S Q) (chain_hides w 0 width Q inflow) Supply) as (u & Hu & Good & Hidden).
  specialize (Hidden (S Q) (le_n _)). set (G := chain w 0 width Q inflow u) in *. exists G.
  assert (Monotone : forall y y', 0 <= ⟨G O y y - G O y' y', y - y'⟩).
  { intros. rewrite <- (Rmult_0_l (‖y - y'‖ ^ 2)). now apply chain_monotone. }
  split; [apply chain_honest; (easy || lra || (right; unfold w; field; sign)) |]. do 2 (split; [intros y y' _ _; apply Monotone |]).
  set (z := output _ _) in *. clearbody z. pose (s i := unit * height i). pose (y := combine s u (S Q)).
  assert (Last : s (S Q) = unit) by (unfold s, height; rewrite (proj2 (Nat.leb_gt _ _)) by lia; ring).
  assert (Early : ∀ i ≤ Q, s i = unit * (1 + ε * (Q + 2 - i)) /\ 0 <= unit * ε * (Q - i)).
  { intros i [_ Hi]. unfold s, height. rewrite (proj2 (Nat.leb_le _ _) Hi). apply le_INR in Hi. split; [easy | sign]. }
  exists y. cbn [X F space posed] in *. split; [| split].
  - apply Holds; [easy | |].
    + intros i Hi. split; [auto |]. destruct (Nat.eq_dec i (S Q)) as [-> | ?]; [lra |]. destruct (Early i); [lia | nra].
    + rewrite norm_squared, combine_dot, (sum_equal _ (fun i => unit ^ 2 * (height i * height i))), sum_scale
        by (easy || (intros; unfold s; ring)).
      pose proof witness_short as Short. multiply Short by (unit ^ 2). apply (below_with Short); [lra |].
      rewrite Size, power_quotient, !Rpow_mult_distr. unfold k, volume. rewrite !pow2_sqrt by sign. field.
      generalize (pos_INR p). split; nra.
  - generalize (Monotone z y). unfold sub at 1. rewrite add_left, scale_left. lra.
  - unfold G, y. rewrite chain_value; [| easy | easy |].
    + rewrite scale_left. unfold sub. rewrite add_right, scale_right, Hidden, coordinate, Last by (easy || lia).
      unfold inflow, w, width, gap_floor. fold k. rewrite (S_INR Q), Size. right.
      replace (3 * p - 1)%nat with (p + 1 + 2 * q)%nat by lia.
      rewrite (pow_add √m), pow_mult, pow2_sqrt, power_quotient, !Rpow_mult_distr, !pow_add by lra. cbn [pow]. field. sign.
    + intros i Hi. destruct (Early i Hi) as [-> Sign]. unfold inflow. rewrite S_INR.
      replace (q * width) with (4 * unit * ε) by (unfold width, ε; field; lra). repeat split; nra.
Qed.
End Gap.

Theorem oracle_lower_bound_holds : oracle_lower_bound.
Proof.
  intros P D Q method [HD Ball] Room. apply (gap_on Q (fun _ => True)); [easy | apply (supply_by_dimension _ _ Room); lia |].
  intros u s _ _ Short. apply Ball, (power_le_inverse 2); [lia | lra |].
  assert (0 <= (D / 2) ^ 2 * / volume Q) by (unfold volume; sign). lra.
Qed.
