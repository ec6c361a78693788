(* The lower bound for uniformly monotone problems. Most links of a long chain are still hidden. *)
From Coq Require Import Arith Lia.
From Perseus Require Import OracleChain.

(* The solution's entries, counted back from the last link. *)
Fixpoint entry unit n δ k := match k with O => unit + δ | S i => (1 + / (4 * n)) * entry unit n δ i + δ / 2 end.

Lemma entry_range unit (n : nat) δ k : 0 < unit -> 0 <= δ <= unit / n -> (k < n)%nat ->
  unit + δ <= entry unit n δ k <= 2 * unit.
Proof.
  intros Hunit Hδ Hk. assert (Hn : 0 < n) by sign. assert (Hε : 0 < / n) by sign.
  assert (Cap : forall k, (k < n)%nat -> S k * (unit / n) <= unit).
  { intros i Hi. apply le_INR in Hi. multiply Hi by (unit / n). rearrange Hi. }
  enough (unit + δ <= entry unit n δ k <= unit + S k * (unit / n)) by (specialize (Cap k Hk); lra).
  induction k; [cbn; lra |]. specialize (IHk ltac:(lia)). specialize (Cap k ltac:(lia)).
  rewrite (S_INR (S k)). cbn [entry]. rewrite Rinv_mult.
  assert (0 <= / n * entry unit n δ k <= / n * (2 * unit)) by (split; [sign | apply Rmult_le_compat_l; lra]). lra.
Qed.

Lemma bernoulli_half y k : 0 <= y -> 1 + S (S k) * (y ^ 2 - 1) / 2 <= y ^ S (S k).
Proof.
  intros Hy. induction k; [cbn; lra |]. rewrite S_INR.
  assert (Same : 0 <= (y ^ S k - 1) * (y - 1)).
  { destruct (Rle_dec 1 y) as [Large | Small]; [generalize (pow_R1_Rle y (S k) Large); nra |].
    generalize (power_le y 1 (S k) Hy ltac:(lra)). rewrite pow1. nra. }
  multiply Same by y. generalize (pow2_ge_0 (y - 1)). cbn [pow] in *. lra.
Qed.

Lemma over_half a b k : 0 <= a -> 0 < b -> S (S k) * (b ^ 2 - a ^ 2) < b ^ 2 -> 1 / 2 * b ^ S (S k) < a ^ S (S k).
Proof.
  intros Ha Hb Near. replace a with (a / b * b) in * by (field; lra). pose proof (bernoulli_half (a / b) k) as Bound.
  rewrite Rpow_mult_distr. apply Rmult_lt_compat_r; [sign |]. set (y := a / b) in *.
  specialize (Bound ltac:(nra)). assert (S (S k) * (1 - y ^ 2) < 1); [| lra].
  apply (Rmult_lt_reg_l (b ^ 2)); [sign | lra].
Qed.

Lemma far_from_hidden {E : Space} u s n Q top z : orthonormal u n -> (∀ i ≤ n, s i * s i <= top) -> 0 <= top ->
  (forall i, (Q < i)%nat -> ⟨u i, z⟩ = 0) -> ‖combine s u n‖ ^ 2 - ‖z - combine s u n‖ ^ 2 <= Q * top.
Proof.
  intros Hu Small Htop Hidden. pose proof (bessel _ _ (z - combine s u n) Hu) as Bessel.
  rewrite (sum_equal _ (fun i => (⟨u i, z⟩ - s i) ^ 2)) in Bessel
    by (intros; unfold sub; rewrite add_right, scale_right, coordinate by easy; ring).
  rewrite !norm_squared, combine_dot by easy.
  assert (Part : (∑ i ≤ n, s i * s i) - (∑ i ≤ n, (⟨u i, z⟩ - s i) ^ 2) <= Nat.min n Q * top).
  { clear Hu Bessel. induction n; [cbn; lra |]. specialize (IHn ltac:(intros; apply Small; lia)). cbn [sum].
    destruct (Nat.leb_spec (S n) Q); [rewrite Nat.min_l in * by lia | rewrite Nat.min_r, (Hidden (S n)) in * by lia; lra].
    rewrite S_INR. generalize (Small (S n) ltac:(lia)) (pow2_ge_0 (⟨u (S n), z⟩ - s (S n))). lra. }
  pose proof (le_INR _ _ (Nat.le_min_r n Q)) as Few. multiply Few by top. lra.
Qed.

Section Uniform.
Context {P : Problem}.
Variables (D μ : R) (N : nat).
Hypotheses (HD : 0 < D) (Hμ : 0 < μ).
Let n := S N.
Let unit := D / (4 * √n).
Let width := 2 * unit / (p * n).
Let δ := q * width / 2.
Let m := μ * D ^ q.
Let w := 4 * n * m.
Let inflow i := w * (entry unit n δ (n - i) - δ).
Let s i := if i <=? N then entry unit n δ (N - i) else unit * (4 * n / (2 * n + 1)).

Lemma sizes : 1 <= n /\ 0 < unit /\ 0 < width /\ 0 < m /\ 0 < w /\ 0 <= δ <= unit / n /\ unit / n <= unit.
Proof.
  assert (Hn : 1 <= n) by (apply (le_INR 1); unfold n; lia). assert (Hunit : 0 < unit) by (unfold unit; sign).
  assert (Hwidth : 0 < width) by (unfold width; sign). assert (0 < m) by (unfold m; sign).
  repeat split; try (unfold w, δ; sign).
  - replace (unit / n) with (p * width / 2) by (unfold width; field; sign). rewrite S_INR. unfold δ. lra.
  - multiply Hn by (unit / n). rearrange Hn.
Qed.

Lemma solution_range : ∀ i ≤ n, unit * unit <= s i * s i <= 4 * (unit * unit).
Proof.
  destruct sizes as (Hn & Hunit & _ & _ & _ & Hδ & _). intros i Hi. enough (unit <= s i <= 2 * unit) by nra.
  unfold s. destruct (i <=? N); [generalize (entry_range unit n δ (N - i) Hunit Hδ ltac:(unfold n; lia)); lra |].
  enough (1 <= 4 * n / (2 * n + 1) <= 2) by nra. split; multiply_goal (2 * n + 1); field_simplify; lra.
Qed.

Lemma solution_solves u : orthonormal u n -> chain w m width N inflow u O (combine s u n) (combine s u n) = zero.
Proof.
  destruct sizes as (Hn & Hunit & Hwidth & _ & _ & Hδ & Small). intros Hu. unfold n. rewrite chain_value; try easy; fold n.
  - apply same_vector. intros z. rewrite scale_left, zero_left. unfold s, inflow, w.
    rewrite Nat.sub_diag, (proj2 (Nat.leb_gt n N)) by (unfold n; lia). cbn [entry]. field. lra.
  - intros i [First Hi]. unfold s, inflow. rewrite (proj2 (Nat.leb_le _ _) Hi). fold δ.
    replace (n - S i)%nat with (N - i)%nat by easy. replace (n - i)%nat with (S (N - i)) by (unfold n; lia). repeat split.
    + generalize (entry_range unit n δ (N - i) Hunit Hδ ltac:(unfold n; lia)). unfold δ in *. lra.
    + cbn [entry]. unfold w. field. lra.
Qed.

Lemma smooth_enough : halving_floor q * √n ^ (3 * p - 1) <= L / μ -> (steepness q * w + m) / width ^ q <= L.
Proof.
  destruct sizes as (Hn & Hunit & Hwidth & Hm & _). intros Large. pose proof (steepness_large q) as HK.
  multiply Large by μ. apply (below_with Large); [| field; lra].
  assert (Bound : 1 <= steepness q * n) by nra. multiply Bound by (m / width ^ q).
  apply (Rplus_le_compat_l (steepness q * w / width ^ q)) in Bound.
  apply (same_sides _ _ _ _ Bound); [field; sign |]. unfold halving_floor, w, m.
  replace (3 * p - 1)%nat with (q + 2 * p)%nat by lia. rewrite pow_add, pow_mult, pow2_sqrt by lra.
  replace D with (width * (2 * p) * n * √n) by (unfold width, unit; field; sign).
  rewrite !Rpow_mult_distr. cbn [pow]. field. sign.
Qed.

Lemma not_halved Q (method : R -> Method) : (forall u, X u <-> ‖u‖ <= D / 2) -> (4 * (p + 1) * Q < n)%nat ->
  dimension_at_least space (n + Q + 1) -> halving_floor q * √n ^ (3 * p - 1) <= L / μ ->
  exists distance G, D / 4 <= distance /\ @no_halving (posed P G) (method distance) Q μ distance.
Proof.
  pose (distance := √(∑ i ≤ n, s i * s i)).
  intros Ball Long Room Large. destruct sizes as (Hn & Hunit & Hwidth & Hm & Hw & _).
  destruct (resist _ _ (method distance) Q n (chain_hides w m width N inflow) (supply_by_dimension _ (n + Q) Room ltac:(lia)))
    as (u & Hu & _ & Hidden).
  pose proof (solution_solves u Hu) as Solves. set (G := chain w m width N inflow u) in *. exists distance, G.
  assert (Strong : forall y y', m * ‖y - y'‖ ^ 2 <= ⟨G O y y - G O y' y', y - y'⟩)
    by (intros; apply chain_monotone; easy || lra).
  assert (Honest : @honest (posed P G)) by (apply chain_honest; try (easy || lra); now apply smooth_enough).
  assert (Told : ‖combine s u n‖ = distance) by (unfold norm; now rewrite combine_dot).
  unfold no_halving. set (z := output _ _) in *. clearbody z. rewrite <- Told.
  pose proof (far_from_hidden u s n Q (4 * (unit * unit)) z Hu ltac:(apply solution_range) ltac:(sign) Hidden) as Far.
  assert (Size : n * (unit * unit) <= ‖combine s u n‖ ^ 2 <= n * (4 * (unit * unit))).
  { rewrite norm_squared, combine_dot, <- !sum_constant by easy. split; apply sum_le, solution_range. }
  assert (Quarter : (D / 4) ^ 2 = n * (unit * unit)) by (rewrite <- (pow2_sqrt n) by lra; unfold unit; field; sign).
  set (star := combine s u n) in *. clearbody star. unfold uniformly_monotone, weak_solution. cbn [X F q space posed] in *.
  assert (Radius : D / 4 <= ‖star‖ <= D / 2) by (split; apply (power_le_inverse 2); (lia || sign)).
  assert (Start : forall y, ‖zero - y‖ = ‖y‖) by (intros; unfold norm; f_equal; expand; ring).
  do 2 (split; [easy |]). split; [split; [easy |] | exists star; rewrite Start; repeat split].
  - intros y y' Xy%Ball Xy'%Ball. eapply Rle_trans; [| apply Strong].
    pose proof (triangle_through y zero y') as Near. rewrite (norm_swap y zero), !Start in Near.
    pose proof (power_le (‖y - y'‖) D q ltac:(sign) ltac:(lra)) as Bound. multiply Bound by (μ * ‖y - y'‖ ^ 2).
    rewrite pow_add. unfold m. cbn [pow] in *. lra.
  - now apply Ball.
  - intros y _. generalize (Strong y star). rewrite Solves. replace (G O y y - zero)%V with (G O y y) by vectors.
    apply Rle_trans. sign.
  - rewrite Nat.add_1_r in *. apply over_half; [sign | lra |]. apply lt_INR in Long. rewrite !mult_INR in Long.
    multiply Far by (INR (S p)). apply (Rmult_lt_compat_r (unit * unit)) in Long; [| sign].
    replace (INR 4) with 4 in Long by (cbn; lra). lra.
Qed.
End Uniform.

Theorem uniform_lower_bound_holds : uniform_lower_bound.
Proof.
  intros P D μ Q method n [HD Ball]. replace n with (S (4 * (p + 1) * Q)) by (unfold n; lia).
  intros Room Hμ. apply not_halved; try easy. lia.
Qed.
