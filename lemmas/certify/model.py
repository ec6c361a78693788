"""Section 3.1's claims about the regularised model F_v, at given points."""

from math import factorial

from flint import fmpq

from instances.arithmetic.reals import Point, Real, Vector, dot, scale, subtract
from instances.problem import Problem
from lemmas.certify.legality import Move
from lemmas.certify.variant import Variant
from lemmas.certify.verdict import Sides
from lemmas.claims.constants import MODEL_CURVATURE, M, evaluate, p, symbolic


def model_move(problem: Problem, variant: Variant, L: fmpq, v: Point, x: Point) -> Move:
    h = subtract(x, v)
    return Move(problem.X, variant, L, x, h, problem.F.taylor(v, variant.order - 1).value(h))


def model_rise(first: Move, second: Move) -> Real:
    """⟨F_v(x) − F_v(y), x − y⟩, for two moves from the same v."""
    return dot(subtract(first.model, second.model), subtract(first.x, second.x))


def model_curvature(first: Move, second: Move) -> Sides:
    """F_v is (M − 1)pL-strongly monotone relative to ‖x − v‖^(p+1)/(p+1)!.

    Premises: smoothness and monotonicity. It repairs the claim in Section 3.1.
    """
    variant = first.variant

    def reference_gradient(move: Move) -> Vector:
        return scale(move.r_to(variant.order - 1) / factorial(variant.order), move.h)

    change = subtract(reference_gradient(first), reference_gradient(second))
    modulus = evaluate(
        MODEL_CURVATURE.subs({p: variant.order, M: symbolic(variant.regularization)})
    )
    least = modulus * first.L * dot(change, subtract(first.x, second.x))
    return Sides(least, model_rise(first, second))
