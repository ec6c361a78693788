(* Each theorem about the anchored method, applied to a run that moves, for every p ≥ 2 and every length. *)
From Coq Require Import Arith Reals.
From Perseus Require Import Applied Statements AnchoredStatements.
Import Anchored.

(* Algorithm 1 takes n steps from u. The last ends on z', where its model is g. *)
Definition ends_on (P : Problem) M δ low high u L' n z' g := exists A : Run,
  T = n /\ x0 = u /\ algorithm_1 M δ low high L' /\ fitting L' /\ z' = x n /\ g = model M (L' n) (v n) z'.
(* Each of N rounds takes n steps, with the constants L' k, and ends on its own pair at a new point. *)
Definition really_run {P : Problem} {Q : Parameters} {A : Rounds} N n (L' : nat -> nat -> R) := smooth /\ ∀ k ≤ N,
  z k <> z (k - 1) /\ let g := (@F P (@z P A k) - @w P A k)%V in
  ends_on (pulled P (α k) (y k)) M δ low high (@guess P Q A k) (L' k) n (@z P A k) g.
Definition advances {P : Problem} {Q : Parameters} {A : Rounds} N := really_run N 1 (fun _ _ => L).

Definition pulled_smooth_example : Prop := forall order : nat,
  applied pulled_smooth (fun (P : Problem) => q = S order).
Definition gamma_exists_example : Prop := forall order : nat,
  applied gamma_exists (fun (P : Problem) => q = order).
Definition anchored_descent_example : Prop := forall order rounds : nat,
  applied anchored_descent (fun (P : Problem) (Q : Parameters) (A : Rounds) N => q = S order /\ N = rounds /\ advances N).
(* Here the first step of every round fails the test, and the second passes. *)
Definition anchored_count_example : Prop := forall order rounds : nat,
  applied anchored_count (fun (P : Problem) (Q : Parameters) (A : Rounds) N (n : nat -> nat) =>
    q = S order /\ N = rounds /\ (forall k, n k = 1%nat) /\ exists L', really_run N 2 L').
Definition anchored_round_rate_example : Prop := forall order rounds : nat,
  applied anchored_round_rate (fun (P : Problem) (Q : Parameters) (A : Rounds) N => q = S order /\ N = S rounds /\ advances N).
Definition anchored_rate_example : Prop := forall order late : nat,
  applied anchored_rate (fun (P : Problem) (Q : Parameters) (A : Rounds) N (n : nat -> nat) (steps : nat) =>
    q = S order /\ late < steps - start <= late + 1 /\ advances N).
Definition anchored_restart_example : Prop := forall order rounds : nat,
  applied anchored_restart (fun (P : Problem) (Q : Parameters) (A : Rounds) N => q = S order /\ N = S rounds /\ advances N).
Definition anchored_restart_count_example : Prop := forall order rounds : nat,
  applied anchored_restart_count (fun (P : Problem) (Q : Parameters) (A : Rounds) N =>
    q = S order /\ N = rounds /\ advances (S N)).
