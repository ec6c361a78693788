(* A monotone chain: w (y/2 + ∑ φ(t i) (u i / 2 - u (i + 1))) + m y - b u 1, where t i = ⟨u i, y⟩.

   The ramp φ falls behind t by q · width / 2. Moving half of the diagonal into the links halves what
   that costs the solution at each link, and halves the last diagonal entry, which doubles the gap. *)
From Coq Require Import Arith Lia.
From Perseus Require Export OracleRidges.

Lemma steepness_large q : 1 <= steepness q.
Proof.
  unfold steepness. destruct (q =? 0); [lra |].
  generalize (pow_R1_Rle 2 (q - 2) ltac:(lra)) (sqrt_sqrt 5 ltac:(lra)) (sqrt_pos 5). intros.
  assert (2 <= √5) by nra. nra.
Qed.

Section Chain.
Context {P : Problem}.
Variables (w m width : R) (N : nat) (inflow : nat -> R).
Hypotheses (Hw : 0 <= w) (Hm : 0 <= m) (Hwidth : 0 < width).
Implicit Types (u : nat -> V) (y z : V).

Definition link u i : V := / 2 · u i - u (S i).
Definition chain u := both (affine (w / 2 + m) (- inflow 1%nat · u 1%nat))
  (ridges (fun j t => spline q (q - j) (t - 0)) (w * width) width u (link u) N).
Let φ t := width * ramp q (t / width).
Let Tower := spline_tower q q 0 (Rle_refl 0).

Lemma chain_hides : hides chain.
Proof.
  intros u u' k y j h Hk Hj Same Flat. unfold chain, both. rewrite (Same 1%nat) by lia. f_equal.
  apply (ridges_hidden _ _ _ _ _ _ _ _ _ k _ _ _ Tower Hj); [| easy]. intros. unfold link. now rewrite !Same by lia.
Qed.

Lemma link_spread u : orthonormal u (S N) -> spread u (link u) N (if q =? 0 then 3 / 2 else √5 / 2).
Proof.
  intros Hu. assert (First : orthonormal u N) by (apply (orthonormal_fewer _ _ _ Hu); lia).
  destruct (Nat.eqb_spec q 0).
  - intros h z. pose proof (spread_orthonormal _ _ _ First First h z) as Here. multiply Here by (/ 2).
    pose proof (Rplus_le_compat _ _ _ _ Here (spread_orthonormal _ _ _ First (orthonormal_later _ _ Hu) h z)) as Bound.
    apply (below_with Bound); [| lra]. rewrite <- sum_scale, <- sum_plus. apply sum_le. intros i _.
    assert (Each : Rabs ⟨link u i, z⟩ <= Rabs ⟨u i, z⟩ / 2 + Rabs ⟨u (S i), z⟩) by (unfold link; expand; split_Rabs; lra).
    multiply Each by (Rabs ⟨u i, h⟩ ^ p). lra.
  - apply spread_short; [lia | sign | easy |]. intros i Hi. apply (power_le_inverse 2); [lia | sign |].
    rewrite power_quotient, pow2_sqrt by lra. unfold link. expand.
    rewrite !(unit_dot _ _ Hu), (cross_dot _ _ Hu) by lia. lra.
Qed.

Lemma chain_honest u : orthonormal u (S N) -> (steepness q * w + m) / width ^ q <= L -> @honest (posed P (chain u)).
Proof.
  intros Hu Small. eapply regular_honest.
  { apply both_regular; [apply affine_regular; lra | exact (ridges_regular _ _ _ _ _ _ _ _ Tower Hwidth (link_spread u Hu))]. }
  apply Rle_trans with (2 := Small). rewrite Rabs_pos_eq by sign. unfold steepness. destruct q as [| j]; cbn [Nat.eqb].
  - right. cbn. field. lra.
  - assert (Spare : 0 <= m / width ^ S j) by sign.
    apply (Rplus_le_compat_r (√5 / 2 * 2 ^ (S j - 2) * w / width ^ S j)) in Spare. cbn [pow] in *. rearrange Spare.
Qed.

Lemma chain_dot u y h z : ⟨chain u O y h, z⟩ = (w / 2 + m) * ⟨y, z⟩ - inflow 1%nat * ⟨u 1%nat, z⟩
  + w * (∑ i ≤ N, φ ⟨u i, y⟩ * (⟨u i, z⟩ / 2 - ⟨u (S i), z⟩)).
Proof.
  unfold chain, both, ridges. rewrite add_left, dot_combine, <- sum_scale. f_equal; [cbn [affine]; expand; ring |].
  apply sum_equal. intros. unfold link, φ, ramp, sub. rewrite Nat.sub_0_r, Rminus_0_r, add_left, !scale_left. lra.
Qed.

Lemma link_monotone s t b : 0 <= b * b / 2 + (φ s - φ t) * ((s - t) / 2 - b).
Proof.
  assert (Rise : forall s t, t <= s -> 0 <= φ s - φ t <= s - t).
  { clear s t. intros s t Order. destruct (ramp_rise q ((s - t) / width) ltac:(sign) (s / width)) as [Low High].
    replace (s / width - _) with (t / width) in * by (field; lra). multiply Low by width. multiply High by width.
    split; unfold φ; [rearrange Low | rearrange High]. }
  assert (0 <= (φ s - φ t) * (s - t - (φ s - φ t))).
  { destruct (Rle_dec t s); [generalize (Rise s t r) | generalize (Rise t s ltac:(lra))]; nra. }
  generalize (pow2_ge_0 (φ s - φ t - b)). lra.
Qed.

Lemma chain_monotone u y y' : orthonormal u (S N) -> m * ‖y - y'‖ ^ 2 <= ⟨chain u O y y - chain u O y' y', y - y'⟩.
Proof.
  intros Hu. set (z := (y - y')%V). pose proof (bessel _ _ z (orthonormal_later _ _ Hu)) as Bessel.
  pose (links y := ∑ i ≤ N, φ ⟨u i, y⟩ * (⟨u i, z⟩ / 2 - ⟨u (S i), z⟩)).
  assert (Links : links y' - links y <= / 2 * (∑ i ≤ N, ⟨u (S i), z⟩ * ⟨u (S i), z⟩)).
  { unfold links. rewrite <- sum_minus, <- sum_scale. apply sum_le. intros i _.
    replace ⟨u i, z⟩ with (⟨u i, y⟩ - ⟨u i, y'⟩) by (unfold z; expand; ring).
    generalize (link_monotone ⟨u i, y⟩ ⟨u i, y'⟩ ⟨u (S i), z⟩). lra. }
  unfold sub. rewrite add_left, scale_left, !chain_dot, norm_squared. fold (links y) (links y').
  replace ⟨y, z⟩ with (⟨z, z⟩ + ⟨y', z⟩) by (unfold z; expand; ring).
  multiply Links by w. multiply Bessel by w. lra.
Qed.

(* Where every ramp is straight and each link passes on what it takes in, only the last entry is left. *)
Lemma chain_value u s : orthonormal u (S N) -> (∀ i ≤ N, q * width <= s i /\
    inflow (S i) = w * (s i - q * width / 2) /\ inflow i = (w / 2 + m) * s i + inflow (S i) / 2) ->
  let y := combine s u (S N) in chain u O y y = ((w / 2 + m) * s (S N) - inflow (S N)) · u (S N).
Proof.
  intros Hu Balance y. apply same_vector. intros z. rewrite chain_dot, scale_left. unfold y at 1. rewrite dot_combine.
  assert (Straight : ∀ i ≤ N, w * φ ⟨u i, y⟩ = inflow (S i)).
  { intros i Hi. destruct (Balance i Hi) as (Large & -> & _). unfold y, φ. rewrite coordinate by (easy || lia).
    rewrite ramp_straight; [field; lra |]. multiply_goal width. rearrange Large. }
  clearbody y. clear Hu. induction N as [| k Earlier]; [cbn; ring |].
  specialize (Earlier ltac:(intros; apply Balance; lia) ltac:(intros; apply Straight; lia)).
  destruct (Balance (S k)) as (_ & _ & Passes); [lia |]. rewrite Passes in Earlier.
  rewrite <- (Straight (S k)) in * by lia. cbn [sum] in *. lra.
Qed.
End Chain.
