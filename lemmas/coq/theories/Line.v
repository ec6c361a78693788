(* The real line, and the problem F(u) = b + a·u on [0, D], at any order. *)
From Perseus Require Export Geometry.

Definition line : Space.
Proof.
  refine {| V := R; zero := 0; add := Rplus; scale := Rmult; dot := Rmult |}.
  split; try (intros; nra). intros u w Same. specialize (Same 1). lra.
Defined.

Lemma line_norm (u : R) : @norm line u = Rabs u.
Proof. apply sqrt_Rsqr_abs. Qed.

(* [numbers] unfolds everything down to arithmetic, and [cases] splits each |y| into its cases. *)
Ltac numbers := cbv -[Rplus Rminus Rmult Rdiv Rinv Ropp Rle Rlt IZR Rabs sqrt Rpower norm];
  rewrite ?line_norm.
Ltac cases := unfold Rabs; repeat (destruct (Rcase_abs _); try lra); nra.

(* An equation between vectors of the line is one between reals. *)
Ltac reals := match goal with |- ?u = ?w => change (@eq R u w) end.

Lemma segment_convex low high : @convex line (fun u => low <= u <= high).
Proof. intros u w t. cbn. nra. Qed.

Lemma line_distance (u w : R) : @norm line (@sub line u w) = Rabs (u - w).
Proof. rewrite line_norm. f_equal. cbn. ring. Qed.

Lemma line_sum (f : nat -> R) n : @vector_sum line f n = sum f n.
Proof. induction n; cbn in *; now rewrite ?IHn. Qed.

Lemma line_average weight (z : nat -> R) n : @average line weight z n = (∑ k ≤ n, weight k * z k) / sum weight n.
Proof. unfold average. rewrite line_sum. cbn. lra. Qed.

Lemma projection_inside {E : Space} (C : V -> Prop) y z : C z -> y = z -> projection C y z.
Proof.
  intros Inside ->. split; [exact Inside |]. intros u _. apply norm_le_squared.
  generalize (dot_nonnegative (u - z)). expand. lra.
Qed.

(* Inside the interval, Step 2 is a plain sum. *)
Lemma dual_inside {P : Problem} {A : Run} :
  (forall k, (k <= T)%nat -> X (v (S k)) /\ v (S k) = (x0 + s k)%V) -> dual.
Proof.
  intros Inside k Hk. destruct (Inside k Hk) as [Xv Sum]. split; [exact Xv |]. intros u _. rewrite Sum.
  generalize (dot_nonnegative (u - x0 - s k)). unfold score. expand. lra.
Qed.

Section Affine.
Variables (b a D lipschitz : R) (order : nat) (Positive : 0 < lipschitz).
Definition affine : Problem := {|
  space := line; X u := 0 <= u <= D; F u := b + a * u; q := order; L := lipschitz;
  DF j u h := match j with O => b + a * u | 1%nat => a * h | _ => 0 end;
  X_convex := segment_convex 0 D; L_positive := Positive |}.

Lemma affine_smooth : (order = O -> Rabs a <= lipschitz) -> @smooth affine.
Proof.
  intros Slope u w _ _ h. clearbody h. split; [reflexivity |]. intros t Ht. split.
  - intros [| [| j]] z _; cbn; [| rewrite Rmult_0_l; apply derivable_pt_lim_const ..].
    intros ε Hε. exists (mkposreal 1 Rlt_0_1). intros step Hstep _.
    replace (_ - _) with 0 by (field; exact Hstep). now rewrite Rabs_R0.
  - rewrite line_distance, !line_norm. cbn. destruct order as [| [| n]].
    2-3: rewrite Rminus_diag_eq, Rabs_R0 by reflexivity; sign.
    replace (_ - _) with (a * (t * h)) by ring. rewrite Rabs_mult.
    specialize (Slope eq_refl). multiply Slope by (Rabs (t * h)). lra.
Qed.

Lemma affine_model M L' (u w : R) : @model affine M L' u w
  = b + a * (if order then u else w) + M * L' / fact order * Rabs (w - u) ^ order * (w - u).
Proof.
  unfold model, taylor. rewrite line_distance, line_sum. cbn -[sum fact].
  replace (sum _ order) with (if order then 0 else a * (w - u)); [destruct order; ring |].
  destruct order as [| n]; [reflexivity |]. induction n; [simpl; field |]. cbn [sum] in *. rewrite <- IHn. ring.
Qed.

Lemma affine_diameter : @diameter_at_most affine D.
Proof. intros u w. rewrite line_distance. cbn. cases. Qed.

Lemma affine_monotone : 0 <= a -> @monotone affine.
Proof. intros Ha u w _ _. cbn in *. assert (0 <= a * (u - w) ^ 2) by sign. lra. Qed.
End Affine.

Lemma exact_step {P : Problem} M L' tolerance u w :
  X w -> model M L' u w = zero -> 0 <= tolerance -> solves M L' tolerance u w.
Proof. intros Xw Root Small. split; [exact Xw |]. intros y _. now rewrite Root, zero_left. Qed.
