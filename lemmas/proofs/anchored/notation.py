"""The symbols of the anchored method, beside those of `notation.py`. Here k counts rounds.

Each z_k lies in X. Each β_k is positive, and Λ_k, ε_k, Δ_k, ρ_k, τ_k, d_k and n_k are not negative.
"""

import sympy
from sympy import Expr, Function, factorial

from lemmas.claims import anchored_constants as constants
from lemmas.claims.constants import p
from lemmas.proofs.notation import D, L
from lemmas.proofs.terms import k, points, total, vectors

N = sympy.Symbol("N", integer=True, positive=True)

z, w = points("z"), vectors("w")
beta, potential = Function("β", positive=True), Function("U", real=True)
Lambda, epsilon, Delta, rho = (Function(name, nonnegative=True) for name in "ΛεΔρ")
round_slack, d, cost = (Function(name, nonnegative=True) for name in "τdn")

FIRST_WEIGHT = constants.eta * factorial(p) / (L * D ** (p - 1))
SLACK = constants.t * D**2
ROUND_SLACK = SLACK * constants.SLACK_SHARE.xreplace({constants.k: k})

# Names for the parts of the constants that are sums, so that their powers can be compared.
B, H, ROOM, EULER, COST, BEYOND = (
    sympy.Symbol(name, positive=True) for name in ("B", "H", "σ′", "Γ(γ+1)", "m", "T′")
)
_NAMES = {constants.THRESHOLD: B, constants.TRAVEL: H, 1 / constants.GROWTH: EULER}


def named(constant: Expr) -> Expr:
    """A constant of `anchored_constants.py`, written with B, H and Γ(γ+1)."""
    return constant.xreplace(_NAMES)


def travelled(rounds: Expr) -> Expr:
    return total(rho(k) ** 2 / beta(k) ** 2, rounds)
