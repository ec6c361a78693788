(* [applying proof] proves an example from its theorem. It leaves the instance's condition and the
   theorem's hypotheses as goals, in their order, with an existential variable for each variable. *)
From Perseus Require Export Applied.

(* Hides a class from Coq's search for instances. *)
Definition unknown (A : Type) := A.

Ltac follow H :=
  lazymatch goal with
  | |- such_that _ _ => split; [| follow H]
  | _ =>
    lazymatch type of H with
    | forall _ : ?A, _ =>
      lazymatch type of A with
      | Prop => let Met := fresh "Met" in assert (Met : A); [| split; [exact Met | specialize (H Met); clear Met; follow H]]
      | _ => let x := fresh in evar (x : unknown A); let y := eval unfold x in x in clear x;
        refine (ex_intro _ y _); specialize (H y); follow H
      end
    | exists _, _ => let x := fresh "found" in destruct H as [x H]; exists x; follow H
    | _ /\ _ => split; [apply proj1 in H | apply proj2 in H]; follow H
    | _ => exact H
    end
  end.

Ltac applying proof :=
  let H := fresh "Theorem" in pose proof proof as H; hnf in H; cbv beta zeta in H; follow H; try clear H.
