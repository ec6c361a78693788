"""Cartesian products. The factors take the coordinates in order."""

from collections.abc import Sequence

from flint import fmpq

from instances.arithmetic.reals import ZERO, Point, Real, Vector
from instances.sets.base import ConvexSet, SparseMatrix


class Product(ConvexSet):
    def __init__(self, factors: Sequence[ConvexSet]) -> None:
        self.factors = tuple(factors)
        self.dimension = 0
        self._parts: list[tuple[ConvexSet, slice]] = []
        for factor in factors:
            self._parts.append((factor, slice(self.dimension, self.dimension + factor.dimension)))
            self.dimension += factor.dimension
        self.lower = tuple(low for factor in factors for low in factor.lower)
        self.upper = tuple(high for factor in factors for high in factor.upper)

    def contains(self, x: Point) -> bool:
        return all(factor.contains(x[part]) for factor, part in self._parts)

    def project(self, y: Vector) -> list[Real]:
        return [x_i for factor, part in self._parts for x_i in factor.project(y[part])]

    def nearby(self, y: Point) -> Point:
        return tuple(x_i for factor, part in self._parts for x_i in factor.nearby(y[part]))

    def residue(self, g: Vector, x: Vector) -> Real:
        total: Real = ZERO
        for factor, part in self._parts:
            total = total + factor.residue(g[part], x[part])
        return total

    def extreme_point(self, g: Point) -> Vector:
        return [x_i for factor, part in self._parts for x_i in factor.extreme_point(g[part])]

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        least, most = zip(*(factor.diameter_squared() for factor in self.factors), strict=True)
        return sum(least, ZERO), sum(most, ZERO)

    def center(self) -> Point:
        return tuple(x_i for factor in self.factors for x_i in factor.center())

    def directions(self) -> list[Point]:
        return [
            (ZERO,) * part.start + direction + (ZERO,) * (self.dimension - part.stop)
            for factor, part in self._parts
            for direction in factor.directions()
        ]

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        return {
            (part.start + i, part.start + j): entry
            for factor, part in self._parts
            for (i, j), entry in factor.projection_jacobian(y[part]).items()
        }

    def misses(self, lower: Point, upper: Point) -> bool:
        return any(factor.misses(lower[part], upper[part]) for factor, part in self._parts)

    def describe(self) -> dict[str, object]:
        return {"kind": "product", "factors": [factor.describe() for factor in self.factors]}
