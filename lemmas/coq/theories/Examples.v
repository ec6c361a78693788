(* Runs that meet the hypotheses of the theorems. The first step of each is exact. *)
From Perseus Require Import Quadratic Recipe Window.

Definition steep := quadratic 0 89 1 1.
Definition steep_run steps : @Run steep := @Build_Run steep steps 1
  (fun k => match k with 1%nat => 1 | 2%nat => 0.6436 | _ => 0.6436 - 4.185209 / 16 end)
  (fun k => match k with 1%nat => 0.1 | _ => 0.047 end)
  (fun k => match k with 1%nat => 1 / 25 | _ => 1 / 16 end).

Lemma steep_dual steps : (steps <= 2)%nat -> @dual steep (steep_run steps).
Proof. intros Few. apply dual_inside. cbn [T steep_run]. intros [| [| [| k]]] Hk; try lia; cbn; lra. Qed.

Lemma steep_perseus steps : (steps <= 2)%nat -> @perseus steep (steep_run steps).
Proof.
  intros Few. split; [apply quadratic_smooth |]. split; [cbn; lra |]. split; [left; now apply steep_dual |].
  cbn [T steep_run]. intros [| [| [| k]]] Hk; try lia; numbers; repeat split; intros; cases.
Qed.

Lemma steep_restart (steps : nat) : (1 <= steps)%nat -> restart (@printed steep) * (@L steep / 89) <= √steps ^ 3.
Proof.
  intros Some. apply le_INR, sqrt_le_1_alt in Some. change (INR 1) with 1 in Some. rewrite sqrt_1 in Some.
  apply Rle_trans with (1 ^ 3); [numbers; lra | apply power_le; lra].
Qed.

Section Run.
Context {P : Problem} {A : Run}.

Lemma dual_energy k : dual -> (k <= T)%nat -> energy k (score k (v (S k))).
Proof.
  intros Dual Hk. destruct (Dual k Hk) as [Xv Best].
  split; [intros y (u & Xu & ->); now apply Best | intros y Above; apply Above; eauto].
Qed.

Lemma contract_with_error c a : contract c a 0 -> contract c a 1.
Proof.
  intros (? & ? & _ & ? & ? & ? & Steps). do 6 (split; [assumption || lra |]).
  intros k Hk. destruct (Steps k Hk) as (? & ? & ?). split; [assumption | lra].
Qed.
End Run.

Theorem example_run_holds : example_run.
Proof.
  pose proof (steep_perseus 2 (le_n _)) as Perseus. pose proof Perseus as [Smooth Algorithm].
  pose proof (smooth_fits_holds _ _ _ _ _ _ Smooth Algorithm) as Fits. destruct (paper_window_holds steep) as [Admissible _].
  destruct (recipe_meets_contract_holds _ _ _ _ _ _ _ _ Admissible Algorithm Fits) as [Contract Gains].
  apply contract_with_error in Contract. exists steep, (steep_run 2), 89, 0. do 5 eexists.
  do 2 (split; [reflexivity |]). split; [numbers; split; cases |]. split; [now apply as_printed |].
  split; [eapply with_parameters; eassumption |]. split; [exact Contract |]. split; [lra |]. split; [apply Gains; cbn; lia |].
  do 2 (split; [apply dual_energy; [apply steep_dual |]; cbn; lia |]).
  split; [apply quadratic_diameter |]. split; [apply quadratic_monotone; lra |].
  split; [apply quadratic_uniform; lra |]. split; [apply quadratic_solution; lra | apply steep_restart; cbn; lia].
Qed.

Theorem example_restart_holds : example_restart.
Proof.
  exists steep, 89, 0, (fun i => match i with O => 1 | _ => @mean steep (steep_run 1) end).
  split; [reflexivity |]. split; [cbn; lra |]. do 2 (split; [apply quadratic_uniform; lra |]).
  split; [apply quadratic_solution; lra |]. split; [split; [reflexivity |] | numbers; cases].
  intros [| [| i]] Hi; try lia. exists (steep_run 1). split; [split; [apply le_n | left; apply as_printed, steep_perseus; lia] |].
  repeat split. apply steep_restart, le_n.
Qed.

Theorem example_steps_holds : example_steps.
Proof.
  intros [| [| [| order]]] Horder; try lia;
  [exists (quadratic 0 2 0 0), 5, 1, (1 / 8), 2, 0, 1, 0.8 | exists steep, 5, 1, (1 / 8), 2, 0, 1, 0.1];
  (split; [reflexivity |]); repeat apply conj; try intros u; numbers; intros; rewrite ?pow2_abs; cases.
Qed.
