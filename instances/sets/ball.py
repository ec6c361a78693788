"""Euclidean balls. Radius 0 is a single point."""

from collections.abc import Sequence

from flint import fmpq

from instances.arithmetic.numerals import exact_text, short_text
from instances.arithmetic.reals import (
    ZERO,
    Point,
    Real,
    Vector,
    add,
    ball,
    distance_squared,
    dot,
    lower,
    maximum,
    midpoints,
    norm,
    norm_squared,
    power,
    scale,
    sqrt,
    subtract,
)
from instances.errors import InputError
from instances.sets.base import ConvexSet, SparseMatrix, texts, unit_vector
from instances.sets.box import Box


class Ball(ConvexSet):
    def __init__(self, center: Point, radius: fmpq) -> None:
        if radius < 0:
            raise InputError(f"the ball is empty: its radius is {short_text(radius)}")
        self.dimension, self._center, self.radius = len(center), center, radius
        self.lower = tuple(c - radius for c in center)
        self.upper = tuple(c + radius for c in center)

    def contains(self, x: Point) -> bool:
        return bool(distance_squared(x, self._center) <= self.radius**2)

    def project(self, y: Vector) -> list[Real]:
        offset = subtract(y, self._center)
        squared = norm_squared(offset)
        if squared <= self.radius**2:
            return list(y)
        if self.radius == 0:
            return list(self._center)
        return add(self._center, scale(self.radius / maximum(sqrt(squared), self.radius), offset))

    def nearby(self, y: Point) -> Point:
        if self.contains(y):
            return y
        offset = midpoints(subtract(y, self._center))
        length = norm(offset)
        if isinstance(length, fmpq):
            return midpoints(self.project(y))
        # Each coordinate is rounded towards the centre, so the point stays inside.
        sizes = [max(ZERO, lower(abs(o) * self.radius / length)) for o in offset]
        return tuple(
            c + (size if o > 0 else -size)
            for c, o, size in zip(self._center, offset, sizes, strict=True)
        )

    def residue(self, g: Vector, x: Vector) -> Real:
        return dot(g, subtract(x, self._center)) + dot([self.radius], [norm(g)])

    def extreme_point(self, g: Point) -> Vector:
        return add(self._center, scale(self.radius / norm(g), g)) if any(g) else self._center

    def farthest(self, z: Vector) -> tuple[Vector, Real]:
        away = subtract(self._center, z)
        way = guess if any(guess := midpoints(away)) else unit_vector(self.dimension, 0)
        return self.extreme_point(way), power(norm(away) + self.radius, 2)

    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        return 4 * self.radius**2, 4 * self.radius**2

    def center(self) -> Point:
        return self._center

    def near(self, x: Point, reach: fmpq) -> ConvexSet:
        cube = Box([x_i - reach for x_i in x], [x_i + reach for x_i in x])
        farthest = tuple(c + abs(x_i - c) + reach for x_i, c in zip(x, self._center, strict=True))
        return cube if self.contains(farthest) else self

    def directions(self) -> list[Point]:
        return [unit_vector(self.dimension, i) for i in range(self.dimension) if self.radius]

    def projection_jacobian(self, y: Point) -> SparseMatrix:
        return self._jacobian(y, self.contains(y))

    def projection_slopes(self, y: Vector) -> SparseMatrix | None:
        squared = distance_squared(y, self._center)
        inside = bool(squared <= self.radius**2)
        return self._jacobian(y, inside) if inside or squared > self.radius**2 else None

    def _jacobian(self, y: Vector, inside: bool) -> SparseMatrix:
        indices = range(self.dimension)
        if inside:
            return {(i, i): fmpq(1) for i in indices}
        offset = [ball(o) for o in subtract(y, self._center)]
        length = norm(offset)
        shrink, normal = self.radius / length, scale(1 / length, offset)
        return {
            (i, j): shrink * (int(i == j) - normal[i] * normal[j]) for i in indices for j in indices
        }

    def active(self, x: Point, names: Sequence[str]) -> list[str]:
        """A rounded point lies a little inside the sphere."""
        gap = self.radius**2 - distance_squared(x, self._center)
        return [f"the radius {short_text(self.radius)}"] if gap <= self.radius**2 / 10**20 else []

    def misses(self, lower: Point, upper: Point) -> bool:
        return not self.contains(Box(lower, upper).nearby(self._center))

    def describe(self) -> dict[str, object]:
        return {"kind": "ball", "center": texts(self._center), "radius": exact_text(self.radius)}
