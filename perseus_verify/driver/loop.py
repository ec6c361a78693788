"""The one driver. It doubles the digits for as long as a method's step has no certificate."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace

from instances.arithmetic.numerals import counted
from instances.arithmetic.reals import Point
from instances.progress import phase
from lemmas.certify.trace import Step, Trace
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.driver.interface import Run, Runnable, Status
from perseus_verify.subproblem.arrays import working_digits

DEFAULT_MAX_DIGITS = 5_000
_RETRIES = 2  # at higher precisions, before a step counts as illegal or undefined


class Stop(Exception):
    """The step cannot be taken. `rejected` is what a user's function gave for it."""

    def __init__(self, status: Status, cause: str = "", rejected: Step | None = None) -> None:
        super().__init__(status, cause, rejected)
        self.status, self.cause, self.rejected = status, cause, rejected


class NeedsPrecision(Exception):
    """No certificate at this precision. `suspected` is the cause if more digits do not help."""

    def __init__(self, suspected: Stop | None = None) -> None:
        super().__init__(suspected)
        self.suspected = suspected


class Driver(ABC):
    """Iterate over it to take steps, and call `result` at any time.

    A method supplies `attempt` and `output`. `blank` is its trace without the steps.
    """

    solved = ""  # how the run has come to a solution, once it has
    achieved = ""  # besides its steps
    solver_retries = 1  # at higher precisions
    advice = "raise max_digits"  # for a step that has no certificate at the cap
    restarts = 0  # that are finished
    restart_steps: int | None = None  # the steps in each, or the fewest if they differ

    def __init__(self, blank: Trace, method: Runnable) -> None:
        self.blank, self.problem, self.digits = blank, blank.problem, method.digits
        self._cap = method.max_digits or max(DEFAULT_MAX_DIGITS, method.digits)
        self.steps: list[Step] = []
        self._stop: Stop | None = None

    @abstractmethod
    def attempt(self, risen: bool) -> Step | None:
        """The next step, or None on finding that the run is `solved`.

        If it raises NeedsPrecision, it is called again with more digits, and `risen` is True.
        """

    @abstractmethod
    def output(self) -> tuple[Trace, Point]:
        """The whole trace, and the point that the method returns."""

    def at_the_cap(self) -> None:  # noqa: B027
        """A last chance to find that the run is `solved`, when no step has a certificate."""

    def in_output(self, step: Step) -> Step | None:
        """The step as a term of the output, which is the weighted mean since the last restart."""
        return step

    @property
    def solves(self) -> int:
        """The subproblems so far, with any that were discarded."""
        return len(self.steps)

    def __iter__(self) -> Iterator[Step]:
        while not (self._stop or self.solved):
            try:
                step = self._certified()
            except Stop as stop:
                self._stop = stop
                if stop.status == "precision-cap":
                    self.at_the_cap()
                return
            if step is not None:
                self.steps.append(step)
                yield step

    def _certified(self) -> Step | None:
        risen, faults = False, 0
        while True:
            at_cap = self.digits >= self._cap
            try:
                shown = phase(f"trying {self.digits:,} digits") if risen else nullcontext()
                with working_digits(self.digits), shown:
                    return self.attempt(risen)
            except SolverFailure as failure:
                faults += 1
                if faults > self.solver_retries or at_cap:
                    raise Stop("solver-failed", str(failure)) from None
            except NeedsPrecision as need:
                faults += need.suspected is not None
                if need.suspected and (faults > _RETRIES or at_cap):
                    raise need.suspected from None
                if at_cap:
                    raise Stop("precision-cap") from None
            self.digits, risen = min(2 * self.digits, self._cap), True

    def trace(self) -> Trace:
        return replace(self.blank, steps=tuple(self.steps))

    @phase("working out the output")
    def result(self, interrupted: bool = False) -> Run:
        rejected = self._stop.rejected if self._stop else None
        return Run(*self._ending(interrupted), *self.output(), rejected)

    def _ending(self, interrupted: bool) -> tuple[Status, str]:
        stop, taken, number = self._stop, counted(len(self.steps), "step"), len(self.steps) + 1
        if interrupted:
            return "interrupted", f"interrupted after {taken}"
        if self.solved:
            return "solved", self.solved
        if not stop:
            return "finished", f"it took {taken}{self.achieved}"
        if stop.status == "precision-cap":
            cause = f"has no certificate at {self._cap:,} digits; {self.advice}"
            return stop.status, f"step {number} {cause}"
        if stop.rejected:
            return stop.status, f"step {number} is illegal; `check` on this run says why"
        return stop.status, f"at step {number}, {stop.cause}"
