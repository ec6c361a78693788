(* Inner-product spaces: ℝ^d, Cauchy-Schwarz, the triangle inequality and projections. *)
From Coq Require Import FunctionalExtensionality.
From Perseus Require Export Sums.

Lemma euclidean_coordinate d (i : Fin.t d) : exists e, forall u, euclidean d u e = u i.
Proof.
  assert (Null : forall n u, euclidean n u (fun _ => 0) = 0)
    by (induction n; intros; simpl; rewrite ?IHn; lra).
  induction i as [n | n i [e He]].
  - exists (fun j => Fin.caseS' j _ 1 (fun _ => 0)). intros u. simpl. rewrite Null. lra.
  - exists (fun j => Fin.caseS' j _ 0 e). intros u. simpl. rewrite He. lra.
Qed.

Theorem euclidean_space_holds : euclidean_space.
Proof.
  intros d. split.
  1-4: induction d; intros; simpl; [| rewrite IHd]; ring.
  - induction d; intros u; simpl; [| specialize (IHd (fun i => u (Fin.FS i)))]; nra.
  - intros u w Same. extensionality i. destruct (euclidean_coordinate d i) as [e He].
    now rewrite <- (He u), <- (He w).
Qed.

Section Laws.
Context {E : Space}.
Implicit Types u w z : V.
Lemma dot_symmetric u w : ⟨u, w⟩ = ⟨w, u⟩. Proof. apply laws. Qed.
Lemma dot_nonnegative u : 0 <= ⟨u, u⟩. Proof. apply laws. Qed.
Lemma same_vector u w : (forall z, ⟨u, z⟩ = ⟨w, z⟩) -> u = w. Proof. apply laws. Qed.
Lemma zero_left z : ⟨zero, z⟩ = 0. Proof. apply laws. Qed.
Lemma add_left u w z : ⟨u + w, z⟩ = ⟨u, z⟩ + ⟨w, z⟩. Proof. apply laws. Qed.
Lemma scale_left t u z : ⟨t · u, z⟩ = t * ⟨u, z⟩. Proof. apply laws. Qed.
Lemma zero_right z : ⟨z, zero⟩ = 0. Proof. now rewrite dot_symmetric, zero_left. Qed.
Lemma add_right u w z : ⟨z, u + w⟩ = ⟨z, u⟩ + ⟨z, w⟩.
Proof. now rewrite !(dot_symmetric z), add_left. Qed.
Lemma scale_right t u z : ⟨z, t · u⟩ = t * ⟨z, u⟩.
Proof. now rewrite !(dot_symmetric z), scale_left. Qed.
Lemma norm_nonnegative u : 0 <= ‖u‖. Proof. apply sqrt_pos. Qed.
Lemma norm_squared u : ‖u‖ ^ 2 = ⟨u, u⟩. Proof. apply pow2_sqrt, dot_nonnegative. Qed.
End Laws.
#[export] Hint Resolve norm_nonnegative dot_nonnegative : signs.

(* [expand] writes the goal in inner products of single vectors, with each pair in one order. *)
Ltac expand :=
  rewrite ?norm_squared; unfold sub;
  repeat rewrite ?add_left, ?scale_left, ?zero_left;
  repeat rewrite ?add_right, ?scale_right, ?zero_right;
  repeat match goal with |- context [dot ?u ?w] =>
    tryif constr_eq u w then fail else
    match goal with |- context [dot w u] => rewrite (dot_symmetric w u) end
  end.
Ltac vectors := apply same_vector; intro; expand; (ring || (field; sign)).

Lemma cauchy_schwarz_holds : forall (E : Space) u w, Rabs ⟨u, w⟩ <= ‖u‖ * ‖w‖.
Proof.
  intros E u w. apply (power_le_inverse 2); [lia | sign |].
  rewrite pow2_abs, Rpow_mult_distr, !norm_squared.
  destruct (dot_nonnegative w) as [Positive | Zero].
  - generalize (dot_nonnegative (⟨w, w⟩ · u - ⟨u, w⟩ · w)). expand. nra.
  - generalize (dot_nonnegative ((2 * ⟨u, w⟩) · u - (⟨u, u⟩ + 1) · w)). expand.
    rewrite <- Zero. nra.
Qed.

Section Norms.
Context {E : Space}.
Implicit Types u w z : V.

Lemma scaled_dot_le t u w : t * ⟨u, w⟩ <= Rabs t * (‖u‖ * ‖w‖).
Proof.
  eapply Rle_trans; [apply Rle_abs |]. rewrite Rabs_mult.
  apply Rmult_le_compat_l; [sign | apply cauchy_schwarz_holds].
Qed.

Lemma dot_le u w : ⟨u, w⟩ <= ‖u‖ * ‖w‖.
Proof. eapply Rle_trans; [apply Rle_abs | apply cauchy_schwarz_holds]. Qed.

Lemma norm_le_by_dot u bound : 0 <= bound -> ⟨u, u⟩ <= bound * ‖u‖ -> ‖u‖ <= bound.
Proof. rewrite <- norm_squared. nra. Qed.

Lemma norm_scale t u : 0 <= t -> ‖t · u‖ = t * ‖u‖.
Proof.
  intros Ht. unfold norm. expand.
  rewrite <- Rmult_assoc, sqrt_mult, sqrt_square by sign. reflexivity.
Qed.

Lemma norm_swap u w : ‖u - w‖ = ‖w - u‖.
Proof. unfold norm. f_equal. expand. ring. Qed.

Lemma triangle u w : ‖u + w‖ <= ‖u‖ + ‖w‖.
Proof.
  apply norm_le_by_dot; [sign |]. rewrite add_left.
  generalize (dot_le u (u + w)) (dot_le w (u + w)). lra.
Qed.

Lemma triangle_through u z w : ‖u - w‖ <= ‖u - z‖ + ‖z - w‖.
Proof. replace (u - w)%V with ((u - z) + (z - w))%V by vectors. apply triangle. Qed.

Lemma norm_le_squared u w : ‖u‖ <= ‖w‖ <-> ‖u‖ ^ 2 <= ‖w‖ ^ 2.
Proof. split; [apply power_le | apply power_le_inverse; [lia |]]; sign. Qed.

Lemma dot_vector_sum f n z : ⟨vector_sum f n, z⟩ = ∑ k ≤ n, ⟨f k, z⟩.
Proof. induction n; simpl; [apply zero_left | now rewrite add_left, IHn]. Qed.
End Norms.

Lemma below_every_multiple y slope : 0 <= slope -> (forall t, 0 < t < 1 -> y <= t * slope) -> y <= 0.
Proof.
  intros Hs H. apply Rnot_lt_le. intros Hy. pose (t := y / (2 * y + slope)).
  assert (t * (2 * y + slope) = y) by (unfold t; field; lra). assert (0 < t) by (unfold t; sign).
  specialize (H t ltac:(nra)). nra.
Qed.

Lemma projection_inequality_holds : forall (E : Space) C y z u,
  convex C -> projection C y z -> C u -> ⟨y - z, u - z⟩ <= 0.
Proof.
  intros E C y z u Convex [Cz Nearest] Cu.
  apply (below_every_multiple _ (‖u - z‖ ^ 2 / 2)); [sign |]. intros t Ht. multiply_goal t.
  specialize (Nearest _ (Convex z u t Cz Cu ltac:(lra))). apply norm_le_squared in Nearest.
  revert Nearest. expand. lra.
Qed.
