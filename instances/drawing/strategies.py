"""Hypothesis strategies for sets and problems. Everything shrinks towards one small interval.

Integers are drawn from within ±99 only. Hypothesis mixes constants from loaded modules into wider
ranges, and a seed would then give different problems in different processes.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

from instances.arithmetic.numerals import integer, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    add,
    distance_squared,
    dot,
    midpoint,
    midpoints,
    precision,
    scale,
    subtract,
    upper,
)
from instances.drawing.families import RIDGE_SHAPES, Frame, Term
from instances.errors import field
from instances.problem import Known, Problem
from instances.reading.problems import read_order
from instances.reading.tables import choice
from instances.sets import Ball, Box, ConvexSet, Polytope, Product, Simplex
from instances.sets.base import unit_vector

FAMILIES = (
    *("monotone", "strongly-monotone", "uniformly-monotone"),
    *("minty", "strong-minty", "uniform-minty"),
)
LOCATIONS = ("inside", "face", "vertex")
_MAX_DRAWN_DIMENSION = 20


class _Spot(NamedTuple):
    """A point of a set, and a vector of the normal cone there."""

    x: Point
    normal: Point


def sets(max_dimension: int = 4) -> SearchStrategy[dict[str, object]]:
    """The `set` tables of boxes, balls, simplices, polytopes and products, degenerate ones too."""
    with field("max_dimension"):
        most = integer(max_dimension, 1, _MAX_DRAWN_DIMENSION)
    return _sets(most).map(lambda X: X.describe())


def problems(
    order: int, family: str = "monotone", *, location: str | None = None, max_dimension: int = 4
) -> SearchStrategy[Problem]:
    """Problems whose L for this order, μ and x* are right by construction.

    family    "monotone", "strongly-monotone", "uniformly-monotone", or one that is not monotone:
              "minty", "strong-minty", "uniform-minty"
    location  of x*: "inside", "face", "vertex", or None for any
    """
    with field("order"):
        order = read_order(order)
    with field("family"):
        family = choice(family, FAMILIES)
    with field("location"):
        locations = LOCATIONS if location is None else (choice(location, LOCATIONS),)
    with field("max_dimension"):
        most = integer(max_dimension, 1, _MAX_DRAWN_DIMENSION)
    return _problems(order, family, locations, most)


def _vector(draw: DrawFn, d: int, nonzero: bool = False) -> Point:
    x = tuple(fmpq(draw(st.integers(-4, 4)), 2) for _ in range(d))
    return unit_vector(d, 0) if nonzero and not any(x) else x


def _power_of_ten(draw: DrawFn) -> fmpq:
    return fmpq(10) ** draw(st.sampled_from((0, 0, 0, 1, -1, 3, -3, 6, -6, 12, -12)))


def _factor(draw: DrawFn, d: int, size: fmpq) -> ConvexSet:
    """A set with more than one point."""
    kind = draw(
        st.sampled_from(("box", "ball", "simplex", "polytope") if d > 1 else ("box", "ball"))
    )
    if kind == "simplex":
        return Simplex(d, size * draw(st.integers(1, 3)))
    center = midpoints(scale(size, _vector(draw, d)))
    if kind == "ball":
        return Ball(center, size * draw(st.integers(1, 3)))
    widths = [size * draw(st.sampled_from((1, 2, 3) if i == 0 else (1, 2, 0, 3))) for i in range(d)]
    if kind == "box":
        return Box(center, midpoints(add(center, widths)))
    # Every row holds strictly at the centre, and some are repeated or implied by others.
    normals = [_vector(draw, d) for _ in range(draw(st.integers(1, 3)))]
    rows = [
        (a, midpoint(dot(a, center)) + size * fmpq(draw(st.integers(1, 4)), 2)) for a in normals
    ]
    rows += [(midpoints(scale(fmpq(2), a)), 2 * b) for a, b in rows[: draw(st.integers(0, 1))]]
    flats = [_vector(draw, d, nonzero=True)] * draw(st.sampled_from((0, 0, 1, 2)))
    widths = [width or size for width in widths]
    lower, upper = midpoints(subtract(center, widths)), midpoints(add(center, widths))
    return Polytope(d, rows, [(a, midpoint(dot(a, center))) for a in flats], lower, upper)


@st.composite
def _sets(draw: DrawFn, max_dimension: int) -> ConvexSet:
    d, size = draw(st.integers(1, max_dimension)), _power_of_ten(draw)
    if d > 1 and draw(st.integers(0, 3)) == 3:
        first = draw(st.integers(1, d - 1))
        return Product([_factor(draw, first, size), _factor(draw, d - first, size)])
    return _factor(draw, d, size)


def _spot(draw: DrawFn, X: ConvexSet, location: str) -> _Spot:
    if isinstance(X, Product):
        spots = [_spot(draw, factor, location) for factor in X.factors]
        return _Spot(*(sum(parts, ()) for parts in zip(*spots, strict=True)))
    d, center = X.dimension, X.center()
    if isinstance(X, Ball):
        # Stereographic projection gives the rational points of a sphere.
        t = _vector(draw, d - 1)
        sign, squared = draw(st.sampled_from((1, -1))), midpoint(dot(t, t))
        g = tuple(sign * entry / (1 + squared) for entry in (1 - squared, *(2 * t_i for t_i in t)))
    elif location == "face":
        # A point beyond the box around X projects to the boundary, and mostly not to a vertex.
        i = draw(st.sampled_from([i for i in range(d) if X.lower[i] < X.upper[i]]))
        width = draw(st.sampled_from((-2, 2))) * (X.upper[i] - X.lower[i])
        while True:
            y = midpoints(add(center, scale(width, unit_vector(d, i))))
            x = X.nearby(y)
            width *= 2
            # Off a flat set, the projection reaches the boundary only once it stops moving freely.
            if len(X.directions()) > sum(
                X.projection_jacobian(y).get((j, j), ZERO) for j in range(d)
            ):
                return _Spot(x, midpoints(scale(2 / abs(width), subtract(y, x))))
    else:
        g = _vector(draw, d, nonzero=True)
    edge = midpoints(X.extreme_point(g))
    if location != "inside":
        return _Spot(edge, g)
    share = fmpq(draw(st.integers(0, 7)), 8)
    return _Spot(midpoints(add(center, scale(share, subtract(edge, center)))), (ZERO,) * d)


def _far_point(X: ConvexSet, x: Point) -> Point:
    """A rational point of X that is well away from x."""
    axes = [
        scale(sign, unit_vector(X.dimension, i)) for i in range(X.dimension) for sign in (ONE, -ONE)
    ]
    ends = [midpoints(X.extreme_point(midpoints(g))) for g in axes]
    return max(ends, key=lambda y: midpoint(distance_squared(x, y)))


def _skew(draw: DrawFn, d: int) -> list[Point]:
    above = [_vector(draw, d - i - 1) for i in range(d)]
    return [
        tuple(
            above[i][j - i - 1] if j > i else -above[j][i - j - 1] if j < i else ZERO
            for j in range(d)
        )
        for i in range(d)
    ]


def _monotone_terms(draw: DrawFn, frame: Frame, gentle: bool) -> list[Term]:
    """With `gentle`, no term has an L above 1, which keeps κ and so T_inner small."""
    d, terms = frame.X.dimension, []
    if d > 1 and draw(st.booleans()):
        terms.append(frame.linear(_skew(draw, d)).times(fmpq(draw(st.sampled_from((1, 5, 50))))))
    for _ in range(draw(st.integers(0, 2))):
        shape, a = draw(st.sampled_from((*RIDGE_SHAPES, "linear", "norm"))), _vector(draw, d, True)
        if shape == "linear":
            terms.append(frame.linear([midpoints(scale(a_i, a)) for a_i in a]))
        else:
            terms.append(frame.norm_power() if shape == "norm" else frame.ridge(a, shape))
    return [_at_most_one(term) for term in terms] if gentle else terms


def _at_most_one(term: Term) -> Term:
    return term.times(rounded(1 / max(ONE, upper(term.lipschitz)), 1, "down"))


@st.composite
def _problems(
    draw: DrawFn, order: int, family: str, locations: Sequence[str], max_dimension: int
) -> Problem:
    X = draw(_sets(max_dimension))
    d, monotone = X.dimension, family.endswith("monotone")
    with precision(128):
        solution, normal = _spot(draw, X, draw(st.sampled_from(locations)))
        frame, far = Frame(X, solution, order), _far_point(X, solution)
        start = _spot(draw, X, draw(st.sampled_from(LOCATIONS[::-1]))).x
        start = far if start == solution else start
        nearness = fmpq(1, 10 ** draw(st.sampled_from((0, 0, 0, 1, 4))))
        start = midpoints(add(solution, scale(nearness, subtract(start, solution))))

        known = Known(monotone=monotone)
        terms = _monotone_terms(draw, frame, gentle=family not in ("monotone", "minty"))
        if family.startswith("strong"):
            terms.append(frame.linear([unit_vector(d, i) for i in range(d)]))
            known = Known(monotone=monotone, mu=ONE, mu_order=1)
        elif family.startswith("uniform"):
            terms.append(frame.norm_power())
            mu = fmpq(2) ** (1 - order) if monotone else ONE
            known = Known(monotone=monotone, mu=mu, mu_order=order)
        if not monotone:
            if d > 1 and draw(st.booleans()):
                terms.append(_at_most_one(frame.twist(_skew(draw, d), _vector(draw, d))))
            terms.append(frame.dip(far, terms))
        # −F(x*) is in the normal cone. A push of 0 makes a solution on the boundary degenerate.
        push = fmpq(draw(st.sampled_from((8, 0, 1, 2, 4, 16, 24, 32, 64))), 8)
        if not any(factor for term in terms for part in term.parts for factor, _ in part):
            terms = [] if push and any(normal) else [frame.norm_power()]
        terms.append(frame.constant(midpoints(scale(-push, normal))))
        slack = fmpq(draw(st.sampled_from((1, 1, 1, 2) if known.mu else (1, 1, 1, 2, 10))))
        return frame.problem(terms, start, _power_of_ten(draw), slack, known)
