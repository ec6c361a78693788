(* What the parts of a formula mean, and what a theorem concludes. The ties compare the two. *)
From Coq Require Import Arith Reals.
From Perseus Require Import Statements.

(* For a base that is not negative. Rpower 0 e is 1 for every e. *)
Definition raised b e := if Req_EM_T b 0 then (if Req_EM_T e 0 then 1 else 0) else Rpower b e.
Definition is_root y z := 0 <= z /\ z ^ 2 = y.
Definition is_sup {A} (among : A -> Prop) (f : A -> R) := is_lub (fun y => exists u, among u /\ y = f u).

(* Over range(a, b), as in Python. *)
Definition range_sum f (a b : nat) := ∑ j ≤ (b - a), f (a + j - 1)%nat.
Definition range_vector_sum {E : Space} f (a b : nat) := vector_sum (fun j => f (a + j - 1)%nat) (b - a).
Definition range_max (f : nat -> R) (a b : nat) := nat_rect _ (f a) (fun j most => Rmax most (f (a + j)%nat)) (b - a).
Definition is_least (f : nat -> R) n k := (1 <= k <= n)%nat /\ ∀ j ≤ n, f k <= f j.

(* [conclusion theorem (a, (b, tt)) given] is the last part of the theorem, with a and b for its
   first variables. It keeps each hypothesis that does not follow from [given] by logic alone.
   [findings] is the same, with the parts before the last one too. *)
Ltac concluded whole statement values given :=
  lazymatch statement with
  | forall x : ?A, @?B x =>
    lazymatch type of A with
    | Prop => lazymatch statement with _ -> ?C =>
      let C := concluded whole C values given in
      match goal with
      | _ => let _ := constr:(ltac:(clear; solve [intuition auto]) : given -> A) in C
      | _ => constr:(A -> C)
      end end
    | _ => lazymatch values with
      | (?a, ?rest) => let C := eval cbv beta in (B a) in concluded whole C rest given
      | tt => let x := fresh x in
        constr:(forall x : A, ltac:(let C := eval cbv beta in (B x) in let C := concluded whole C tt given in exact C))
      end
    end
  | exists x : ?A, @?B x =>
    lazymatch values with (?a, ?rest) => let C := eval cbv beta in (B a) in concluded whole C rest given end
  | ?A /\ ?C => let C := concluded whole C values given in lazymatch whole with true => constr:(A /\ C) | false => C end
  | _ => lazymatch values with
    | tt => statement
    | _ => let C := eval red in statement in let C := eval cbv beta zeta in C in concluded whole C values given
    end
  end.

Notation part whole theorem values given :=
  (match (values, given : Prop) return Prop with both => ltac:(
    let statement := eval cbv beta zeta delta [theorem] in theorem in
    lazymatch eval cbv delta [both] in both with (?a, ?b) => let C := concluded whole statement a b in exact C end) end)
  (only parsing).
Notation conclusion theorem values given := (part false theorem values given) (only parsing).
Notation findings theorem values given := (part true theorem values given) (only parsing).

(* A formula has no <. *)
Notation or_equal statement := (match statement return Prop with strict => ltac:(
  lazymatch eval cbv beta iota zeta delta [strict] in strict with ?A -> ?a < ?b => exact (A -> a <= b) end) end) (only parsing).
