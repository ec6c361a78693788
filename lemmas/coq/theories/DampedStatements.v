(* The damped method: the anchored method with one subproblem in each round, for a length T that is
   known beforehand. A step that is too long is not repeated. It counts for less. *)
From Coq Require Import Arith Reals.
From Perseus Require Import Statements.

Module Damped.
(* g k stands for F(x k) plus a normal vector of X. *)
Class Choices {P : Problem} := { σ : R; a : R; first : R; g : nat -> V }.
Section Method.
Context {P : Problem} {A : Run} {Q : Choices}.
(* After k steps, the anchor x0 has the share 1 / b k, and the next λ is at most cap k. *)
Fixpoint b k := match k with O => 1 | S j => b j + λ k / (p * (first * b j ^ q)) end.
Definition cap k := first * b k ^ q.
Definition share k := λ k * b (k - 1) / sum λ k.
Fixpoint z k : V := match k with O => x0 | S j => z j + share k · (x k - z j) end.
Fixpoint w k : V := match k with O => F x0 | S j => w j + share k · (g k - w j) end.
Definition guess k : V := z (k - 1) + / b (k - 1) · (x0 - z (k - 1) - sum λ (k - 1) · w (k - 1)).
Definition pull k : V := / λ k · (x k - guess k) - (1 - / b (k - 1)) · w (k - 1).
Definition strain k := λ k * L * ‖x k - guess k‖ ^ q / fact p.

Definition weighted k := 0 < λ k <= cap (k - 1) /\ (λ k = cap (k - 1) \/ a <= strain k).
Definition accurate k := X (x k) /\ forall u, X u ->
  ‖λ k · (g k + pull k)‖ ^ 2 + 4 * λ k * ⟨F (x k) - g k, x k - u⟩ <= σ ^ 2 * ‖x k - guess k‖ ^ 2.
(* A step makes two calls: for the Taylor model at v k, and for F at x k. *)
Definition taylor_step k := let model := (taylor (v k) (x k) + pull k)%V in
  projection X (guess k) (v k) /\ X (x k) /\ (forall u, X u -> ⟨model, x k - u⟩ <= 0) /\
  strain k <= σ /\ g k = (F (x k) - model)%V.

Definition step_rate := Rpower p (2 * p - 1 / 2) / (fact p * √(p + 1) ^ (p + 1)).
Definition γ := (3 * p - 1) / 2. Definition rate := Rpower 2 γ * step_rate.
Definition tuned D := σ = / √p /\ a = σ /\ first = p ^ p * √T ^ q / (2 * step_rate * L * D ^ q).
End Method.
End Damped.
Import Damped.

(* D is the diameter of X, or any bound on the distance from the anchor to its points. *)
(* Claims: damped-rate *)
Definition damped_rate : Prop := forall (P : Problem) (A : Run) (Q : Choices) D u,
  (1 <= T)%nat -> 0 < D -> tuned D -> monotone -> X x0 ->
  (∀ k ≤ T, weighted k /\ accurate k) -> X u -> ‖u - x0‖ <= D ->
  X (z T) /\ ⟨F u, z T - u⟩ <= rate * L * D ^ (p + 1) / Rpower (2 * T) γ.
(* So if F is smooth, the T steps need only 2T calls. *)
(* Claims: damped-rate *)
Definition damped_step : Prop := forall (P : Problem) (A : Run) (Q : Choices) k,
  smooth -> 0 < λ k -> taylor_step k -> accurate k.
