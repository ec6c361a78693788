"""Section 3.1's claims about the regularised model F_v, at given points."""

from flint import fmpq

from instances.arithmetic.reals import Point, Real, dot, scale, subtract
from instances.problem import Problem
from lemmas.certify.perseus.move import Move
from lemmas.certify.variant import Variant
from lemmas.claims.constants import MODEL_CURVATURE, M, evaluate, p, symbolic
from lemmas.terms.sides import Sides


def model_move(problem: Problem, variant: Variant, L: fmpq, v: Point, x: Point) -> Move:
    h = subtract(x, v)
    return Move.alone(problem, variant, L, x, h, problem.F.taylor(v, variant.order - 1).value(h))


def model_rise(first: Move, second: Move) -> Real:
    """⟨F_v(x) − F_v(y), x − y⟩, for two moves from the same v."""
    return dot(subtract(first["model"], second["model"]), subtract(first.x, second.x))


def model_curvature(first: Move, second: Move) -> Sides:
    """F_v is (M − 1)pL-strongly monotone relative to ‖x − v‖^(p+1)/(p+1)!.

    Premises: smoothness and monotonicity. It repairs the claim in Section 3.1.
    """
    constants = first.values.constants
    modulus = MODEL_CURVATURE.subs({p: symbolic(constants["p"]), M: symbolic(constants["M"])})
    # The gradient of that function, times L.
    change = subtract(*(scale(move.stiffness, move["h"]) for move in (first, second)))
    least = evaluate(modulus) * dot(change, subtract(first.x, second.x))
    return Sides(least, model_rise(first, second))
