(* Each lower bound, applied to gradient descent in ℝ^d. *)
From Coq Require Import Arith Lia FunctionalExtensionality.
From Perseus Require Import Applying ExampleStatements OracleMonotone OracleMinty OracleUniform OracleOrthant.

Definition coordinates d : Space := Build_Space _ _ _ _ _ (euclidean_space_holds d).
Fixpoint position {d} (j : Fin.t d) : nat := match j with Fin.F1 => 1 | Fin.FS i => S (position i) end.
Definition axis d i : @V (coordinates d) := fun j => if position j =? i then 1 else 0.

Lemma axis_dot d : forall f, ∀ i ≤ d, euclidean d (axis d i) (fun j => f (position j)) = f i.
Proof.
  induction d; intros f [| [| i]] Hi; try lia; cbn [euclidean]; unfold axis; cbn [position Nat.eqb].
  - replace (fun i : Fin.t d => if position i =? 0 then 1 else 0) with (fun _ : Fin.t d => 0)
      by (extensionality j; now destruct j).
    rewrite (null _ _ _ _ (euclidean_space_holds d)). ring.
  - rewrite Rmult_0_l, Rplus_0_l. apply (IHd (fun k => f (S k)) (S i)). lia.
Qed.

Lemma axes_orthonormal d : @orthonormal (coordinates d) (axis d) d.
Proof. intros i Hi j _. exact (axis_dot d (fun k => if k =? j then 1 else 0) i Hi). Qed.

Lemma ball_convex {E : Space} radius : convex (fun u => ‖u‖ <= radius).
Proof. intros u w t Hu Hw Ht. replace (_ + _)%V with ((1 - t) · u + t · w)%V by vectors. now apply norm_between. Qed.

Definition unit_ball order d : Problem := {|
  space := coordinates d; X_convex := ball_convex (2 / 2); F u := u; DF _ u _ := u; q := order; L_positive := Rlt_0_1 |}.

Fixpoint gradient_descent {E : Space} (escape : V) (past : list Answer) : V :=
  match past with
  | nil => zero
  | cons a earlier => gradient_descent escape earlier - if Req_EM_T ⟨a O zero, a O zero⟩ 0 then escape else a O zero
  end.

Lemma gradient_descent_descends d : (1 <= d)%nat -> @descends (coordinates d) (gradient_descent (axis d 1)).
Proof.
  intros Hd. pose proof (unit_dot _ _ (axes_orthonormal d) 1%nat ltac:(lia)) as Unit. revert Unit.
  generalize (axis d 1). generalize (coordinates d). intros E e Unit a past. cbn [gradient_descent].
  generalize (gradient_descent e past) (a O zero). intros y g.
  assert (Moves : forall h, ⟨h, h⟩ <> 0 -> (y - h)%V <> y).
  { intros h Hh Same%(f_equal (fun z => ⟨z, h⟩)). revert Same. expand. lra. }
  destruct Req_EM_T as [Null | Some]; (split; [apply Moves; lra |]); [| easy]. intros []. apply same_vector. intros z.
  generalize (cauchy_schwarz_holds E g z). unfold norm at 1. rewrite Null, sqrt_0, zero_left. intros. split_Rabs; lra.
Qed.

Lemma unit_ball_is_ball order d : @is_ball (unit_ball order d) 2.
Proof. split; [lra | easy]. Qed.

Lemma coordinates_dimension d : dimension_at_least (coordinates d) d.
Proof. exists (axis d). apply axes_orthonormal. Qed.

Ltac descent_in order d := split; [exact (eq_refl : @q (unit_ball order d) = order) |];
  split; [reflexivity | apply (gradient_descent_descends d); lia].

Theorem oracle_lower_bound_example_holds : oracle_lower_bound_example.
Proof.
  intros order calls. applying oracle_lower_bound_holds.
  - descent_in order (2 * calls + 2)%nat.
  - apply unit_ball_is_ball.
  - apply coordinates_dimension.
Qed.

Theorem minty_lower_bound_example_holds : minty_lower_bound_example.
Proof.
  intros order calls. applying minty_lower_bound_holds.
  - descent_in order (2 * calls + 2)%nat.
  - apply unit_ball_is_ball.
  - apply coordinates_dimension.
Qed.

Theorem uniform_lower_bound_example_holds : uniform_lower_bound_example.
Proof.
  intros order calls. set (n := (4 * (S order + 1) * calls + 1)%nat).
  set (κ := halving_floor order * √n ^ (3 * S order - 1)).
  assert (Hκ : 0 < κ) by (pose proof (steepness_large order); unfold κ, halving_floor, n; sign).
  applying uniform_lower_bound_holds.
  - split; [exact (eq_refl : @q (unit_ball order (n + calls + 1)) = order) |]. split; [reflexivity |].
    intros distance. apply (gradient_descent_descends (n + calls + 1)). lia.
  - apply unit_ball_is_ball.
  - apply coordinates_dimension.
  - exact (Rinv_0_lt_compat κ Hκ).
  - change (κ <= 1 / / κ). right. field. lra.
Qed.

Theorem orthant_lower_bound_example_holds : orthant_lower_bound_example.
Proof.
  intros order calls. set (d := (12 * 12 * S order ^ 4 * (calls + 2 * S order) ^ 5)%nat).
  applying orthant_lower_bound_holds.
  - split; [exact (eq_refl : @q (unit_ball order (S d)) = order) |]. split; [reflexivity |].
    intros C. apply (gradient_descent_descends (S d)). lia.
  - exact Rlt_0_1.
  - apply coordinates_dimension.
  - cbn [q unit_ball]. rewrite (S_INR d). unfold d. rewrite !mult_INR, !pow_INR, plus_INR, mult_INR.
    change (INR 2) with (1 + 1). replace (INR 12) with 12 by (cbn; lra). lra.
Qed.
