"""The parts of `algorithm.step` in rationals and balls, for one attempt at one step.

Each returns a certified value or raises NeedsPrecision. v is an enclosure; x and λ are rational.
"""

from dataclasses import dataclass, field

from flint import fmpq

from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Real,
    Vector,
    at_most,
    ball,
    exact_if_possible,
    midpoints,
)
from lemmas.certify.trace import Trace
from perseus_verify.method.adaptive import FixedLipschitz
from perseus_verify.method.algorithm import Iterate
from perseus_verify.method.arrays import Array, exact_array
from perseus_verify.method.choices import Choice
from perseus_verify.method.exact_subproblem import Center, ExactSubproblem
from perseus_verify.method.parts import Method
from perseus_verify.method.precision_policy import NeedsPrecision, Stop


@dataclass
class CertifiedParts:
    blank: Trace
    method: Method
    lipschitz: FixedLipschitz
    number: int
    digits: int
    exact: bool  # whether rationals stay exact, whatever they cost
    residue: Real  # of the latest x
    choice: Choice | None = None  # stays None if v is a solution
    F_x: Vector = ()
    _center: Center = field(init=False)

    def is_solution(self, last: Iterate) -> bool:
        return bool(at_most(self.residue, ZERO))

    def project(self, y: Array) -> Array:
        return exact_array(self.blank.problem.X.project(list(y)))

    def solve_subproblem(self, v: Array) -> Array:
        problem, point = self.blank.problem, list(v)
        center = self._center = Center(problem, self.blank.order, point, self.digits, self.exact)
        self._require_finite(center.F_v)
        if self.exact and self.digits >= 100:
            self._require_smooth()
        rational = all(isinstance(v_i, fmpq) for v_i in point)
        if rational and at_most(problem.X.residue(center.F_v, point), ZERO):
            return v
        self.choice = self.lipschitz.search(center, self._choose)
        return exact_array(self.choice.move.x)

    def step_size(self, x: Array, v: Array) -> fmpq:
        return self.choice.weight() if self.choice else ZERO

    def F(self, x: Array) -> Array:
        problem, point = self.blank.problem, midpoints(list(x))
        self.F_x = problem.F.value(self._center.lift(point))
        self._require_finite(self.F_x)
        self.residue = problem.X.residue(self.F_x, point) if self.choice else ZERO
        return exact_array([exact_if_possible(g) if g.is_zero() else g for g in self.F_x])

    def _choose(self, L: fmpq) -> Choice:
        sub = ExactSubproblem(self._center, self.blank.variant, L)
        return Choice(self.method, sub, self.number)

    def _require_finite(self, value: Vector) -> None:
        if name := self.blank.problem.undefined_component(value):
            raise NeedsPrecision(Stop("undefined", f"{name} or a derivative of it has no value"))

    def _require_smooth(self) -> None:
        """At a kink a derivative is a wide ball, which no precision narrows."""
        for i, term in enumerate(self._center.taylor.value([ONE] * len(self._center.v))):
            if ball(term).rad() > ball(term).abs_upper() / 2**10 > 0:
                name = self.blank.problem.component(i)
                raise NeedsPrecision(Stop("undefined", f"{name} is not smooth enough at v"))
