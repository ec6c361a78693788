"""What makes a step of Algorithm 1 legal: x ∈ X, the subproblem condition, and λ's window."""

from dataclasses import dataclass
from functools import cached_property
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import (
    Point,
    Real,
    Vector,
    add,
    at_most,
    nonnegative_power,
    norm,
    norm_squared,
    scale,
    subtract,
)
from instances.sets import ConvexSet
from lemmas.certify.variant import Variant


@dataclass(frozen=True)
class IllegalStep:
    """`step` counts from 1. `condition` is "feasible", "subproblem" or "window"."""

    step: int
    condition: str
    detail: str

    def __str__(self) -> str:
        return f"step {self.step} breaks the {self.condition} condition: {self.detail}"


@dataclass
class Move:
    """The move from v to x, with h = x − v and `taylor` the value at x of F's Taylor model at v."""

    X: ConvexSet
    variant: Variant
    L: fmpq
    x: Point
    h: Vector
    taylor: Vector

    @cached_property
    def r_squared(self) -> Real:
        return norm_squared(self.h)

    def r_to(self, exponent: int) -> Real:
        return nonnegative_power(self.r_squared, fmpq(exponent, 2))

    @cached_property
    def stiffness(self) -> Real:
        """L r^(p−1)/p!, which turns λ into the a that the window bounds."""
        return self.L * self.r_to(self.variant.order - 1) / factorial(self.variant.order)

    @cached_property
    def model(self) -> Vector:
        """F_v(x) = Taylor model + M L/(p−1)! · r^(p−1) h."""
        factor = self.variant.regularization * self.variant.order * self.stiffness
        return add(self.taylor, scale(factor, self.h))

    @cached_property
    def subproblem_sides(self) -> tuple[Real, Real]:
        """Step 3: max ⟨F_v(x), x − y⟩ over y in X is at most δ L r^(p+1)/p!."""
        allowance = self.variant.inexactness * self.stiffness * self.r_squared
        return self.X.residue(self.model, self.x), allowance

    def solves_subproblem(self) -> bool | None:
        return at_most(*self.subproblem_sides)

    def in_window(self, weight: fmpq) -> bool | None:
        """Step 4: a_low ≤ λ L r^(p−1)/p! ≤ a_high."""
        (low, high), a = self.variant.window, weight * self.stiffness
        sides = at_most(low, a), at_most(a, high)
        return False if False in sides else None if None in sides else True

    def subproblem_detail(self) -> str:
        residue, allowance = self.subproblem_sides
        return (
            f"the model's residue is {decimal_text(residue)}, above the allowed "
            f"{decimal_text(allowance)} by {decimal_text(residue - allowance, 3)}"
        )

    def window_detail(self, weight: fmpq) -> str:
        (low, high), a = self.variant.window, weight * self.stiffness
        if not self.stiffness > 0:
            return "x equals v, where no λ is in the window; a last step may leave lambda out"
        side, sign, end = ("above", "+", high) if a > high else ("below", "−", low)
        excess = decimal_text(a / end - 1, 3).lstrip("-")
        return (
            f"λ = {decimal_text(weight)} is {side} the window's end "
            f"{decimal_text(end / self.stiffness)}, by a factor of 1 {sign} {excess}"
        )


def feasibility_detail(X: ConvexSet, x: Point) -> str:
    return f"x is outside the set, by {decimal_text(norm(subtract(x, X.project(x))), 3)}"
