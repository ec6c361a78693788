(* Theorem 3.5, and the superlinear convergence of Algorithm 2. *)
From Perseus Require Import Earned Remark_3_9 Theorem_3_2.

Theorem theorem_3_5_holds : theorem_3_5.
Proof. intros P A K μ star ? ? ?. now apply remark_3_9_local_holds, monotone_is_minty_holds. Qed.

Lemma local_positive {P : Problem} {A : Run} K : earns K -> 0 < local K.
Proof.
  intros Earns. destruct (earned K Earns) as (_ & c & a & e & [(? & ? & _) _ _ _ Gap _ -> _ _]).
  eapply Rlt_le_trans; [| exact Gap]. unfold best_gap. sign.
Qed.

Theorem algorithm_2_superlinear_holds : algorithm_2_superlinear.
Proof.
  intros P start n star K μ Minty [Exact Runs] Near. assert (0 < μ) by apply Minty.
  induction n; [rewrite pow_O, Rpower_1 by (unfold local_radius; lra); exact Near |].
  specialize (IHn ltac:(intros; apply Runs; lia)).
  destruct (Runs (S n)) as (A & Earns & One & Start & End); [lia |]. pose proof (local_positive K Earns).
  pose proof (remark_3_9_local_holds P A K μ star Earns Minty One) as Step. unfold approaches in Step.
  rewrite <- (mean_of_one_step K Earns One), Exact, Start, End, Nat.sub_succ, Nat.sub_0_r in Step.
  assert (0 < local K * (L / μ)) by sign. set (C := local K * _) in *. clearbody C.
  apply (power_le_inverse 2); [lia | apply pow_le; left; apply exp_pos |].
  apply Rle_trans with ((C * ‖start n - star‖ ^ q) ^ (p + 1)).
  - rewrite !Rpow_mult_distr, !(power_swap _ q). replace (C ^ (p + 1)) with (C ^ 2 * C ^ q) by (rewrite <- pow_add; f_equal; lia).
    rewrite Rmult_assoc, <- Rpow_mult_distr. apply Rmult_le_compat_l, power_le; sign.
  - eapply Rle_trans; [apply power_le; [sign | exact IHn] |]. right. rewrite !(power_swap _ q). f_equal.
    rewrite <- !(Rpower_pow _ (Rpower _ _)), !Rpower_mult by apply exp_pos. f_equal.
    rewrite plus_INR. change (INR 1) with 1. change (INR 2) with (1 + 1). cbn [pow]. lra.
Qed.
