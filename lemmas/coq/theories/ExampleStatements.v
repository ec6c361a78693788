(* No theorem is vacuous. Each is applied here, for every order and number of steps that it
   allows, to something that moves. Applied.v defines [applied]. *)
From Coq Require Import Arith Reals.
From Perseus Require Import Applied Statements BeyondStatements.
From Perseus Require HardStatements AnchoredStatements DampedStatements OracleStatements.

(* Algorithm 1 as printed, with p = order + 1 and T = steps + 1. Every step moves. *)
Definition run order steps (P : Problem) (A : Run) := q = order /\ T = S steps /\ perseus /\ moves.
(* For p = 1 smoothness gives μ ≤ L, so no restart is shorter than 12 steps. *)
Definition restart_run order steps := run order (if order then 11 + steps else steps)%nat.
Definition restarts order count (P : Problem) (start : nat -> V) (n : nat) star :=
  q = order /\ n = S count /\ smooth /\ start O <> star.
Definition step order (P : Problem) (u w : V) := q = order /\ u <> w.
Definition at_order order (P : Problem) := q = order.

Definition euclidean_space_example : Prop := forall n : nat, applied euclidean_space (fun d : nat => d = n).
Definition taylor_remainder_example : Prop := forall order : nat, applied taylor_remainder (step order).
Definition theorem_3_1_example : Prop := forall order steps : nat, applied theorem_3_1 (run order steps).
Definition theorem_3_2_example : Prop := forall order steps : nat, applied theorem_3_2 (restart_run order steps).
Definition printed_restart_fails_example : Prop := applied printed_restart_fails (True).
Definition printed_restart_length_example : Prop := forall order steps : nat,
  applied printed_restart_length (restart_run order steps).
Definition theorem_3_5_example : Prop := forall order : nat, applied theorem_3_5 (run order 0).
Definition theorem_3_7_example : Prop := forall order steps : nat, applied theorem_3_7 (run order steps).
Definition remark_3_9_restart_example : Prop := forall order steps : nat,
  applied remark_3_9_restart (restart_run order steps).
Definition remark_3_9_local_example : Prop := forall order : nat, applied remark_3_9_local (run order 0).
Definition monotone_is_minty_example : Prop := forall order : nat,
  applied monotone_is_minty (fun (P : Problem) (n : nat) => q = order /\ n = p).
Definition algorithm_2_linear_example : Prop := forall order count : nat,
  applied algorithm_2_linear (restarts order count).
Definition algorithm_2_superlinear_example : Prop := forall order count : nat,
  applied algorithm_2_superlinear (restarts (S order) count).
Definition lemma_4_1_example : Prop := forall order steps : nat, applied lemma_4_1 (run order steps).
Definition lemma_4_2_regret_example : Prop := forall order steps : nat, applied lemma_4_2_regret (run order steps).
Definition lemma_4_2_steps_example : Prop := forall order steps : nat, applied lemma_4_2_steps (run order steps).
Definition lemma_4_3_example : Prop := forall order steps : nat, applied lemma_4_3 (run order steps).
Definition paper_window_example : Prop := forall order : nat, applied paper_window (at_order order).
Definition smooth_fits_example : Prop := forall order steps : nat, applied smooth_fits (run order steps).
Definition recipe_meets_contract_example : Prop := forall order steps : nat,
  applied recipe_meets_contract (run order steps).
Definition theorem_3_7_contract_example : Prop := forall order steps : nat,
  applied theorem_3_7_contract (run order steps).
Definition theorem_3_5_any_window_example : Prop := forall order : nat, applied theorem_3_5_any_window (step order).
Definition theorem_3_5_first_order_example : Prop := applied theorem_3_5_first_order (step 0).
Definition local_order_p_example : Prop := forall order : nat, applied local_order_p (step order).
Definition perseus_lower_bound_example : Prop := forall order steps : nat,
  applied perseus_lower_bound (fun o n : nat => o = order /\ n = S steps).
Definition perseus_lower_bound_printed_example : Prop := forall order steps : nat,
  applied perseus_lower_bound_printed (fun o n : nat => o = order /\ n = S steps).

(** The hard instance, with p = order + 2 and T = steps + 1. The method takes y 1 from 0 to 1. *)

Section Hard.
Import HardStatements Hard.
Definition instance order steps (I : Sizes) := q = S order /\ T = S steps.
Definition method order steps (I : Sizes) (A : Method) := instance order steps I /\ assumption_3_10 /\ y (x 1) 1 = 1.

Definition theorem_3_11_derivatives_example : Prop := forall order steps : nat,
  applied theorem_3_11_derivatives (instance order steps).
Definition theorem_3_11_monotone_example : Prop := forall order steps : nat, applied theorem_3_11_monotone (instance order steps).
Definition theorem_3_11_step_1_example : Prop := forall order steps : nat, applied theorem_3_11_step_1 (instance order steps).
Definition theorem_3_11_step_2_example : Prop := forall order steps : nat, applied theorem_3_11_step_2 (instance order steps).
Definition theorem_3_11_step_4_example : Prop := forall order steps : nat,
  applied theorem_3_11_step_4 (instance order steps).
Definition assumption_is_in_wider_class_example : Prop := forall order steps : nat,
  applied assumption_is_in_wider_class (method order steps).
Definition theorem_3_11_step_3_example : Prop := forall order steps : nat, applied theorem_3_11_step_3 (method order steps).
Definition means_are_outputs_example : Prop := forall order steps : nat,
  applied means_are_outputs (method order steps).
Definition theorem_3_11_example : Prop := forall order steps : nat, applied theorem_3_11 (method order steps).
Definition theorem_3_11_rescaled_example : Prop := forall order steps : nat,
  applied theorem_3_11_rescaled (method order steps).
End Hard.

(** The anchored method, with p = order + 2. *)

Section Anchored.
Import AnchoredStatements Anchored.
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
End Anchored.

(** The damped method. Each step solves its Taylor model, and moves from that model's centre. *)

Section Damped.
Import DampedStatements Damped.
Definition damped_run order steps (P : Problem) (A : Run) (Q : Choices) :=
  (q = order /\ T = S steps /\ moves) /\ ∀ k ≤ T, taylor_step k.
Definition damped_step_example : Prop := forall order steps : nat, applied damped_step (damped_run order steps).
Definition damped_rate_example : Prop := forall order steps : nat, applied damped_rate (damped_run order steps).
End Damped.

(** The bounds for every method, applied to gradient descent. It moves on even where F is 0. *)

Section Oracle.
Import OracleStatements Oracle.
Definition descends {E : Space} (method : Method) := forall a past, method (cons a past) <> method past /\
  (a O zero <> zero -> method (cons a past) = (method past - a O zero)%V).
Definition oracle_lower_bound_example : Prop := forall order calls : nat, applied oracle_lower_bound
  (fun (P : Problem) (_ : R) Q method => q = order /\ Q = calls /\ descends method).
Definition orthant_lower_bound_example : Prop := forall order calls : nat, applied orthant_lower_bound
  (fun (P : Problem) (_ : R) Q method => q = order /\ Q = calls /\ forall C : V -> Prop, descends (method C)).
Definition minty_lower_bound_example : Prop := forall order calls : nat, applied minty_lower_bound
  (fun (P : Problem) (_ : R) Q method => q = order /\ Q = calls /\ descends method).
Definition uniform_lower_bound_example : Prop := forall order calls : nat, applied uniform_lower_bound
  (fun (P : Problem) (_ _ : R) Q method => q = order /\ Q = calls /\ forall distance : R, descends (method distance)).
End Oracle.
