(* f is convex in z and concave in y, term by term, so F is monotone. *)
From Perseus Require Import HardInstance.

Section Instance.
Context {I : Sizes}.
Let term u u' i := w u i ^ p * y u' i / p - penalty i * y u' i ^ S p / (p * (p + 1)).

Lemma convex_in_z u u' : X u -> X u' -> f u u + z_dot (F u) (u' ⊖ u) <= f u' u.
Proof.
  intros Hu Hu'.
  assert (Terms : ∑ i ≤ d, (term u u i + w u i ^ q * y u i * w (u' ⊖ u) i) <= sum (term u' u) d).
  { apply sum_le. intros i [Hi _]. destruct (signs_on_X u i Hu Hi) as [W Y], (signs_on_X u' i Hu' Hi) as [W' Y'].
    pose proof (young q _ _ W W') as Tangent. multiply Tangent by (y u i / p).
    apply Rge_le, Rminus_ge, Rle_ge. apply Rle_ge, Rge_minus, Rge_le in Tangent.
    unfold term. rewrite w_along, !S_INR in *. cbn [pow] in *. rearrange Tangent. }
  rewrite sum_plus in Terms. multiply Terms by γ. rewrite z_dot_F. unfold f, term in *. cbn [z along]. lra.
Qed.

Lemma concave_in_y u u' : X u -> X u' -> f u u' <= f u u - y_dot (F u) (u' ⊖ u).
Proof.
  intros Hu Hu'.
  assert (Terms : sum (term u u') d
    <= ∑ i ≤ d, (term u u i + (w u i ^ p - penalty i * y u i ^ p) / p * y (u' ⊖ u) i)).
  { apply sum_le. intros i [Hi _]. destruct (signs_on_X u i Hu Hi) as [W Y], (signs_on_X u' i Hu' Hi) as [W' Y'].
    assert (0 <= penalty i) by apply on_bounds.
    pose proof (young p _ _ Y Y') as Tangent.
    multiply Tangent by (penalty i / (p * (p + 1))).
    apply Rge_le, Rminus_ge, Rle_ge. apply Rle_ge, Rge_minus, Rge_le in Tangent.
    unfold term. cbn [pow y along] in *. rearrange Tangent. }
  rewrite sum_plus in Terms. multiply Terms by γ. rewrite y_dot_F. unfold f, term in *. cbn [y along] in *. lra.
Qed.

Lemma below_duality_gap u u' : X u -> X u' -> inner (F u) (u' ⊖ u) <= f u' u - f u u'.
Proof. intros Hu Hu'. generalize (convex_in_z u u' Hu Hu') (concave_in_y u u' Hu Hu'). unfold inner. lra. Qed.
End Instance.

Theorem theorem_3_11_monotone_holds : theorem_3_11_monotone.
Proof.
  intros I u u' Hu Hu'. repeat split; [now apply convex_in_z | now apply concave_in_y |].
  generalize (below_duality_gap u u' Hu Hu') (below_duality_gap u' u Hu' Hu).
  rewrite (inner_along (F u')), !(inner_symmetric (F _)), !inner_along. lra.
Qed.
