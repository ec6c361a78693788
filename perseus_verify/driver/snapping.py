"""Move a floating-point trace onto a nearby legal one, which can then be certified."""

from dataclasses import replace
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import fraction, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    add,
    balls,
    distance_squared,
    is_finite,
    midpoints,
    nonnegative_power,
    norm,
    scale,
    subtract,
    upper,
)
from lemmas.certify.perseus.hints import require_bounded_or_contract
from lemmas.certify.perseus.outputs import outputs
from lemmas.certify.perseus.replay import Extragradient, restart_point
from lemmas.certify.report import Snap
from lemmas.certify.trace import Output, Step, Trace
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import working_digits
from perseus_verify.subproblem.exact import Center, ExactSubproblem

_BISECTIONS = 12
_LARGEST_SHARE = fmpq(1, 100)  # or any wrong λ would pass as rounding where all λ are tiny


def snapping_digits(trace: Trace) -> int:
    return trace.precisions()[0][0] * (trace.order + 1) // 3


class Centres:
    """The v that the checker will find for each step, while the steps are still being moved."""

    def __init__(self, trace: Trace) -> None:
        self._trace, self._X = trace, trace.problem.X
        self._begin(trace.problem.start)

    def _begin(self, x0: Point) -> None:
        self._epoch, self._walk = list[Step](), Extragradient(self._X, x0)
        self._sum: Vector = x0
        self.v: Vector = self._X.project(x0)

    def before(self, step: Step) -> Vector:
        if step.restart and self._epoch:
            self._begin(restart_point(self._trace, self._epoch))
        return self.v

    def take(self, step: Step) -> Vector | None:
        """The step's λF(x). None if nothing after this step has a meaning."""
        self._epoch.append(replace(step, x=self._X.nearby(step.x)))
        F_x = self._trace.problem.F.value(balls(self._epoch[-1].x))
        if step.weight is None or step.weight <= 0 or not all(map(is_finite, F_x)):
            return None
        push = scale(step.weight, F_x)
        self._sum = subtract(self._sum, push)
        dual = self._trace.update == "dual"
        self.v = self._X.project(self._sum) if dual else self._walk.step(push)
        return push


def snapped(trace: Trace, tolerance: fmpq) -> tuple[Trace, Snap]:
    """What has no legal value within the tolerance is left as it is, for the checker to name.

    A move of x is Euclidean. A move of λ is relative once λ exceeds 1.
    """
    require_bounded_or_contract(trace)
    steps: list[Step] = []
    moves: list[fmpq] = []

    def allow(move: fmpq) -> bool:
        if 0 < move <= tolerance:
            moves.append(move)
        return move <= tolerance

    with working_digits(digits := snapping_digits(trace)):
        centres = Centres(trace)
        for step in trace.steps:
            v = centres.before(step)
            if allow(distance(x := legal_point(trace, step, v, digits), step.x)):
                step = replace(step, x=x)
            if (weight := step.weight) is not None:
                end = _legal_weight(trace, step, v, weight, digits)
                move = abs(end - weight)
                if move <= end * max(tolerance, _LARGEST_SHARE) and allow(move / max(ONE, weight)):
                    step = replace(step, weight=end)
            steps.append(step)
            if centres.take(step) is None:
                break
        moved = replace(trace, steps=(*steps, *trace.steps[len(steps) :]))
        if trace.output and (claimed := trace.output.x):
            true = min(outputs(moved)[0], key=lambda x: distance(x, claimed))
            if allow(distance(true, claimed)):
                moved = replace(moved, output=Output(trace.output.kind, true))
        return moved, Snap(len(moves), fraction(rounded(max(moves, default=ZERO), 3, "up")))


def distance(x: Vector, y: Vector) -> fmpq:
    return upper(norm(subtract(x, y)))


def stiffness(trace: Trace, step: Step, v: Vector) -> Real:
    """What λ is multiplied by in the window, or in a contract's step condition."""
    p, L = trace.order, step.lipschitz or trace.lipschitz
    curved = L * nonnegative_power(distance_squared(step.x, v), fmpq(p - 1, 2)) / factorial(p)
    return curved + trace.contract.jacobian_error if trace.contract else curved


def _subproblem(trace: Trace, step: Step, v: Vector, digits: int) -> ExactSubproblem | None:
    center = Center(trace.problem, trace.order, v, digits, False)
    if not all(map(is_finite, center.F_v)):
        return None
    return ExactSubproblem(center, trace.variant, step.lipschitz or trace.lipschitz)


def _legal_weight(trace: Trace, step: Step, v: Vector, weight: fmpq, digits: int) -> fmpq:
    if not (factor := stiffness(trace, step, v)) > 0:
        return weight
    if trace.contract:
        least = trace.contract.step / factor
        return weight if weight >= least else rounded(least, 20, "up")
    sub = _subproblem(trace, step, v, digits)
    if not sub or sub.move(step.x).in_window(weight):
        return weight
    return min(sub.window(step.x), key=lambda end: abs(end - weight))


def legal_point(trace: Trace, step: Step, v: Vector, digits: int) -> Point:
    """x's projection on X, or else the first legal point from there to the exact solution."""
    start = trace.problem.X.nearby(step.x)
    sub = None if trace.contract else _subproblem(trace, step, v, digits)
    if not sub or sub.accepts(start):
        return start
    try:
        best = newton.solution(sub)
    except SolverFailure:
        return start
    if not sub.accepts(best):
        return start
    way, short, far = subtract(best, start), ZERO, ONE
    for _ in range(_BISECTIONS):
        t = (short + far) / 2
        trial = midpoints(add(start, scale(t, way)))
        if sub.accepts(trial):
            best, far = trial, t
        else:
            short = t
    return best
