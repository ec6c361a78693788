"""The search for a solution: Perseus from one start after another, and Newton's method between."""

from functools import cached_property
from itertools import chain, islice

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, fraction, rounded
from instances.arithmetic.reals import ONE, Point, precision
from instances.bounds.monotonicity import certified_modulus
from instances.errors import InputError
from instances.problem import Problem
from instances.sets import Box
from instances.sets.pivoting import WIDE
from lemmas.certify.trace import Trace
from lemmas.certify.variant import paper
from perseus_verify.solution.descent import Budget, Descent
from perseus_verify.solution.goal import Finished, Goal, Rated
from perseus_verify.solution.interior import interior_points
from perseus_verify.solution.result import Solution
from perseus_verify.solution.sign import sign_notes
from perseus_verify.solution.windows import (
    far_side,
    reaches,
    size_of,
    starts,
    turning_point,
    window,
)

_RESCUE_REACH = 2**10
_WIDE_BOX = 200  # variables
_FAR_OUT, _WILD = 10**9, 10**300
_RESCUED = "Perseus stopped, and Newton's method went on"
_INTERIOR = "an interior-point method found the point"
_ELSEWHERE = ". F was not proved monotone, so a solution may lie elsewhere; try a start near one"
_UNCONFIRMED = (
    "no solution could be enclosed near the point, and on an unbounded set a small natural "
    "residual does not show that there is one. If the solutions are not isolated, fix a variable"
)


class Search:
    """A failure is reported as the first one that was met, with the best point from any start."""

    def __init__(self, problem: Problem, order: int, tolerance: fmpq, budget: Budget) -> None:
        self._problem, self._order, self._tolerance = problem, order, tolerance
        self._budget, self._notes = budget, list(problem.notes)
        self._status = self._message = ""
        self._goal: Goal | None = None
        self._best: tuple[Rated, Trace] | None = None
        self._errors: dict[Point, fmpq | None] = {}  # of the points that have been judged
        self._farthest = problem.start  # of the last points that ran off

    def run(self) -> Solution:
        if self._by_interior_points():
            return self._result()
        tried: set[Point] = set()
        for x0 in starts(self._problem):
            if x0 in tried:
                continue
            earlier, end = self._message, self._attempt(x0)
            if end not in ("solved", "unconfirmed"):
                self._rescue(x0, end)
            if self._status == "solved" and earlier:
                self._notes.append(f"this is from another start, since from the first {earlier}")
            if self._status == "solved" or not self._budget.left:
                break
            if end == "diverged" and self._is_monotone:  # It leads the same way from any start.
                break
            tried.add(x0)
        return self._result()

    @cached_property
    def _is_monotone(self) -> bool:
        return certified_modulus(self._problem) is not None

    def _by_interior_points(self) -> bool:
        """Whether that ends the search. Perseus's exact steps are slow in many variables."""
        problem, X = self._problem, self._problem.X
        if X.dimension < (_WIDE_BOX if isinstance(X, Box) else WIDE):
            return False
        x0, guess = next(starts(problem)), None
        for x in islice(interior_points(problem, x0), self._budget.left):
            self._budget.spend()
            guess = x
        if guess is None:
            return False
        goal = self._goal = Goal(problem, self._tolerance, x0)
        if not (point := goal.rate(goal.polished(guess))):
            return False
        part = window(problem, point.x, size_of(point.x)).problem
        trace = Trace(part, paper(self._order), ONE, ())
        end = self._finish(point, trace, goal.finish(point, is_polished=True))
        if end != "unconfirmed":
            self._status, self._message = (end, _INTERIOR) if end == "solved" else ("", "")
        if not self._status and size_of(guess) > _FAR_OUT * size_of(x0) and self._is_monotone:
            self._ran_off(guess)
        return bool(self._status)

    def descend(self, x0: Point) -> tuple[str, Descent] | None:
        """Run Perseus, in a wider window whenever it reaches an edge."""
        problem, x = self._problem, x0
        with precision(128):
            undefined = problem.undefined_component(problem.F.value(x0))
        if undefined:
            self._fail("undefined", f"{undefined} has no value at the start")
            return None
        force = None  # L·reach^p, the size of the F that carried the last step to an edge
        for reach in reaches(x0):
            descent = self._descent(x, reach)
            end = descent.perseus(self._order, force and rounded(force / reach**self._order, 3))
            if end != "edge":
                break
            x, force = descent.x, descent.L and descent.L * reach**self._order
        return end, descent

    def _descent(self, x: Point, reach: fmpq) -> Descent:
        self._goal = self._goal or Goal(self._problem, self._tolerance, x)
        part = window(self._problem, x, reach)
        return Descent(part, self._goal, self._budget)

    def _attempt(self, x0: Point) -> str:
        if not (ended := self.descend(x0)):
            return "undefined"
        end, descent = ended
        if end == "edge" and self._problem.X.bounded:
            end, descent = self._cross(descent)
            if end == "solved":
                return end
        assert descent.trace is not None
        point = self._offer(descent.x, descent.trace)
        if end == "edge":
            self._ran_off(descent.x)
        elif end != "converged":
            self._fail(end, descent.message)
        if not point or end == "step-limit":
            return end
        finished = self._finish(point, descent.trace, descent.finished)
        if finished == "solved" and end != "converged":
            self._message = _RESCUED
        return "diverged" if end == "edge" and finished != "solved" else finished

    def _cross(self, last: Descent) -> tuple[str, Descent]:
        """Past the last window of a vast set: leap to its far side, and then take all of it."""
        X, trace = self._problem.X, last.trace
        assert trace is not None
        for x in (leaps := list(far_side(X, last.problem.start, last.x))):
            if (point := self._offer(x, trace)) and self._finish(point, trace) == "solved":
                return "solved", last
        whole = self._descent(leaps[0], size_of((*X.lower, *X.upper)))
        return whole.perseus(self._order), whole

    def _rescue(self, stalled_start: Point, end: str) -> None:
        """Try Newton's method from that start, and then from the best point or on the way out."""
        if not self._best:
            return
        best, trace = self._best
        if end == "diverged":
            way = self._problem, stalled_start, self._farthest
            turns = (turning_point(*way, sign) for sign in (1, -1))
            any(self._polishes(x, trace) for x in chain([stalled_start], turns))
            return
        for x0 in dict.fromkeys((stalled_start, best.x)):
            if not self._budget.left:
                return
            descent = self._descent(x0, _RESCUE_REACH * size_of(x0))
            converged = descent.newton() == "converged"
            for x in dict.fromkeys((descent.x,) if converged else (descent.x, x0)):
                if self._polishes(x, trace):
                    return

    def _polishes(self, x: Point | None, trace: Trace) -> bool:
        point = self._offer(x, trace) if x else None
        # A wild step can land where F is so large that polishing would need thousands of digits.
        if point and self._best and point.bound < _WILD * max(ONE, self._best[0].bound):
            self._message = _RESCUED if self._finish(point, trace) == "solved" else self._message
        return self._status == "solved"

    def _finish(self, point: Rated, trace: Trace, known: Finished | None = None) -> str:
        assert self._goal is not None
        status, point, error = known or self._goal.finish(point)
        if status in ("solved", "unconfirmed"):
            self._errors[point.x] = error
        if status == "solved":
            self._best, self._status = (point, trace), status
            self._message = f"the {self._goal.measure} is within the tolerance"
            return status
        self._keep(point, trace)
        if status == "diverged":
            self._ran_off(point.x)
        elif status == "unconfirmed":
            self._fail(status, _UNCONFIRMED)
        else:
            self._fail(status, "Newton's method did not reach the tolerance")
        return status

    def _offer(self, x: Point, trace: Trace) -> Rated | None:
        assert self._goal is not None
        if point := self._goal.rate(x):
            self._keep(point, trace)
        return point

    def _keep(self, point: Rated, trace: Trace) -> None:
        if self._best is None or point.bound < self._best[0].bound:
            self._best = point, trace

    def _fail(self, status: str, message: str) -> None:
        if not self._status:
            self._status, self._message = status, message

    def _ran_off(self, x: Point) -> None:
        """Only for a monotone F is that evidence against a solution, and it outranks a stall."""
        self._farthest, i = x, max(range(len(x)), key=lambda i: abs(x[i]))
        passed = decimal_text(x[i], 2, "down" if x[i] > 0 else "up")
        fact = f"the points run off to infinity ({self._problem.variables[i]} passed {passed})"
        if self._is_monotone and self._status != "diverged":
            self._status, self._message = "diverged", f"{fact}, so there may be no solution"
        self._fail("not-found", fact)

    def _result(self) -> Solution:
        if self._best is None or self._goal is None:
            raise InputError(self._message)
        ((x, bound), trace), goal, message = self._best, self._goal, self._message
        if self._status == "not-found":
            message += _ELSEWHERE
        if goal.target < bound <= self._tolerance:
            target = decimal_text(goal.target, 2)
            message += f"; for an F this small the residue must reach {target}"
        error = self._errors[x] if x in self._errors else goal.error(x)
        return Solution(
            self._status,
            tuple(map(fraction, x)),
            fraction(bound),
            self._budget.spent,
            message,
            trace,
            None if error is None else fraction(error),
            goal.measure,
            tuple(self._problem.X.active(x, self._problem.variables)),
            (*self._notes, *sign_notes(self._problem, x)),
        )
