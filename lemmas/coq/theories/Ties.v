(* Tactics for the ties. The package lemmas.coq.ties writes their goals. *)
From Perseus Require Export Sums.

Lemma root_of_2 : √2 * √2 = 2.
Proof. apply sqrt_sqrt. lra. Qed.

Lemma root_of_4 : √4 = 2.
Proof. replace 4 with (2 * 2) by lra. apply sqrt_square. lra. Qed.

Lemma root_of_quarter : √(2 * (1 / 8)) = / 2.
Proof. replace (2 * (1 / 8)) with (/ 2 * / 2) by lra. apply sqrt_square. lra. Qed.

Ltac same_value := solve [f_equal; field; sign | rewrite <- Rabs_Ropp; f_equal; field; sign].

(* To [field], f y and f z are unrelated. Give them one spelling wherever y = z. *)
Ltac same_arguments f :=
  repeat match goal with |- ?ours = ?theirs =>
    match ours with context [f ?y] => match theirs with context [f ?z] =>
      tryif constr_eq y z then fail else replace (f z) with (f y) by same_value
    end end
  end.

Ltac same_powers :=
  repeat match goal with |- ?ours = ?theirs =>
    match ours with context [Rpower ?y ?s] => match theirs with context [Rpower ?z ?s'] =>
      tryif constr_eq (y, s) (z, s') then fail else replace (Rpower z s') with (Rpower y s) by same_value
    end end
  end.

Ltac same_constant q :=
  rewrite ?(S_INR q), ?pow_add, <- ?(tech_pow_Rmult _ q);
  same_arguments sqrt; same_arguments Rabs; same_powers;
  rewrite ?root_of_4, ?root_of_quarter, ?pow_inv, ?(sqrt_mult 2), ?Rpow_mult_distr by sign;
  field [root_of_2]; sign.
