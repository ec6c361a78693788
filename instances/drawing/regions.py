"""Drawn sets, and points in them with their normals.

An unbounded set is a bounded one, its core, without some of its bounds. The core sets the scale.
"""

from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    add,
    distance_squared,
    dot,
    midpoint,
    midpoints,
    scale,
    subtract,
)
from instances.drawing.choices import Choices
from instances.sets import Ball, Box, ConvexSet, Polytope, Product, Simplex, whole_space
from instances.sets.base import Bound, unit_vector

BOUNDED_KINDS = ("box", "ball", "simplex", "polytope", "product")
KINDS = ("free", *BOUNDED_KINDS)
MAY_BE_UNBOUNDED = ("box", "polytope", "product")
LOCATIONS = ("inside", "face", "vertex")


class Region(NamedTuple):
    X: ConvexSet
    core: ConvexSet


class Spot(NamedTuple):
    """A point of a set, and a vector of the normal cone there."""

    x: Point
    normal: Point


def least_dimension(kind: str) -> int:
    return 1 if kind in ("free", "box", "ball") else 2


def vector(choices: Choices, label: str, d: int, nonzero: bool = False) -> Point:
    x = tuple(fmpq(choices.integer(label, -4, 4), 2) for _ in range(d))
    return unit_vector(d, 0) if nonzero and not any(x) else x


def region(
    choices: Choices, kind: str, d: int, size: fmpq, unbounded: bool, about_zero: bool = False
) -> Region:
    """A set with more than one point. `unbounded` acts on the kinds that may be."""
    if kind == "product":
        first = choices.integer("split", 1, d - 1)
        opened = ("box", "free", "polytope") if unbounded else BOUNDED_KINDS[:-1]
        parts = [
            region(
                choices,
                choices.among("factor", [k for k in kinds if least_dimension(k) <= n]),
                n,
                size,
                unbounded and kinds is opened,
            )
            for n, kinds in ((first, opened), (d - first, BOUNDED_KINDS[:-1]))
        ]
        return Region(Product([part.X for part in parts]), Product([part.core for part in parts]))
    # Hypothesis shrinks towards few choices, so a simplex makes these too, and an interval wins.
    center = midpoints(scale(size, vector(choices, "center", d)))
    center = (-size / (d + 1),) * d if about_zero else center
    if kind == "simplex":
        simplex = Simplex(d, size * choices.integer("width", 1, 3))
        return Region(simplex, simplex)
    if kind == "ball":
        ball = Ball(center, size * choices.integer("width", 1, 3))
        return Region(ball, ball)
    widths = [size * choices.among("width", (1, 2, 0, 3) if i else (1, 2, 3)) for i in range(d)]
    if kind == "polytope":
        return _polytope(choices, center, [width or size for width in widths], size, unbounded)
    if kind == "free":
        widths = [width or size for width in widths]
    box = Box(center, midpoints(add(center, widths)))
    if kind == "free":
        return Region(whole_space(d), box)
    return Region(Box(*_opened(choices, box.lower, box.upper)) if unbounded else box, box)


def _opened(choices: Choices, lower: Point, upper: Point) -> tuple[list[Bound], list[Bound]]:
    """The first coordinate keeps its lower bound and loses its upper one."""

    def kept(bounds: Point) -> list[Bound]:
        return [None if choices.flag("open") else bound for bound in bounds[1:]]

    return [lower[0], *kept(lower)], [None, *kept(upper)]


def _polytope(
    choices: Choices, center: Point, widths: list[fmpq], size: fmpq, unbounded: bool
) -> Region:
    """Every row holds strictly at the centre, and some are repeated or implied by others."""
    d = len(center)
    normals = [vector(choices, "row", d) for _ in range(choices.integer("rows", 1, 3))]
    flat = vector(choices, "flat", d, nonzero=True)
    if unbounded:  # no row may stop the first coordinate from growing
        normals = [(-abs(a[0]), *a[1:]) for a in normals]
        flat = (ZERO, *flat[1:]) if any(flat[1:]) else unit_vector(d, 1)
    rows = [
        (a, midpoint(dot(a, center)) + size * fmpq(choices.integer("room", 1, 4), 2))
        for a in normals
    ]
    rows += [(midpoints(scale(fmpq(2), a)), 2 * b) for a, b in rows[: choices.flag("repeat")]]
    flats = [(flat, midpoint(dot(flat, center)))] * choices.among("flats", (0, 0, 1, 2))
    bounds = midpoints(subtract(center, widths)), midpoints(add(center, widths))
    core = Polytope(d, rows, flats, *bounds)
    return Region(Polytope(d, rows, flats, *_opened(choices, *bounds)) if unbounded else core, core)


def spot(choices: Choices, label: str, where: Region, location: str, parts: int = 8) -> Spot:
    """An inside point lies a number of `parts` of the way from the centre to the boundary."""
    X, core = where
    if isinstance(X, Product) and isinstance(core, Product):
        factors = map(Region, X.factors, core.factors)
        spots = [spot(choices, label, factor, location, parts) for factor in factors]
        return Spot(*(sum(pieces, ()) for pieces in zip(*spots, strict=True)))
    if location == "face" and not isinstance(core, Ball):
        x, normal = _on_a_face(choices, label, core)
    else:
        normal = _direction(choices, label, core)
        x = midpoints(core.extreme_point(normal))
    if location == "inside":
        share = fmpq(choices.integer(f"{label} depth", parts % 2, parts - 1), parts)
        inside = add(core.center(), scale(share, subtract(x, core.center())))
        return Spot(midpoints(inside), (ZERO,) * X.dimension)
    if X is core:
        return Spot(x, normal)
    # The bound that held the point may be gone, so it slides on to X's own boundary, if any.
    reach = max(midpoints(subtract(core.upper, core.lower))) / 7
    beyond = midpoints(add(x, scale(reach, normal)))
    x = X.nearby(beyond)
    return Spot(x, midpoints(scale(1 / reach, subtract(beyond, x))))


def _direction(choices: Choices, label: str, X: ConvexSet) -> Point:
    if not isinstance(X, Ball):
        return vector(choices, label, X.dimension, nonzero=True)
    # Stereographic projection gives the rational points of a sphere.
    t = vector(choices, label, X.dimension - 1)
    sign, squared = choices.among(f"{label} side", (1, -1)), midpoint(dot(t, t))
    return tuple(sign * entry / (1 + squared) for entry in (1 - squared, *(2 * t_i for t_i in t)))


def _on_a_face(choices: Choices, label: str, X: ConvexSet) -> Spot:
    """A point beyond the box around X projects to the boundary, and mostly not to a vertex."""
    d, freedom = X.dimension, len(X.directions())
    i = choices.among(f"{label} axis", [i for i in range(d) if X.lower[i] < X.upper[i]])
    width = choices.among(f"{label} side", (-2, 2)) * (X.upper[i] - X.lower[i])
    while True:
        y = midpoints(add(X.center(), scale(width, unit_vector(d, i))))
        width *= 2
        # Off a flat set, the projection reaches the boundary only once it stops moving freely.
        moving = X.projection_jacobian(y)
        if freedom > sum(moving.get((j, j), ZERO) for j in range(d)):
            x = X.nearby(y)
            return Spot(x, midpoints(scale(2 / abs(width), subtract(y, x))))


def far_point(X: ConvexSet, x: Point) -> Point:
    """A rational point of a bounded X that is well away from x.

    It is a projection, since an extreme point is not unique and depends on earlier questions.
    """
    d, reach = X.dimension, 2 * max(midpoints(subtract(X.upper, X.lower)))
    ways = [scale(sign * reach, unit_vector(d, i)) for i in range(d) for sign in (ONE, -ONE)]
    ends = [X.nearby(midpoints(add(X.center(), way))) for way in ways]
    return max(ends, key=lambda y: midpoint(distance_squared(x, y)))


def inward(where: Region, x: Point) -> Point:
    """A point near x that is strictly inside the set, or inside its affine hull if it is flat."""
    center = where.core.center()
    return midpoints(add(center, scale(fmpq(15, 16), subtract(x, center))))
