"""What the results on the subproblem's operator take as given.

With h = x − v and d(x) = ‖h‖^(p+1)/(p+1)!, the operator is F_v = Taylor + MpL·∇d. The slope of
an operator G at x, along a direction u within X, is ⟨∇G(x)u, u⟩.
"""

import sympy
from sympy import Expr, factorial
from sympy.core.function import AppliedUndef

from lemmas.claims.constants import M
from lemmas.proofs.facts import Fact, assume, given
from lemmas.proofs.goals import MONOTONE, REGULARIZED, SMOOTH
from lemmas.proofs.notation import L, model_growth, reference_growth
from lemmas.proofs.rules import require_states
from lemmas.proofs.terms import Dot, Norm, Refused, high_order, vectors

h, u = vectors("h")(), vectors("u")()
# Slopes are taken away from x = v. One point does not change an integral along a segment.
radius = sympy.Symbol("‖h‖", positive=True)
slope_of_F = sympy.Symbol("⟨∇F(x)u, u⟩", real=True)
slope_of_taylor = sympy.Symbol("⟨∇Taylor(x)u, u⟩", real=True)


def _slope_of_reference() -> Expr:
    """Differentiate d twice along x + tu. The printed Jacobian is not used."""
    t = sympy.Symbol("t", real=True)
    squared_radius = radius**2 + 2 * t * Dot(h, u) + t**2 * Norm(u) ** 2
    reference = squared_radius ** ((high_order + 1) / 2) / factorial(high_order + 1)
    return reference.diff(t, 2).subs(t, 0)


slope_of_reference = _slope_of_reference()


def slope_of_model(regularization: Expr) -> Expr:
    return slope_of_taylor + regularization * high_order * L * slope_of_reference


def monotone_slope() -> Fact:
    return assume("a monotone map has non-negative slopes", 0, slope_of_F, MONOTONE)


def jacobian_remainder() -> Fact:
    bound = L * radius ** (high_order - 1) * Norm(u) ** 2 / factorial(high_order - 1)
    return assume("Taylor's remainder for ∇F", slope_of_F - slope_of_taylor, bound, SMOOTH)


def enough_regularization() -> Fact:
    return given("M ≥ 1", REGULARIZED, 1, M)


def along_segment(slopes: Fact, regularization: Expr, modulus: Expr) -> Fact:
    """If F_v − modulus·∇d has non-negative slopes everywhere, it is monotone."""
    parts = sympy.Tuple(regularization, modulus).atoms(sympy.Symbol, AppliedUndef)
    if not parts <= {M, L, high_order}:
        raise Refused("the coefficients must not depend on the point")
    require_states(slopes, modulus * slope_of_reference, slope_of_model(regularization))
    return assume(
        "a map with non-negative slopes is monotone",
        modulus * reference_growth(high_order),
        model_growth(regularization, high_order),
        sources=[slopes],
    )
