(* The problem of the examples: F(u) = b + a·u + C·u² on [0, 1]. *)
From Perseus Require Export Line.
From Perseus Require Import Taylor.

Lemma interval_convex : @convex line (fun u => 0 <= u <= 1).
Proof. intros u w t. cbn. nra. Qed.

Definition quadratic (b a C : R) (order : nat) : Problem := {|
  space := line; X u := 0 <= u <= 1; F u := b + a * u + C * u ^ 2; q := order; L := 2;
  DF j u h := match j with O => b + a * u + C * u ^ 2 | _ => (a + 2 * C * u) * h end;
  X_convex := interval_convex; L_positive := Rlt_0_2 |}.

Lemma quadratic_smooth b a : @smooth (quadratic b a 1 1).
Proof.
  intros u w _ _ h. clearbody h. split; [reflexivity |]. intros t Ht. split.
  - intros [| j] z Hj; [| cbn in Hj; lia]. cbn in *.
    pose (c j := z * match j with O => b + a * u + u ^ 2 | 1%nat => (a + 2 * u) * h | _ => 2 * h ^ 2 end).
    apply (derivable_pt_lim_ext (polynomial c 2)); [intros; unfold polynomial, c; simpl; field |].
    replace (_ * z) with (polynomial (fun j => c (S j)) 1 t) by (unfold polynomial, c; simpl; field).
    apply polynomial_derivative.
  - rewrite !line_norm. cbn. replace (_ + -1 * _) with (2 * (t * h) * h) by ring.
    rewrite 2 Rabs_mult, (Rabs_pos_eq 2); lra.
Qed.

Section Growth.
Variables (b a C : R) (order : nat).
Let P := quadratic b a C order.
Hypothesis signs : 0 <= b /\ 0 <= a /\ 0 <= C.

Lemma quadratic_diameter : @diameter_at_most P 1.
Proof. intros u w. rewrite line_norm. cbn. cases. Qed.

Lemma quadratic_growth (u w : R) : @X P u -> @X P w -> a * (u - w) ^ 2 <= (@F P u - @F P w) * (u - w).
Proof. cbn. intros. assert (0 <= C * (u + w) * (u - w) ^ 2) by sign. lra. Qed.

Lemma quadratic_monotone : @monotone P.
Proof.
  intros u w Xu Xw. assert (0 <= a * (u - w) ^ 2) by sign. generalize (quadratic_growth u w Xu Xw). cbn in *. lra.
Qed.

Lemma quadratic_uniform n : 0 < a -> @uniformly_monotone P (S n) a.
Proof.
  intros Ha. split; [exact Ha |]. intros u w Xu Xw. replace (S n + 1)%nat with (n + 2)%nat by lia.
  pose proof (power_le _ _ n (norm_nonnegative _) (quadratic_diameter u w Xu Xw)) as Small.
  rewrite pow1 in Small. multiply Small by (a * (u - w) ^ 2). rewrite pow_add, norm_squared.
  generalize (quadratic_growth u w Xu Xw). cbn in *. lra.
Qed.

Lemma quadratic_solution : @weak_solution P 0.
Proof. split; cbn; [lra |]. intros. sign. Qed.
End Growth.
