"""Simplices: x ≥ 0 with a given total."""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq

from instances.arithmetic.numerals import exact_text, short_text
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    dot,
    exact_if_possible,
    is_zero,
    maximum,
    midpoints,
    subtract,
    upper,
    widen,
)
from instances.errors import InputError
from instances.sets.base import ConvexSet, Rows, SparseMatrix, bound_rows, farthest_of, unit_vector


class Simplex(ConvexSet):
    def __init__(self, dimension: int, total: fmpq) -> None:
        if total < 0:
            raise InputError(f"the simplex is empty: its total is {short_text(total)}")
        self.dimension, self.total = dimension, total
        self.lower = (ZERO if dimension > 1 else total,) * dimension
        self.upper = (total,) * dimension

    def contains(self, x: Point) -> bool:
        return all(x_i >= 0 for x_i in x) and sum(x, ZERO) == self.total

    def _level(self, y: Point) -> fmpq:
        """The θ for which the entries max(y_i − θ, 0) add up to the total."""
        levels, partial = [], -self.total
        for count, y_i in enumerate(sorted(y, reverse=True), 1):
            partial += y_i
            levels.append(partial / count)
        return max(levels)

    def _enclosed_level(self, y: Vector) -> Real:
        """θ moves by no more than the largest move of an entry."""
        middle = midpoints(y)
        error = max(max(upper(e), upper(-e)) for e in subtract(y, middle))
        return widen(self._level(middle), error)

    def project(self, y: Vector) -> list[Real]:
        if self.total == 0:
            return [ZERO] * self.dimension
        level = self._enclosed_level(y)
        x = [maximum(ZERO, y_i - level) for y_i in y]
        if sum(not is_zero(x_i) for x_i in x) == 1:
            return [ZERO if is_zero(x_i) else self.total for x_i in x]
        return x

    def residue(self, g: Vector, x: Vector) -> Real:
        middle = midpoints(g)
        j = middle.index(min(middle))
        at_vertex = dot(g, subtract(x, self._vertex(j)))
        others = [ZERO, *(g[j] - g_i for i, g_i in enumerate(g) if i != j)]
        return at_vertex + exact_if_possible(self.total * reduce(maximum, others))

    def _vertex(self, j: int) -> Point:
        return tuple(self.total * e for e in unit_vector(self.dimension, j))

    def extreme_point(self, g: Point) -> Point:
        return self._vertex(g.index(max(g)))

    def farthest(self, z: Vector) -> tuple[Vector, Real]:
        return farthest_of([self._vertex(j) for j in range(self.dimension)], z)

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        edge = 2 * self.total**2 if self.dimension > 1 else ZERO
        return edge, edge

    def center(self) -> Point:
        return (self.total / self.dimension,) * self.dimension

    def directions(self) -> list[Point]:
        edges = range(self.dimension - 1) if self.total else ()
        return [midpoints(subtract(self._vertex(i), self._vertex(i + 1))) for i in edges]

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        level = self._level(y)
        free = [i for i, y_i in enumerate(y) if y_i > level]
        return {(i, j): int(i == j) - fmpq(1, len(free)) for i in free for j in free}

    def projection_slopes(self, y: Vector) -> SparseMatrix | None:
        level = self._enclosed_level(y)
        one_face = all(y_i > level or y_i < level for y_i in y)
        return self.projection_jacobian(midpoints(y)) if one_face else None

    def rows(self) -> Rows:
        d = self.dimension
        return Rows([((ONE,) * d, self.total)], bound_rows((ZERO,) * d, ()))

    def active(self, x: Point, names: Sequence[str]) -> list[str]:
        return [f"{name} ≥ 0" for name, x_i in zip(names, x, strict=True) if x_i == 0]

    def misses(self, lower: Point, upper: Point) -> bool:
        return not sum(lower, ZERO) <= self.total <= sum(upper, ZERO)

    def describe(self) -> dict[str, object]:
        return {"kind": "simplex", "dimension": self.dimension, "total": exact_text(self.total)}
