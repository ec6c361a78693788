"""Boxes. None is a missing bound, and a coordinate with lower = upper is fixed."""

from collections.abc import Sequence

from flint import fmpq

from instances.arithmetic.numerals import short_text
from instances.arithmetic.reals import ONE, ZERO, Point, Real, Vector, hull, maximum, minimum
from instances.errors import InputError
from instances.sets.base import (
    Bound,
    ConvexSet,
    Rows,
    Side,
    SparseMatrix,
    bound_rows,
    bound_texts,
    unit_vector,
)


def strictly_within(side: Side, x: Real) -> bool:
    low, high = side
    return bool((low is None or low < x) and (high is None or x < high))


def overlap(side: Side, low: fmpq, high: fmpq) -> tuple[fmpq, fmpq]:
    return (
        low if side[0] is None else max(side[0], low),
        high if side[1] is None else min(side[1], high),
    )


def _clamp(side: Side, y: Real) -> Real:
    low, high = side
    if low is not None and low == high:
        return low
    if strictly_within(side, y):
        return y
    y = y if low is None else maximum(y, low)
    return y if high is None else minimum(y, high)


def _middle(side: Side) -> fmpq:
    """Of a half-line: 0 if that is inside it, and otherwise the point 1 from its end."""
    low, high = side
    if low is not None and high is not None:
        return (low + high) / 2
    if low is not None and low >= 0:
        return low + 1
    return high - 1 if high is not None and high <= 0 else ZERO


class Box(ConvexSet):
    def __init__(self, lower: Sequence[Bound], upper: Sequence[Bound]) -> None:
        self.dimension, self.sides = len(lower), tuple(zip(lower, upper, strict=True))
        for i, (low, high) in enumerate(self.sides, 1):
            if low is not None and high is not None and low > high:
                raise InputError(
                    f"the box is empty: entry {i} has lower = {short_text(low)} "
                    f"above upper = {short_text(high)}"
                )

    def contains(self, x: Point) -> bool:
        return all(
            (low is None or low <= x_i) and (high is None or x_i <= high)
            for x_i, (low, high) in zip(x, self.sides, strict=True)
        )

    def project(self, y: Vector) -> list[Real]:
        return [_clamp(side, y_i) for y_i, side in zip(y, self.sides, strict=True)]

    def residue(self, g: Vector, x: Vector) -> Real:
        total: Real = ZERO
        for g_i, x_i, low, high in zip(g, x, self.lower, self.upper, strict=True):
            if g_i >= 0:
                term = g_i * (x_i - low)
            elif g_i <= 0:
                term = g_i * (x_i - high)
            else:
                term = maximum(g_i * (x_i - low), g_i * (x_i - high))
            if not term.is_zero():
                total = total + term
        return total

    def greatest(self, g: Point) -> Real | None:
        total = ZERO
        for g_i, (low, high) in zip(g, self.sides, strict=True):
            if g_i:
                if (end := high if g_i > 0 else low) is None:
                    return None
                total += g_i * end
        return total

    def extreme_point(self, g: Point) -> Point:
        ends = zip(g, self.lower, self.upper, strict=True)
        return tuple(high if g_i > 0 else low for g_i, low, high in ends)

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        ends = zip(self.lower, self.upper, strict=True)
        diagonal = sum(((high - low) ** 2 for low, high in ends), ZERO)
        return diagonal, diagonal

    def center(self) -> Point:
        return tuple(map(_middle, self.sides))

    def near(self, x: Point, reach: fmpq) -> ConvexSet:
        cut = [overlap(s, x_i - reach, x_i + reach) for s, x_i in zip(self.sides, x, strict=True)]
        return Box([low for low, _ in cut], [high for _, high in cut])

    def directions(self) -> list[Point]:
        free = (i for i, (low, high) in enumerate(self.sides) if low is None or low != high)
        return [unit_vector(self.dimension, i) for i in free]

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        return {(i, i): ONE for i, side in enumerate(self.sides) if strictly_within(side, y[i])}

    def projection_slopes(self, y: Vector) -> SparseMatrix:
        return {
            (i, i): ONE if strictly_within((low, high), y_i) else hull(ZERO, ONE)
            for i, (y_i, (low, high)) in enumerate(zip(y, self.sides, strict=True))
            if not (
                (low is not None and (y_i <= low or low == high))
                or (high is not None and y_i >= high)
            )
        }

    def rows(self) -> Rows:
        return Rows((), bound_rows(*zip(*self.sides, strict=True)))

    def describe(self) -> dict[str, object]:
        bounds = bound_texts([low for low, _ in self.sides], [high for _, high in self.sides])
        return (
            {"kind": "box", **bounds} if bounds else {"kind": "free", "dimension": self.dimension}
        )


def whole_space(dimension: int) -> Box:
    return Box((None,) * dimension, (None,) * dimension)
