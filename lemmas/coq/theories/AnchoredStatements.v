(* The anchored method: every definition, and the statement of every theorem. *)
From Coq Require Import Arith Reals.
From Perseus Require Import Statements.

(** Round k runs Algorithm 1 on F plus a pull, and ends on z k and w k. *)

Definition pulled (P : Problem) (α : R) (y : V) : Problem := {|
  F u := (F u + / α · (u - y))%V; X := X; q := q; L := L; X_convex := X_convex; L_positive := L_positive;
  DF j u h := (DF j u h + / α · match j with O => u - y | S O => h | _ => zero end)%V |}.
(* Algorithm 1 takes n steps from the projection of u, and none passes a test of x k and the model there. *)
Definition steps_fail (P : Problem) M δ low high u (test : V -> V -> Prop) n :=
  (exists star, X star /\ forall y, X y -> ⟨F star, star - y⟩ <= 0) /\
  exists (A : Run) L', T = n /\ projection X u x0 /\ algorithm_1 M δ low high L' /\ fitting L' /\
  ∀ k ≤ T, ~ test (x k) (model M (L' k) (v k) (x k)).
(* Euler's product. Its limit is Γ(s + 1). *)
Fixpoint euler s n := match n with O => 1 | S m => euler s m * Rpower (1 + 1 / n) s / (1 + s / n) end.

Module Anchored.
Class Parameters := { σ : R; η : R; t : R; D : R; M : R; δ : R; low : R; high : R; c : R; Γ : R }.
Class Rounds {P : Problem} := { z : nat -> V; w : nat -> V }.  (* z 0 is the anchor x0 *)
Section Method.
Context {P : Problem} {Q : Parameters} {A : Rounds}.
Definition γ := (3 * p - 1) / 2. Definition β (k : nat) := γ / (k + γ - 1).
Definition slack_share (k : nat) := 1 / (k * (k + 1)). Definition τ k := t * D ^ 2 * slack_share k.
Definition growth := 1 / Γ. Definition nearness := σ / (1 + σ).
Definition threshold := (M * p + 1) / nearness + 4 * δ / nearness ^ 2.
Definition travel := (1 + σ) * (1 + t) / (1 - σ) + t / nearness.
Definition round_cost := 1 + 1 / (2 * c).
Definition hard_cost :=
  γ ^ 2 * Rpower (threshold * η * growth) (2 / p) * Rpower travel (q / p) * Rpower p (- 1 / p) / (2 * c).
Definition cost := round_cost + hard_cost. Definition start := round_cost + hard_cost * (1 + γ).
Definition round_rate := (1 + t) / (2 * η * growth * fact p). Definition rate := round_rate * Rpower cost γ.
Definition restart_cost := cost * Rpower (2 * round_rate) (1 / γ).

Fixpoint Λ k := match k with O => 0 | S O => η * fact p / (L * D ^ q) | S j => Λ j / (1 - β k) end.
Definition α k := β k * Λ k.
Definition y k : V := (1 - β k) · z (k - 1) + β k · z 0.
Definition guess k : V := y k - (β k * Λ (k - 1)) · w (k - 1).
Definition accurate k z' w' bound := X z' /\
  forall u, X u -> ‖α k · w' + z' - y k‖ ^ 2 + 4 * α k * ⟨F z' - w', z' - u⟩ <= bound.
Definition passes k slack z' w' := accurate k z' w' (σ ^ 2 * ‖z' - guess k‖ ^ 2 + β k ^ 2 * slack).
Definition finished N := 0 < σ < 1 /\ 0 < η /\ 0 <= t /\ 0 < D /\ monotone /\ X (z 0) /\
  ∀ k ≤ N, passes k (τ k) (z k) (w k).
(* Round k goes on after n k of its steps, so it takes at most n k + 1 subproblems. *)
Definition lasting N (n : nat -> nat) := admissible M δ low high c /\ ∀ k ≤ N,
  steps_fail (pulled P (α k) (y k)) M δ low high (guess k) (fun x g => passes k 0 x (@F P x - g)) (n k).
(* D is the diameter of X, or any bound on the distance from the anchor to its points. *)
Definition bounded := (forall u, X u -> ‖u - z 0‖ <= D) /\ Un_cv (euler γ) Γ.
(* In a restart, D need only bound the distance to a solution. It ends on the first N that is [halving]. *)
Definition solution_within_D star := weak_solution star /\ ‖star - z 0‖ <= D.
Definition halving μ N := 1 + t <= μ * Λ N * D ^ q.
End Method.
End Anchored.
Import Anchored.

(* With Taylor's remainder, the steps of a round are [fitting] if F is smooth. *)
(* Claims: anchored-count *)
Definition pulled_smooth : Prop := forall (P : Problem) α y, (2 <= p)%nat -> smooth -> @smooth (pulled P α y).
(* Claims: anchored-count *)
Definition gamma_exists : Prop := forall P : Problem, exists limit, Un_cv (euler γ) limit.
(* Claims: anchored-descent *)
Definition anchored_descent : Prop := forall (P : Problem) (Q : Parameters) (A : Rounds) N u,
  finished N -> X u ->
  ‖Λ N · w N + z N - z 0‖ ^ 2 + 2 * Λ N * (1 + 1 / β N) * ⟨F (z N) - w N, z N - u⟩
  + (1 - σ ^ 2) * (∑ k ≤ N, ‖z k - guess k‖ ^ 2 / β k ^ 2) <= ‖z N - z 0‖ ^ 2 + sum τ N.
(* Claims: anchored-count *)
Definition anchored_count : Prop := forall (P : Problem) (Q : Parameters) (A : Rounds) N n,
  finished (N - 1) -> bounded -> lasting N n -> ∑ k ≤ N, (n k + 1) <= round_cost * N + hard_cost * (N + γ).
(* Claims: anchored-round-rate *)
Definition anchored_round_rate : Prop := forall (P : Problem) (Q : Parameters) (A : Rounds) N u,
  (1 <= N)%nat -> finished N -> bounded -> X u -> ⟨F (z N), z N - u⟩ <= round_rate * L * D ^ (p + 1) / Rpower N γ.
(* Claims: anchored-rate, strong-solution-conjecture *)
Definition anchored_rate : Prop := forall (P : Problem) (Q : Parameters) (A : Rounds) N n (steps : nat) u,
  finished N -> bounded -> lasting (N + 1) n -> start < steps <= ∑ k ≤ (N + 1), (n k + 1) -> X u ->
  ⟨F u, z N - u⟩ <= ⟨F (z N), z N - u⟩ <= rate * L * D ^ (p + 1) / Rpower (steps - start) γ.
(* Claims: anchored-restart, restart-optimality *)
Definition anchored_restart : Prop := forall (P : Problem) (Q : Parameters) (A : Rounds) N μ star,
  finished N -> uniformly_monotone p μ -> solution_within_D star -> halving μ N ->
  ‖z N - star‖ ^ (p + 1) <= contraction * D ^ (p + 1).
(* Claims: anchored-restart-count, restart-optimality *)
Definition anchored_restart_count : Prop := forall (P : Problem) (Q : Parameters) (A : Rounds) N n μ star,
  finished N -> Un_cv (euler γ) Γ -> lasting (N + 1) n -> 0 < μ -> solution_within_D star -> ~ halving μ N ->
  ∑ k ≤ (N + 1), (n k + 1) <= restart_cost * Rpower (L / μ) (1 / γ) + start.
