"""One step's subproblem in rationals and balls. `solvers.Subproblem` is the users' view."""

from dataclasses import dataclass
from functools import cached_property
from math import factorial
from typing import Any

from flint import arb_mat, fmpq

from instances.arithmetic.numerals import on_grid, rounded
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
    norm_squared,
    scale,
    subtract,
    upper,
)
from instances.operators.base import TaylorModel
from instances.problem import Problem
from instances.sets.base import SparseMatrix
from lemmas.certify.perseus.move import Move
from lemmas.certify.variant import Variant
from perseus_verify.subproblem.arrays import bits_for

_WEIGHT_DIGITS = 18


class Center:
    """F's Taylor model at v, or a `model` in its place. Subproblems that differ in L share it."""

    def __init__(
        self,
        problem: Problem,
        order: int,
        v: Vector,
        digits: int,
        exact: bool,
        model: TaylorModel | None = None,
    ) -> None:
        self.problem, self.v, self.digits, self.exact = problem, v, digits, exact
        self.taylor = model or problem.F.taylor(self.lift(v), order - 1)
        # A float64 direction gains about 14 digits, which pays only in larger dimensions.
        self.suits_floats = len(v) > 8 and digits <= 20 * len(v)
        self._is_affine = order <= 2

    def lift(self, x: Vector) -> Vector:
        """Rationals stay exact, whatever they cost, when an equality may have to be decided."""
        return x if self.exact else lightened(x)

    @cached_property
    def F_v(self) -> list[Real]:
        return self.taylor.value([ZERO] * len(self.v))

    def float_jacobian(self, h: Vector) -> Any:
        return self._float_slope if self._is_affine else self.taylor.float_jacobian(h)

    @cached_property
    def _float_slope(self) -> Any:
        return self.taylor.float_jacobian([ZERO] * len(self.v))


class ExactSubproblem:
    """Find x in X with ⟨F_v(x), y − x⟩ ≥ 0 for all y in X, to within the variant's allowance."""

    def __init__(self, center: Center, variant: Variant, L: fmpq) -> None:
        self.center, self.variant, self.L = center, variant, L
        self.X, self.order = center.problem.X, variant.order
        self.stiffness = variant.regularization * L / factorial(variant.order - 1)
        self._last_move: Move | None = None

    def model(self, x: Vector) -> list[Real]:
        """F_v(x): the Taylor model of order p − 1 at v, plus the regularisation."""
        h = subtract(x, self.center.v)
        factor = self.stiffness * nonnegative_power(norm_squared(h), fmpq(self.order - 1, 2))
        return add(self.center.taylor.value(h), scale(factor, h))

    def move(self, x: Point) -> Move:
        if self._last_move is None or self._last_move.x is not x:
            h = self.center.lift(subtract(x, self.center.v))
            taylor = self.center.taylor.value(h)
            self._last_move = Move.alone(self.center.problem, self.variant, self.L, x, h, taylor)
        return self._last_move

    def accepts(self, x: Point) -> bool:
        """Whether x is certified to be in X and to meet the subproblem condition."""
        return self.X.contains(x) and bool(self.move(x).solves_subproblem())

    def window(self, x: Point) -> tuple[fmpq, fmpq]:
        """The least and the greatest λ for x, rounded inwards. x must differ from v."""
        if not self.move(x).stiffness > 0:
            raise ZeroDivisionError("x equals v, where no λ is in the window")
        ends = [a / self.move(x).stiffness for a in self.variant.window]
        inner = upper(ends[0]), lower(ends[1])
        if self.order == 1 or height_bits(inner) <= 64:
            return inner
        # The margin keeps a replay in plain floating point from seeing λ on the wrong side.
        margin = inner[1] / 10**_WEIGHT_DIGITS
        low = rounded(inner[0] + margin, _WEIGHT_DIGITS, "up")
        high = rounded(inner[1] - margin, _WEIGHT_DIGITS, "down")
        return (low, high) if low <= high else inner

    def rounded(self, z: Vector) -> Point:
        """The projection of z, as a point of X with about as many digits as the run has."""
        digits, point = self.center.digits, midpoints(z)
        if height_bits(point) > bits_for(digits) and self.variant.inexactness:
            size = max(log2(x_i) for x_i in (*self.X.project(balls(point)), *self.center.v))
            point = on_grid(point, digits - size * 3 // 10 + 2)
        return self.X.nearby(point)


@dataclass
class Shifted(TaylorModel):
    """A Taylor model at P(v), as a function of x − v, for a centre v that may lie outside X."""

    tangent: TaylorModel
    offset: Vector

    def value(self, h: Vector) -> list[Real]:
        return self.tangent.value(add(h, self.offset))

    def jacobian(self, h: Vector) -> arb_mat:
        return self.tangent.jacobian(h)

    def sparse_jacobian(self, h: Vector) -> SparseMatrix | None:
        return self.tangent.sparse_jacobian(h)
