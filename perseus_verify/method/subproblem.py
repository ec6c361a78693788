"""One step's subproblem, as users' solvers and λ rules see it."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import mpmath
from flint import fmpq

from instances.arithmetic.numerals import fraction
from instances.arithmetic.reals import Point, norm, subtract
from instances.reading.tables import vector
from perseus_verify.method import newton
from perseus_verify.method.arrays import Array, Float, length, to_array, to_balls, to_float
from perseus_verify.method.exact_subproblem import ExactSubproblem


class Subproblem:
    """Find x in X with ⟨F_v(x), y − x⟩ ≥ 0 for all y in X, or nearly so.

    Vectors are NumPy arrays of mpmath numbers, and mpmath is at the run's precision.

    v           the centre v_k
    order       p
    lipschitz   L
    """

    def __init__(self, exact: ExactSubproblem) -> None:
        self._exact = exact
        self.order: int = exact.order
        self.lipschitz: Float = to_float(exact.L)
        self.v: Array = to_array(exact.center.v)

    def operator(self, x: Iterable[Any]) -> Array:
        """F at a point of X."""
        return to_array(self._exact.center.problem.F.value(self._exact.X.project(to_balls(x))))

    def model(self, x: Iterable[Any]) -> Array:
        """F_v(x): the Taylor model of order p − 1 at v, plus the regularisation."""
        return to_array(self._exact.model(to_balls(x)))

    def project(self, y: Iterable[Any]) -> Array:
        """The point of X nearest to y."""
        return to_array(self._exact.X.project(to_balls(y)))

    def solution(self) -> Array:
        """The x that the solver "exact" would return, for a rule that changes only the rest."""
        return to_array(newton.solution(self._exact))

    def distance(self, x: Iterable[Any]) -> Float:
        """‖x − v‖."""
        return length(to_array(to_balls(x)) - self.v)

    def accepts(self, x: Iterable[Any]) -> bool:
        """Whether x is certified to be in X and to meet the subproblem condition."""
        return self._exact.accepts(read_point(self._exact, x))

    def window(self, x: Iterable[Any]) -> tuple[Fraction, Fraction]:
        """The least and the greatest λ for x, rounded inwards. x must differ from v."""
        low, high = self._exact.window(read_point(self._exact, x))
        return fraction(low), fraction(high)


def read_point(sub: ExactSubproblem, x: Iterable[Any]) -> Point:
    """A user's point as rationals. Only an error of rounding size is put back into X."""
    if isinstance(x, tuple) and len(x) == sub.X.dimension and all(isinstance(t, fmpq) for t in x):
        return x
    point = vector(list(x) if isinstance(x, mpmath.matrix) else x, sub.X.dimension)
    if sub.X.contains(point):
        return point
    nearest = sub.X.nearby(point)
    noise = (norm(point) + norm(sub.center.v)) / 10**sub.center.digits
    return nearest if norm(subtract(point, nearest)) <= noise else point
