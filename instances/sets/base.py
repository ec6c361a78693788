"""What the method and the checker need from a closed, convex, bounded set X."""

from abc import ABC, abstractmethod

from flint import fmpq

from instances.arithmetic.numerals import exact_text
from instances.arithmetic.reals import ONE, ZERO, Point, Real, Vector, midpoints, sqrt

SparseMatrix = dict[tuple[int, int], Real]


class ConvexSet(ABC):
    """A set with exact operations. A vector of balls gives an enclosure for all of its points."""

    dimension: int
    lower: Point  # a box around the set
    upper: Point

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

    def support(self, g: Vector) -> Real:
        """The maximum of ⟨g, y⟩ over y in X."""
        return self.residue([-g_i for g_i in g], [ZERO] * self.dimension)

    def diameter(self) -> Real:
        """For choosing scales. Where only an interval is known, this is its upper end."""
        return sqrt(self.diameter_squared()[1])

    def nearby(self, y: Point) -> Point:
        """A rational point exactly in X: the projection of y, up to the working precision."""
        return midpoints(self.project(y))

    def misses(self, lower: Point, upper: Point) -> bool:
        """True only if the box has no point of X. False is always a safe answer."""
        return False


def unit_vector(dimension: int, i: int) -> Point:
    return tuple(ONE if j == i else ZERO for j in range(dimension))


def texts(x: Point) -> list[str]:
    return [exact_text(x_i) for x_i in x]
