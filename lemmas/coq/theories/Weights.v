(* Short steps have large weights. Lemma 4.3 and the rates each bound r^q by a parabola, and sum. *)
From Perseus Require Import Earned Holder.

Section Order.
Context {P : Problem}.

Lemma tangent ρ y : 0 <= ρ -> 0 <= y -> ((p + 1) * ρ ^ 2 - q * y ^ 2) * y ^ q <= 2 * ρ ^ 2 * ρ ^ q.
Proof.
  intros Hρ Hy. generalize (young q 2 y ρ ltac:(lia) Hy Hρ). rewrite !pow_add, !S_INR. simpl INR. lra.
Qed.

Lemma below_peak z y : 0 <= z -> 0 <= y -> (z ^ 2 - y ^ 2) * y ^ q <= peak * z ^ 2 * z ^ q.
Proof.
  intros Hz Hy. unfold peak. destruct (Nat.eq_dec q 0) as [-> | Higher]; [simpl; nra |].
  multiply_goal (INR q). pose proof (tangent (√(q / (p + 1)) * z) y ltac:(sign) Hy) as Tangent.
  rewrite !Rpow_mult_distr, pow2_sqrt in Tangent by sign. rearrange Tangent.
Qed.

Variables (n : nat) (weight length : nat -> R) (a e : R).
Hypothesis signs : 0 < a /\ 0 <= e.
Hypothesis steps : ∀ k ≤ n, 0 < weight k /\ 0 <= length k /\ a <= weight k * (L * length k ^ q / fact p + e).

Lemma weights_above_parabola top bend bound : 0 <= top -> 0 <= bend -> 0 <= bound ->
  (∀ k ≤ n, (top - bend * length k ^ 2) * length k ^ q <= bound) ->
  a * (n * top - bend * (∑ k ≤ n, length k ^ 2)) <= (L * bound / fact p + e * top) * sum weight n.
Proof.
  intros ? ? ? Below.
  apply Rle_trans with (∑ k ≤ n, (a * top + - (a * bend) * length k ^ 2)).
  { rewrite sum_plus, sum_constant, sum_scale. lra. }
  rewrite <- sum_scale. apply sum_le. intros k Hk.
  destruct (steps k Hk) as (? & ? & Step). specialize (Below k Hk).
  destruct (Rle_lt_dec 0 (top - bend * length k ^ 2)).
  - multiply Step by (top - bend * length k ^ 2). multiply Below by (weight k * L / fact p).
    assert (0 <= weight k * e * bend * length k ^ 2) by sign. lra.
  - assert (0 <= (L * bound / fact p + e * top) * weight k) by sign. nra.
Qed.

(* The term c·Σr² is kept here. The paper drops it, which costs the factor [peak]. *)
Lemma sharp_rate c ρ : (1 <= n)%nat -> 0 < c -> 0 <= ρ ->
  ρ ^ 2 / 2 - c * (∑ k ≤ n, length k ^ 2)
  <= sum weight n * (best_gap c a * L * ρ ^ (p + 1) / √n ^ (p + 1) + e / (2 * a) * ρ ^ 2 / n).
Proof.
  intros Hn Hc Hρ. pose (z := ρ / (√(2 * c) * √n)). assert (Hz : 0 <= z) by (unfold z; sign).
  assert (Square : z ^ 2 = ρ ^ 2 / (2 * c * n))
    by (unfold z; rewrite power_quotient, Rpow_mult_distr, !pow2_sqrt by sign; reflexivity).
  assert (Bound := weights_above_parabola (z ^ 2) 1 (peak * z ^ 2 * z ^ q) ltac:(sign) ltac:(sign) ltac:(sign)).
  lapply Bound; [clear Bound; intros Bound | intros; rewrite Rmult_1_l; apply below_peak, steps; auto].
  multiply Bound by (c / a). rewrite Square in Bound. unfold z in Bound.
  rewrite power_quotient, Rpow_mult_distr in Bound.
  replace (p + 1)%nat with (q + 2)%nat by lia. rewrite !pow_add, pow2_sqrt by sign.
  unfold best_gap. rearrange Bound.
Qed.

Lemma weights_grow ρ : (1 <= n)%nat -> 0 <= ρ -> ∑ k ≤ n, length k ^ 2 <= n * ρ ^ 2 ->
  a * n <= (L * ρ ^ q / fact p + (p + 1) / 2 * e) * sum weight n.
Proof.
  intros Hn [Hρ | <-] Squares.
  - assert (Bound := weights_above_parabola ((p + 1) * ρ ^ 2) q (2 * ρ ^ 2 * ρ ^ q) ltac:(sign) ltac:(sign) ltac:(sign)).
    lapply Bound; [clear Bound; intros Bound | intros; apply tangent; [lra | now apply steps]].
    multiply Squares by (a * q). multiply_goal (2 * ρ ^ 2). rewrite S_INR in *. lra.
  - rewrite Rmult_comm, <- sum_constant, <- sum_scale. apply sum_le. intros k Hk.
    pose proof (term_le_sum (fun k => length k ^ 2) n (fun j _ => pow2_ge_0 _) k Hk) as Term. cbv beta in Term.
    destruct (steps k Hk) as (? & ? & Step). replace (length k) with 0 in Step by nra.
    assert (0 <= q * e * weight k) by sign. rewrite S_INR. lra.
Qed.
End Order.

Lemma contract_steps {P : Problem} {A : Run} c a e : contract c a e ->
  ∀ k ≤ T, 0 < λ k /\ 0 <= r k /\ a <= λ k * (L * r k ^ q / fact p + e).
Proof. intros (_ & _ & _ & _ & _ & _ & Steps) k Hk. destruct (Steps k Hk) as (_ & ? & ?). sign. Qed.

(* Theorems 3.1, 3.2 and 3.5 bound this same regret from below. *)
Lemma regret_rate {P : Problem} {A : Run} K D u : earns K -> X u -> ‖u - x0‖ <= D ->
  regret u <= sum λ T * (gap K * L * D ^ (p + 1) / √T ^ (p + 1) + error_gap K * D ^ 2 / T).
Proof.
  intros Earns Xu Near. destruct (earned K Earns) as (HT & c & a & e & [Contract _ _ _ Gap _ _ _ ->]).
  pose proof Contract as (Hc & Ha & He & _). pose proof (norm_nonnegative (u - x0)).
  pose proof (sum_positive _ _ HT (weights_positive c a e Contract)).
  pose proof (sharp_rate T λ r a e (conj Ha He) (contract_steps c a e Contract) c D HT Hc ltac:(lra)).
  multiply Gap by (sum λ T * L * D ^ (p + 1) / √T ^ (p + 1)).
  generalize (contract_bound c a e u Contract Xu) (power_le (‖u - x0‖) D 2 ltac:(sign) Near). lra.
Qed.
