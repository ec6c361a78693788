(* What it means to apply a theorem. [applied theorem instance] is computed from the theorem's own
   statement, so that an example cannot leave out a hypothesis:

     theorem    forall P A K, earns K -> monotone -> bound
     applied    exists P A, instance P A /\ exists K, earns K /\ monotone /\ bound

   [instance] is a condition on the theorem's first variables. It fixes their size, and says that
   they move. A hypothesis inside a conjunction, or under an [exists], must be met too. *)

Definition such_that (instance rest : Prop) := instance /\ rest.

Ltac met statement :=
  lazymatch statement with
  | forall x : ?A, @?B x =>
    lazymatch type of A with
    | Prop => lazymatch statement with _ -> ?C => let C := met C in constr:(A /\ C) end
    | _ => met (ex B)
    end
  | exists x : ?A, @?B x =>
    let x := fresh x in constr:(exists x : A, ltac:(let C := eval cbv beta in (B x) in let C := met C in exact C))
  | ?A /\ ?B => let A := met A in let B := met B in constr:(A /\ B)
  | _ => statement
  end.

Ltac met_at statement instance :=
  lazymatch type of instance with
  | Prop => let rest := met statement in constr:(such_that instance rest)
  | _ => lazymatch statement with forall x : ?A, @?B x =>
    let x := fresh x in
    constr:(exists x : A, ltac:(let C := eval cbv beta in (B x) in let C := met_at C (instance x) in exact C)) end
  end.

Notation applied theorem instance :=
  (match instance return Prop with condition => ltac:(
    let statement := eval cbv beta zeta delta [theorem] in theorem in
    let example := met_at statement condition in exact example) end) (only parsing).
