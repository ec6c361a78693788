(* What holds of Algorithm 1 beyond the paper: other parameters, contracts, local order, and a lower bound. *)
From Coq Require Import Arith Reals.
From Perseus Require Import Statements.

(** Parameters and contracts. *)

Section Constants.
Context {P : Problem}.
Definition paper_descent := (175 * p ^ 2 - 150 * p + 31) / (32 * (5 * p - 2) ^ 2).
Definition stated_descent := 1 / 10. Definition descent_floor := 7 / 36.
Definition free_step M := 1 / (M * p).
Definition first_order_local M c := M / (2 + 2 * c * M ^ 3 / (1 + 2 * c * M ^ 2)).
Definition local_order M c := (M * p + 2) / (fact p * √(2 * c) ^ p).
Definition local_order_residue := 1 / fact p ^ 2.
Definition slowness M δ := (M * p - δ) / (2 * 4 ^ p * fact p).
Definition printed_slowness := (5 * p - 1) / (2 * 2 ^ p * fact p).
End Constants.

(* Claims: descent, local-order, general-constants *)
Definition paper_window : Prop := forall P : Problem,
  admissible paper_M paper_δ paper_low paper_high paper_descent /\
  paper_descent = one_step paper_M paper_δ paper_low /\
  stated_descent <= descent printed <= descent_floor /\ descent_floor <= paper_descent.
(* Claims: general-constants, anchored-count *)
Definition smooth_fits : Prop := forall (P : Problem) (A : Run) M δ low high,
  smooth -> algorithm_1 M δ low high (fun _ => L) -> fitting (fun _ => L).
Definition loses_nothing {P : Problem} {A : Run} k :=
  forall u, X u -> λ k * ⟨F (x k), x k - u⟩ <= ‖u - v k‖ ^ 2 / 2.
(* Claims: contract *)
Definition recipe_meets_contract : Prop := forall (P : Problem) (A : Run) M δ low high c L',
  admissible M δ low high c -> algorithm_1 M δ low high L' -> fitting L' ->
  contract c low 0 /\ ∀ k ≤ T, loses_nothing k.
(* Claims: contract *)
Definition theorem_3_7_contract : Prop := forall (P : Problem) (A : Run) c a e D star k u,
  contract c a e -> weak_solution star -> diameter_at_most D -> shortest k -> loses_nothing k -> X u ->
  let K := contracted c a e in
  ⟨F (x k), x k - u⟩ <= residue K * L * D ^ (p + 1) / √T ^ p + error_residue K * D ^ 2 / √T.

(** Beyond Theorem 3.5. One step from u to w does not depend on λ, so any a may stand for the window. *)

(* Claims: general-constants *)
Definition theorem_3_5_any_window : Prop := forall (P : Problem) u w M δ a c L' μ star,
  admissible M δ a a c -> subproblem M δ L' u w -> fits L' u w -> uniform_minty 1 μ star ->
  ‖w - star‖ ^ 2 <= local (general M c a) * (L / μ) * ‖u - star‖ ^ (p + 1).
(* Claims: general-constants *)
Definition theorem_3_5_first_order : Prop := forall (P : Problem) u w M δ c L' μ star, p = 1%nat -> μ <= L ->
  admissible M δ (free_step M) (free_step M) c -> subproblem M δ L' u w -> fits L' u w -> uniform_minty 1 μ star ->
  ‖w - star‖ ^ 2 <= first_order_local M c * (L / μ) * ‖u - star‖ ^ 2.
(* Claims: local-order, general-constants *)
Definition local_order_p : Prop := forall (P : Problem) u w M δ a c L' μ star,
  admissible M δ a a c -> subproblem M δ L' u w -> fits L' u w -> uniform_minty 1 μ star ->
  solves M L' (local_order_residue * L * (L / μ) * ‖w - u‖ ^ (2 * p)) u w ->
  ‖w - star‖ <= local_order M c * (L / μ) * ‖u - star‖ ^ p.

(** Beyond Theorem 3.1: Algorithm 1, with one L for all its steps, is no faster than T^−p.

    For every order, T, L, D and parameters there is a problem on which legal runs exist, and u
    shows a large gap at every output of every one of them. *)

Definition is_constant {P : Problem} := forall u w, F u = F w.
Definition moves {P : Problem} {A : Run} := ∀ k ≤ T, 0 < r k.
(* Any weighted mean of the iterates, and so also each iterate. *)
Definition is_output {P : Problem} {A : Run} z := exists weight,
  (∀ k ≤ T, 0 <= weight k) /\ 0 < sum weight T /\ z = average weight x T.

(* Claims: perseus-lower-bound *)
Definition perseus_lower_bound : Prop := forall (order steps : nat) lipschitz D M δ low high c,
  (1 <= steps)%nat -> 0 < lipschitz -> 0 < D -> low <= high -> exists (P : Problem) start u,
  q = order /\ L = lipschitz /\ (admissible M δ low high c ->
  is_constant /\ smooth /\ monotone /\ diameter_at_most D /\ X u /\
  (exists A : Run, T = steps /\ x0 = start /\ algorithm_1 M δ low high (fun _ => L) /\ moves) /\
  forall (A : Run) z, T = steps -> x0 = start -> algorithm_1 M δ low high (fun _ => L) -> is_output z ->
  slowness M δ * L * D ^ (p + 1) / T ^ p <= ⟨F u, z - u⟩).
(* Claims: perseus-lower-bound *)
Definition perseus_lower_bound_printed : Prop := forall (order steps : nat) lipschitz D,
  (1 <= steps)%nat -> 0 < lipschitz -> 0 < D -> exists (P : Problem) start u,
  q = order /\ L = lipschitz /\ is_constant /\ smooth /\ monotone /\ diameter_at_most D /\ X u /\
  (exists A : Run, T = steps /\ x0 = start /\ perseus /\ moves) /\
  forall (A : Run) z, T = steps -> x0 = start -> perseus -> is_output z ->
  printed_slowness * L * D ^ (p + 1) / T ^ p <= ⟨F u, z - u⟩.
