(* Step 3. A derivative reaches one entry beyond its point, and neither a projection nor an exact
   step goes further, since a point's own cut is a test point. *)
From Perseus Require Import HardInstance.

Lemma within_more m n u : (m <= n)%nat -> within m u -> within n u.
Proof. intros Less H i Hi. apply H. lia. Qed.

Lemma within_along m u t h : within m u -> within m h -> within m (along u t h).
Proof. intros Hu Hh i Hi. simpl. destruct (Hu i Hi) as [-> ->], (Hh i Hi) as [-> ->]. lra. Qed.

Lemma within_combination m n c u : (∀ j ≤ n, within m (u j)) -> within m (combination n c u).
Proof.
  intros H i Hi. simpl. split; (rewrite (sum_equal _ (fun _ => 0)); [rewrite sum_constant; ring |]);
    intros j Hj; destruct (H j Hj i Hi); nra.
Qed.

Lemma power_at_0 n j t : (j < n)%nat -> power n j 0 t = 0.
Proof. intros. unfold power. rewrite pow_i by lia. ring. Qed.

Section Instance.
Context {I : Sizes}.

Lemma next_entry m j u h : (j <= q)%nat -> within m u -> within (S m) (DF j u h).
Proof.
  intros Hj Hu i Hi. pose proof sizes. cbn [z y DF]. unfold w_slope, y_slope.
  rewrite !(w_within m u), (proj2 (Hu i ltac:(lia))), (proj2 (Hu (i - 1)%nat ltac:(lia))) by (assumption || lia).
  rewrite !(power_at_0 q (j - 1)), !(power_at_0 p), (on_outside 1 1) by lia. lra.
Qed.

Definition cut m u := {| z i := on 1 m i * z u i; y i := on 1 m i * y u i |}.
Definition tail m u := ∑ i ≤ d, (1 - on 1 m i) * (z u i * z u i + y u i * y u i).

Lemma cut_in_X m u : X u -> X (cut m u).
Proof.
  intros Hu i Hi. generalize (Hu i Hi) (on_bounds 1 (4 * T) i). cbn [z y cut].
  generalize (on 1 (4 * T) i). intros top. ranges; lra.
Qed.

Lemma no_tail m u : X u -> tail m u <= 0 -> within m u.
Proof.
  intros Hu Small i Hi. destruct (le_lt_dec i d); [| apply X_ends; [assumption | generalize sizes; lia]].
  assert (Term : (1 - on 1 m i) * (z u i * z u i + y u i * y u i) <= tail m u).
  { apply (term_le_sum (fun i => (1 - on 1 m i) * (z u i * z u i + y u i * y u i))); [intros; ranges; nra | lia]. }
  rewrite on_outside in Term by lia. split; nra.
Qed.

Lemma tail_within_distance m u h : within m h -> length (u ⊖ h) ^ 2 = length (cut m u ⊖ h) ^ 2 + tail m u.
Proof.
  intros Hh. unfold tail. rewrite !length_squared, <- sum_plus. apply sum_equal. intros i Hi. cbn [z y along cut].
  ranges; [| destruct (Hh i) as [-> ->]; [lia |]]; ring.
Qed.

Lemma projection_stays m h u : within m h -> nearest h u -> within m u.
Proof.
  intros Hh [Hu Nearest]. apply no_tail; [assumption |]. specialize (Nearest _ (cut_in_X m u Hu)).
  apply (power_le _ _ 2) in Nearest; [| sign]. rewrite (tail_within_distance m u h Hh) in Nearest. lra.
Qed.

Context {A : Method}.

Lemma step_stays m k : exact_steps -> (1 <= k <= T)%nat ->
  within m (g k) -> within m (centre k) -> pull k = 0 \/ within m (target k) -> within m (x k).
Proof.
  intros [_ Steps] Hk Hg Hc Ht. destruct (Steps k Hk) as (Weight & Pull & _ & Hx & Exact).
  apply no_tail; [assumption |]. specialize (Exact _ (cut_in_X m _ Hx)).
  replace (inner (Φ k) (cut m (x k) ⊖ x k)) with (- (weight k * length (move k) ^ q + pull k) * tail m (x k)) in Exact.
  - pose proof (tail_within_distance m (x k) _ Hc) as Part. fold (move k) in Part.
    destruct (length_nonnegative (move k)) as [Moved | Still]; [| rewrite <- Still in Part; nra].
    assert (0 < weight k * length (move k) ^ q) by sign. nra.
  - unfold tail. rewrite inner_entries, <- sum_scale. apply sum_equal. intros i Hi.
    unfold Φ. generalize (weight k * length (move k) ^ q). intros stiffness. cbn [z y along cut move].
    ranges; [ring |]. assert (Late : (m < i)%nat) by lia.
    destruct (Hg i Late) as [-> ->], (Hc i Late) as [-> ->].
    destruct Ht as [-> | Ht]; [| destruct (Ht i Late) as [-> ->]]; ring.
Qed.

Lemma so_far : wider_class -> forall k, (k <= T)%nat -> forall j, (j <= k)%nat ->
  within (2 * k) (x j) /\ (j = O \/ within (2 * k) (g j)).
Proof.
  intros [Exact Respects]. induction k; intros Hk j Hj; [replace j with O by lia; split; [apply Exact | auto] |].
  specialize (IHk ltac:(lia)). assert (Step : (1 <= S k <= T)%nat) by lia.
  destruct (le_lt_dec j k) as [Before | Last].
  { destruct (IHk j Before) as [Hx Hg]. split; [| destruct Hg; [auto | right]]; apply (within_more (2 * k)); (assumption || lia). }
  replace j with (S k) by lia. replace (2 * S k)%nat with (S (S (2 * k))) by lia.
  assert (Known : forall u, known (S k) u -> within (S (2 * k)) u).
  { intros u Hu. apply Hu. intros i Hi. destruct (IHk i ltac:(lia)) as [Hx Hg].
    split; [| split; [apply next_entry; [lia | assumption] | destruct Hg; [auto | right]]];
      apply (within_more (2 * k)); (assumption || lia). }
  destruct (Respects _ Step) as (Hs & Hc & Ht).
  assert (Anchor : within (S (2 * k)) (anchor (S k))).
  { eapply projection_stays; [| apply Exact, Step].
    apply within_along; [apply (within_more 0); [lia | apply Exact] | auto]. }
  assert (Model : within (S (S (2 * k))) (g (S k)))
    by (apply within_combination; intros; apply next_entry; [lia | assumption]).
  split; [| auto]. apply step_stays; try assumption.
  - apply (within_more (S (2 * k))); [lia |]. destruct Hc as [-> | Hc]; auto.
  - destruct Ht; [auto | right]. apply (within_more (S (2 * k))); auto.
Qed.

Lemma output_is_confined u : wider_class -> output u -> within (2 * T) u.
Proof. intros Class [_ Hu]. apply Hu. intros k Hk. now apply so_far. Qed.
End Instance.

Theorem theorem_3_11_step_3_holds : theorem_3_11_step_3.
Proof. intros I A Class k Hk. apply so_far; (assumption || lia). Qed.

Theorem assumption_is_in_wider_class_holds : assumption_is_in_wider_class.
Proof.
  intros I A [Exact Printed]. split; [assumption |]. intros k Hk.
  destruct (Printed k Hk) as (-> & Pull & span & ->). split; [| split; [right | auto]]; intros m Earlier.
  - apply within_combination. intros j Hj. apply Earlier. lia.
  - apply Earlier. lia.
Qed.
