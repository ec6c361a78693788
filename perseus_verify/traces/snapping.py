"""Move a floating-point trace onto a nearby legal one, which can then be certified."""

from dataclasses import replace

from flint import fmpq

from instances.arithmetic.numerals import fraction, rounded
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Vector,
    add,
    balls,
    is_finite,
    midpoints,
    norm,
    scale,
    subtract,
    upper,
)
from lemmas.certify.outputs import outputs
from lemmas.certify.replay import precisions, restart_point
from lemmas.certify.report import Snap
from lemmas.certify.trace import Output, Step, Trace
from perseus_verify.method import subproblem_solvers
from perseus_verify.method.arrays import working_digits
from perseus_verify.method.newton import SolverFailure
from perseus_verify.method.subproblem import Center, Subproblem

_BISECTIONS = 12
_LARGEST_SHARE = fmpq(1, 100)  # or any wrong λ would pass as rounding where all λ are tiny


def snapped(trace: Trace, tolerance: fmpq) -> tuple[Trace, Snap]:
    """What has no legal value within the tolerance is left as it is, for the checker to name.

    A move of x is Euclidean. A move of λ is relative once λ exceeds 1.
    """
    problem, digits = trace.problem, precisions(trace)[0][0] * (trace.order + 1) // 3
    steps: list[Step] = []
    epoch: list[Step] = []
    moves: list[fmpq] = []
    x0 = problem.start
    s: Vector = [ZERO] * len(x0)

    def allow(move: fmpq) -> bool:
        if 0 < move <= tolerance:
            moves.append(move)
        return move <= tolerance

    with working_digits(digits):
        for step in trace.steps:
            if step.restart and epoch:
                x0, s, epoch = restart_point(trace, epoch), [ZERO] * len(x0), []
            center = Center(problem, trace.order, problem.X.project(add(x0, s)), digits, False)
            if not all(map(is_finite, center.F_v)):
                break
            sub = Subproblem(center, trace.variant, step.lipschitz or trace.lipschitz)
            x, weight = _legal_point(sub, step.x), step.weight
            x = x if allow(_distance(x, step.x)) else step.x
            if (
                weight is not None
                and sub._move(x).stiffness > 0
                and not sub._move(x).in_window(weight)
            ):
                end = min(sub._window(x), key=lambda end: abs(end - (step.weight or ZERO)))
                move = abs(end - weight)
                if move <= end * max(tolerance, _LARGEST_SHARE) and allow(move / max(ONE, weight)):
                    weight = end
            steps.append(replace(step, x=x, weight=weight))
            epoch.append(replace(steps[-1], x=problem.X.nearby(x)))
            F_x = problem.F.value(balls(epoch[-1].x))
            if weight is None or weight <= 0 or not all(map(is_finite, F_x)):
                break
            s = subtract(s, scale(weight, F_x))
        moved = replace(trace, steps=(*steps, *trace.steps[len(steps) :]))
        if trace.output and (claimed := trace.output.x):
            true = min(outputs(moved)[0], key=lambda x: _distance(x, claimed))
            if allow(_distance(true, claimed)):
                moved = replace(moved, output=Output(trace.output.kind, true))
        return moved, Snap(len(moves), fraction(rounded(max(moves, default=ZERO), 3, "up")))


def _distance(x: Point, y: Point) -> fmpq:
    return upper(norm(subtract(x, y)))


def _legal_point(sub: Subproblem, x: Point) -> Point:
    """x's projection on X, or else the first legal point from there to the exact solution."""
    X = sub._center.problem.X
    start = X.nearby(x)
    if sub.accepts(start):
        return start
    try:
        best = subproblem_solvers.exact(sub)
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
