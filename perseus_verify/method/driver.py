"""The loop of Algorithms 1 and 2 around `algorithm.step`. No step is kept without a certificate."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from instances.arithmetic.numerals import counted, decimal_text
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    at_most,
    is_finite,
    lightened,
    midpoints,
    scale,
    subtract,
    tame,
)
from instances.progress import phase
from lemmas.certify.outputs import outputs
from lemmas.certify.replay import Extragradient, restart_point
from lemmas.certify.solution import is_solution
from lemmas.certify.trace import NearSolution, Output, Step, Trace
from perseus_verify.method import algorithm
from perseus_verify.method.adaptive import AdaptiveLipschitz, FixedLipschitz
from perseus_verify.method.arrays import exact_array, working_digits
from perseus_verify.method.certified_parts import CertifiedParts
from perseus_verify.method.near_solution import near_solution
from perseus_verify.method.parts import Method, Run, Status
from perseus_verify.method.precision_policy import PrecisionPolicy, Stop


class Driver:
    """Iterate over it to take steps, and call `result` at any time.

    `blank` is the trace without its steps. For the adaptive variant, its L is only the first guess.
    """

    _origin: Vector  # the next v is the projection of this plus s
    _s: Vector
    _walk: Extragradient | None
    _residue: Real  # of the latest x, or of the start

    def __init__(self, blank: Trace, method: Method) -> None:
        self.blank, self.method, self.problem = blank, method, blank.problem
        self.steps: list[Step] = []
        self._policy = PrecisionPolicy(method)
        kind = AdaptiveLipschitz if method.is_adaptive else FixedLipschitz
        self._lipschitz = kind(blank.lipschitz)
        self._stop: Stop | None = None
        self._near: NearSolution | None = None
        self._start_at(self.problem.start)

    @property
    def digits(self) -> int:
        return self._policy.digits

    @property
    def L(self) -> fmpq:
        return self._lipschitz.L

    @property
    def solves(self) -> int:
        """The subproblems so far, with those that were solved again for a larger L."""
        return len(self.steps) + self._lipschitz.extra_solves

    def __iter__(self) -> Iterator[Step]:
        while not self._stop:
            if self._restart_is_due():  # Algorithm 2
                self._start_at(restart_point(self.blank, self._epoch))
            try:
                step = self._step()
            except Stop as stop:
                self._stop = stop
                if stop.status == "precision-cap":
                    self._near = self._near_solution()
                return
            if step is None:
                return
            yield step

    def _step(self) -> Step | None:
        parts, taken = self._policy.certified(self._attempt)
        if taken is None:
            return None
        step = self._marked(Step(midpoints(list(taken.x)), taken.weight or None))
        with working_digits(self.digits):
            self._advance(list(taken.s))
        self._residue = parts.residue
        self._epoch.append(step)
        self.steps.append(step)
        self._lipschitz.relax()
        return step

    def _attempt(self, risen: bool) -> tuple[CertifiedParts, algorithm.Iterate | None]:
        if risen:
            self._recompute_state()
        exact = risen or self.blank.variant.inexactness == 0
        number = len(self.steps) + 1
        parts = CertifiedParts(
            self.blank, self.method, self._lipschitz, number, self.digits, exact, self._residue
        )
        origin = exact_array(self._origin)
        last = algorithm.Iterate(origin, origin, None, exact_array(self._s))
        return parts, algorithm.step(parts, origin, last)

    def _advance(self, s: Vector) -> None:
        """The extragradient update is the dual one with the origin moved to each new v."""
        if self._walk:
            self._origin = self._walk.step([-s_i for s_i in s])
        else:
            self._s = [tame(s_i) for s_i in s]

    def _recompute_state(self) -> None:
        X = self.problem.X
        self._origin, self._s = self._x0, [ZERO] * len(self._x0)
        self._walk = None if self.blank.update == "dual" else Extragradient(X, self._origin)
        for step in self._epoch:
            push = scale(step.weight or ZERO, self.problem.F.value(step.x))
            self._advance(subtract(self._s, push))

    def _start_at(self, x0: Point) -> None:
        self._x0, self._epoch = x0, list[Step]()
        self._residue = ONE  # any positive number, where F has no value at x0
        with working_digits(self.digits):
            self._recompute_state()
            if all(map(is_finite, F_x0 := self.problem.F.value(lightened(x0)))):
                self._residue = self.problem.X.residue(F_x0, x0)
            if not self._residue > 0 and is_solution(self.problem, x0):
                self._residue = ZERO
        self._start_residue = self._residue

    def _restart_is_due(self) -> bool:
        restart = self.blank.restart
        if not (restart and self._epoch) or at_most(self._residue, ZERO):
            return False
        if restart.kind == "residue":
            with working_digits(self.digits):
                return bool(2 * self._residue <= self._start_residue)
        return len(self._epoch) == restart.length

    def _marked(self, step: Step) -> Step:
        L = self.L if self.method.is_adaptive else None
        return replace(step, lipschitz=L, restart=bool(self.steps) and not self._epoch)

    @phase("looking for a solution at the last centre")
    def _near_solution(self) -> NearSolution | None:
        beside = self.center_point()
        with working_digits(2 * self.digits):
            v = self.problem.X.project(add(self._origin, self._s))
            return near_solution(self.problem, v, beside, self.method.digits)

    def center_point(self) -> Point:
        """A rational point of X beside the next v, to the precision that the run has reached."""
        with working_digits(self.digits):
            return self.problem.X.nearby(midpoints(add(self._origin, self._s)))

    def trace(self) -> Trace:
        return replace(self.blank, steps=tuple(self.steps))

    @phase("working out the output")
    def result(self, interrupted: bool = False) -> Run:
        trace, (status, message) = self.trace(), self._ending()
        if interrupted:
            status, message = "interrupted", f"interrupted after {counted(len(self.steps), 'step')}"
        if self._near:
            trace = replace(trace, output=None, solution=self._near)
            return Run(status, message, trace, self._near.x)
        x, rejected = outputs(trace)[0][0], self._stop.rejected if self._stop else None
        trace = replace(trace, output=Output(trace.output_kind, x))
        return Run(status, message, trace, x, rejected and self._marked(rejected))

    def _ending(self) -> tuple[Status, str]:
        stop, count = self._stop, len(self.steps)
        if self._near:
            bound = decimal_text(self._near.residue, 3, "up")
            return "solved", f"v_{count + 1} is a solution to within a residue of {bound}"
        if stop:
            return stop.status, self._policy.explain(stop, count + 1, self.blank.variant)
        if not at_most(self._residue, ZERO):
            return "finished", f"it took {counted(count, 'step')}"
        if self._epoch:
            return "solved", f"step {count} is on a solution"
        return "solved", "a restart is on a solution" if count else "the start is a solution"
