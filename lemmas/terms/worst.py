"""Terms in u, which stands for every point of X, and their greatest value over X.

Each is kept about an origin o of its own, so that ⟨g, x − u⟩ is exactly 0 at u = x.
"""

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from instances.arithmetic.reals import (
    HALF,
    NAN,
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    at_most,
    dot,
    is_finite,
    maximum,
    midpoints,
    norm,
    norm_squared,
    scale,
    subtract,
    tame,
    upper,
)
from instances.sets import ConvexSet
from lemmas.terms.sides import Sides


def is_exactly(a: Real, value: int) -> bool:
    return isinstance(a, fmpq) and (a == value if value else not a)


def times(a: Real, b: Real) -> Real:
    """An exact 0 times a ball stays rational, so a term that is switched off costs no exactness."""
    product = a * b
    if isinstance(product, fmpq):
        return tame(product)
    return ZERO if product.is_zero() and is_finite(a) and is_finite(b) else product


def stretched(a: Real, y: Vector) -> Vector:
    if isinstance(a, fmpq) and abs(a) == ONE:
        return y if a == ONE else [-y_i for y_i in y]
    return scale(a, y)


def _plus(y: Vector | None, z: Vector | None) -> Vector | None:
    return z if y is None else y if z is None else add(y, z)


@dataclass(slots=True)
class Affine:
    """The vector b + a·(u − o). None is the vector 0."""

    o: Vector
    b: Vector | None
    a: Real

    def scaled(self, factor: Real) -> "Affine":
        return Affine(self.o, self.b and stretched(factor, self.b), times(factor, self.a))

    def about(self, o: Vector) -> "Affine":
        if o is self.o:
            return self
        return Affine(o, _plus(self.b, stretched(self.a, subtract(o, self.o))), self.a)

    def plus(self, other: "Affine | Vector") -> "Affine":
        if isinstance(other, Affine):
            other = other.about(self.o)
            return Affine(self.o, _plus(self.b, other.b), self.a + other.a)
        if self.b is None and (is_exactly(self.a, 1) or is_exactly(self.a, -1)):
            shift = stretched(-self.a, other)
            is_plain = all(isinstance(t, fmpq) and not t for t in self.o)
            return Affine(shift if is_plain else add(self.o, shift), None, self.a)
        return Affine(self.o, _plus(self.b, other), self.a)

    def dot(self, other: "Affine | Vector") -> "Quadratic":
        if not isinstance(other, Affine):
            constant = dot(self.b, other) if self.b else ZERO
            return Quadratic(self.o, constant, stretched(self.a, other), ZERO)
        other = other.about(self.o)
        b, a = other.b, other.a
        own = self.b and stretched(a, self.b)
        constant = dot(self.b, b) if self.b and b else ZERO
        return Quadratic(self.o, constant, _plus(b and stretched(self.a, b), own), times(self.a, a))


@dataclass(slots=True)
class Quadratic:
    """The number c + ⟨g, u − o⟩ + a·‖u − o‖². None is the vector 0."""

    o: Vector
    c: Real
    g: Vector | None
    a: Real

    def scaled(self, factor: Real) -> "Quadratic":
        g = self.g and stretched(factor, self.g)
        return Quadratic(self.o, times(factor, self.c), g, times(factor, self.a))

    def about(self, o: Vector) -> "Quadratic":
        if o is self.o:
            return self
        way = subtract(o, self.o)
        g = self.g if is_exactly(self.a, 0) else _plus(self.g, stretched(2 * self.a, way))
        return Quadratic(o, self._along(way), g, self.a)

    def plus(self, other: "Quadratic | Real") -> "Quadratic":
        if not isinstance(other, Quadratic):
            return Quadratic(self.o, self.c + other, self.g, self.a)
        o = other.o if is_exactly(self.a, 0) and not is_exactly(other.a, 0) else self.o
        one, two = self.about(o), other.about(o)
        return Quadratic(o, one.c + two.c, _plus(one.g, two.g), one.a + two.a)

    def at(self, u: Vector) -> Real:
        return self._along(subtract(u, self.o))

    def _along(self, way: Vector) -> Real:
        value = self.c + dot(self.g, way) if self.g else self.c
        return value if is_exactly(self.a, 0) else value + self.a * norm_squared(way)


def _same(y: Vector, z: Vector) -> bool:
    """Whether the two are the same enclosures, which is not to say the same points."""
    return all(
        isinstance(b, fmpq) and a == b
        if isinstance(a, fmpq)
        else not isinstance(b, fmpq) and a.mid() == b.mid() and a.rad() == b.rad()
        for a, b in zip(y, z, strict=True)
    )


class Domain:
    """X with one of its points, for maxima. It remembers its last projection, which is often
    asked for again."""

    def __init__(self, X: ConvexSet, inside: Point) -> None:
        self.X, self.inside, self.bounded = X, inside, X.bounded
        self._member: Vector | None = None
        self._last: tuple[Vector, Vector] | None = None

    def has(self, y: Any) -> bool:
        """Whether y is an exact point of X."""
        if y is not self._member and all(isinstance(t, fmpq) for t in y) and self.X.contains(y):
            self._member = y
        return y is self._member

    def project(self, y: Vector) -> Vector:
        if not (self._last and (y is self._last[0] or _same(y, self._last[0]))):
            self._last = y, self.X.project(y) if all(map(is_finite, y)) else [NAN] * len(y)
        return self._last[1]

    def greatest(self, q: Quadratic) -> tuple[Real, Real]:
        """A bound from below and one from above. They are one ball where the worst u is found."""
        if is_exactly(q.a, 0) and self.bounded:
            return (value := self._linear(q, self.X)), value
        u, above = self._worst(q)
        return (value := q.at(u)), value if above is None else above

    def sides(self, small: Quadratic | Real, large: Quadratic | Real) -> Sides:
        """Both sides at the u where small − large is greatest."""
        if not isinstance(large, Quadratic):
            assert isinstance(small, Quadratic)
            low, high = self.greatest(small)
            return Sides(high, large, None if low is high else low)
        excess = large.scaled(-ONE).plus(small)
        u, above = self._worst(excess)
        left, right = small.at(u) if isinstance(small, Quadratic) else small, large.at(u)
        if above is None and (outcome := at_most(left, right)) is not None:
            return Sides(left, right, None, outcome)
        below = excess.at(u)
        if above is None:
            return Sides(left, right, None, at_most(below, ZERO))
        return Sides(right + above, right, left, Sides(above, ZERO, below).decide())

    def _linear(self, q: Quadratic, X: ConvexSet) -> Real:
        if not q.g:
            return q.c
        if not all(map(is_finite, (*q.g, *q.o))):
            return NAN
        return q.c + X.residue([-g_i for g_i in q.g], q.o)

    def _worst(self, q: Quadratic) -> tuple[Vector, Real | None]:
        """A point of X, and a bound on q from above: None if that point is the worst one."""
        g = q.g or [ZERO] * len(q.o)
        if q.a < 0:
            return self.project(add(q.o, stretched(-HALF / q.a, g))), None
        if not all(map(is_finite, (*g, *q.o, q.a, q.c))):
            return self.inside, NAN
        X = self.X if self.bounded else self.X.near(self.inside, self._reach(q, g))
        if q.a > 0:
            peak = subtract(q.o, stretched(HALF / q.a, g))
            u, squared = X.farthest(peak)
            above = q.at(peak) + q.a * squared
        else:
            u, above = X.extreme_point(midpoints(g)), self._linear(q, X)
            if not is_exactly(q.a, 0):
                above += maximum(q.a, ZERO) * X.farthest(q.o)[1]
        return u, above if self.bounded else self._unbounded(q, g)

    def _reach(self, q: Quadratic, g: Vector) -> fmpq:
        """On an unbounded set, far enough for a term that grows to outweigh the rest."""
        reach = ONE + norm(subtract(q.o, self.inside))
        for growth in (norm(g), q.a):
            if growth > 0:
                reach += (maximum(q.c, -q.c) + norm(g)) / growth
        return (2**10 * upper(reach)).ceil() * ONE

    def _unbounded(self, q: Quadratic, g: Vector) -> Real:
        if not (q.a <= 0 and all(isinstance(t, fmpq) for t in g)):
            return NAN
        greatest = self.X.greatest(midpoints(g))
        return NAN if greatest is None else q.c + greatest - dot(g, q.o)
