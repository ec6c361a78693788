(* No theorem of Statements.v or HardStatements.v is vacuous. Each is applied here, for every order
   and number of steps that it allows, to something that moves. Applied.v defines [applied]. *)
From Coq Require Import Arith Reals.
From Perseus Require Import Applied Statements.
From Perseus Require HardStatements.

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
Definition linear_convergence_example : Prop := forall order count : nat,
  applied linear_convergence (restarts order count).
Definition superlinear_convergence_example : Prop := forall order count : nat,
  applied superlinear_convergence (restarts (S order) count).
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

Import HardStatements Hard.
Definition instance order steps (I : Sizes) := q = S order /\ T = S steps.
Definition method order steps (I : Sizes) (A : Method) := instance order steps I /\ assumption_3_10 /\ y (x 1) 1 = 1.

Definition hard_derivatives_example : Prop := forall order steps : nat,
  applied hard_derivatives (instance order steps).
Definition hard_monotone_example : Prop := forall order steps : nat, applied hard_monotone (instance order steps).
Definition hard_smooth_example : Prop := forall order steps : nat, applied hard_smooth (instance order steps).
Definition hard_solution_example : Prop := forall order steps : nat, applied hard_solution (instance order steps).
Definition hard_restricted_value_example : Prop := forall order steps : nat,
  applied hard_restricted_value (instance order steps).
Definition assumption_is_in_wider_class_example : Prop := forall order steps : nat,
  applied assumption_is_in_wider_class (method order steps).
Definition hard_chain_example : Prop := forall order steps : nat, applied hard_chain (method order steps).
Definition means_are_outputs_example : Prop := forall order steps : nat,
  applied means_are_outputs (method order steps).
Definition theorem_3_11_example : Prop := forall order steps : nat, applied theorem_3_11 (method order steps).
Definition theorem_3_11_rescaled_example : Prop := forall order steps : nat,
  applied theorem_3_11_rescaled (method order steps).
