"""Algorithms 1 and 2. One driver owns the loop, and no step is kept without a certificate."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from flint import fmpq

from instances.arithmetic.numerals import counted, decimal_text, on_grid, rational, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    at_most,
    ball,
    distance_squared,
    is_finite,
    lightened,
    log2,
    midpoints,
    norm,
    power,
    scale,
    subtract,
    tame,
)
from instances.bounds.scales import natural_residue
from instances.errors import field
from instances.problem import Problem
from instances.reading.tables import items
from lemmas.certify.legality import Move
from lemmas.certify.outputs import outputs
from lemmas.certify.replay import restart_point
from lemmas.certify.solution import is_solution, residue
from lemmas.certify.trace import NearSolution, Output, Step, Trace
from perseus_verify.method.arrays import to_array, working_digits
from perseus_verify.method.newton import SolverFailure
from perseus_verify.method.parts import STEP_SIZES, Method, Run, Status
from perseus_verify.method.subproblem import Center, Subproblem
from perseus_verify.method.subproblem_solvers import SOLVERS, exact

DEFAULT_MAX_DIGITS = 5_000
_MAX_DOUBLINGS = 400
_MAX_FAILED_SOLVES = 8
_RETRIES = 2  # at higher precisions, before a step counts as illegal or undefined


class _Stop(Exception):
    def __init__(self, status: Status, message: str, rejected: Step | None = None) -> None:
        self.status, self.message, self.rejected = status, message, rejected


class _NeedsPrecision(Exception):
    def __init__(self, undefined: str | None = None, illegal: Step | None = None) -> None:
        self.undefined, self.illegal = undefined, illegal


class Driver:
    """Iterate over it to take steps, and call `result` at any time.

    `blank` is the trace without its steps. For the adaptive variant, its L is only the first guess.
    """

    def __init__(self, blank: Trace, method: Method) -> None:
        self.blank, self.method, self.adaptive = blank, method, method.is_adaptive
        self.problem: Problem = blank.problem
        self.steps: list[Step] = []
        self.solves = 0  # subproblems, with those that were solved again for a larger L
        self.s: Vector = []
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
        move, weight = self._adapt(center) if self.adaptive else self._choose(center)
        x, F_x = move.x, self.problem.F.value(center.lift(move.x))
        self._require_finite(F_x)
        # Step 5: s moves against F(x).
        self.s = [tame(s_i) for s_i in subtract(self.s, scale(weight, F_x))]
        self.residue = X.residue(F_x, x)
        return Step(x, weight)

    def _choose(self, center: Center) -> tuple[Move, fmpq]:
        sub = Subproblem(center, self.blank.variant, self.L)
        x, size = self._propose(sub)
        move = sub._move(x)
        if not (self.problem.X.contains(x) and move.solves_subproblem() and move.stiffness > 0):
            raise self._blame(sub, Step(x, sub._window(x)[0] if move.stiffness > 0 else ONE))
        rule = self.method.step_size
        if self.method.step:
            weight = self._users_weight(sub, x, size)
        elif callable(rule):
            weight = self._users_weight(sub, x, rule(sub, to_array(x)))
        else:
            low, high = sub._window(x)
            weight = low + rational(STEP_SIZES[rule]) * (high - low)
        if not move.in_window(weight):
            raise _NeedsPrecision
        return move, weight

    def _propose(self, sub: Subproblem) -> tuple[Point, object]:
        """The solver's x, and the λ that a whole step gives with it."""
        step, solver = self.method.step, self.method.solver
        try:
            answer: Any = (step or (solver if callable(solver) else SOLVERS[solver]))(sub)
        except ZeroDivisionError:
            # A step that divides by ‖x − v‖ is not at fault if that is below the precision.
            if _lacks_precision(sub, _own_solution(sub)):
                raise _NeedsPrecision from None
            raise
        with field(f"what {'step' if step else 'solver'} returned at step {len(self.steps) + 1}"):
            answer, size = items(answer, lambda part: part, 2) if step else (answer, None)
            return sub._read(answer), size

    def _users_weight(self, sub: Subproblem, x: Point, size: object) -> fmpq:
        with field(f"the λ returned at step {len(self.steps) + 1}"):
            weight = sub._read_weight(x, size)
        if sub._move(x).in_window(weight) is False:
            raise self._reject(Step(x, weight))
        return weight

    def _blame(self, sub: Subproblem, step: Step) -> Exception:
        """Whether the precision or a user's function is at fault for an x with no certificate."""
        if not (self.method.step or callable(self.method.solver)):
            return _NeedsPrecision()
        own = _own_solution(sub)
        if _lacks_precision(sub, own):
            return _NeedsPrecision()
        # Asking again could hide a fault that comes and goes, so only a near miss is retried.
        near = self.problem.X.diameter() / 10 ** (self.digits // 3)
        if own and norm(subtract(step.x, own)) <= near:
            return _NeedsPrecision(illegal=step)
        return self._reject(step)

    def _reject(self, step: Step) -> _Stop:
        message = f"step {len(self.steps) + 1} is illegal; `check` on this run says why"
        return _Stop("rejected", message, self._marked(step))

    def _adapt(self, center: Center) -> tuple[Move, fmpq]:
        """Double L until the subproblem is solved and the Taylor remainder is within L r^p/p!."""
        failures = 0
        for doublings in range(_MAX_DOUBLINGS):
            self.solves += doublings > 0
            try:
                move, weight = self._choose(center)
            except SolverFailure:
                # A small L can make the subproblem non-monotone. Each failure is slow, so hurry.
                failures += 1
                if failures > _MAX_FAILED_SOLVES:
                    raise
                self.L *= 4**failures
                continue
            error = distance_squared(self.problem.F.value(center.lift(move.x)), move.taylor)
            if error < power(move.stiffness, 2) * move.r_squared:
                return move, weight
            self.L *= 2
        raise SolverFailure("no L was found for which the Taylor model is accurate")

    def _certified_step(self) -> Step:
        """Take a step, and double the precision for as long as it cannot be certified."""
        cap = self.method.max_digits or max(DEFAULT_MAX_DIGITS, self.method.digits)
        number, attempts, faults = len(self.steps) + 1, 0, 0
        while True:
            try:
                with working_digits(self.digits):
                    if attempts:
                        self._recompute_dual()
                    step = self._step()
                break
            except SolverFailure as failure:
                faults += 1
                if self.adaptive or faults > 1 or self.digits >= cap:
                    raise _Stop("solver-failed", f"at step {number}, {failure}") from None
            except _NeedsPrecision as need:
                faults += bool(need.undefined or need.illegal)
                final = faults > _RETRIES or self.digits >= cap
                if final and need.undefined:
                    raise _Stop("undefined", f"at step {number}, {need.undefined}") from None
                if final and need.illegal:
                    raise self._reject(need.illegal) from None
                if self.digits >= cap:
                    raise self._stop_at_cap(number, cap) from None
            attempts += 1
            self.digits, self._exact = min(2 * self.digits, cap), True
        self._exact = self.blank.variant.inexactness == 0
        step = self._marked(step)
        self.epoch.append(step)
        self.steps.append(step)
        self.solves += 1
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

    def _recompute_dual(self) -> None:
        self.s = [ZERO] * len(self.x0)
        for step in self.epoch:
            F_x = self.problem.F.value(step.x)
            self.s = [tame(s_i) for s_i in subtract(self.s, scale(step.weight or ZERO, F_x))]

    def _start_at(self, x0: Point) -> None:
        self.x0, self.epoch = x0, list[Step]()
        self.s = [ZERO] * len(x0)
        with working_digits(self.digits):
            F_x0 = self.problem.F.value(lightened(x0))
            defined = all(map(is_finite, F_x0))
            self.residue = self._start_residue = (
                self.problem.X.residue(F_x0, x0) if defined else ONE
            )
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
            short = X.nearby(on_grid(add(self.x0, self.s), digits + 10 - size))
        enough = natural_residue(self.problem) / 10**digits
        for x in (short, self.center_point()):
            with working_digits(2 * self.digits):
                bound = residue(self.problem, x)
                if not bound < enough:
                    continue
                self._near = NearSolution(x, max(ZERO, rounded(bound, 3, "up")))
                text = decimal_text(self._near.residue, 3)
                return _Stop("solved", f"v_{number} is a solution to within a residue of {text}")
        variant, advice = self.blank.variant, "raise max_digits"
        if variant.order > 1 and variant.window[0] == variant.window[1]:
            advice = "a window of one point may hold no rational λ, so widen it"
        elif variant.inexactness == 0:
            advice = "an inexactness of 0 may leave no rational x, so make it positive"
        return _Stop(
            "precision-cap", f"step {number} has no certificate at {cap:,} digits; {advice}"
        )

    def center_point(self) -> Point:
        """A rational point of X beside the next v, to the precision that the run has reached."""
        with working_digits(self.digits):
            return self.problem.X.nearby(midpoints(add(self.x0, self.s)))

    def trace(self) -> Trace:
        return replace(self.blank, steps=tuple(self.steps))

    def result(self, interrupted: bool = False) -> Run:
        trace, count = self.trace(), len(self.steps)
        stop = self._stop or _Stop("finished", f"it took {counted(count, 'step')}")
        if interrupted:
            stop = _Stop("interrupted", f"interrupted after {counted(count, 'step')}")
        elif not self._stop and at_most(self.residue, ZERO):
            stop = _Stop("solved", f"step {count} is on a solution")
        if self._near:
            trace = replace(trace, output=None, solution=self._near)
            return Run(stop.status, stop.message, trace, self._near.x)
        x = outputs(trace)[0][0]
        trace = replace(trace, output=Output(trace.output_kind, x))
        return Run(stop.status, stop.message, trace, x, stop.rejected)


def _own_solution(sub: Subproblem) -> Point | None:
    try:
        return exact(sub)
    except SolverFailure:
        return None


def _lacks_precision(sub: Subproblem, own: Point | None) -> bool:
    """Whether even our own solution has no certificate at this precision."""
    return own is not None and not (sub.accepts(own) and sub.distance(own))
