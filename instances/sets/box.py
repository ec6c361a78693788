"""Boxes. A coordinate with lower = upper is fixed."""

from flint import fmpq

from instances.arithmetic.numerals import short_text
from instances.arithmetic.reals import ONE, ZERO, Point, Real, Vector, maximum, minimum
from instances.errors import InputError
from instances.sets.base import ConvexSet, SparseMatrix, texts, unit_vector


class Box(ConvexSet):
    def __init__(self, lower: Point, upper: Point) -> None:
        self.dimension, self.lower, self.upper = len(lower), lower, upper
        self._sides = list(zip(lower, upper, strict=True))
        for i, (low, high) in enumerate(self._sides, 1):
            if low > high:
                raise InputError(
                    f"the box is empty: entry {i} has lower = {short_text(low)} "
                    f"above upper = {short_text(high)}"
                )

    def contains(self, x: Point) -> bool:
        return all(low <= x_i <= high for x_i, (low, high) in zip(x, self._sides, strict=True))

    def project(self, y: Vector) -> list[Real]:
        return [
            y_i if low < y_i < high else minimum(maximum(y_i, low), high) if low < high else low
            for y_i, (low, high) in zip(y, self._sides, strict=True)
        ]

    def residue(self, g: Vector, x: Vector) -> Real:
        total: Real = ZERO
        for g_i, x_i, (low, high) in zip(g, x, self._sides, strict=True):
            if g_i >= 0:
                term = g_i * (x_i - low)
            elif g_i <= 0:
                term = g_i * (x_i - high)
            else:
                term = maximum(g_i * (x_i - low), g_i * (x_i - high))
            if not term.is_zero():
                total = total + term
        return total

    def extreme_point(self, g: Point) -> Point:
        return tuple(
            high if g_i > 0 else low for g_i, (low, high) in zip(g, self._sides, strict=True)
        )

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        diagonal = sum(((high - low) ** 2 for low, high in self._sides), ZERO)
        return diagonal, diagonal

    def center(self) -> Point:
        return tuple((low + high) / 2 for low, high in self._sides)

    def directions(self) -> list[Point]:
        sides = enumerate(self._sides)
        return [unit_vector(self.dimension, i) for i, (low, high) in sides if low < high]

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        return {(i, i): ONE for i, (low, high) in enumerate(self._sides) if low < y[i] < high}

    def describe(self) -> dict[str, object]:
        return {"kind": "box", "lower": texts(self.lower), "upper": texts(self.upper)}
