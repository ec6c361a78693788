(* A method of Assumption 3.10 that moves: one step along −F(0) takes y 1 to its cap, where it stays. *)
From Perseus Require Import Applying ExampleStatements.
From Perseus Require Import HardInstance HardValues HardChain HardDerivatives HardMonotone HardSmooth HardOutputs Theorem_3_11.

Section Instance.
Context {I : Sizes}.
Let origin := stairs 0 0.
Let corner := stairs 0 1.
Let iterate k := match k with O => origin | _ => corner end.
Definition one_step : Method := {| x := iterate; s k := combination k (fun _ => 0) (fun j => F (iterate (j - 1)));
  anchor _ := origin; centre k := iterate (k - 1); target _ := origin; a _ := on 1 1; weight _ := γ; pull _ := 0 |}.
Existing Instance one_step.

Lemma flat b i : (1 <= i)%nat -> z (stairs 0 b) i = 0.
Proof. intros Hi. apply (stairs_within 0 i Hi). Qed.

Lemma stays_at_origin k : nearest (along origin 1 (s k)) origin.
Proof.
  split; [apply stairs_in_X; lia |]. intros h _. apply (power_le_inverse 2); [lia | sign |].
  rewrite !length_squared. apply sum_le. intros i _. cbn [z y along s one_step combination].
  rewrite !sum_scale. generalize (pow2_ge_0 (z h i - z origin i)) (pow2_ge_0 (y h i - y origin i)). lra.
Qed.

Lemma model_entries k i : (1 <= i)%nat -> z (g k) i = 0 /\ y (g k) i = on 1 1 i * γ * (1 / p - 4 * T).
Proof.
  intros Hi. cbn [z y g combination a one_step]. rewrite !sum_first by lia. change (1 - 1)%nat with O.
  cbn [z y DF anchor one_step]. rewrite !w_slope_0, y_slope_0, !power_0. unfold origin.
  rewrite (w_stairs _ _ i), flat by lia. cbn [y stairs]. rewrite !(on_outside 1 0), (pow_i p) by lia. cbn [pow]. lra.
Qed.

Lemma move_entries k i : (1 <= i)%nat -> z (move (S k)) i = 0 /\ y (move (S k)) i = on 1 1 i * on 0 0 k.
Proof.
  intros Hi. unfold move. cbn [z y along x centre one_step Nat.sub]. rewrite Nat.sub_0_r.
  destruct k; cbn [iterate]; unfold corner, origin; rewrite !flat by lia; cbn [y stairs]; ranges; lra.
Qed.

Lemma short_move k : length (move (S k)) ^ q <= 1.
Proof.
  rewrite <- (pow1 q). apply power_le; [sign |]. apply (power_le_inverse 2); [lia | sign |].
  rewrite length_squared, pow1, <- (sum_first (fun _ => 1) d) by (generalize sizes; lia).
  apply sum_le. intros i [Hi _]. destruct (move_entries k i Hi) as [-> ->]. ranges; lra.
Qed.

Lemma corner_solves k u : X u -> 0 <= inner (Φ (S k)) (u ⊖ corner).
Proof.
  intros Hu. rewrite inner_entries. apply sum_nonnegative. intros i [Hi _]. unfold Φ. cbn [z y along].
  destruct (model_entries (S k) i Hi) as [-> ->], (move_entries k i Hi) as [-> ->].
  assert (Pushed : 0 <= 4 * T - 1 / p - length (move (S k)) ^ q * on 0 0 k).
  { assert (1 / p <= 1) by (multiply_goal (INR p); field_simplify; [apply (le_INR 1); lia | sign]).
    generalize (short_move k) horizon_positive. ranges; lra. }
  assert (Room : 0 <= 1 - y u i) by (generalize (Hu i Hi) (on_bounds 1 (4 * T) i); lra).
  multiply Pushed by (γ * (1 - y u i)). cbn [weight pull one_step y corner stairs].
  destruct (on_cases 1 1 i) as [[_ ->] | [_ ->]]; lra.
Qed.

Lemma follows_assumption : assumption_3_10 /\ output (x 1) /\ y (x 1) 1 = 1.
Proof.
  assert (Corner : X corner) by (apply stairs_in_X; generalize sizes; lia).
  split; [split; [split; [apply stairs_within |] |] | split; [split |]].
  - intros [| k] Hk; [lia |]. split; [apply γ_positive |]. split; [apply Rle_refl |].
    split; [apply stays_at_origin |]. split; [exact Corner | apply corner_solves].
  - intros k _. repeat split. now exists (fun _ => 0).
  - exact Corner.
  - intros m All. apply All, some_steps.
  - reflexivity.
Qed.
End Instance.

Definition sizes_of (order steps : nat) (stretch : R) (Stretched : 1 <= stretch) : Sizes :=
  Build_Sizes (S order) (S steps) (S (4 * S steps)) 1 stretch (le_n_S _ _ (Nat.le_0_l _)) (le_n_S _ _ (Nat.le_0_l _))
    (le_n _) Rlt_0_1 Stretched.
Lemma at_least_1 steps : 1 <= S steps. Proof. apply (le_INR 1). lia. Qed.
Definition plain order steps := sizes_of order steps 1 (Rle_refl 1).

Lemma method_moves order steps stretch Stretched :
  let I := sizes_of order steps stretch Stretched in method order steps I (@one_step I).
Proof. split; [easy |]. split; apply follows_assumption. Qed.

Lemma in_wider_class {I : Sizes} : @wider_class I one_step.
Proof. apply assumption_is_in_wider_class_holds, follows_assumption. Qed.

Lemma corners_inside {I : Sizes} : X star /\ X (stairs 0 0).
Proof. split; apply stairs_in_X; lia. Qed.

Lemma plain_instance order steps : instance order steps (plain order steps). Proof. easy. Qed.
Ltac on_method := apply (method_moves _ _ 1 (Rle_refl 1)).

Theorem theorem_3_11_derivatives_example_holds : theorem_3_11_derivatives_example.
Proof.
  intros order steps. applying theorem_3_11_derivatives_holds. apply plain_instance.
  Unshelve. all: exact (@star (plain order steps)) || exact 1%nat.
Qed.

Theorem theorem_3_11_monotone_example_holds : theorem_3_11_monotone_example.
Proof.
  intros order steps. applying theorem_3_11_monotone_holds; [apply plain_instance | apply (proj1 corners_inside) | apply (proj2 corners_inside)].
Qed.

Theorem theorem_3_11_step_1_example_holds : theorem_3_11_step_1_example.
Proof.
  intros order steps. applying theorem_3_11_step_1_holds. apply plain_instance.
  Unshelve. 2: exact (@stairs (plain order steps) 0 0). all: exact (@star (plain order steps)).
Qed.

Theorem theorem_3_11_step_2_example_holds : theorem_3_11_step_2_example.
Proof. intros order steps. applying theorem_3_11_step_2_holds; [apply plain_instance | apply (proj2 corners_inside)]. Qed.

Theorem theorem_3_11_step_4_example_holds : theorem_3_11_step_4_example.
Proof.
  intros order steps. applying theorem_3_11_step_4_holds; [apply plain_instance | apply (proj2 corners_inside) |].
  eapply within_more; [| apply stairs_within]. lia.
Qed.

Theorem assumption_is_in_wider_class_example_holds : assumption_is_in_wider_class_example.
Proof. intros order steps. applying assumption_is_in_wider_class_holds; [on_method | apply follows_assumption]. Qed.

Theorem theorem_3_11_step_3_example_holds : theorem_3_11_step_3_example.
Proof. intros order steps. applying theorem_3_11_step_3_holds; [on_method | apply in_wider_class | split; [| apply le_n]; cbn; lia]. Qed.

Theorem means_are_outputs_example_holds : means_are_outputs_example.
Proof.
  intros order steps. applying means_are_outputs_holds; [on_method | apply follows_assumption | apply le_n | |].
  - intros k _. apply (on_bounds 2 2).
  - rewrite sum_on by lia. cbn [T sizes_of Nat.min]. now rewrite Nat.min_0_r.
Qed.

Theorem theorem_3_11_example_holds : theorem_3_11_example.
Proof.
  intros order steps. applying theorem_3_11_holds;
  [on_method | reflexivity | apply in_wider_class | apply follows_assumption | apply (proj1 corners_inside) | apply (proj2 corners_inside)].
Qed.

Theorem theorem_3_11_rescaled_example_holds : theorem_3_11_rescaled_example.
Proof.
  intros order steps. applying theorem_3_11_rescaled_holds; [apply (method_moves _ _ _ (at_least_1 steps)) |
  reflexivity | apply in_wider_class | apply follows_assumption | apply (proj1 corners_inside) | apply (proj2 corners_inside)].
Qed.
