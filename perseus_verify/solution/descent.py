"""The steps within one window: Perseus, or Newton's method where that stalls."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from flint import fmpq

from instances.arithmetic.numerals import rounded
from instances.arithmetic.reals import ONE, ZERO, Point, height_bits, is_finite, log2, precision
from instances.bounds.scales import natural_lipschitz, natural_residue
from instances.errors import MAX_DIGITS
from lemmas.certify.roots import jacobian_entries
from lemmas.certify.solution import residue
from lemmas.certify.trace import Trace
from perseus_verify.driver.loop import DEFAULT_MAX_DIGITS
from perseus_verify.methods.perseus import Method, start
from perseus_verify.solution.goal import NEARLY_SOLVED, Finished, Goal
from perseus_verify.solution.rescue import newton_points
from perseus_verify.solution.windows import Window

_PATIENCE = 60  # steps from one start without a new low in the residue or in L
_SHORT_PATIENCE = 10
_FIRST_SHORTCUT = 16  # steps; each further try waits twice as long
_CLOSE = fmpq(1, 10**6)  # of the first residue
_FADED = fmpq(1, 10**500)  # far out, F may be so small that its digits would take all the time


@dataclass
class Budget:
    limit: int
    progress: Callable[[int, int], None] | None = None
    spent: int = 0

    @property
    def left(self) -> int:
        return self.limit - self.spent

    def spend(self) -> None:
        self.spent += 1
        if self.progress:
            self.progress(self.spent, self.limit)


class Descent:
    """`x` has the least residue in the window so far, or else has reached the window's edge.

    Each method returns "converged", "edge" or a Solution's status, and sets `message` for that.
    """

    def __init__(self, window: Window, goal: Goal, budget: Budget) -> None:
        self.window, self.problem, self._budget = window, window.problem, budget
        self._goal = goal
        self._size = natural_residue(self.problem)
        self.target = goal.target
        if window.reach is not None:
            self._size = max(self._size, _FADED)
            self.target = min(goal.tolerance, NEARLY_SOLVED) * min(ONE, self._size)
        self.x, self.message = self.problem.start, ""
        self.trace: Trace | None = None
        self.L: fmpq | None = None  # of the last step
        self.finished: Finished | None = None  # a solution that polishing reached from x
        self._least: fmpq | None = None

    def perseus(self, order: int, first_L: fmpq | None = None) -> str:
        needed = (order + 2) * log2(self._size / self.target)
        cap = min(MAX_DIGITS, max(DEFAULT_MAX_DIGITS, needed))
        driver = start(self.problem, order, Method(variant="adaptive", max_digits=cap), first_L)
        self.trace = driver.trace()
        if end := self._see(self.x):
            return end
        record, least_L, idle, recorded = None, driver.L, 0, 0
        close, due = _CLOSE * (self._least or ZERO), _FIRST_SHORTCUT
        for count, step in enumerate(islice(driver, self._budget.left)):
            self._budget.spend()
            self.L = step.lipschitz
            end = self._see(step.x)
            if self.x is step.x:
                self.trace = driver.trace()
            if end:
                return end
            if record is None or (self._least is not None and 2 * self._least <= record):
                record, idle, recorded = self._least, 0, count
            if count == recorded + _SHORT_PATIENCE and self._only_weak_parts_are_left():
                return "converged"
            if count >= due and self._least is not None and self._least <= close:
                self.finished, due = self._goal.shortcut(self.x), 2 * count
                if self.finished:
                    return "converged"
            idle += least_L <= driver.L
            least_L = min(least_L, driver.L)
            if idle > _PATIENCE:
                self.message = f"the residue did not halve in {_PATIENCE} steps"
                return "stalled"
        run = driver.result()
        # It may have stopped beside an irrational solution, with fewer digits than the target has.
        beside = [driver.center_point()] if run.status == "solved" else []
        for x in (run.point, *beside):
            end = self._see(x)
            if self.x is x:
                self.trace = driver.trace()
            if end:
                return end
        if run.status == "finished":
            self.message = f"the limit of {self._budget.limit:,} steps was reached"
            return "step-limit"
        if run.status == "undefined" and self._is_smooth_at(driver.center_point()):
            self.message = "Perseus ran out of digits"
            return "stalled"
        self.message = run.message
        return "precision-cap" if run.status == "solved" else run.status

    def newton(self) -> str:
        digits = 40 + max(0, log2(self._size / self.target)) * 2 // 5
        points: Iterable[Point] = newton_points(self.problem, self.x, min(digits, MAX_DIGITS))
        for x in islice(points, min(_PATIENCE, self._budget.left)):
            self._budget.spend()
            if end := self._see(x):
                return end
        return "stalled"

    def _is_smooth_at(self, x: Point) -> bool:
        with precision(2 * height_bits(x) + 256):
            return all(
                map(is_finite, (*self.problem.F.value(x), *jacobian_entries(self.problem, x)))
            )

    def _only_weak_parts_are_left(self) -> bool:
        """Perseus is slow on those, and polishing is not."""
        if self.window.reach is None or self._least is None:
            return False
        strongest = natural_lipschitz(self.problem, 1) * self.window.reach**2
        return bool(self._least <= NEARLY_SOLVED**2 * strongest)

    def _see(self, x: Point) -> str | None:
        with precision(2 * height_bits(x) + max(0, -log2(self.target)) + 256):
            value = residue(self.problem, x)
            if not is_finite(value):
                return None
            bound = max(ZERO, rounded(value, 6, "up"))
        at_edge = self.window.has_at_its_edge(x)
        if at_edge or self._least is None or bound < self._least:
            self.x, self._least = x, bound
        return "edge" if at_edge else "converged" if bound <= self.target else None
