(* Tactics for the ties of OracleStatements.v. *)
From Perseus Require Export OracleChain.

(* In a goal about one case of a steepness, work that case out. Elsewhere only its sign matters. *)
Ltac steepness_at order := lazymatch goal with
  | |- steepness _ = _ => unfold steepness; cbn [Nat.eqb Nat.sub pow]; rewrite ?Nat.sub_0_r
  | |- gate_steepness _ = _ => unfold gate_steepness; cbn [Nat.sub pow]
  | _ => pose proof (steepness_large order); assert (0 < gate_steepness order) by (unfold gate_steepness; sign);
    rewrite ?pow_1
  end.
