"""Algorithms 1 and 2. One driver owns the loop, and no step is kept without a certificate."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from instances.numerals import decimal_text, on_grid, rational, rounded
from instances.problem import Problem
from instances.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    at_most,
    ball,
    balls,
    distance_squared,
    height_bits,
    is_finite,
    log2,
    midpoints,
    norm,
    power,
    scale,
    subtract,
    tame,
)
from lemmas.outputs import outputs
from lemmas.replay import restart_point
from lemmas.solution import is_solution, residue
from lemmas.trace import NearSolution, Output, Step, Trace
from perseus_verify.arrays import bits_for, to_array, working_digits
from perseus_verify.method import STEP_SIZES, Method, Run, Status
from perseus_verify.newton import SolverFailure
from perseus_verify.solvers import SOLVERS
from perseus_verify.subproblem import Center, Subproblem

DEFAULT_MAX_DIGITS = 5_000
_MAX_DOUBLINGS = 400
_RETRIES = 2  # at higher precisions, for a user's step that is certainly illegal


class _Stop(Exception):
    def __init__(self, status: Status, message: str, rejected: Step | None = None) -> None:
        self.status, self.message, self.rejected = status, message, rejected


class _NeedsPrecision(Exception):
    def __init__(self, undefined: str | None = None, illegal: Step | None = None) -> None:
        self.undefined, self.illegal = undefined, illegal


class Driver:
    """Iterate over it to take steps, and call `result` at any time.

    `blank` is the trace without its steps. With `adaptive`, its L is only the first guess.
    """

    def __init__(self, blank: Trace, method: Method, adaptive: bool = False) -> None:
        self.blank, self.method, self.adaptive = blank, method, adaptive
        self.problem: Problem = blank.problem
        self.steps: list[Step] = []
        self.L, self.digits = blank.lipschitz, method.digits
        self.residue: Real = ZERO  # of the latest iterate
        self._exact = blank.variant.inexactness == 0
        self._stop: _Stop | None = None
        self._near: NearSolution | None = None

    def __iter__(self) -> Iterator[Step]:
        try:
            self._start_at(self.problem.start)
            while True:
                yield self._certified_step()
                if at_most(self.residue, ZERO):
                    raise _Stop("solved", f"step {len(self.steps)} is on a solution")
                if self._restart_is_due():  # Algorithm 2
                    self._start_at(restart_point(self.blank, self.epoch))
        except _Stop as stop:
            self._stop = stop

    def _step(self) -> Step:
        """Steps 1 to 5 of Algorithm 1. Step 1, the test for a solution, uses `self.residue`."""
        X = self.problem.X
        # Step 2: v maximises ⟨s, v − x_0⟩ − ½‖v − x_0‖² over X.
        v = X.project(add(self.x0, self.s))
        center = self._center(v)
        if all(isinstance(v_i, fmpq) for v_i in v) and at_most(X.residue(center.F_v, v), ZERO):
            self.residue = ZERO
            return Step(midpoints(v), None)
        # Steps 3 and 4: x solves the subproblem, and λ is in its window.
        x, weight, F_x = self._adapt(center) if self.adaptive else self._choose(center)
        self._require_finite(F_x)
        # Step 5: s moves against F(x).
        self.s = [tame(s_i) for s_i in subtract(self.s, scale(weight, F_x))]
        self.residue = X.residue(F_x, x)
        return Step(x, weight)

    def _choose(self, center: Center) -> tuple[Point, fmpq, list[Real]]:
        sub, method = Subproblem(center, self.blank.variant, self.L), self.method
        if method.step:
            answer, size = method.step(sub)
        else:
            answer = (SOLVERS[method.solver] if isinstance(method.solver, str) else method.solver)(
                sub
            )
        x = sub._read(answer)
        move = self._move = sub._move(x)
        solved = self.problem.X.contains(x) and move.solves_subproblem()
        if not move.stiffness > 0:
            raise _NeedsPrecision(illegal=Step(x, ONE) if solved is False else None)
        if not method.step and isinstance(method.step_size, str):
            low, high = sub._window(x)
            weight = low + rational(STEP_SIZES[method.step_size]) * (high - low)
        else:
            if not method.step and callable(method.step_size):
                size = method.step_size(sub, to_array(x))
            weight = sub._read_weight(x, size)
        inside = move.in_window(weight)
        if not (solved and inside):
            raise _NeedsPrecision(illegal=Step(x, weight) if False in (solved, inside) else None)
        return x, weight, self.problem.F.value(center.lift(x))

    def _adapt(self, center: Center) -> tuple[Point, fmpq, list[Real]]:
        """Double L until the subproblem is solved and the Taylor remainder is within L r^p/p!."""
        for _ in range(_MAX_DOUBLINGS):
            try:
                x, weight, F_x = self._choose(center)
            except SolverFailure:
                self.L *= 16
                continue
            move = self._move
            if distance_squared(F_x, move.taylor) < power(move.stiffness, 2) * move.r_squared:
                return x, weight, F_x
            self.L *= 2
        self._require_finite(self.problem.F.value(center.v))
        raise SolverFailure("no L was found for which the Taylor model is accurate")

    def _certified_step(self) -> Step:
        """Take a step, and double the precision for as long as it cannot be certified."""
        cap = self.method.max_digits or max(DEFAULT_MAX_DIGITS, self.method.digits)
        foreign = (
            self.method.step or callable(self.method.solver) or callable(self.method.step_size)
        )
        number, failures = len(self.steps) + 1, 0
        while True:
            try:
                with working_digits(self.digits):
                    if failures:
                        self._recompute_dual()
                    step = self._step()
                break
            except SolverFailure as failure:
                if self.adaptive or failures or self.digits >= cap:
                    raise _Stop("solver-failed", f"at step {number}, {failure}") from None
            except _NeedsPrecision as need:
                if need.undefined and (failures >= _RETRIES or self.digits >= cap):
                    raise _Stop("undefined", f"at step {number}, {need.undefined}") from None
                if (
                    foreign
                    and need.illegal
                    and failures >= _RETRIES
                    and not self._is_tiny(need.illegal)
                ):
                    message = f"step {number} is illegal; `check` on this run says why"
                    raise _Stop("rejected", message, self._marked(need.illegal)) from None
                if self.digits >= cap:
                    raise self._stop_at_cap(number, cap) from None
            failures += 1
            self.digits, self._exact = min(2 * self.digits, cap), True
        self._exact = self.blank.variant.inexactness == 0
        step = self._marked(step)
        self.epoch.append(step)
        self.steps.append(step)
        if self.adaptive:
            self.L /= 2
        return step

    def _marked(self, step: Step) -> Step:
        restart = bool(self.steps) and not self.epoch
        return replace(step, lipschitz=self.L if self.adaptive else None, restart=restart)

    def _center(self, v: Vector) -> Center:
        center = Center(self.problem, self.blank.order, v, self.digits, self._exact)
        self._require_finite(center.F_v)
        if self._exact:
            # At a kink a derivative is a wide ball, which no precision narrows.
            for i, term in enumerate(center.taylor.value([ONE] * len(v))):
                wide = ball(term).rad() > ball(term).abs_upper() / 2**10 > 0
                if wide and self.digits >= 100:
                    raise _NeedsPrecision(f"{self.problem.component(i)} is not smooth enough at v")
        return center

    def _require_finite(self, value: Vector) -> None:
        if name := self.problem.undefined_component(value):
            raise _NeedsPrecision(f"{name} or a derivative of it has no value")

    def _is_tiny(self, step: Step) -> bool:
        """Whether the step is so short that rounding alone may have made it illegal."""
        with working_digits(self.digits):
            v = self.problem.X.project(add(self.x0, self.s))
            shortness = log2(self.problem.X.diameter()) - log2(norm(subtract(step.x, v)))
            stuck = residue(self.problem, self.problem.X.nearby(midpoints(v)))
            near = log2(stuck) < log2(self._first_residue) - bits_for(self.digits) // (
                2 * self.blank.order + 2
            )
        return near and shortness * (self.blank.order + 1) > bits_for(self.digits) // 2

    def _recompute_dual(self) -> None:
        self.s = [ZERO] * len(self.x0)
        for step in self.epoch:
            F_x = self.problem.F.value(step.x)
            self.s = [tame(s_i) for s_i in subtract(self.s, scale(step.weight or ZERO, F_x))]

    def _start_at(self, x0: Point) -> None:
        self.x0, self.epoch = x0, list[Step]()
        self.s: Vector = [ZERO] * len(x0)
        with working_digits(self.digits):
            F_x0 = self.problem.F.value(x0 if height_bits(x0) <= 64 else balls(x0))
            defined = all(map(is_finite, F_x0))
            self.residue = self._start_residue = (
                self.problem.X.residue(F_x0, x0) if defined else ONE
            )
            if not self.steps:
                self._first_residue = self.residue
            if not self.residue > 0 and is_solution(self.problem, x0):
                raise _Stop(
                    "solved",
                    "the start is a solution" if not self.steps else "a restart is on a solution",
                )

    def _restart_is_due(self) -> bool:
        restart = self.blank.restart
        if restart and restart.kind == "residue":
            with working_digits(self.digits):
                return bool(2 * self.residue <= self._start_residue)
        return restart is not None and len(self.epoch) == restart.length

    def _stop_at_cap(self, number: int, cap: int) -> _Stop:
        """If v is a solution, the only legal x is v itself, and that may be irrational."""
        X, digits = self.problem.X, self.method.digits
        with working_digits(2 * digits):
            size = log2(X.diameter()) * 3 // 10
            x = X.nearby(on_grid(add(self.x0, self.s), digits + 10 - size))
            bound = residue(self.problem, x)
            if bound < self._first_residue / 10**digits:
                self._near = NearSolution(x, max(ZERO, rounded(bound, 3, "up")))
                text = decimal_text(self._near.residue, 3)
                return _Stop("solved", f"v_{number} is a solution to within a residue of {text}")
        return _Stop(
            "precision-cap", f"step {number} has no certificate at {cap:,} digits; raise max_digits"
        )

    def center_point(self) -> Point:
        """A rational point of X beside the next v, to the precision that the run has reached."""
        with working_digits(self.digits):
            return self.problem.X.nearby(midpoints(add(self.x0, self.s)))

    def trace(self) -> Trace:
        return replace(self.blank, steps=tuple(self.steps))

    def result(self, interrupted: bool = False) -> Run:
        trace, count = self.trace(), len(self.steps)
        stop = self._stop or _Stop("finished", f"{count:,} steps were taken")
        if interrupted:
            stop = _Stop("interrupted", f"interrupted after {count:,} steps")
        elif not self._stop and at_most(self.residue, ZERO):
            stop = _Stop("solved", f"step {count} is on a solution")
        if self._near:
            trace = replace(trace, output=None, solution=self._near)
            return Run(stop.status, stop.message, trace, self._near.x)
        x = outputs(trace)[0][0]
        trace = replace(trace, output=Output(trace.output_kind, x))
        return Run(stop.status, stop.message, trace, x, stop.rejected)
