(* Theorem 3.11, the paper's lower bound, in the order of its proof.

   The order is p = q + 1 ≥ 2. A vector is z followed by y, each with the entries 1, …, d. The
   stretch divides z: it is 1 in the paper, and T in the rescaled instance. *)
From Coq Require Import Arith Reals Bool.
From Perseus Require Import Statements.

Module Hard.

(** Constants. *)

Definition printed_lower_bound (q : nat) := 1 / (4 ^ (S q + 2) * fact (S q + 1)).
Definition rescaled_lower_bound (q : nat) := 1 / (2 ^ S q * fact (S q) * √34 ^ (S q + 1)).
Definition optimal_value (q T : nat) := (4 * T - 1) / (2 ^ (S q + 1) * fact (S q + 1)).
Definition restricted_value (q T : nat) := (2 * T + (2 * T - 1) / (S q + 1)) / (2 ^ (S q + 1) * fact (S q)).

(** Vectors. *)

Class Sizes := { q : nat; T : nat; d : nat; L : R; stretch : R;
  high_order : (1 <= q)%nat; some_steps : (1 <= T)%nat; room : (4 * T < d)%nat;
  L_above_0 : 0 < L; stretched : 1 <= stretch }.
Notation p := (S q).
Record Vector := { z : nat -> R; y : nat -> R }.
Definition along u t h := {| z i := z u i + t * z h i; y i := y u i + t * y h i |}.
Notation "u ⊖ h" := (along u (-1) h) (at level 50, left associativity).
Definition combination n a (u : nat -> Vector) :=
  {| z i := ∑ j ≤ n, a j * z (u j) i; y i := ∑ j ≤ n, a j * y (u j) i |}.
Definition within m u := forall i, (m < i)%nat -> z u i = 0 /\ y u i = 0.
Definition on a b i : R := if (a <=? i) && (i <=? b) then 1 else 0.

Section Instance.
Context {I : Sizes}.
Definition z_dot u h := ∑ i ≤ d, z u i * z h i.
Definition y_dot u h := ∑ i ≤ d, y u i * y h i.
Definition inner u h := z_dot u h + y_dot u h.
Definition length u := √(inner u u).

(** The instance. f u u' takes z from u and y from u', and w is stretch · Az. *)

Definition X u := forall i, (1 <= i)%nat ->
  0 <= z u (S i) <= z u i /\ z u i <= INR (4 * T + 1 - i) / stretch /\ 0 <= y u i <= on 1 (4 * T) i.
Definition γ := L / (2 * (2 * stretch) ^ p * fact p).
Definition link := on 1 (4 * T - 1).
Definition penalty := on 2 (4 * T).
Definition w u i := stretch * (z u i - link i * z u (S i)).
Definition f u u' := γ * ((∑ i ≤ d, (w u i ^ p * y u' i / p - penalty i * y u' i ^ S p / (p * (p + 1))))
  - (stretch * z u 1 - 4 * T + 1 / p) * y u' 1).
Definition stairs a b := {| z i := INR (a + 1 - i) / stretch; y := on 1 b |}.
Definition star := stairs (4 * T) (4 * T).

(* DF j u h is ∇^j F(u)[h]^j. These formulas need no review: [theorem_3_11_derivatives] says what they are. *)
Fixpoint falling n j : nat := match j with O => 1 | S i => falling n i * (n - i) end.
Definition power n j t a := falling n j * t ^ (n - j) * a ^ j.
Definition w_slope j u h i := power q j (w u i) (w h i) * y u i + j * power q (j - 1) (w u i) (w h i) * y h i.
Definition y_slope j u h i := (power p j (w u i) (w h i) - penalty i * power p j (y u i) (y h i)) / p.
Definition DF j u h := {|
  z i := γ * stretch * (w_slope j u h i - link (i - 1) * w_slope j u h (i - 1)
    - on 1 1 i * power 1 j (y u 1) (y h 1));
  y i := γ * (on 1 1 i * (stretch * power 1 j (z u 1) (z h 1) + (1 / p - 4 * T) * 0 ^ j) - y_slope j u h i) |}.
Definition F u := DF 0 u u.

(** A method. Step k expands F at [anchor k], and solves the subproblem of Φ k exactly. *)

Class Method := { x : nat -> Vector; s : nat -> Vector; anchor : nat -> Vector;
  centre : nat -> Vector; target : nat -> Vector; a : nat -> nat -> R; weight : nat -> R; pull : nat -> R }.
Context {A : Method}.
Definition move k := x k ⊖ centre k.
Definition g k := combination p (a k) (fun j => DF (j - 1) (anchor k) (move k)).
Definition Φ k := along (along (g k) (weight k * length (move k) ^ q) (move k)) (pull k) (x k ⊖ target k).
Definition nearest u u' := X u' /\ forall h, X h -> length (u' ⊖ u) <= length (h ⊖ u).
Definition exact_steps := within 0 (x 0) /\ ∀ k ≤ T, 0 < weight k /\ 0 <= pull k /\
  nearest (along (x 0) 1 (s k)) (anchor k) /\ X (x k) /\ forall u, X u -> 0 <= inner (Φ k) (u ⊖ x k).

Definition assumption_3_10 := exact_steps /\ ∀ k ≤ T, centre k = x (k - 1) /\ pull k = 0 /\
  exists span, s k = combination k span (fun j => F (x (j - 1))).
(* u is 0 after the last entry at which an x, an F(x) or a g before step k is not. *)
Definition known k u := forall m,
  (forall j, (j < k)%nat -> within m (x j) /\ within m (F (x j)) /\ (j = O \/ within m (g j))) -> within m u.
Definition wider_class := exact_steps /\ ∀ k ≤ T,
  known k (s k) /\ (centre k = anchor k \/ known k (centre k)) /\ (pull k = 0 \/ known k (target k)).
(* By [means_are_outputs], this includes x 0, …, x T and their weighted means. *)
Definition output u := X u /\ forall m, (forall k, (k <= T)%nat -> within m (x k)) -> within m u.
End Instance.
End Hard.
Import Hard.

(** The setup, and Steps 1 and 2: F is monotone and smooth, and has this solution. *)

(* Claims: hard-monotone, hard-smooth *)
Definition theorem_3_11_derivatives : Prop := forall (I : Sizes) u h,
  derivable_pt_lim (fun t => f (along u t h) u) 0 (z_dot (F u) h) /\
  derivable_pt_lim (fun t => f u (along u t h)) 0 (- y_dot (F u) h) /\ DF 0 u h = F u /\ forall j i,
  derivable_pt_lim (fun t => z (DF j (along u t h) h) i) 0 (z (DF (S j) u h) i) /\
  derivable_pt_lim (fun t => y (DF j (along u t h) h) i) 0 (y (DF (S j) u h) i).
(* Claims: hard-monotone *)
Definition theorem_3_11_monotone : Prop := forall (I : Sizes) u u', X u -> X u' ->
  f u u + z_dot (F u) (u' ⊖ u) <= f u' u /\ f u u' <= f u u - y_dot (F u) (u' ⊖ u) /\
  0 <= inner (F u' ⊖ F u) (u' ⊖ u).
(* Claims: hard-smooth *)
Definition theorem_3_11_step_1 : Prop := forall (I : Sizes) u u' h,
  length (DF q u h ⊖ DF q u' h) <= L * length (u ⊖ u') * length h ^ q.
(* Claims: hard-solution *)
Definition theorem_3_11_step_2 : Prop := forall I : Sizes, let value := optimal_value q T * L / stretch ^ p in
  X star /\ within 0 (F star) /\ f star star = value /\ forall u, X u -> f star u <= value <= f u star.

(** Step 3, the chain. *)

(* Claims: chain, lower-bound, rescaled-lower-bound *)
Definition assumption_is_in_wider_class : Prop := forall (I : Sizes) (A : Method), assumption_3_10 -> wider_class.
(* Claims: chain *)
Definition theorem_3_11_step_3 : Prop := forall (I : Sizes) (A : Method), wider_class -> ∀ k ≤ T, within (2 * k) (x k).

(** Step 4, the value of the restricted problem. *)

(* Claims: restricted-value *)
Definition theorem_3_11_step_4 : Prop := forall I : Sizes,
  let value := restricted_value q T * L / stretch ^ p in let half := stairs (2 * T) (2 * T) in
  X half /\ within (2 * T) half /\ forall u, X u -> f half u <= value /\ (within (2 * T) u -> value <= f u half).

(** The Final Step. Each diameter is the largest such distance, and each gap is at least its value at a point. *)

(* Claims: lower-bound, rescaled-lower-bound *)
Definition means_are_outputs : Prop := forall (I : Sizes) (A : Method), exact_steps ->
  (forall k, (k <= T)%nat -> output (x k)) /\ forall share, (∀ k ≤ (S T), 0 <= share k) -> sum share (S T) = 1 ->
  output (combination (S T) share (fun k => x (k - 1))).
(* Claims: lower-bound *)
Definition theorem_3_11 : Prop := forall (I : Sizes) (A : Method) u, stretch = 1 -> wider_class -> output u ->
  let D_Z := 8 * √T ^ 3 in let D_Y := 2 * √T in
  (forall h h', X h -> X h' -> z_dot (h ⊖ h') (h ⊖ h') <= D_Z ^ 2 /\ y_dot (h ⊖ h') (h ⊖ h') <= D_Y ^ 2) /\
  exists h, X h /\ printed_lower_bound q * L * D_Z * D_Y ^ p / √T ^ (p + 1) <= f u h - f h u.
(* Claims: rescaled-lower-bound *)
Definition theorem_3_11_rescaled : Prop := forall (I : Sizes) (A : Method) u, stretch = T -> wider_class -> output u ->
  exists h, X h /\ forall e e', X e -> X e' -> let D := length (e ⊖ e') in
  rescaled_lower_bound q * L * D ^ (p + 1) / √T ^ (3 * p - 1) <= inner (F h) (u ⊖ h).
