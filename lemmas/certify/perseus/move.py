"""One move of Algorithm 1, with the values that its rules speak of."""

from typing import Any

from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import Point, Real, Vector, norm, subtract
from instances.problem import Problem
from lemmas.certify.variant import Variant
from lemmas.certify.verdict import Condition
from lemmas.claims.perseus import FITS, LANGUAGE, SUBPROBLEM, WINDOW
from lemmas.claims.stated import Frame
from lemmas.terms.evaluation import Evaluation, Setting

_R_SQUARED = LANGUAGE.term("r^2")


def parameters(variant: Variant) -> dict[str, Any]:
    """A variant, under the names that the formulas use."""
    low, high = variant.window
    M, delta = variant.regularization, variant.inexactness
    return {"p": fmpq(variant.order), "M": M, "delta": delta, "a_low": low, "a_high": high}


class Move(Frame):
    """The move from v to x. The names are those of `lemmas.claims.perseus`."""

    @staticmethod
    def alone(
        problem: Problem, variant: Variant, L: fmpq, x: Point, h: Vector, expansion: Vector
    ) -> "Move":
        """A move that a solver tries, with h = x − v and the value at x of the Taylor model."""
        values = Evaluation(Setting(problem, variant.order, True), parameters(variant), {}, 1)
        return Move(LANGUAGE, values, 1).give(x=x, Lk=L, h=h, expansion=expansion)

    @property
    def x(self) -> Point:
        x: Point = self["x"]
        return x

    @property
    def r_squared(self) -> Real:
        squared: Real = self.place[_R_SQUARED]
        return squared

    @property
    def stiffness(self) -> Real:
        """L r^(p−1)/p!, which turns λ into the a that the window bounds."""
        stiffness: Real = self["stiffness"]
        return stiffness

    def solves_subproblem(self) -> bool | None:
        return self.decide(SUBPROBLEM)

    def in_window(self, weight: fmpq) -> bool | None:
        """For a λ that a solver tries."""
        known = {name: self[name] for name in ("Lk", "h", "stiffness")}
        return self.supposing(lam=weight, **known).decide(WINDOW)

    def fits(self, F_x: Vector) -> bool | None:
        """For an x that a solver tries: whether the Taylor remainder is within L r^p/p!."""
        self.values.setting.remember(self.x, F_x)
        return self.decide(FITS)

    def subproblem_detail(self) -> str:
        [sides] = self.sides(SUBPROBLEM)
        residue, allowance = sides.small, sides.large
        return (
            f"the model's residue is {decimal_text(residue)}, above the allowed "
            f"{decimal_text(allowance)} by {decimal_text(residue - allowance, 3)}"
        )

    def window_detail(self) -> str:
        if not self.stiffness > 0:
            return "x equals v, where no λ is in the window; a last step may leave lambda out"
        (low, a, *_), (_, high, *_) = self.sides(WINDOW)
        side, sign, end = ("above", "+", high) if a > high else ("below", "−", low)
        excess = decimal_text(a / end - 1, 3).lstrip("-")
        return (
            f"λ = {decimal_text(self['lam'])} is {side} the window's end "
            f"{decimal_text(end / self.stiffness)}, by a factor of 1 {sign} {excess}"
        )


def feasibility(problem: Problem, x: Point, inside: bool) -> Condition:
    """The rule that every method has: x lies in X."""

    def detail() -> str:
        distance = norm(subtract(x, problem.X.project(x)))
        return f"x is outside the set, by {decimal_text(distance, 3)}"

    return Condition("feasible", inside, detail)
