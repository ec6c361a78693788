"""What the method and the checker need from a closed convex set X."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import exact_text, short_text
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    distance_squared,
    maximum,
    midpoints,
    norm_squared,
    sqrt,
)
from instances.errors import InputError

SparseMatrix = dict[tuple[int, int], Real]
Bound = fmpq | None  # None is infinite
Side = tuple[Bound, Bound]
Row = tuple[Point, fmpq]  # a and b, for ⟨a, x⟩ ≤ b or ⟨a, x⟩ = b


class Rows(NamedTuple):
    equations: Sequence[Row]
    inequalities: Sequence[Row]


class UnboundedSet(InputError):
    """Something was asked of an unbounded set that only a bounded one has."""


class ConvexSet(ABC):
    """A set with exact operations. A vector of balls gives an enclosure for all of its points.

    A subclass gives either `sides`, or `lower` and `upper`. On an unbounded set these raise
    UnboundedSet: `lower`, `upper`, `residue`, `support`, `extreme_point` and the diameter.
    """

    dimension: int

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        """The range of each coordinate. A polytope in many variables may give wider ones."""
        return tuple(zip(self.lower, self.upper, strict=True))

    @cached_property
    def lower(self) -> Point:
        self.require_bounded()
        return tuple(low for low, _ in self.sides if low is not None)

    @cached_property
    def upper(self) -> Point:
        self.require_bounded()
        return tuple(high for _, high in self.sides if high is not None)

    @property
    def bounded(self) -> bool:
        return all(low is not None and high is not None for low, high in self.sides)

    def require_bounded(self) -> None:
        if not self.bounded:
            i = next(i for i, side in enumerate(self.sides, 1) if any(e is None for e in side))
            raise UnboundedSet(
                f"the set is unbounded in coordinate {i}, so it has no finite diameter or support "
                "function; give lower and upper"
            )

    @abstractmethod
    def contains(self, x: Point) -> bool: ...

    @abstractmethod
    def project(self, y: Vector) -> list[Real]:
        """The point of X nearest to y."""

    @abstractmethod
    def residue(self, g: Vector, x: Vector) -> Real:
        """The maximum of ⟨g, x − y⟩ over y in X. Differences come first, so a 0 is exact."""

    @abstractmethod
    def extreme_point(self, g: Point) -> Vector:
        """A point of X that maximises ⟨g, ·⟩."""

    @abstractmethod
    def diameter_squared(self) -> tuple[fmpq, fmpq]:
        """A lower and an upper bound, which are equal when the diameter is known exactly."""

    @abstractmethod
    def center(self) -> Point: ...

    @abstractmethod
    def directions(self) -> list[Point]:
        """A basis of the directions of the affine hull."""

    @abstractmethod
    def projection_jacobian(self, y: Point) -> SparseMatrix:
        """A generalised Jacobian of the projection. It steers solvers and decides nothing."""

    @abstractmethod
    def describe(self) -> dict[str, object]:
        """The `set` table of a problem file."""

    def projection_slopes(self, y: Vector) -> SparseMatrix | None:
        """Balls that hold a P with Π(a) − Π(b) = P(a − b) for any a and b in y, if known."""
        return None

    def rows(self) -> Rows | None:
        """The constraints that define X, if they are all linear."""
        return None

    def support(self, g: Vector) -> Real:
        """The maximum of ⟨g, y⟩ over y in X."""
        return self.residue([-g_i for g_i in g], [ZERO] * self.dimension)

    def farthest(self, z: Vector) -> tuple[Vector, Real]:
        """A point of X that is far from z, and a bound on the squared distance of any point.

        Here both come from the box around X. A subclass that knows its farthest point gives that.
        """
        ends = list(zip(z, self.lower, self.upper, strict=True))
        away = midpoints([low + high - 2 * t for t, low, high in ends])
        reach = [maximum(high - t, t - low) for t, low, high in ends]
        return self.extreme_point(away), norm_squared(reach)

    def greatest(self, g: Point) -> Real | None:
        """The supremum of ⟨g, y⟩ over any X, bounded or not. None stands for +∞."""
        return self.support(g)

    def near(self, x: Point, reach: fmpq) -> "ConvexSet":
        """A bounded part of X with all of its points that are within `reach` of x, a point of X."""
        return self

    def diameter(self) -> Real:
        """For choosing scales. Where only an interval is known, this is its upper end."""
        return sqrt(self.diameter_squared()[1])

    def nearby(self, y: Point) -> Point:
        """A rational point exactly in X: the projection of y, up to the working precision."""
        return midpoints(self.project(y))

    def active(self, x: Point, names: Sequence[str]) -> list[str]:
        """In words, the inequalities that hold with equality at x. For display only."""
        return [
            f"{name} {sign} {short_text(x_i)}"
            for name, x_i, (low, high) in zip(names, x, self.sides, strict=True)
            for sign, end in ((("=", low),) if low == high else (("≥", low), ("≤", high)))
            if end is not None and x_i == end
        ]

    def misses(self, lower: Point, upper: Point) -> bool:
        """True only if the box has no point of X. False is always a safe answer."""
        return False


def farthest_of(points: Sequence[Point], z: Vector) -> tuple[Vector, Real]:
    distances = [distance_squared(x, z) for x in points]
    guesses = midpoints(distances)
    return points[guesses.index(max(guesses))], reduce(maximum, distances)


def unit_vector(dimension: int, i: int) -> Point:
    return tuple(ONE if j == i else ZERO for j in range(dimension))


def negated(a: Point) -> Point:
    return tuple(-a_i for a_i in a)


def bound_rows(lower: Sequence[Bound], upper: Sequence[Bound]) -> list[Row]:
    d = max(len(lower), len(upper))
    floors = [(negated(unit_vector(d, i)), -low) for i, low in enumerate(lower) if low is not None]
    return floors + [(unit_vector(d, i), high) for i, high in enumerate(upper) if high is not None]


def texts(x: Point) -> list[str]:
    return [exact_text(x_i) for x_i in x]


def bound_texts(lower: Sequence[Bound], upper: Sequence[Bound]) -> dict[str, list[str]]:
    """The keys `lower` and `upper`. Infinity is text, since JSON has no such number."""
    return {
        key: [infinity if end is None else exact_text(end) for end in ends]
        for key, ends, infinity in (("lower", lower, "-inf"), ("upper", upper, "inf"))
        if any(end is not None for end in ends)
    }
