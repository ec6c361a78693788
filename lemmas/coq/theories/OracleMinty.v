(* The lower bound under the Minty condition. Entry i of F is w (g(t i - p) - g(t (i - 1))), with g(t 0) = 1.

   Each gate g pushes the next entry until that has opened its own gate and gone as far again. *)
From Coq Require Import Arith Lia.
From Perseus Require Import OracleRidges.

Section Gates.
Variables (k : nat) (t : nat -> R).
Definition push i := match i with O => 1 | _ => gate k (t i) end.
Definition force i := gate k (t i - S k) - push (pred i).

Lemma push_range i : 0 <= push i <= 1.
Proof. destruct i; [cbn; lra | apply gate_range]. Qed.

Lemma gate_shut s : s <= 0 -> gate k s = 0.
Proof. apply spline_flat. Qed.

(* An entry can lose against the solution only by opening a gate, and shutting one gains as much. *)
Lemma forces_minty n : S k * (1 - push n) <= ∑ i ≤ n, force i * (t i - 2 * S k).
Proof.
  induction n; [cbn [sum push]; lra |]. cbn [sum]. unfold force at 2. cbn [pred]. change (push (S n)) with (gate k (t (S n))).
  generalize (push_range n) (gate_range k (t (S n))) (gate_range k (t (S n) - S k)) (pos_INR (S k)). intros.
  destruct (Rle_dec (t (S n)) (S k)); [rewrite (gate_shut (_ - _)) by lra; nra |].
  rewrite (gate_open k (t (S n))) by lra.
  destruct (Rle_dec (t (S n)) (2 * S k)); [| rewrite gate_open by lra]; nra.
Qed.

Lemma full_force n : t (S n) = 0 -> exists i, (1 <= i <= S n)%nat /\ force i = -1.
Proof.
  assert (Each : forall j, push j = 1 \/ exists i, (1 <= i <= j)%nat /\ force i = -1).
  { induction j as [| j [Open | (i & Hi & Full)]]; [now left | | right; exists i; split; [lia | easy]].
    destruct (Rle_dec (S k) (t (S j))); [left; now apply gate_open | right; exists (S j)].
    split; [lia |]. unfold force. cbn [pred]. rewrite gate_shut; lra. }
  intros Last. destruct (Each n) as [Open | (i & Hi & Full)]; [exists (S n) | exists i]; (split; [lia |]); [| easy].
  unfold force. cbn [pred]. generalize (pos_INR (S k)). intros. rewrite gate_shut; lra.
Qed.
End Gates.

Section Minty.
Context {P : Problem}.
Variables (w width : R) (Q : nat).
Hypotheses (Hw : 0 < w) (Hwidth : 0 < width).
Implicit Types (u : nat -> V) (y z : V).

Definition gates u := both (affine 0 (- w · u 1%nat)) (both
  (ridges (fun j t => spline p (q - j) (t - p)) w width u u (S Q))
  (ridges (fun j t => spline p (q - j) (t - 0)) (- w) width u (fun i => u (S i)) Q)).
Let Late := spline_tower p q p (pos_INR p).
Let Early := spline_tower p q 0 (Rle_refl 0).

Lemma gates_hide : hides gates.
Proof.
  intros u u' k y j h Hk Hj Same Flat. unfold gates, both. rewrite (Same 1%nat) by lia. do 2 f_equal;
    [apply (ridges_hidden _ _ _ _ _ _ _ _ _ k _ _ _ Late Hj) | apply (ridges_hidden _ _ _ _ _ _ _ _ _ k _ _ _ Early Hj)];
    try easy; intros; now rewrite !Same by lia.
Qed.

Lemma gates_honest u : orthonormal u (S Q) -> L = 2 * w * 2 ^ (q - 1) / width ^ p -> @honest (posed P (gates u)).
Proof.
  intros Hu HL. assert (First : orthonormal u Q) by (apply (orthonormal_fewer _ _ _ Hu); lia). eapply regular_honest.
  - apply both_regular; [apply affine_regular; lra | apply both_regular; apply ridges_regular];
      eauto using spread_orthonormal, orthonormal_later.
  - rewrite Rabs_Ropp, Rabs_pos_eq, HL by lra. cbn [Nat.sub]. destruct (q =? 0); lra.
Qed.

Lemma gates_dot u y z : ⟨gates u O y y, z⟩ = w * (∑ i ≤ (S Q), force q (fun i => ⟨u i, y⟩ / width) i * ⟨u i, z⟩).
Proof.
  unfold gates, both, ridges, affine. rewrite !add_left, !scale_left, !dot_combine, Nat.sub_0_r. fold (gate q).
  unfold force. induction Q as [| n Earlier]; cbn [sum pred push pow] in *; rewrite ?Rminus_0_r; lra.
Qed.

Lemma gates_minty u y : orthonormal u (S Q) -> 0 <= ⟨gates u O y y, y - combine (fun _ => 2 * p * width) u (S Q)⟩.
Proof.
  intros Hu. rewrite gates_dot. set (t i := ⟨u i, y⟩ / width).
  rewrite (sum_equal _ (fun i => width * (force q t i * (t i - 2 * p)))), sum_scale.
  - do 2 (apply Rmult_le_pos; [lra |]). eapply Rle_trans; [| apply forces_minty]. destruct (push_range q t (S Q)). sign.
  - intros. unfold sub. rewrite add_right, scale_right, coordinate by easy. unfold t at 3. field. lra.
Qed.
End Minty.

Theorem minty_lower_bound_holds : minty_lower_bound.
Proof.
  intros P D Q method [HD Ball] Room. set (r := √(Q + 2)). assert (Hr : 0 < r) by (unfold r; sign).
  assert (Square : r ^ 2 = Q + 2) by (apply pow2_sqrt; sign).
  pose (width := D / (p * r * √24)). assert (Hwidth : 0 < width) by (unfold width; sign).
  assert (Size : D = width * p * r * √24) by (unfold width; field; sign).
  pose (w := L * width ^ p / (2 * 2 ^ (q - 1))). assert (Hw : 0 < w) by (unfold w; sign).
  destruct (resist _ _ method Q (S Q) (gates_hide w width Q) (supply_by_dimension _ (S Q + Q) Room ltac:(lia)))
    as (u & Hu & _ & Hidden).
  specialize (Hidden (S Q) (le_n _)). exists (gates w width Q u). set (z := output _ _) in *.
  split; [apply gates_honest; try easy; unfold w; field; sign |]. fold z. clearbody z.
  unfold weak_solution. cbn [X F space posed] in *. pose proof (fun y => gates_minty w width Q Hw Hwidth u y Hu) as Minty.
  set (star := combine _ u (S Q)) in Minty.
  assert (Inside : forall i a, (1 <= i <= S Q)%nat -> 0 <= a <= r -> X (star + (p * width * a) · u i)%V).
  { intros i a Hi Ha. apply Ball, (power_le_inverse 2); [lia | lra |].
    rewrite norm_squared, !add_left, !scale_left, !add_right, !scale_right, (dot_symmetric star (u i)), (unit_dot _ _ Hu) by easy.
    unfold star. rewrite combine_dot, coordinate, sum_constant, (S_INR Q), Size by easy.
    rewrite power_quotient, (Rpow_mult_distr _ √24), pow2_sqrt by lra.
    assert (Bound : 4 * (Q + 1) + 4 * a + a ^ 2 <= 6 * r ^ 2) by (generalize (pow2_ge_0 (a - 2)); nra).
    multiply Bound by ((p * width) ^ 2). lra. }
  split.
  - exists star. split; [| auto]. replace star with (star + (p * width * 0) · u 1%nat)%V by (clearbody star; vectors).
    apply Inside; [lia | lra].
  - destruct (full_force q (fun i => ⟨u i, z⟩ / width) Q) as (i & Hi & Full); [rewrite Hidden; lra |].
    exists (star + (p * width * r) · u i)%V. split; [apply Inside; [easy | lra] |].
    assert (Entry : ⟨gates w width Q u O z z, u i⟩ = - w).
    { rewrite gates_dot, <- dot_combine, dot_symmetric, coordinate, Full by easy. ring. }
    replace (residue_floor q * L * _ / _) with (p * width * r * w).
    + generalize (Minty z). unfold sub. rewrite !add_right, !scale_right, add_right, scale_right, Entry. lra.
    + unfold residue_floor, gate_steepness, w. rewrite Size, !pow_add, !Rpow_mult_distr, !pow_1. field. sign.
Qed.
