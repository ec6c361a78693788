"""The parts of `algorithm.perseus.step` in rationals and balls.

Each returns a certified value or raises NeedsPrecision. v is an enclosure; x and λ are rational.
"""

from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Vector,
    add,
    at_most,
    ball,
    distance_squared,
    exact_if_possible,
    midpoints,
    norm,
    power,
    scale,
    subtract,
    tame,
)
from instances.errors import InputError, field
from instances.problem import Problem
from instances.reading.tables import items
from lemmas.certify.perseus.move import Move
from lemmas.certify.perseus.replay import Extragradient
from lemmas.certify.trace import Step, Trace
from perseus_verify.algorithm import perseus
from perseus_verify.algorithm.arguments import Array
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.algorithm.perseus import Iterate
from perseus_verify.driver.loop import NeedsPrecision, Stop
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import exact_array, to_array
from perseus_verify.subproblem.exact import Center, ExactSubproblem
from perseus_verify.subproblem.solvers import SOLVERS, Subproblem, read_point

# Where in its window each named rule puts λ.
STEP_SIZES = {"longest": ONE, "middle": ONE / 2, "shortest": ZERO}
_MAX_DOUBLINGS = 400
_MAX_FAILED_SOLVES = 8


class Choosers(NamedTuple):
    """How x and λ are chosen: the fields of a `Method`, and whether L is searched for."""

    solver: Any
    step_size: Any
    step: Any
    adaptive: bool


class CertifiedParts:
    """Algorithm 1 from the point given to `begin`. Only `keep` moves the state on."""

    _center: Center
    _sub: ExactSubproblem
    move: Move | None  # of the latest attempt, or None if its v was a solution
    F_x: Vector

    def __init__(self, blank: Trace, choices: Choosers) -> None:
        self._variant, self._update, self._choices = blank.variant, blank.update, choices
        self.L = blank.lipschitz
        self.discarded = 0  # subproblems that were solved again for a larger L

    def begin(self, problem: Problem, x0: Point) -> None:
        self._problem, self._x0, self.epoch = problem, x0, list[Step]()
        self._recompute()

    def attempt(self, number: int, digits: int, risen: bool) -> Step:
        """Step `number` of the run. Its λ is None if v is a solution."""
        if risen:
            self._recompute()
        self._number, self._digits, self.move = number, digits, None
        self.exact = risen or self._variant.inexactness == 0  # rationals stay so, at any cost
        origin = exact_array(self._origin)
        taken = perseus.step(self, origin, Iterate(origin, origin, None, exact_array(self._s)))
        assert taken
        self._following_s = list(taken.s)
        return self.marked(Step(midpoints(list(taken.x)), taken.weight or None))

    def keep(self, taken: Step) -> None:
        self._advance(self._following_s)
        self.epoch.append(taken)
        self.relax()

    def relax(self) -> None:
        """The adaptive variant halves L after each step."""
        if self._choices.adaptive:
            self.L /= 2

    def marked(self, taken: Step) -> Step:
        return replace(taken, lipschitz=self.L) if self._choices.adaptive else taken

    def dual_point(self) -> Vector:
        """What the next v is the projection of."""
        return add(self._origin, self._s)

    def _recompute(self) -> None:
        X, x0 = self._problem.X, self._x0
        self._origin: Vector = x0 if X.contains(x0) else X.project(x0)
        self._s: Vector = [ZERO] * len(x0)
        self._walk = None if self._update == "dual" else Extragradient(X, x0)
        for taken in self.epoch:
            push = scale(taken.weight or ZERO, self._problem.F.value(taken.x))
            self._advance(subtract(self._s, push))

    def _advance(self, s: Vector) -> None:
        """The extragradient update is the dual one with the origin moved to each new v."""
        if self._walk:
            self._origin = self._walk.step([-s_i for s_i in s])
        else:
            self._s = [tame(s_i) for s_i in s]

    def is_solution(self, last: Iterate) -> bool:
        """A driver has taken Step 1 already, so that its last step too can end a run as solved."""
        return False

    def project(self, y: Array) -> Array:
        return exact_array(self._problem.X.project(list(y)))

    def solve_subproblem(self, v: Array) -> Array:
        problem, point = self._problem, list(v)
        center = self._center = Center(
            problem, self._variant.order, point, self._digits, self.exact
        )
        require_finite(problem, center.F_v)
        if self.exact and self._digits >= 100:
            require_smooth(center)
        is_rational = all(isinstance(v_i, fmpq) for v_i in point)
        if is_rational and at_most(problem.X.residue(center.F_v, point), ZERO):
            return v
        self.move = self._with_least_L() if self._choices.adaptive else self._solve()
        return exact_array(self.move.x)

    def step_size(self, x: Array, v: Array) -> fmpq:
        rule, move = self._choices.step_size, self.move
        if not move:
            return ZERO
        if self._choices.step:
            weight = self._users_weight(move, self._users_size)
        elif callable(rule):
            weight = self._users_weight(move, rule(Subproblem(self._sub), to_array(move.x)))
        else:
            low, high = self._sub.window(move.x)
            weight = low + STEP_SIZES[rule] * (high - low)
        if not move.in_window(weight):
            raise NeedsPrecision
        return weight

    def F(self, x: Array) -> Array:
        self.F_x = self._problem.F.value(self._center.lift(midpoints(list(x))))
        require_finite(self._problem, self.F_x)
        return exact_array([exact_if_possible(g) if g.is_zero() else g for g in self.F_x])

    def _solve(self) -> Move:
        sub = self._sub = ExactSubproblem(self._center, self._variant, self.L)
        solver = self._choices.step or self._choices.solver
        x = SOLVERS[solver](sub) if isinstance(solver, str) else self._users_point(solver)
        if not _is_legal(sub, x):
            raise NeedsPrecision if isinstance(solver, str) else self._blame(x)
        return sub.move(x)

    def _with_least_L(self) -> Move:
        """Double L until the subproblem is solved and the Taylor remainder is within L r^p/p!."""
        failures = 0
        for doublings in range(_MAX_DOUBLINGS):
            self.discarded += doublings > 0
            try:
                move = self._solve()
            except SolverFailure:
                # A small L can make the subproblem non-monotone. Each failure is slow, so hurry.
                if (failures := failures + 1) > _MAX_FAILED_SOLVES:
                    raise
                self.L *= 4**failures
                continue
            F_x = self._problem.F.value(self._center.lift(move.x))
            if distance_squared(F_x, move["expansion"]) < power(move.stiffness, 2) * move.r_squared:
                return move
            self.L *= 2
        raise SolverFailure("no L was found for which the Taylor model is accurate")

    def _users_point(self, function: Any) -> Point:
        sub = self._sub
        try:
            answer = function(Subproblem(sub))
        except ZeroDivisionError:
            # A step that divides by ‖x − v‖ is not at fault if that is below the precision.
            # The user sees the solution rounded, and that alone can put it on v.
            own = _own_solution(sub)
            if own and not all(_is_legal(sub, x) for x in (own, read_point(sub, to_array(own)))):
                raise NeedsPrecision from None
            raise
        name = "step" if self._choices.step else "solver"
        with field(f"what {name} returned at step {self._number}"):
            if self._choices.step:
                answer, self._users_size = items(answer, lambda part: part, 2)
            return read_point(sub, answer)

    def _users_weight(self, move: Move, value: object) -> fmpq:
        """A rule's λ as a rational. Only an error of rounding size is put back into the window."""
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        with field(f"the λ returned at step {self._number}"):
            if isinstance(value, float) and abs(value) == inf:
                raise InputError(
                    "it is too large for a float; return an mpmath number or a Fraction"
                )
            weight = rational(value)
        if not (isinstance(value, Fraction | int) or move.in_window(weight)):
            noise = fmpq(1, 10 ** (14 if isinstance(value, float) else self._digits // 2))
            low, high = self._variant.window
            if low * (1 - noise) < weight * move.stiffness < high * (1 + noise):
                return min(self._sub.window(move.x), key=lambda end: abs(end - weight))
        if move.in_window(weight) is False:
            # A window of one point may hold no number that a rule could have returned.
            if not move.in_window(self._sub.window(move.x)[0]):
                raise NeedsPrecision
            raise Stop("rejected", rejected=self.marked(Step(move.x, weight)))
        return weight

    def _blame(self, x: Point) -> Exception:
        """Whether the precision or a user's function is at fault for an x with no certificate."""
        sub, own = self._sub, _own_solution(self._sub)
        if own and not _is_legal(sub, own):
            return NeedsPrecision()
        weight = sub.window(x)[0] if sub.move(x).stiffness > 0 else ONE
        rejection = Stop("rejected", rejected=self.marked(Step(x, weight)))
        # Asking again could hide a fault that comes and goes, so only a near miss is retried.
        if own and norm(subtract(x, own)) <= sub.X.diameter() / 10 ** (self._digits // 3):
            return NeedsPrecision(rejection)
        return rejection


def require_finite(problem: Problem, value: Vector) -> None:
    if name := problem.undefined_component(value):
        raise NeedsPrecision(Stop("undefined", f"{name} or a derivative of it has no value"))


def require_smooth(center: Center) -> None:
    """At a kink a derivative is a wide ball, which no precision narrows."""
    for i, term in enumerate(center.taylor.value([ONE] * len(center.v))):
        if ball(term).rad() > ball(term).abs_upper() / 2**10 > 0:
            name = center.problem.component(i)
            raise NeedsPrecision(Stop("undefined", f"{name} is not smooth enough at v"))


def _is_legal(sub: ExactSubproblem, x: Point) -> bool:
    return sub.accepts(x) and sub.move(x).stiffness > 0


def _own_solution(sub: ExactSubproblem) -> Point | None:
    try:
        return newton.solution(sub)
    except SolverFailure:
        return None
