(* The paper's upper bounds, in its order. Read this file first. No proof is here.

   The order is p = q + 1, and y^(n/2) is written √y ^ n. A bound on gap(z) or res(z), each a
   supremum over X, is written as a bound for every u in X. "Claims" are ids of lemmas/claims/entries/.
   The theorems hold in any inner-product space, and X may be unbounded where D does not appear. *)
From Coq Require Import Arith Reals.
From Coq Require Fin.
Open Scope R_scope.
Coercion INR : nat >-> R.
Notation "√ y" := (sqrt y) (at level 9, format "√ y").

Fixpoint sum (f : nat -> R) (n : nat) := match n with O => 0 | S m => sum f m + f n end.
Notation "∑ k ≤ n , e" := (sum (fun k : nat => e) n) (at level 45, k name, n at level 9, e at level 45).
Notation "∀ k ≤ n , P" := (forall k : nat, (1 <= k <= n)%nat -> P) (at level 200, k name, n at level 9).

(** Real inner-product spaces. The laws of a vector space follow from these six. *)

Record inner_product {V} (zero : V) (add : V -> V -> V) (scale : R -> V -> V) (dot : V -> V -> R) := {
  symmetric : forall u w, dot u w = dot w u;
  null : forall z, dot zero z = 0;
  additive : forall u w z, dot (add u w) z = dot u z + dot w z;
  homogeneous : forall t u z, dot (scale t u) z = t * dot u z;
  positive : forall u, 0 <= dot u u;
  separating : forall u w, (forall z, dot u z = dot w z) -> u = w }.
Class Space := { V : Type; zero : V; add; scale; dot; laws : inner_product zero add scale dot }.
Definition sub {E : Space} (u w : V) := add u (scale (-1) w).
Definition norm {E : Space} (u : V) := √(dot u u).
Declare Scope vector. Delimit Scope vector with V. Bind Scope vector with V.
Infix "+" := add : vector. Infix "-" := sub : vector.
Notation "t · u" := (scale t%R u%V) (at level 41, right associativity).
Notation "⟨ u , w ⟩" := (dot u%V w%V) (format "⟨ u ,  w ⟩").
Notation "‖ u ‖" := (norm u%V) (at level 20, format "‖ u ‖").
Fixpoint vector_sum {E : Space} (f : nat -> V) (n : nat) : V :=
  match n with O => zero | S m => vector_sum f m + f n end.
Definition average {E : Space} (weight : nat -> R) (z : nat -> V) n : V :=
  / sum weight n · vector_sum (fun k => weight k · z k) n.
Definition convex {E : Space} (X : V -> Prop) :=
  forall u w t, X u -> X w -> 0 <= t <= 1 -> X (u + t · (w - u))%V.
Definition projection {E : Space} (X : V -> Prop) (y z : V) :=
  X z /\ forall u, X u -> ‖z - y‖ <= ‖u - y‖.
Fixpoint euclidean d : (Fin.t d -> R) -> (Fin.t d -> R) -> R :=
  match d with
  | O => fun _ _ => 0
  | S n => fun u w => u Fin.F1 * w Fin.F1 + euclidean n (fun i => u (Fin.FS i)) (fun i => w (Fin.FS i))
  end.
(* Claims: taylor-remainder *)
Definition euclidean_space : Prop := forall d,
  inner_product (fun _ => 0) (fun u w i => u i + w i) (fun t u i => t * u i) (euclidean d).

(** Section 2, the problem. DF j u h stands for ∇^j F(u)[h]^j, and [smooth] says that it is. *)

Class Problem := {
  space : Space; X : V -> Prop; F : V -> V; DF : nat -> V -> V -> V; q : nat; L : R;
  X_convex : convex X; L_positive : 0 < L }.
#[export] Existing Instance space.
Notation p := (S q).

Section Problem.
Context {P : Problem}.
Definition smooth := forall u w, X u -> X w -> let h := (w - u)%V in
  (forall y, DF 0 y h = F y) /\ forall t, 0 <= t <= 1 ->
  (forall j z, (j < q)%nat ->
     derivable_pt_lim (fun t => ⟨DF j (u + t · h) h, z⟩) t ⟨DF (S j) (u + t · h) h, z⟩) /\
  ‖DF q (u + t · h) h - DF q u h‖ <= L * ‖t · h‖ * ‖h‖ ^ q.
Definition taylor u w : V := F u + vector_sum (fun j => / fact j · DF j u (w - u)) q.
Definition remainder := 1 / fact p.
Definition diameter_at_most D := forall u w, X u -> X w -> ‖u - w‖ <= D.
Definition monotone := forall u w, X u -> X w -> 0 <= ⟨F u - F w, u - w⟩.
Definition uniformly_monotone n μ :=
  0 < μ /\ forall u w, X u -> X w -> μ * ‖u - w‖ ^ (n + 1) <= ⟨F u - F w, u - w⟩.
Definition weak_solution star := X star /\ forall u, X u -> 0 <= ⟨F u, u - star⟩.
Definition uniform_minty n μ star :=
  0 < μ /\ X star /\ forall u, X u -> μ * ‖u - star‖ ^ (n + 1) <= ⟨F u, u - star⟩.
End Problem.

(* Claims: taylor-remainder, local-order *)
Definition taylor_remainder : Prop := forall (P : Problem) u w, smooth -> X u -> X w ->
  ‖F w - taylor u w‖ <= remainder * L * ‖w - u‖ ^ p.

(** Section 3.1, Algorithm 1. Step k of T goes from v k to x k, and has the weight λ k. *)

Section Algorithm.
Context {P : Problem}.
Definition model M L' u w : V := taylor u w + (M * L' / fact q * ‖w - u‖ ^ q) · (w - u).
Definition solves M L' tolerance u w := X w /\ forall y, X y -> ⟨model M L' u w, w - y⟩ <= tolerance.
Definition subproblem M δ L' u w := solves M L' (δ * L' / fact p * ‖w - u‖ ^ (p + 1)) u w.
Class Run := { T : nat; x0 : V; v : nat -> V; x : nat -> V; λ : nat -> R }.
Context {A : Run}.
Definition r k := ‖x k - v k‖.
Definition s k : V := vector_sum (fun j => - λ j · F (x j)) k.
Definition score k u := ⟨s k, u - x0⟩ - ‖u - x0‖ ^ 2 / 2.
Definition dual := forall k, (k <= T)%nat -> X (v (S k)) /\ forall u, X u -> score k u <= score k (v (S k)).
Definition extragradient := v 1 = x0 /\ ∀ k ≤ T, projection X (v k - λ k · F (x k)) (v (S k)).
(* Steps 2 to 5 with any parameters, either update, and the constant L' k at step k. *)
Definition algorithm_1 M δ low high (L' : nat -> R) := X x0 /\ (dual \/ extragradient) /\
  ∀ k ≤ T, subproblem M δ (L' k) (v k) (x k) /\ 0 < λ k /\ low <= λ k * L' k * r k ^ q / fact p <= high.
Definition paper_M := 5. Definition paper_δ := 1.
Definition paper_low := 1 / (20 * p - 8). Definition paper_high := 1 / (10 * p + 2).
Definition perseus := smooth /\ algorithm_1 paper_M paper_δ paper_low paper_high (fun _ => L).
Definition mean := average λ x T.

(** The paper's constants. Each theorem is stated once, for any constants K that a run earns. *)

Record Constants := { descent : R; step_sum : R; lambda_sum : R; gap : R; residue : R; restart : R;
  local : R; error_lambda : R; error_gap : R; error_residue : R }.
Definition printed := {|
  descent := 1 / 8; step_sum := 4; lambda_sum := fact p / (20 * p - 8) / 2 ^ q;
  gap := 2 ^ p * (5 * p - 2) / fact p; residue := 2 ^ p * (5 * p + 2) / fact p;
  restart := 2 ^ (p + 1) * (5 * p - 2) / fact p; local := 2 ^ p * (5 * p - 2) / fact p;
  error_lambda := 0; error_gap := 0; error_residue := 0 |}.
Definition regret_factor := 1 / 2. Definition contraction := 1 / 2. Definition local_radius := 1 / 2.

(** Two more ways to earn constants, which are not in the paper: other parameters, and a contract. *)

Definition one_step M δ a := 1 / 2 - δ * a - (a + Rabs (1 - M * p * a)) ^ 2 / 2.
Definition admissible M δ low high c :=
  0 < M /\ 0 <= δ /\ 0 < low /\ 0 < c /\ c <= one_step M δ low /\ c <= one_step M δ high.
Definition fits L' u w := 0 < L' <= L /\ ‖F w - taylor u w‖ <= remainder * L' * ‖w - u‖ ^ p.
Definition fitting (L' : nat -> R) := ∀ k ≤ T, fits (L' k) (v k) (x k).
(* A contract asks nothing of how x k and λ k are found. e bounds the error of a Jacobian. *)
Definition gain k := ‖v (S k) - v k‖ ^ 2 / 2 - λ k * ⟨F (x k), x k - v (S k)⟩.
Definition contract c a e := 0 < c /\ 0 < a /\ 0 <= e /\ X x0 /\ (dual \/ extragradient) /\
  c * (∑ k ≤ T, r k ^ 2) <= sum gain T /\ ∀ k ≤ T, X (x k) /\ 0 < λ k /\ a <= λ k * (L * r k ^ q / fact p + e).

Definition peak := 2 / (p + 1) * √(q / (p + 1)) ^ q.
Definition best_gap c a := peak / (2 * a * fact p * √(2 * c) ^ q).
Definition derived c a e slope := {|
  descent := c; step_sum := 1 / (2 * c); lambda_sum := a * fact p * √(2 * c) ^ q;
  gap := best_gap c a; residue := slope / (fact p * √(2 * c) ^ p); restart := 2 * best_gap c a; local := best_gap c a;
  error_lambda := (p + 1) * e / (2 * a); error_gap := e / (2 * a); error_residue := 2 * e / (a * √(2 * c)) |}.
Definition general M c low := derived c low 0 (M * p + 1).
Definition contracted c a e := derived c a e (2 / a).

Inductive by_recipe : Constants -> Prop :=
| as_printed : perseus -> by_recipe printed
| with_smaller_L L' : algorithm_1 paper_M paper_δ paper_low paper_high L' -> fitting L' -> by_recipe printed
| with_parameters M δ low high c L' : admissible M δ low high c -> algorithm_1 M δ low high L' ->
    fitting L' -> by_recipe (general M c low).
Definition earns K := (1 <= T)%nat /\ (by_recipe K \/ exists c a e, contract c a e /\ K = contracted c a e).
End Algorithm.

(** Theorem 3.1. D is the diameter of X, or the radius of a ball around x0 that restricts the gap. *)

(* Claims: gap-rate, general-constants, contract *)
Definition theorem_3_1 : Prop := forall (P : Problem) (A : Run) K D u,
  earns K -> monotone -> X u -> ‖u - x0‖ <= D ->
  X mean /\ ⟨F u, mean - u⟩ <= gap K * L * D ^ (p + 1) / √T ^ (p + 1) + error_gap K * D ^ 2 / T.

(** Theorem 3.2 and the length of a restart. κ is L / μ. *)

Definition long_enough {P : Problem} K μ (T : nat) := restart K * (L / μ) <= √T ^ (p + 1).
Definition halves {P : Problem} {A : Run} K μ star :=
  ‖mean - star‖ ^ (p + 1) <= contraction * ‖x0 - star‖ ^ (p + 1) + error_gap K * ‖x0 - star‖ ^ 2 / (μ * T).
(* Claims: restart-contraction, restart-length, general-constants, contract *)
Definition theorem_3_2 : Prop := forall (P : Problem) (A : Run) K μ star,
  earns K -> uniformly_monotone p μ -> weak_solution star -> long_enough K μ T -> halves K μ star.
(* The T_inner that Algorithm 2 prints is 1 here, and no legal step halves ‖x − x*‖³. *)
(* Claims: restart-length *)
Definition printed_restart_fails : Prop := exists (P : Problem) μ D star start,
  p = 2%nat /\ uniformly_monotone p μ /\ weak_solution star /\ diameter_at_most D /\ long_enough printed (μ / D ^ q) 1 /\
  (exists A : Run, perseus /\ T = 1%nat /\ x0 = start) /\ forall A : Run, perseus -> T = 1%nat -> x0 = start ->
  contraction * ‖x0 - star‖ ^ (p + 1) < ‖mean - star‖ ^ (p + 1).
(* It is long enough if F is strongly monotone. *)
(* Claims: restart-length, general-constants *)
Definition printed_restart_length : Prop := forall (P : Problem) (A : Run) K μ D star,
  earns K -> uniformly_monotone 1 μ -> weak_solution star -> 0 < D -> diameter_at_most D ->
  long_enough K (μ / D ^ q) T -> halves K (μ / D ^ q) star.

(** Theorem 3.5. *)

Definition approaches {P : Problem} {A : Run} K μ star :=
  ‖x 1 - star‖ ^ 2 <= local K * (L / μ) * ‖x0 - star‖ ^ (p + 1) + error_gap K * ‖x0 - star‖ ^ 2 / μ.
(* Claims: local-rate, general-constants, contract *)
Definition theorem_3_5 : Prop := forall (P : Problem) (A : Run) K μ star,
  earns K -> uniformly_monotone 1 μ -> weak_solution star -> T = 1%nat -> approaches K μ star.

(** Theorem 3.7. *)

Definition shortest {P : Problem} {A : Run} k := (1 <= k <= T)%nat /\ ∀ j ≤ T, r k <= r j.
(* Claims: residue-rate, general-constants *)
Definition theorem_3_7 : Prop := forall (P : Problem) (A : Run) K D star k u,
  by_recipe K -> weak_solution star -> diameter_at_most D -> shortest k -> X u ->
  ⟨F (x k), x k - u⟩ <= residue K * L * D ^ (p + 1) / √T ^ p + error_residue K * D ^ 2 / √T.

(** Remark 3.9. *)

(* Claims: minty-restart, general-constants, contract *)
Definition remark_3_9_restart : Prop := forall (P : Problem) (A : Run) K μ star,
  earns K -> uniform_minty p μ star -> long_enough K μ T -> halves K μ star.
(* Claims: minty-local, general-constants, contract *)
Definition remark_3_9_local : Prop := forall (P : Problem) (A : Run) K μ star,
  earns K -> uniform_minty 1 μ star -> T = 1%nat -> approaches K μ star.

(** So Algorithm 2 converges, under the hypotheses of Theorems 3.2 and 3.5 or of Remark 3.9. *)

(* Each of n runs starts at the average of the one before, which is x 1 if T = 1. *)
Definition algorithm_2 {P : Problem} K (length : nat -> Prop) (start : nat -> V) n := error_gap K = 0 /\
  ∀ i ≤ n, exists A : Run, earns K /\ length T /\ x0 = start (i - 1)%nat /\ mean = start i.
(* Claims: restart-contraction, local-rate, local-order *)
Definition monotone_is_minty : Prop := forall (P : Problem) n μ star,
  uniformly_monotone n μ -> weak_solution star -> uniform_minty n μ star.
(* Claims: restart-contraction, minty-restart, general-constants, contract *)
Definition algorithm_2_linear : Prop := forall (P : Problem) start n star K μ, uniform_minty p μ star ->
  algorithm_2 K (long_enough K μ) start n ->
  ‖start n - star‖ ^ (p + 1) <= contraction ^ n * ‖start O - star‖ ^ (p + 1).
(* Claims: local-rate, minty-local, general-constants, contract *)
Definition algorithm_2_superlinear : Prop := forall (P : Problem) start n star K μ, uniform_minty 1 μ star ->
  algorithm_2 K (fun T => T = 1%nat) start n -> local K * (L / μ) * ‖start O - star‖ ^ q <= local_radius ^ q ->
  local K * (L / μ) * ‖start n - star‖ ^ q <= Rpower local_radius (((p + 1) / 2) ^ n) ^ q.

(** Section 4, the lemmas. *)

Definition energy {P : Problem} {A : Run} k := is_lub (fun y => exists u, X u /\ y = score k u).
Definition regret {P : Problem} {A : Run} u := ∑ k ≤ T, λ k * ⟨F (x k), x k - u⟩.
(* Claims: descent, general-constants, contract *)
Definition lemma_4_1 : Prop := forall (P : Problem) (A : Run) K E0 ET u,
  earns K -> energy 0 E0 -> energy T ET -> X u ->
  regret u <= E0 - ET + ⟨s T, u - x0⟩ - descent K * (∑ k ≤ T, r k ^ 2).
(* Claims: regret, general-constants, contract *)
Definition lemma_4_2_regret : Prop := forall (P : Problem) (A : Run) K u,
  earns K -> X u -> regret u <= regret_factor * ‖u - x0‖ ^ 2.
(* Claims: step-sum, general-constants, contract *)
Definition lemma_4_2_steps : Prop := forall (P : Problem) (A : Run) K star,
  earns K -> weak_solution star -> ∑ k ≤ T, r k ^ 2 <= step_sum K * ‖star - x0‖ ^ 2.
(* Claims: lambda-sum, general-constants, contract *)
Definition lemma_4_3 : Prop := forall (P : Problem) (A : Run) K star, earns K -> weak_solution star ->
  0 < sum λ T /\ 1 / sum λ T <= L * ‖star - x0‖ ^ q / (lambda_sum K * √T ^ (p + 1)) + error_lambda K / T.
