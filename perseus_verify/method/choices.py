"""Steps 3 and 4 with certificates: x and λ from a built-in rule or from a user's function."""

from fractions import Fraction
from math import inf
from typing import Any

from flint import fmpq

from instances.arithmetic.numerals import rational
from instances.arithmetic.reals import ONE, Point, norm, subtract
from instances.errors import InputError, field
from instances.reading.tables import items
from lemmas.certify.legality import Move
from lemmas.certify.trace import Step
from perseus_verify.method.arrays import to_array
from perseus_verify.method.exact_subproblem import ExactSubproblem
from perseus_verify.method.parts import STEP_SIZES, Method
from perseus_verify.method.plain_subproblem import SolverFailure
from perseus_verify.method.precision_policy import NeedsPrecision, Stop
from perseus_verify.method.subproblem import Subproblem, read_point
from perseus_verify.method.subproblem_solvers import SOLVERS, exact


class Choice:
    """What a method chooses for one subproblem. `move` holds an x that is certified to solve it."""

    def __init__(self, method: Method, sub: ExactSubproblem, number: int) -> None:
        self._method, self._sub, self._number = method, sub, number
        self._users_size: object = None  # the λ that a whole step gives with its x
        solver = method.step or method.solver
        x = SOLVERS[solver](sub) if isinstance(solver, str) else self._users_point(solver)
        if not _is_legal(sub, x):
            raise NeedsPrecision if isinstance(solver, str) else self._blame(x)
        self.move: Move = sub.move(x)

    def weight(self) -> fmpq:
        """A λ that is certified to be in the window."""
        x, rule = self.move.x, self._method.step_size
        if self._method.step:
            weight = self._users_weight(self._users_size)
        elif callable(rule):
            weight = self._users_weight(rule(Subproblem(self._sub), to_array(x)))
        else:
            low, high = self._sub.window(x)
            weight = low + rational(STEP_SIZES[rule]) * (high - low)
        if not self.move.in_window(weight):
            raise NeedsPrecision
        return weight

    def _users_point(self, function: Any) -> Point:
        try:
            answer = function(Subproblem(self._sub))
        except ZeroDivisionError:
            # A step that divides by ‖x − v‖ is not at fault if that is below the precision.
            # The user sees the solution rounded, and that alone can put it on v.
            sub, own = self._sub, _own_solution(self._sub)
            if own and not all(_is_legal(sub, x) for x in (own, read_point(sub, to_array(own)))):
                raise NeedsPrecision from None
            raise
        name = "step" if self._method.step else "solver"
        with field(f"what {name} returned at step {self._number}"):
            if self._method.step:
                answer, self._users_size = items(answer, lambda part: part, 2)
            return read_point(self._sub, answer)

    def _users_weight(self, value: object) -> fmpq:
        """A rule's λ as a rational. Only an error of rounding size is put back into the window."""
        sub, move = self._sub, self.move
        with field(f"the λ returned at step {self._number}"):
            if isinstance(value, float) and abs(value) == inf:
                raise InputError(
                    "it is too large for a float; return an mpmath number or a Fraction"
                )
            weight = rational(value)
        if not (isinstance(value, Fraction | int) or move.in_window(weight)):
            noise = fmpq(1, 10 ** (14 if isinstance(value, float) else sub.center.digits // 2))
            low, high = sub.variant.window
            if low * (1 - noise) < weight * move.stiffness < high * (1 + noise):
                return min(sub.window(move.x), key=lambda end: abs(end - weight))
        if move.in_window(weight) is False:
            raise Stop("rejected", rejected=Step(move.x, weight))
        return weight

    def _blame(self, x: Point) -> Exception:
        """Whether the precision or a user's function is at fault for an x with no certificate."""
        sub = self._sub
        weight = sub.window(x)[0] if sub.move(x).stiffness > 0 else ONE
        rejection, own = Stop("rejected", rejected=Step(x, weight)), _own_solution(sub)
        if own and not _is_legal(sub, own):
            return NeedsPrecision()
        # Asking again could hide a fault that comes and goes, so only a near miss is retried.
        if own and norm(subtract(x, own)) <= sub.X.diameter() / 10 ** (sub.center.digits // 3):
            return NeedsPrecision(rejection)
        return rejection


def _is_legal(sub: ExactSubproblem, x: Point) -> bool:
    return sub.accepts(x) and sub.move(x).stiffness > 0


def _own_solution(sub: ExactSubproblem) -> Point | None:
    try:
        return exact(sub)
    except SolverFailure:
        return None
