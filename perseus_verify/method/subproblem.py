"""One step's subproblem, as solvers and λ rules see it."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import factorial, inf
from typing import Any

import mpmath
from flint import fmpq

from instances.arithmetic.numerals import fraction, on_grid, rational, rounded
from instances.arithmetic.reals import (
    ZERO,
    Point,
    Real,
    Vector,
    add,
    balls,
    height_bits,
    lightened,
    log2,
    lower,
    midpoints,
    nonnegative_power,
    norm,
    norm_squared,
    scale,
    subtract,
    upper,
)
from instances.errors import InputError
from instances.problem import Problem
from instances.reading.tables import vector
from lemmas.certify.legality import Move
from lemmas.certify.variant import Variant
from perseus_verify.method.arrays import (
    Array,
    Float,
    bits_for,
    length,
    to_array,
    to_balls,
    to_float,
)

_WEIGHT_DIGITS = 18


class Subproblem:
    """Find x in X with ⟨F_v(x), y − x⟩ ≥ 0 for all y in X, or nearly so.

    Vectors are NumPy arrays of mpmath numbers, and mpmath is at the run's precision.

    v           the centre v_k
    order       p
    lipschitz   L
    """

    def __init__(self, center: "Center", variant: Variant, L: fmpq) -> None:
        self._center, self._variant, self._L = center, variant, L
        self._stiffness = variant.regularization * L / factorial(variant.order - 1)
        self._last_move: Move | None = None
        self.order: int = variant.order
        self.lipschitz: Float = to_float(L)
        self.v: Array = to_array(center.v)

    def operator(self, x: Iterable[Any]) -> Array:
        """F at a point of X."""
        problem = self._center.problem
        return to_array(problem.F.value(problem.X.project(to_balls(x))))

    def model(self, x: Iterable[Any]) -> Array:
        """F_v(x): the Taylor model of order p − 1 at v, plus the regularisation."""
        h = subtract(to_balls(x), self._center.v)
        factor = self._stiffness * nonnegative_power(norm_squared(h), fmpq(self.order - 1, 2))
        return to_array(add(self._center.taylor.value(h), scale(factor, h)))

    def project(self, y: Iterable[Any]) -> Array:
        """The point of X nearest to y."""
        return to_array(self._center.problem.X.project(to_balls(y)))

    def distance(self, x: Iterable[Any]) -> Float:
        """‖x − v‖."""
        return length(to_array(to_balls(x)) - self.v)

    def accepts(self, x: Iterable[Any]) -> bool:
        """Whether x is certified to be in X and to meet the subproblem condition."""
        point = self._read(x)
        return self._center.problem.X.contains(point) and bool(
            self._move(point).solves_subproblem()
        )

    def window(self, x: Iterable[Any]) -> tuple[Fraction, Fraction]:
        """The least and the greatest λ for x, rounded inwards. x must differ from v."""
        low, high = self._window(self._read(x))
        return fraction(low), fraction(high)

    def _window(self, x: Point) -> tuple[fmpq, fmpq]:
        if not self._move(x).stiffness > 0:
            raise ZeroDivisionError("x equals v, where no λ is in the window")
        ends = [a / self._move(x).stiffness for a in self._variant.window]
        inner = upper(ends[0]), lower(ends[1])
        if self.order == 1 or height_bits(inner) <= 64:
            return inner
        # The margin keeps a replay in plain floating point from seeing λ on the wrong side.
        margin = inner[1] / 10**_WEIGHT_DIGITS
        low = rounded(inner[0] + margin, _WEIGHT_DIGITS, "up")
        high = rounded(inner[1] - margin, _WEIGHT_DIGITS, "down")
        return (low, high) if low <= high else inner

    def _move(self, x: Point) -> Move:
        if self._last_move is None or self._last_move.x is not x:
            center = self._center
            h = center.lift(subtract(x, center.v))
            taylor = center.taylor.value(h)
            self._last_move = Move(center.problem.X, self._variant, self._L, x, h, taylor)
        return self._last_move

    def _read(self, x: Iterable[Any]) -> Point:
        """A solver's answer as rationals. Only an error of rounding size is put back into X."""
        if isinstance(x, tuple) and all(isinstance(x_i, fmpq) for x_i in x):
            return x
        X = self._center.problem.X
        point = vector(list(x) if isinstance(x, mpmath.matrix) else x, X.dimension)
        if X.contains(point):
            return point
        nearest = X.nearby(point)
        noise = (norm(point) + norm(self._center.v)) / 10**self._center.digits
        return nearest if norm(subtract(point, nearest)) <= noise else point

    def _read_weight(self, x: Point, value: object) -> fmpq:
        """A rule's λ as a rational. Only an error of rounding size is put back into the window."""
        if isinstance(value, float) and abs(value) == inf:
            raise InputError("it is too large for a float; return an mpmath number or a Fraction")
        weight, stiffness = rational(value), self._move(x).stiffness
        if (
            isinstance(value, Fraction | int)
            or not stiffness > 0
            or self._move(x).in_window(weight)
        ):
            return weight
        noise = fmpq(1, 10 ** (14 if isinstance(value, float) else self._center.digits // 2))
        low, high = self._variant.window
        if low * (1 - noise) < weight * stiffness < high * (1 + noise):
            return min(self._window(x), key=lambda end: abs(end - weight))
        return weight

    def _rounded(self, z: Vector) -> Point:
        """The projection of z, as a point of X with about as many digits as the run has."""
        center = self._center
        X, point = center.problem.X, midpoints(z)
        if height_bits(point) > bits_for(center.digits) and self._variant.inexactness:
            size = max(log2(x_i) for x_i in (*X.project(balls(point)), *center.v))
            point = on_grid(point, center.digits - size * 3 // 10 + 2)
        return X.nearby(point)


class Center:
    """F's Taylor model at v. Subproblems that differ only in L share it."""

    def __init__(self, problem: Problem, order: int, v: Vector, digits: int, exact: bool) -> None:
        self.problem, self.v, self.digits, self.exact = problem, v, digits, exact
        self.taylor = problem.F.taylor(self.lift(v), order - 1)

    def lift(self, x: Vector) -> Vector:
        """Rationals stay exact, whatever they cost, when an equality may have to be decided."""
        return x if self.exact else lightened(x)

    @cached_property
    def F_v(self) -> list[Real]:
        return self.taylor.value([ZERO] * len(self.v))
