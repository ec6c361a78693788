"""Cartesian products. The factors take the coordinates in order."""

from collections.abc import Sequence
from functools import cached_property

from flint import fmpq

from instances.arithmetic.reals import ZERO, Point, Real, Vector
from instances.sets.base import ConvexSet, Row, Rows, Side, SparseMatrix


class Product(ConvexSet):
    def __init__(self, factors: Sequence[ConvexSet]) -> None:
        self.factors = tuple(factors)
        self.dimension = 0
        self.parts: list[tuple[ConvexSet, slice]] = []
        for factor in factors:
            self.parts.append((factor, slice(self.dimension, self.dimension + factor.dimension)))
            self.dimension += factor.dimension

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        return tuple(side for factor in self.factors for side in factor.sides)

    @property
    def bounded(self) -> bool:
        return all(factor.bounded for factor in self.factors)

    def contains(self, x: Point) -> bool:
        return all(factor.contains(x[part]) for factor, part in self.parts)

    def project(self, y: Vector) -> list[Real]:
        return [x_i for factor, part in self.parts for x_i in factor.project(y[part])]

    def nearby(self, y: Point) -> Point:
        return tuple(x_i for factor, part in self.parts for x_i in factor.nearby(y[part]))

    def residue(self, g: Vector, x: Vector) -> Real:
        self.require_bounded()
        total: Real = ZERO
        for factor, part in self.parts:
            total = total + factor.residue(g[part], x[part])
        return total

    def greatest(self, g: Point) -> Real | None:
        total: Real = ZERO
        for factor, part in self.parts:
            if (value := factor.greatest(g[part])) is None:
                return None
            total = total + value
        return total

    def near(self, x: Point, reach: fmpq) -> ConvexSet:
        return Product([factor.near(x[part], reach) for factor, part in self.parts])

    def extreme_point(self, g: Point) -> Vector:
        self.require_bounded()
        return [x_i for factor, part in self.parts for x_i in factor.extreme_point(g[part])]

    def farthest(self, z: Vector) -> tuple[Vector, Real]:
        found = [factor.farthest(z[part]) for factor, part in self.parts]
        return [x_i for x, _ in found for x_i in x], sum((far for _, far in found), ZERO)

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        self.require_bounded()
        least, most = zip(*(factor.diameter_squared() for factor in self.factors), strict=True)
        return sum(least, ZERO), sum(most, ZERO)

    def center(self) -> Point:
        return tuple(x_i for factor in self.factors for x_i in factor.center())

    def directions(self) -> list[Point]:
        return [
            self._padded(way, part) for factor, part in self.parts for way in factor.directions()
        ]

    def _padded(self, entries: Point, part: slice) -> Point:
        return (ZERO,) * int(part.start) + entries + (ZERO,) * int(self.dimension - part.stop)

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        return {
            (part.start + i, part.start + j): entry
            for factor, part in self.parts
            for (i, j), entry in factor.projection_jacobian(y[part]).items()
        }

    def projection_slopes(self, y: Vector) -> SparseMatrix | None:
        slopes: SparseMatrix = {}
        for factor, part in self.parts:
            if (block := factor.projection_slopes(y[part])) is None:
                return None
            slopes |= {(part.start + i, part.start + j): entry for (i, j), entry in block.items()}
        return slopes

    def rows(self) -> Rows | None:
        both: tuple[list[Row], list[Row]] = [], []
        for factor, part in self.parts:
            if (own := factor.rows()) is None:
                return None
            for rows, kind in zip(both, own, strict=True):
                rows += [(self._padded(a, part), b) for a, b in kind]
        return Rows(*both)

    def active(self, x: Point, names: Sequence[str]) -> list[str]:
        return [
            text if text.split()[0] in names[part] else f"{text} in factor {k}"
            for k, (factor, part) in enumerate(self.parts, 1)
            for text in factor.active(x[part], names[part])
        ]

    def misses(self, lower: Point, upper: Point) -> bool:
        return any(factor.misses(lower[part], upper[part]) for factor, part in self.parts)

    def describe(self) -> dict[str, object]:
        return {"kind": "product", "factors": [factor.describe() for factor in self.factors]}
