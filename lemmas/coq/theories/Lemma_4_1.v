(* Lemma 4.1. The bound on regret + gains, for every u, bounds the energy. *)
From Perseus Require Import Earned.

Theorem lemma_4_1_holds : lemma_4_1.
Proof.
  intros P A K E0 ET u Earns [First _] [_ Least] _.
  destruct (earned K Earns) as (_ & c & a & e & [Contract -> _ _ _ _ _ _ _]).
  assert (score 0 x0 <= E0) by (apply First; exists x0; split; [apply Contract | reflexivity]).
  assert (score 0 x0 = 0) by (rewrite score_at_start; expand; lra).
  assert (Shift : forall w, regret w = regret x0 + ⟨s T, w - x0⟩).
  { intros w. unfold regret. rewrite dot_s, <- sum_plus. apply sum_equal. intros. expand. ring. }
  enough (ET <= - regret x0 - c * (∑ k ≤ T, r k ^ 2)) by (rewrite Shift; lra).
  apply Least. intros y (w & Xw & ->).
  generalize (contract_bound c a e w Contract Xw). rewrite Shift. unfold score. lra.
Qed.
