(* The resisting oracle: orthonormal vectors, each chosen after a method has named one more point. *)
From Coq Require Import Arith Lia FunctionalExtensionality.
From Perseus Require Export Geometry OracleStatements.
Export Oracle.

Lemma sum_zero f n : (∀ k ≤ n, f k = 0) -> sum f n = 0.
Proof. intros H. rewrite (sum_equal _ _ _ H), sum_constant. ring. Qed.

Section Frames.
Context {E : Space}.
Implicit Types (u e : nat -> V) (y z : V).
Definition combine (a : nat -> R) u n := vector_sum (fun i => a i · u i) n.

Lemma dot_combine a u n z : ⟨combine a u n, z⟩ = ∑ i ≤ n, a i * ⟨u i, z⟩.
Proof. unfold combine. rewrite dot_vector_sum. apply sum_equal. intros. apply scale_left. Qed.

Lemma orthonormal_fewer u m n : orthonormal u n -> (m <= n)%nat -> orthonormal u m.
Proof. intros H Few i Hi j Hj. apply H; lia. Qed.

Lemma orthonormal_later u n : orthonormal u (S n) -> orthonormal (fun i => u (S i)) n.
Proof. intros H i Hi j Hj. apply (H (S i) ltac:(lia) (S j)). lia. Qed.

Lemma unit_dot u n : orthonormal u n -> ∀ i ≤ n, ⟨u i, u i⟩ = 1.
Proof. intros H i Hi. now rewrite H, Nat.eqb_refl. Qed.

Lemma cross_dot u n : orthonormal u n -> ∀ i ≤ n, ∀ j ≤ n, i <> j -> ⟨u i, u j⟩ = 0.
Proof. intros H i Hi j Hj Other. rewrite H by assumption. now destruct (Nat.eqb_spec i j). Qed.

Lemma coordinate a u n : orthonormal u n -> ∀ i ≤ n, ⟨u i, combine a u n⟩ = a i.
Proof.
  intros H i Hi. rewrite dot_symmetric, dot_combine. induction n; [lia |]. cbn [sum].
  destruct (Nat.eq_dec i (S n)) as [-> | Before].
  - rewrite (unit_dot _ _ H), sum_zero; [ring | | lia]. intros. rewrite (cross_dot _ _ H) by lia. ring.
  - rewrite IHn, (cross_dot _ _ H); try lia; [ring | apply (orthonormal_fewer _ _ _ H); lia].
Qed.

Lemma combine_dot a b u n : orthonormal u n -> ⟨combine a u n, combine b u n⟩ = ∑ i ≤ n, a i * b i.
Proof. intros H. rewrite dot_combine. apply sum_equal. intros. now rewrite coordinate. Qed.

Lemma bessel u n z : orthonormal u n -> ∑ i ≤ n, ⟨u i, z⟩ * ⟨u i, z⟩ <= ⟨z, z⟩.
Proof.
  intros H. pose (y := combine (fun i => ⟨u i, z⟩) u n).
  generalize (dot_nonnegative (y - z)) (combine_dot _ _ _ _ H : ⟨y, y⟩ = _) (dot_combine _ _ _ _ : ⟨y, z⟩ = _).
  clearbody y. expand. lra.
Qed.

(* Gram and Schmidt's projection away from m vectors. Its trace is at least d - m. *)
Lemma complement e d (avoid : nat -> V) m : orthonormal e d -> exists Π : V -> V,
  (forall y z, ⟨Π y, z⟩ = ⟨Π y, Π z⟩) /\ (forall y, ∀ k ≤ m, ⟨Π y, avoid k⟩ = 0) /\
  d - m <= ∑ j ≤ d, ⟨Π (e j), e j⟩.
Proof.
  intros He. induction m as [| m (Π & Projects & Avoids & Trace)].
  { exists (fun y => y). repeat split; [lia |].
    rewrite (sum_equal _ _ _ (unit_dot _ _ He)), sum_constant. cbn. lra. }
  pose (c := Π (avoid (S m))). rewrite S_INR.
  assert (Fixed : forall y, ⟨Π y, c⟩ = ⟨c, y⟩) by (intros; unfold c; now rewrite dot_symmetric, <- Projects).
  assert (Last : forall y, ⟨Π y, avoid (S m)⟩ = ⟨c, y⟩) by (intros; now rewrite Projects, <- Fixed).
  destruct (dot_nonnegative c) as [Positive | Null].
  - exists (fun y => Π y + (- ⟨c, y⟩ / ⟨c, c⟩) · c)%V. repeat split.
    + intros y z. rewrite !add_left, !scale_left, !add_right, !scale_right, (dot_symmetric c (Π z)), !Fixed, Projects.
      field. lra.
    + intros y k Hk. rewrite add_left, scale_left. destruct (Nat.eq_dec k (S m)) as [-> | Before].
      * rewrite Last, (Projects _ _ : ⟨c, avoid (S m)⟩ = ⟨c, c⟩). field. lra.
      * unfold c. rewrite !(Avoids _ k) by lia. ring.
    + rewrite (sum_equal _ (fun j => ⟨Π (e j), e j⟩ + - / ⟨c, c⟩ * (⟨e j, c⟩ * ⟨e j, c⟩))) by (intros; rewrite add_left, scale_left, (dot_symmetric c); field; lra).
      rewrite sum_plus, sum_scale. pose proof (bessel _ _ c He) as Bessel. multiply Bessel by (/ ⟨c, c⟩).
      rewrite Rinv_l in Bessel; lra.
  - exists Π. repeat split; [assumption | | lra]. intros y k Hk.
    destruct (Nat.eq_dec k (S m)) as [-> | Before]; [| apply Avoids; lia].
    generalize (cauchy_schwarz_holds E c y). unfold norm at 1. rewrite Last, <- Null, sqrt_0. intros. split_Rabs; lra.
Qed.

(* Any m vectors leave room for a unit vector that is orthogonal to them, and good. *)
Definition supply (good : V -> Prop) m :=
  forall avoid : nat -> V, exists y, ⟨y, y⟩ = 1 /\ good y /\ ∀ k ≤ m, ⟨y, avoid k⟩ = 0.

Lemma above_average f (n : nat) bound : (1 <= n)%nat -> n * bound <= sum f n -> exists j, (1 <= j <= n)%nat /\ bound <= f j.
Proof.
  induction n; [lia |]. rewrite S_INR. cbn [sum]. intros _ H.
  destruct (Rle_dec bound (f (S n))); [exists (S n); split; [lia | easy] |].
  destruct n; [cbn in H; lra |]. destruct IHn as (j & Hj & Large); [lia | lra | exists j; split; [lia | easy]].
Qed.

Lemma supply_near_axis e (d m : nat) : orthonormal e d -> (m < d)%nat ->
  supply (fun y => exists j, (1 <= j <= d)%nat /\ 1 - m / d <= ⟨y, e j⟩) m.
Proof.
  intros He Room avoid. destruct (complement e d avoid m He) as (Π & Projects & Avoids & Trace).
  assert (Hd : 0 < d) by sign. apply lt_INR in Room as Less.
  destruct (above_average (fun j => ⟨Π (e j), e j⟩) d (1 - m / d)) as (j & Hj & Large); [lia | rearrange Trace |].
  assert (0 < 1 - m / d) by (replace (1 - m / d) with ((d - m) / d) by (field; lra); sign).
  set (y := Π (e j)) in *. assert (Square : ⟨y, e j⟩ = ‖y‖ ^ 2) by (rewrite norm_squared; apply Projects).
  assert (Short : ⟨y, e j⟩ <= ‖y‖).
  { generalize (dot_le y (e j)). unfold norm at 2. rewrite (unit_dot _ _ He), sqrt_1 by easy. lra. }
  exists (/ ‖y‖ · y). repeat split.
  - rewrite scale_left, scale_right, <- norm_squared. field. lra.
  - exists j. split; [easy |]. rewrite scale_left, Square. replace (/ ‖y‖ * _) with (‖y‖) by (field; lra). lra.
  - intros k Hk. unfold y. rewrite scale_left, Avoids by easy. ring.
Qed.

Lemma supply_by_dimension d m : dimension_at_least E d -> (m < d)%nat -> supply (fun _ => True) m.
Proof. intros [e He] Room avoid. destruct (supply_near_axis e d m He Room avoid) as (y & ? & _ & ?). eauto. Qed.
End Frames.

Section Resist.
Context {P : Problem}.

(* At a point orthogonal to u k, u (k + 1), …, the derivatives G u depend on u 1, …, u k alone. *)
Definition hides (G : (nat -> V) -> nat -> V -> V -> V) := forall u u' k y j h, (1 <= k)%nat -> (j <= q)%nat ->
  (∀ i ≤ k, u i = u' i) -> (forall i, (k <= i)%nat -> ⟨u i, y⟩ = 0 /\ ⟨u' i, y⟩ = 0) -> G u j y h = G u' j y h.

Theorem resist G good (method : Method) Q n : hides G -> supply good (n + Q) ->
  exists u, orthonormal u n /\ (∀ i ≤ n, good (u i)) /\
  forall i, (Q < i)%nat -> ⟨u i, @output (posed P (G u)) method Q⟩ = 0.
Proof.
  intros Hides Supply. pose (point u k := @output (posed P (G u)) method k).
  assert (Stage : forall m, (m <= n)%nat -> exists u, orthonormal u m /\ (∀ i ≤ m, good (u i)) /\
    (forall i, (m < i)%nat -> u i = zero) /\ forall k i, (k <= Q)%nat -> (k < i)%nat -> ⟨u i, point u k⟩ = 0).
  2: { destruct (Stage n) as (u & ? & ? & _ & Hidden); [lia |]. exists u. repeat split; try easy. intros. now apply Hidden. }
  induction m; intros Hm.
  { exists (fun _ => zero). repeat split; try (intros i Hi; lia). intros. apply zero_left. }
  destruct IHm as (u & Frame & Good & Pending & Hidden); [lia |].
  destruct (Supply (fun k => if k <=? m then u k else point u (k - S m)%nat)) as (y & Unit & Hy & Avoids).
  assert (Old : ∀ i ≤ m, ⟨y, u i⟩ = 0).
  { intros i Hi. rewrite <- (Avoids i) by lia. now destruct (Nat.leb_spec i m); [| lia]. }
  pose (u' i := if i =? S m then y else u i).
  assert (Hidden' : forall k i, (k <= Q)%nat -> (k < i)%nat -> ⟨u' i, point u k⟩ = 0).
  { intros k i Hk Hi. unfold u'. destruct (i =? S m); [| auto]. rewrite <- (Avoids (k + S m)%nat), Nat.add_sub by lia.
    now destruct (Nat.leb_spec (k + S m) m); [lia |]. }
  assert (Same : forall k, (k <= Q)%nat -> (k <= m)%nat ->
    @answers (posed P (G u')) method k = @answers (posed P (G u)) method k).
  { induction k; intros Hk Early; [easy |]. cbn [answers]. rewrite IHk by lia. f_equal.
    extensionality j. extensionality h. unfold answer. cbn [q DF posed]. destruct (Nat.leb_spec j q); [| easy].
    apply (Hides _ _ (S k)); try lia; intros i Hi; [| split; [apply Hidden' | apply Hidden]; lia].
    unfold u'. now destruct (Nat.eqb_spec i (S m)); [lia |]. }
  exists u'. repeat split.
  - intros i Hi j Hj. unfold u'. destruct (Nat.eqb_spec i (S m)), (Nat.eqb_spec j (S m)); [| | | apply Frame; lia];
      destruct (Nat.eqb_spec i j); try lia; [easy | | rewrite dot_symmetric]; apply Old; lia.
  - intros i Hi. unfold u'. destruct (Nat.eqb_spec i (S m)); [easy | apply Good; lia].
  - intros i Hi. unfold u'. destruct (Nat.eqb_spec i (S m)); [| apply Pending]; lia.
  - intros k i Hk Hi. destruct (Nat.leb_spec k m).
    + unfold point, output. rewrite Same by lia. now apply Hidden'.
    + unfold u' at 1. destruct (Nat.eqb_spec i (S m)); [lia |]. rewrite Pending by lia. apply zero_left.
Qed.
End Resist.
