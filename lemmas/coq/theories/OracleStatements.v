(* Lower bounds for every deterministic method: every definition, and the statement of every theorem.

   The order is p = q + 1, as in Statements.v. A method may know the space, X, p, L, D, μ and its
   number of calls Q, since they are fixed before it is. Only F is chosen after it. *)
From Coq Require Import Reals Arith List.
From Perseus Require Import Statements.

Module Oracle.

(** Methods. A call at y, anywhere in the space, is answered by ∇^j F(y)[h]^j for all h and j < p. *)

Definition Answer {E : Space} := nat -> V -> V.
Definition answer {P : Problem} y : Answer := fun j h => if j <=? q then DF j y h else zero.
(* From the answers so far, newest first, a method names its next point. After Q calls, that is its output. *)
Definition Method {E : Space} := list Answer -> V.
Fixpoint answers {P : Problem} (method : Method) k :=
  match k with O => nil | S i => answer (method (answers method i)) :: answers method i end.
Definition output {P : Problem} (method : Method) Q := method (answers method Q).

(** Problems. [posed P G] keeps the space, X, p and L of P, and takes F and its derivatives from G.
    [confined P C _] keeps all but X. *)

Definition posed (P : Problem) (G : nat -> V -> V -> V) : Problem :=
  {| X := X; q := q; L := L; F u := G O u u; DF := G; X_convex := X_convex; L_positive := L_positive |}.
Definition confined (P : Problem) C (C_convex : convex C) : Problem :=
  {| X := C; q := q; L := L; F := F; DF := DF; X_convex := C_convex; L_positive := L_positive |}.
Definition unconstrained (P : Problem) := confined P (fun _ => True) (fun _ _ _ _ _ _ => I).
Definition orthonormal {E : Space} (e : nat -> V) n := ∀ i ≤ n, ∀ j ≤ n, ⟨e i, e j⟩ = if i =? j then 1 else 0.
Definition dimension_at_least (E : Space) d := exists e, orthonormal e d.

Section Defeats.
Context {P : Problem}.
Definition is_ball D := 0 < D /\ forall u, X u <-> ‖u‖ <= D / 2.
(* F is smooth outside X too, so the answers there are its derivatives. *)
Definition honest := smooth /\ @smooth (unconstrained P).
(* The gap of y is at least the bound, and so is its residue. *)
Definition large_gap method Q bound := honest /\ monotone /\ @monotone (unconstrained P) /\
  let y := output method Q in exists u, X u /\ ⟨F u, y - u⟩ <= ⟨F y, y - u⟩ /\ bound <= ⟨F u, y - u⟩.
Definition large_residue method Q bound := honest /\ (exists star, weak_solution star) /\
  let y := output method Q in exists u, X u /\ bound <= ⟨F y, y - u⟩.
(* The start is 0, the centre of X. *)
Definition no_halving method Q μ distance := honest /\ uniformly_monotone p μ /\ exists star, weak_solution star /\
  ‖zero - star‖ = distance /\ contraction * distance ^ (p + 1) < ‖output method Q - star‖ ^ (p + 1).
End Defeats.

(** Constants. A difference of natural numbers, such as q - 2, stops at 0. *)

Definition steepness (q : nat) := if q =? 0 then 2 else √5 / 2 * 2 ^ (q - 2).
Definition gate_steepness (q : nat) := 2 * 2 ^ (q - 1).
Definition gap_floor (q : nat) := 4 ^ q / (2 * steepness q * √(4 * (S q ^ 2 + S q + 1) / 3) ^ (S q + 1)).
Definition orthant_gap_floor (q : nat) := √2 ^ (S q + 1) * gap_floor q.
Definition residue_floor (q : nat) := 1 / (gate_steepness q * S q ^ S q * √24 ^ (S q + 1)).
Definition halving_floor (q : nat) := 5 * steepness q * (2 * S q) ^ q.
End Oracle.
Import Oracle.

(** The bounds. *)

(* Claims: oracle-lower-bound *)
Definition oracle_lower_bound : Prop := forall (P : Problem) D (Q : nat) (method : Method),
  is_ball D -> dimension_at_least space (2 * Q + 2) ->
  exists G, @large_gap (posed P G) method Q (gap_floor q * L * D ^ (p + 1) / √(Q + 2 * p) ^ (3 * p - 1)).
(* In a far larger space, a set C other than a ball gives a larger constant. The method is told C. *)
(* Claims: oracle-lower-bound *)
Definition orthant_lower_bound : Prop := forall (P : Problem) D (Q : nat) (method : (V -> Prop) -> Method) (d : nat),
  0 < D -> dimension_at_least space d -> 144 * p ^ 4 * (Q + 2 * p) ^ 5 <= d ->
  exists C C_convex, C zero /\ @diameter_at_most (confined P C C_convex) D /\
  exists G, @large_gap (posed (confined P C C_convex) G) (method C) Q
    (orthant_gap_floor q * L * D ^ (p + 1) / √(Q + 2 * p) ^ (3 * p - 1)).
(* Claims: minty-lower-bound *)
Definition minty_lower_bound : Prop := forall (P : Problem) D (Q : nat) (method : Method),
  is_ball D -> dimension_at_least space (2 * Q + 2) ->
  exists G, @large_residue (posed P G) method Q (residue_floor q * L * D ^ (p + 1) / √(Q + 2) ^ p).
(* The method is told the distance from its start to the solution. *)
(* Claims: uniform-lower-bound *)
Definition uniform_lower_bound : Prop := forall (P : Problem) D μ (Q : nat) (method : R -> Method),
  let n := (4 * (p + 1) * Q + 1)%nat in
  is_ball D -> dimension_at_least space (n + Q + 1) -> 0 < μ -> halving_floor q * √n ^ (3 * p - 1) <= L / μ ->
  exists distance G, D / 4 <= distance /\ @no_halving (posed P G) (method distance) Q μ distance.
