"""The definition of the hard instance, entry by entry. Read this file against the paper.

Nothing here is a step of the proof. F comes from f by the chain rule, through `slopes`.
"""

from typing import NamedTuple

import sympy
from sympy import Abs, Expr, Function, S

from lemmas.proofs.facts import Fact, assume, conclude, given
from lemmas.proofs.hard import goals as stated
from lemmas.proofs.hard.notation import (
    D_Y,
    D_Z,
    GAMMA,
    HEIGHTS,
    d,
    derivative,
    duality_gap,
    f,
    gap,
    h,
    linear_term,
    link,
    p,
    penalty,
    power,
    slopes,
    stretch,
    term,
    u,
    w,
    y,
    y_dot,
    z,
    z_dot,
)
from lemmas.proofs.notation import D, F, T
from lemmas.proofs.rules import require_feasible, require_nonnegative, require_states
from lemmas.proofs.terms import Dot, at_index, k, points, total


class Block(NamedTuple):
    """The entries `index`, for k = 1..count."""

    index: Expr
    count: Expr


# The first entry, the rest up to 2T, those up to 4T, and those that are 0 on X.
BLOCKS = (
    Block(S.One, S.One),
    Block(k + 1, 2 * T - 1),
    Block(k + 2 * T, 2 * T),
    Block(k + 4 * T, d - 4 * T),
)

# Two points of X that are as far apart as any, in z and in y.
FARTHEST = points("a")(), points("b")()
# One number that bounds a vector's w_i and y_i.
size = Function("size", nonnegative=True)


def _equal(name: str, left: Expr, right: Expr, steps: Expr | None = None) -> Fact:
    return given(name, stated.INSTANCE, left, right, True, steps)


def _at_most(name: str, left: Expr, right: Expr, steps: Expr | None = None) -> Fact:
    return given(name, stated.INSTANCE, left, right, False, steps)


# Vectors, sums and powers.


def inner_product(first: Expr, second: Expr) -> Fact:
    return _equal("entry by entry", Dot(first, second), z_dot(first, second) + y_dot(first, second))


def last_entry(vector: Expr) -> Fact:
    return _equal("z has d entries", z(vector, d + 1), 0)


def split(summand: Expr) -> Fact:
    parts = (total(at_index(summand, index), count) for index, count in BLOCKS)
    return _equal("a sum, block by block", total(summand, d), sympy.Add(*parts))


def one_of_many(summand: Expr) -> Fact:
    require_nonnegative(summand)
    return assume("a term is at most its sum", summand, total(summand, d), steps=d)


def power_size(base: Expr, exponent: Expr) -> Fact:
    require_nonnegative(exponent)
    return assume("|tⁿ| = |t|ⁿ", Abs(power(base, exponent)), Abs(base) ** exponent)


def root_of_squares(value: Expr, bound: Expr, squares: Fact) -> Fact:
    require_nonnegative(bound)
    require_states(squares, value**2, bound**2)
    return assume("the square root is monotone", Abs(value), bound, sources=[squares])


def size_squared(vector: Expr) -> Fact:
    squares = 2 * z(vector, k) ** 2 + 2 * z(vector, k + 1) ** 2 + 4 * y(vector, k) ** 2
    return _equal("the definition of size", size(vector, k) ** 2, squares)


# The matrix A, the penalty and the sets.


def differences(vector: Expr) -> Fact:
    return _equal("w = S·Az", w(vector, k), stretch * (z(vector, k) - link(k) * z(vector, k + 1)))


def links() -> tuple[Fact, Fact]:
    return _equal("A's links", link(k), 1, 4 * T - 1), _equal("A's links", link(k + 4 * T - 1), 0)


def penalties() -> tuple[Fact, Fact, Fact]:
    return (
        _equal("the penalty", penalty(1), 0),
        _equal("the penalty", penalty(k + 1), 1, 4 * T - 1),
        _equal("the penalty", penalty(k + 4 * T), 0),
    )


def at_most_one() -> tuple[Fact, Fact]:
    return _at_most("A's links", link(k), 1), _at_most("the penalty", penalty(k), 1)


def constraints(vector: Expr) -> dict[str, tuple[Expr, Expr, Expr | None]]:
    """X, as left ≤ right for k up to a limit."""
    return {
        "z ≥ 0": (S.Zero, z(vector, k), None),
        "y ≥ 0": (S.Zero, y(vector, k), None),
        "z falls": (z(vector, k + 1), z(vector, k), None),
        "z's cap": (z(vector, k), (4 * T + 1 - k) / stretch, 4 * T),
        "y's cap": (y(vector, k), S.One, 4 * T),
        "z ends": (z(vector, k + 4 * T), S.Zero, None),
        "y ends": (y(vector, k + 4 * T), S.Zero, None),
    }


def in_X(point: Expr, constraint: str) -> Fact:
    require_feasible(point)
    return _at_most(constraint, *constraints(point)[constraint])


def ends(point: Expr) -> tuple[Fact, Fact]:
    require_feasible(point)
    return _equal("z ends", z(point, k + 4 * T), 0), _equal("y ends", y(point, k + 4 * T), 0)


def differences_on_X(point: Expr) -> Fact:
    """Where A has no link, the next z_i of a point is 0."""
    require_feasible(point)
    return _equal("w = S·Az", w(point, k), stretch * (z(point, k) - z(point, k + 1)))


def named_z(point: Expr) -> tuple[Fact, Fact]:
    height = HEIGHTS[point][0]
    stairs = _equal("the stairs", z(point, k), (height + 1 - k) / stretch, height + 1)
    return stairs, _equal("the stairs", z(point, k + height), 0)


def named_y(point: Expr) -> tuple[Fact, Fact]:
    height = HEIGHTS[point][1]
    return _equal("the ones", y(point, k), 1, height), _equal("the ones", y(point, k + height), 0)


# f and F.


def saddle(z_from: Expr, y_from: Expr) -> Fact:
    terms = total(term(w(z_from, k), y(y_from, k), penalty(k)), d)
    value = GAMMA * (terms + linear_term(z(z_from, 1), y(y_from, 1)))
    return _equal("the definition of f", f(z_from, y_from), value)


def _slopes(point: Expr, index: Expr, e: Expr = p, direction: Expr = h) -> tuple[Expr, Expr]:
    at, along = ((w(each, index), y(each, index)) for each in (point, direction))
    return slopes(e, at, along, penalty(index))


def _linear_slopes(point: Expr) -> tuple[Expr, Expr]:
    first = z(point, 1), y(point, 1)
    return linear_term(*first).diff(first[0]), linear_term(*first).diff(first[1])


def gradient_along(point: Expr, vector: Expr) -> tuple[Fact, Fact]:
    """F = (∇_z f, −∇_y f), against any vector."""
    (of_w, of_y), (of_z_1, of_y_1) = _slopes(point, k), _linear_slopes(point)
    along_z = total(of_w * w(vector, k), d) + of_z_1 * z(vector, 1)
    along_y = total(of_y * y(vector, k), d) + of_y_1 * y(vector, 1)
    return (
        _equal("∇_z f", z_dot(F(point), vector), GAMMA * along_z),
        _equal("−∇_y f", y_dot(F(point), vector), -GAMMA * along_y),
    )


def first_entries(point: Expr) -> tuple[Fact, Fact]:
    (of_w, of_y), (of_z_1, of_y_1) = _slopes(point, S.One), _linear_slopes(point)
    return (
        _equal("F's first entry", z(F(point), 1), GAMMA * (stretch * of_w + of_z_1)),
        _equal("F's first entry", y(F(point), 1), -GAMMA * (of_y + of_y_1)),
    )


def later_entries(point: Expr, e: Expr = p, direction: Expr = h) -> tuple[Fact, Fact]:
    """Entry k + 1 of F's derivative of order p − e. Only two terms of f hold that z_i."""
    vector = derivative(point, direction, p - e)
    (before, _), (of_w, of_y) = (_slopes(point, i, e, direction) for i in (k, k + 1))
    sides = (
        (z(vector, k + 1), GAMMA * stretch * (of_w - link(k) * before)),
        (y(vector, k + 1), -GAMMA * of_y),
    )
    order = conclude("the order", 0, 0, adding=[] if e == p else [stated.BELOW_P])
    of_z, of_y = (
        given("a later entry", stated.INSTANCE, *pair, True, sources=[order]) for pair in sides
    )
    return of_z, of_y


def top_change(first: Expr, second: Expr) -> Fact:
    """How ∇^(p−1)F[h]^(p−1) changes. The linear term's share is the same at both points."""
    change = derivative(first, h, p - 1) - derivative(second, h, p - 1)
    (w_1, y_1), (w_2, y_2) = (_slopes(point, k, S.One) for point in (first, second))
    terms = total((w_1 - w_2) * w(u, k) - (y_1 - y_2) * y(u, k), d)
    return _equal("the top derivative", Dot(change, u), GAMMA * terms)


# The gaps and the sizes.


def gap_at_test_points(point: Expr, z_from: Expr, y_from: Expr) -> Fact:
    """A maximum over Y and a minimum over Z, against one point of each."""
    require_feasible(z_from, y_from)
    return _at_most("two test points", f(point, y_from) - f(z_from, point), duality_gap(point))


def gap_at_test_point(point: Expr, test: Expr) -> Fact:
    require_feasible(test)
    return _at_most("one test point", Dot(F(test), point - test), gap(point))


def diameters() -> tuple[Fact, Fact, Fact]:
    apart = FARTHEST[0] - FARTHEST[1]
    return (
        given("D_Z", stated.DIAMETERS, D_Z**2, total(z(apart, k) ** 2, 4 * T), True),
        given("D_Y", stated.DIAMETERS, D_Y**2, total(y(apart, k) ** 2, 4 * T), True),
        given("D", stated.DIAMETERS, D**2, D_Z**2 + D_Y**2, True),
    )


def unstretched() -> Fact:
    return given("S = 1", stated.UNSTRETCHED, stretch, 1, True)


def rescaled() -> Fact:
    return given("S = T", stated.RESCALED, stretch, T, True)
