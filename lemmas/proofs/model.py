"""Section 3.1: the subproblem is monotone, and strongly so relative to ‖x − v‖^(p+1)/(p+1)!."""

from functools import cache

from sympy import Expr, S, factorial

from lemmas.claims.constants import MODEL_CURVATURE, M, p
from lemmas.proofs.kernel import Chain, Proof, proves
from lemmas.proofs.model_premises import (
    along_segment,
    enough_regularization,
    h,
    jacobian_remainder,
    monotone_slope,
    radius,
    slope_of_model,
    slope_of_reference,
    slope_of_taylor,
    u,
)
from lemmas.proofs.notation import L, anywhere, elsewhere, model_growth, reference_growth
from lemmas.proofs.printing import show
from lemmas.proofs.rules import gram
from lemmas.proofs.terms import Dot, Norm, high_order


def _describe(regularization: Expr) -> str:
    return "any M" if regularization == M else f"M = {show(regularization)}"


def _modulus(regularization: Expr, order: Expr) -> Expr:
    return MODEL_CURVATURE.subs({M: regularization, p: order}) * L


@cache
def slope_bound(regularization: Expr) -> Proof:
    """The slope of F_v is at least (M − 1)pL times that of ∇d.

    Needs p ≥ 2 and a smooth monotone F. Section 3.1, with ‖h‖^(p−3) in the rank-one term.
    """
    order = high_order
    isotropic = radius ** (order - 1) * Norm(u) ** 2 / factorial(order - 1)
    rank_one = radius ** (order - 3) * Dot(h, u) ** 2 / factorial(order - 2)
    with Chain(f"The Jacobian of the model, for {_describe(regularization)} and p ≥ 2") as chain:
        chain.start(_modulus(regularization, order) * slope_of_reference)
        chain.equals("differentiate", (regularization - 1) * L * (isotropic + rank_one))
        chain.at_most(
            "the regulariser covers the remainder",
            slope_of_taylor + regularization * L * (isotropic + rank_one),
            monotone_slope(),
            jacobian_remainder(),
        )
        chain.equals("this is the slope of F_v", slope_of_model(regularization))
        return chain.finish()


@cache
def curvature(regularization: Expr) -> Proof:
    """⟨F_v(x) − F_v(y), x − y⟩ ≥ (M − 1)pL·⟨∇d(x) − ∇d(y), x − y⟩ on X, for p ≥ 2."""
    with Chain(f"Relative strong monotonicity, for {_describe(regularization)} and p ≥ 2") as chain:
        slopes = slope_bound(regularization).conclusion
        modulus = _modulus(regularization, high_order)
        chain.record("integrate from y to x", along_segment(slopes, regularization, modulus))
        return chain.finish()


@proves("The model is monotone, for p ≥ 2")
def monotone(chain: Chain) -> None:
    """F_v is monotone on X, for p ≥ 2, M ≥ 1 and a smooth monotone F. Section 3.1 has M = 5."""
    slopes = chain.derive(
        "no slope is negative",
        0,
        slope_of_model(M),
        slope_bound(M),
        enough_regularization().times(high_order * L * slope_of_reference),
    )
    chain.record("integrate from y to x", along_segment(slopes, M, S.Zero))


@cache
def first_order_curvature(regularization: Expr) -> Proof:
    """The same bound for p = 1, where F_v is F(v) + ML(x − v) and F needs no property."""
    with Chain(f"Relative strong monotonicity, for {_describe(regularization)} and p = 1") as chain:
        chain.derive(
            "expand the model",
            _modulus(regularization, S.One) * reference_growth(S.One),
            model_growth(regularization, S.One),
            gram(anywhere - elsewhere).times(L),
        )
        return chain.finish()


@proves("The model is monotone, for p = 1")
def first_order_monotone(chain: Chain) -> None:
    """F_v is monotone for p = 1, whatever F and M > 0 are."""
    chain.derive(
        "expand the model", 0, model_growth(M, S.One), gram(anywhere - elsewhere).times(M * L)
    )
