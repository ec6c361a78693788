"""The formal statements of Theorem 3.11 and its rescaled form. Read this file against the paper.

`notation.py` has the symbols. Each statement holds for every p ≥ 2, T ≥ 1, d > 4T and L > 0,
for all points x and x′ of X and all vectors h and u, and for every stretch that it does not fix.
"""

import sympy
from sympy import Expr, S

from lemmas.claims import constants
from lemmas.proofs.goal import HIGH_ORDER, Condition, Goal
from lemmas.proofs.hard.notation import (
    D_Y,
    D_Z,
    GAMMA,
    cut,
    depth,
    derivative,
    duality_gap,
    f,
    gap,
    h,
    halfway,
    level,
    other,
    outside,
    p,
    probe,
    reach,
    slopes,
    stretch,
    term,
    u,
    w,
    y_dot,
    z_dot,
)
from lemmas.proofs.notation import D, F, L, T, anywhere, solution, x
from lemmas.proofs.terms import Dot, Norm, k, squared

INSTANCE = Condition("f, F and X = Z × Y are those of the hard instance, with z divided by S")
UNSTRETCHED = Condition("S = 1, as in the paper")
RESCALED = Condition("S = T")
DIAMETERS = Condition("D_Z, D_Y and D are the diameters of Z, Y and X")
BELOW_P = Condition("the order p − e is not negative")
CONFINED = Condition("z and y are 0 after entry 2T")

# A method of the wider class. Assumption 3.10 has c_n = x_(n−1) and μ_n = 0, and takes s_n from
# the span of F(x_0), …, F(x_(n−1)), so it meets all five.
FROM_ZERO = Condition("x_0 = 0")
ANCHOR = Condition("x̄_n is the projection of x_0 + s_n on X")
MODEL = Condition("g_n is a linear combination of ∇^jF(x̄_n)[h]^j for j < p, with h = x_n − c_n")
EXACT = Condition(
    "⟨g_n + γ_n‖x_n − c_n‖^(p−1)(x_n − c_n) + μ_n(x_n − u_n), x − x_n⟩ ≥ 0 for all x in X"
)
RESPECTS_ZEROS = Condition(
    "s_n, u_n and c_n, unless it is x̄_n, are 0 after entry K_{n−1}, the last at which an earlier "
    "x_i, F(x_i) or g_i is not 0"
)
OUTPUT = Condition("x is one of x_0, …, x_T, or a weighted mean of them")

SETTING = (HIGH_ORDER, INSTANCE)
METHOD = (FROM_ZERO, ANCHOR, MODEL, EXACT, RESPECTS_ZEROS)


def _constant(constant: Expr) -> Expr:
    return constant.subs(constants.p, p) * L


OPTIMAL_VALUE = _constant(constants.OPTIMAL_VALUE) / stretch**p
RESTRICTED_VALUE = _constant(constants.RESTRICTED_VALUE) / stretch**p
PRINTED_BOUND = _constant(constants.PRINTED_LOWER_BOUND) * D_Z * D_Y**p * T ** (-(p + 1) / 2)
RESCALED_BOUND = _constant(constants.RESCALED_LOWER_BOUND) * D ** (p + 1) * T ** (-(3 * p - 1) / 2)
GAP_FLOOR = 2 * T * GAMMA


def _about(title: str, left: Expr, right: Expr, *premises: Condition) -> Goal:
    return Goal(title, S(left), S(right), (*SETTING, *premises))


def _equation(title: str, left: Expr, right: Expr, steps: Expr | None = None) -> Goal:
    return Goal(title, left, S(right), SETTING, is_equation=True, steps=steps)


def _calculus() -> list[Goal]:
    """`slopes` is right, by induction on the order: SymPy differentiates each left side.

    For whole p and e both sides are polynomials, so positive variables stand for all.
    """
    w_i, y_i, a, b, weight = sympy.symbols("w y a b penalty", positive=True)

    def at(e: Expr) -> tuple[Expr, Expr]:
        return slopes(e, (w_i, y_i), (a, b), weight, sympy.Pow)

    statements = []
    for name, first, before, after in zip((w_i, y_i), at(p), at(depth + 1), at(depth), strict=True):
        onward = a * before.diff(w_i) + b * before.diff(y_i)
        statements += [
            _equation(f"∂term/∂{name}", term(w_i, y_i, weight).diff(name), first),
            _equation(f"One more derivative of ∂term/∂{name}", onward, after),
        ]
    return statements


CALCULUS = _calculus()
_MOVE = other - anywhere
_TOP_CHANGE = derivative(anywhere, h, p - 1) - derivative(other, h, p - 1)


def goals() -> dict[str, tuple[Goal, ...]]:
    return {
        "hard-monotone": (
            _about(
                "f is convex in z",
                f(anywhere, anywhere) + z_dot(F(anywhere), _MOVE),
                f(other, anywhere),
            ),
            _about(
                "f is concave in y",
                f(anywhere, other),
                f(anywhere, anywhere) - y_dot(F(anywhere), _MOVE),
            ),
            _about("F is monotone", 0, Dot(F(other) - F(anywhere), _MOVE)),
        ),
        # By Banach's theorem, a symmetric form has its norm at equal arguments h.
        "hard-smooth": (
            *CALCULUS,
            _about("Step 1", Dot(_TOP_CHANGE, u), L * Norm(_MOVE) * Norm(h) ** (p - 1) * Norm(u)),
        ),
        "hard-solution": (
            _equation("z*, the cap of Z, falls, so x* is in X", w(solution, k), 1, steps=4 * T),
            _equation("F vanishes at x*", squared(F(solution)), 0),
            _equation("The value of Step 2", f(solution, solution), OPTIMAL_VALUE),
            _about("No y gives more", f(solution, anywhere), OPTIMAL_VALUE),
            _about("No z gives less", OPTIMAL_VALUE, f(anywhere, solution)),
        ),
        "chain": (
            _about("X holds its cuts", outside(cut(anywhere, level)), 0),
            _about(
                "No derivative skips an entry",
                reach(derivative(anywhere, h, p - depth)),
                reach(anywhere) + 1,
                BELOW_P,
            ),
            _about("Step 3", reach(x(k)), 2 * k, *METHOD),
        ),
        "restricted-value": (
            _about("Step 4", RESTRICTED_VALUE, f(anywhere, probe), CONFINED),
            _about("Step 4's value is attained", f(halfway, anywhere), RESTRICTED_VALUE),
        ),
        "lower-bound": (
            _about(
                "Theorem 3.11",
                PRINTED_BOUND,
                duality_gap(anywhere),
                *(UNSTRETCHED, DIAMETERS, *METHOD, OUTPUT),
            ),
        ),
        "rescaled-lower-bound": (
            _about("The gap floor", GAP_FLOOR, gap(anywhere), *METHOD, OUTPUT),
            _about(
                "The lower bound in L and D",
                RESCALED_BOUND,
                gap(anywhere),
                *(RESCALED, DIAMETERS, *METHOD, OUTPUT),
            ),
        ),
    }
