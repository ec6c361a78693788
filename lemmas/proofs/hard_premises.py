"""What the lower bound takes as given: the hard function, its sets, and where an iterate lies.

The function is written in w = Az, the differences of z. So w ≥ 0 on Z, and z_1 = Σw_i. The 4T
coordinates come in three blocks: the first, the next 2T − 1, and the last 2T.
"""

import sympy
from sympy import Expr, Function, S, factorial

from lemmas.claims.notation import L, T
from lemmas.proofs.facts import Fact, given
from lemmas.proofs.terms import high_order, k, total

Blocks = tuple[Expr, Expr, Expr]

SIZES: Blocks = (S.One, 2 * T - 1, 2 * T)
GAMMA = L / (2 ** (high_order + 1) * factorial(high_order))

_w, _y = Function("w", nonnegative=True), Function("y", nonnegative=True)
# Any z in Z whose last 2T entries vanish, and any y in Y.
REACHED_W: Blocks = (_w(1), _w(k + 1), S.Zero)
ANY_Y: Blocks = (_y(1), _y(k + 1), _y(k + 2 * T))
ONES: Blocks = (S.One, S.One, S.One)
HALF_ONES: Blocks = (S.One, S.One, S.Zero)

duality_gap = sympy.Symbol("duality_gap", real=True)
D_Z, D_Y = sympy.symbols("D_Z D_Y", positive=True)
eta = sympy.Symbol("η", nonnegative=True)

_IN_Y = "y lies in Y"


def hard_function(w: Blocks, y: Blocks) -> Expr:
    order = high_order
    coupling = sum(total(w[i] ** order * y[i], SIZES[i]) for i in range(3)) / order
    penalty = sum(total(y[i] ** (order + 1), SIZES[i]) for i in (1, 2)) / (order * (order + 1))
    first_z = sum(total(w[i], SIZES[i]) for i in range(3))
    return GAMMA * (coupling - penalty - (first_z - 4 * T + 1 / order) * y[0])


def instance() -> Fact:
    return given("p ≥ 2", "p ≥ 2, and f, Z and Y are those of the hard instance", 2, high_order)


def reached() -> Fact:
    text = "z lies in Z and is zero beyond its first 2T entries (Step 3 shows it of the iterates)"
    return given("the support of z", text, REACHED_W[2], 0, True)


def gap_at_test_points() -> Fact:
    """The duality gap of (z, y) is at least f(z, y′) − f(z*, y), for y′ = 2T ones then zeros."""
    difference = hard_function(REACHED_W, HALF_ONES) - hard_function(ONES, ANY_Y)
    return given("two test points", _IN_Y, difference, duality_gap).resting_on(reached())


def first_entry_of_y() -> Fact:
    return given("y_1 ≤ 1", _IN_Y, ANY_Y[0], 1)


def diameters() -> tuple[Fact, Fact]:
    text = "Z and Y have 4T free coordinates, with ranges at most 4T and 1"
    return (
        given("the diameter of Z", text, D_Z**2, 4 * T * (4 * T) ** 2),
        given("the diameter of Y", text, D_Y**2, 4 * T),
    )
