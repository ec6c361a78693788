(* However a run earns its constants, it meets a contract whose constants are at least as good. *)
From Perseus Require Export Updates.
From Perseus Require Import Window Recipe.

Section Run.
Context {P : Problem} {A : Run}.

Lemma peak_positive : 0 < peak.
Proof.
  unfold peak. apply Rmult_lt_0_compat; [sign |]. destruct q; [simpl; lra | sign].
Qed.

Lemma peak_at_most_1 : peak <= 1.
Proof.
  unfold peak. pose proof (pos_INR q). rewrite S_INR.
  assert (Share : forall y, y <= q + 1 + 1 -> y / (q + 1 + 1) <= 1)
    by (intros; multiply_goal (q + 1 + 1); field_simplify; lra).
  apply Rle_trans with (1 * √1 ^ q); [| rewrite sqrt_1, pow1; lra].
  apply Rmult_le_compat; try sign; [| apply power_le; [sign | apply sqrt_le_1_alt]]; apply Share; lra.
Qed.

Record covers K c a e := {
  covers_contract : contract c a e;
  covers_descent : descent K = c;
  covers_step_sum : step_sum K = 1 / (2 * c);
  covers_lambda_sum : lambda_sum K = a * fact p * √(2 * c) ^ q;
  covers_gap : best_gap c a <= gap K;
  covers_restart : restart K = 2 * gap K;
  covers_local : local K = gap K;
  covers_error_lambda : error_lambda K = (p + 1) * e / (2 * a);
  covers_error_gap : error_gap K = e / (2 * a) }.

Lemma derived_covers c a e slope : contract c a e -> covers (derived c a e slope) c a e.
Proof. intros. split; easy || apply Rle_refl. Qed.

Lemma root_of_printed_descent n : √(2 * (1 / 8)) ^ n = / 2 ^ n.
Proof. replace (2 * (1 / 8)) with (/ 2 * / 2) by lra. rewrite sqrt_square by lra. apply pow_inv. Qed.

Lemma printed_admissible : admissible paper_M paper_δ paper_low paper_high (1 / 8).
Proof. apply paper_admissible. generalize above_floor. unfold descent_floor. lra. Qed.

Lemma printed_covers L' : algorithm_1 paper_M paper_δ paper_low paper_high L' -> fitting L' ->
  covers printed (1 / 8) paper_low 0.
Proof.
  intros Steps Fits. pose proof order_at_least_1.
  split; cbn [printed descent step_sum lambda_sum gap restart local error_lambda error_gap]; try lra.
  - eapply recipe_contract; [apply printed_admissible | ..]; eassumption.
  - rewrite root_of_printed_descent. unfold paper_low. field. sign.
  - pose proof peak_at_most_1 as Peak. multiply Peak by (2 ^ p * (5 * p - 2) / fact p).
    unfold best_gap, paper_low. rewrite root_of_printed_descent. cbn [pow] in *. rearrange Peak.
  - rewrite pow_add. lra.
Qed.

Lemma earned K : earns K -> (1 <= T)%nat /\ exists c a e, covers K c a e.
Proof.
  intros [HT [[[? ?] | L' ? ? | M δ low high c L' ? ? ?] | (c & a & e & ? & ->)]]; (split; [exact HT |]); do 3 eexists.
  - eapply printed_covers; [| eapply smooth_fits_holds]; eassumption.
  - eapply printed_covers; eassumption.
  - eapply derived_covers, recipe_contract; eassumption.
  - now apply derived_covers.
Qed.

Lemma weights_positive c a e : contract c a e -> ∀ k ≤ T, 0 < λ k.
Proof. intros (_ & _ & _ & _ & _ & _ & Steps) k Hk. apply (Steps k Hk). Qed.

Lemma iterates_in_set c a e : contract c a e -> ∀ k ≤ T, X (x k).
Proof. intros (_ & _ & _ & _ & _ & _ & Steps) k Hk. apply (Steps k Hk). Qed.
End Run.
#[export] Hint Resolve peak_positive : signs.
