(* What either update gives, for any x k and λ k: regret + gains ≤ ½‖u − x0‖². *)
From Perseus Require Export Geometry.

Section Run.
Context {P : Problem} {A : Run}.

Lemma dot_s n z : ⟨s n, z⟩ = ∑ k ≤ n, - λ k * ⟨F (x k), z⟩.
Proof. unfold s. rewrite dot_vector_sum. apply sum_equal. intros. apply scale_left. Qed.

Lemma dual_projects k : dual -> (k <= T)%nat -> projection X (x0 + s k) (v (S k)).
Proof.
  intros Dual Hk. destruct (Dual k Hk) as [Inside Best]. split; [exact Inside |].
  intros u Xu. apply norm_le_squared. generalize (Best u Xu). unfold score. expand. lra.
Qed.

Lemma dual_margin k u : dual -> (k <= T)%nat -> X u ->
  score k u + ‖u - v (S k)‖ ^ 2 / 2 <= score k (v (S k)).
Proof.
  intros Dual Hk Xu.
  generalize (projection_inequality_holds _ _ _ _ u X_convex (dual_projects k Dual Hk) Xu).
  unfold score. expand. lra.
Qed.

Lemma score_at_start u : score 0 u = - ‖u - x0‖ ^ 2 / 2.
Proof. unfold score, s. simpl vector_sum. rewrite zero_left. lra. Qed.

Lemma dual_gains u : dual -> X u -> regret u + sum gain T <= ‖u - x0‖ ^ 2 / 2.
Proof.
  intros Dual Xu.
  assert (Prefix : forall n, (n <= T)%nat ->
    ∑ k ≤ n, λ k * ⟨F (x k), x k - u⟩ + sum gain n <= ⟨s n, u - x0⟩ - score n (v (S n))).
  { induction n; intros Hn; cbn [sum].
    - rewrite score_at_start, dot_s. generalize (pow2_ge_0 (‖v 1 - x0‖)). simpl sum. lra.
    - generalize (IHn ltac:(lia)) (dual_margin n _ Dual ltac:(lia) (proj1 (Dual _ Hn))).
      set (earlier := ∑ k ≤ n, _). unfold gain at 3, score, s. cbn [vector_sum]. expand. lra. }
  generalize (Prefix T (le_n _)) (proj2 (Dual T (le_n _)) u Xu). unfold regret, score at 2. lra.
Qed.

Lemma extragradient_step k u : extragradient -> (1 <= k <= T)%nat -> X u ->
  λ k * ⟨F (x k), x k - u⟩ + gain k <= ‖u - v k‖ ^ 2 / 2 - ‖u - v (S k)‖ ^ 2 / 2.
Proof.
  intros [_ Projects] Hk Xu.
  generalize (projection_inequality_holds _ _ _ _ u X_convex (Projects k Hk) Xu).
  unfold gain. expand. lra.
Qed.

Lemma extragradient_gains u : extragradient -> X u -> regret u + sum gain T <= ‖u - x0‖ ^ 2 / 2.
Proof.
  intros Update Xu.
  assert (Prefix : forall n, (n <= T)%nat ->
    ∑ k ≤ n, λ k * ⟨F (x k), x k - u⟩ + sum gain n <= ‖u - x0‖ ^ 2 / 2 - ‖u - v (S n)‖ ^ 2 / 2).
  { induction n; intros Hn; cbn [sum]; [rewrite (proj1 Update); lra |].
    generalize (IHn ltac:(lia)) (extragradient_step (S n) u Update ltac:(lia) Xu). lra. }
  generalize (Prefix T (le_n _)) (pow2_ge_0 (‖u - v (S T)‖)). unfold regret. lra.
Qed.

Lemma centre_in_set k : X x0 -> dual \/ extragradient -> (1 <= k <= S T)%nat -> X (v k).
Proof.
  intros X0 [Dual | [First Projects]] Hk; (destruct k as [| k]; [lia |]).
  - apply Dual. lia.
  - destruct k; [now rewrite First | apply Projects; lia].
Qed.

Lemma contract_bound c a e u : contract c a e -> X u ->
  regret u + c * (∑ k ≤ T, r k ^ 2) <= ‖u - x0‖ ^ 2 / 2.
Proof.
  intros (_ & _ & _ & _ & [Update | Update] & Descent & _) Xu.
  - generalize (dual_gains u Update Xu). lra.
  - generalize (extragradient_gains u Update Xu). lra.
Qed.

Lemma r_nonnegative k : 0 <= r k.
Proof. apply norm_nonnegative. Qed.

Lemma squares_nonnegative : 0 <= ∑ k ≤ T, r k ^ 2.
Proof. apply sum_nonnegative. intros. sign. Qed.
End Run.
#[export] Hint Resolve r_nonnegative squares_nonnegative : signs.
