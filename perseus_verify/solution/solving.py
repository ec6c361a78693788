"""`solve`: the adaptive variant, run until the residue is certified to be small."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, fraction, integer, positive, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    height_bits,
    is_finite,
    log2,
    precision,
)
from instances.bounds.scales import natural_residue
from instances.errors import MAX_DIGITS, MAX_STEPS, InputError, field
from instances.problem import Problem
from instances.reading.problems import ProblemLike, load_problem, read_order
from lemmas.certify.solution import exact_solution, residue
from lemmas.certify.trace import Trace
from perseus_verify.method.driver import DEFAULT_MAX_DIGITS
from perseus_verify.method.parts import Method
from perseus_verify.method.running import start
from perseus_verify.solution.rescue import newton_points

_PATIENCE = 60  # steps from one start without a new low in the residue or in L
_EXTRA_STARTS = 4


@dataclass(frozen=True)
class Solution:
    """`residue` is a certified upper bound on res(x), whatever the `status` is.

    `status` is "solved", or why not: "stalled", "step-limit", "undefined", "solver-failed" or
    "precision-cap". `trace` is the run of Perseus that came nearest, which `check` can certify.
    """

    status: str
    x: tuple[Fraction, ...]
    residue: Fraction
    steps: int
    message: str
    trace: Trace


def solve(
    problem: ProblemLike,
    *,
    tolerance: object = "1e-30",
    order: int = 2,
    max_steps: int = 2_000,
    progress: Callable[[int, int], None] | None = None,
) -> Solution:
    """Find x with res(x) ≤ tolerance. Where F is small, the tolerance shrinks in proportion."""
    problem = load_problem(problem)
    with field("tolerance"):
        goal = positive(tolerance)
    with field("max_steps"):
        max_steps = integer(max_steps, 1, MAX_STEPS)
    with field("order"):
        order = read_order(order)
    search = _Search(problem, order, goal, max_steps, progress)
    for x0 in _starts(problem):
        if search.attempt(x0) in ("solved", "step-limit") or search.rescue(x0):
            break
    return search.result()


def refine(problem: Problem, guess: Point, digits: int) -> Point | None:
    """A short attempt at a solution near a guess, with a relative residue of 10^-digits."""
    search = _Search(problem, 2, fmpq(1, 10**digits), 40, None)
    search.attempt(guess)
    return search.best[1] if search.best else None


def _starts(problem: Problem) -> Iterator[Point]:
    """The problem's start, and then others, since a non-monotone F can trap the method."""
    yield problem.start
    X, draw = problem.X, random.Random(0).randint
    center = X.center()
    if center != problem.start:
        yield center
    for _ in range(_EXTRA_STARTS):
        sides = zip(X.lower, X.upper, strict=True)
        with precision(64):
            y = X.nearby(tuple(low + (high - low) * fmpq(draw(0, 64), 64) for low, high in sides))
        yield tuple((7 * y_i + c_i) / 8 for y_i, c_i in zip(y, center, strict=True))


class _Search:
    def __init__(
        self,
        problem: Problem,
        order: int,
        tolerance: fmpq,
        max_steps: int,
        progress: Callable[[int, int], None] | None,
    ) -> None:
        self.problem, self.order, self.tolerance = problem, order, tolerance
        self.max_steps, self.progress = max_steps, progress
        self.steps, self.status, self.message = 0, "", ""
        self.best: tuple[fmpq, Point, Trace] | None = None
        self._target: fmpq | None = None

    def attempt(self, x0: Point) -> str:
        problem = replace(self.problem, start=x0)
        with precision(128):
            undefined = problem.undefined_component(problem.F.value(x0))
        if undefined:
            return self._end("undefined", f"{undefined} has no value at the start")
        size = natural_residue(problem)
        target = self._target = self._target or self.tolerance * min(ONE, size)
        cap = min(MAX_DIGITS, max(DEFAULT_MAX_DIGITS, (self.order + 2) * log2(size / target)))
        driver = start(problem, self.order, Method(variant="adaptive", max_digits=cap))
        self._offer(x0, driver.trace)
        record, least_L, idle = None, driver.L, 0
        for step in islice(driver, 0 if self._is_solved() else self.max_steps - self.steps):
            self._count_step()
            bound = self._offer(step.x, driver.trace)
            if self._is_solved():
                break
            if record is None or 2 * bound <= record:
                record, idle = bound, 0
            idle += least_L <= driver.L
            least_L = min(least_L, driver.L)
            if idle > _PATIENCE:
                return self._end("stalled", f"the residue did not halve in {_PATIENCE} steps")
        run = driver.result()
        self._offer(run._output, driver.trace)
        if run.status == "solved" and not self._is_solved():
            # It stopped beside an irrational solution, with fewer digits than the target needs.
            self._offer(driver.center_point(), driver.trace)
        if self._is_solved():
            self.status, self.message = "solved", "the residue is within the tolerance"
            return self.status
        if run.status == "finished":
            return self._end("step-limit", f"the limit of {self.max_steps:,} steps was reached")
        return self._end("precision-cap" if run.status == "solved" else run.status, run.message)

    def rescue(self, stalled_start: Point) -> bool:
        """Try Newton's method from that start, and then from the best point."""
        if not (self.best and self._target):
            return False
        trace = self.best[2]
        digits = 40 + max(0, log2(natural_residue(self.problem) / self._target)) * 2 // 5
        for x0 in dict.fromkeys((stalled_start, self.best[1])):
            budget = min(_PATIENCE, self.max_steps - self.steps)
            for x in islice(newton_points(self.problem, x0, min(digits, MAX_DIGITS)), budget):
                self._count_step()
                self._offer(x, lambda: trace)
                if self._is_solved():
                    self.status = "solved"
                    self.message = "Perseus stopped, and Newton's method went on"
                    return True
        return False

    def _count_step(self) -> None:
        self.steps += 1
        if self.progress:
            self.progress(self.steps, self.max_steps)

    def _end(self, status: str, message: str) -> str:
        if not self.status:
            self.status, self.message = status, message
        return status

    def _is_solved(self) -> bool:
        return bool(self.best and self._target and self.best[0] <= self._target)

    def _offer(self, x: Point, trace: Callable[[], Trace]) -> fmpq:
        """Keep x if its certified residue is the least so far."""
        assert self._target is not None
        with precision(2 * height_bits(x) + max(0, -log2(self._target)) + 256):
            value = residue(self.problem, x)
            if not is_finite(value):
                return 1 / self._target
            bound = max(ZERO, rounded(value, 6, "up"))
            if bound <= self._target and (exact := exact_solution(self.problem, x)):
                x, bound = exact, ZERO
        if self.best is None or bound < self.best[0]:
            self.best = bound, x, trace()
        return bound

    def result(self) -> Solution:
        if self.best is None:
            raise InputError(self.message)
        bound, x, trace = self.best
        message = self.message
        if self.status != "solved" and self._target and bound <= self.tolerance:
            message += (
                f"; for an F this small the residue must reach {decimal_text(self._target, 2)}"
            )
        return Solution(
            self.status, tuple(map(fraction, x)), fraction(bound), self.steps, message, trace
        )
