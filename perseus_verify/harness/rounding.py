"""From a run in float64 to a trace that the checker can certify, or can find a real fault in.

Each x is snapped within the rounding error. λ is left alone, since a moved λ moves every later v,
and that error grows exponentially. Instead the stated constants are loosened by as little as the
run needs, within the same rounding error. The checker then decides as ever, with no tolerance.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Real,
    Vector,
    balls,
    distance_squared,
    is_finite,
    lower,
    midpoints,
    norm,
    precision,
    upper,
)
from instances.problem import Problem
from lemmas.certify.perseus.outputs import outputs
from lemmas.certify.perseus.replay import last_epoch
from lemmas.certify.solution import natural_residual
from lemmas.certify.trace import Output, Step, Trace, average
from lemmas.claims.perseus import LANGUAGE
from lemmas.terms.evaluation import Evaluation, Setting
from perseus_verify.driver.snapping import Centres, distance, legal_point, stiffness
from perseus_verify.subproblem.arrays import working_digits

ROUNDING = fmpq(1, 10**12)  # relative; well above float64's own, to leave room for an inner solver
SOLVED = fmpq(1, 10**6)  # the relative residual at which a float run counts as having arrived
_MARGIN = 100  # a step is at rounding level once it is within this factor of the rounding error
_DIGITS = 60
_STRAY = _MARGIN * SOLVED  # a residual need not fall at every step
_NOISE = fmpq(1, 10**14)  # of a value of F, relative


@dataclass(frozen=True)
class Scale:
    """How large a problem's points and values are. No run has a say in it."""

    problem: Problem
    size: fmpq
    force: fmpq

    @staticmethod
    @precision(128)
    def of(problem: Problem) -> "Scale":
        X, F, ends = problem.X, problem.F, (problem.start, problem.known.solution or problem.start)
        width = X.diameter() if X.bounded else ZERO
        size = max(distance(*ends), *(upper(norm(x)) for x in ends), upper(width))
        slopes = [
            norm(F.taylor(balls(x), 1).jacobian([ZERO] * X.dimension).entries()) for x in ends
        ]
        slope = max(map(upper, filter(is_finite, slopes)), default=ZERO)
        return Scale(problem, size, upper(norm(F.value(problem.start))) + size * slope or ONE)

    def residual(self, x: Vector) -> Real:
        """The natural residual at the point of X beside x, relative to the problem's size."""
        point = self.problem.X.nearby(midpoints(x))
        return natural_residual(self.problem, point, self.size / self.force) / self.size

    def is_solved(self, x: Vector) -> bool:
        return bool(self.residual(x) <= SOLVED)


class Settled(NamedTuple):
    trace: Trace
    is_cut: bool  # whether it ends where the run reached rounding level at a solution
    output_checked: bool
    loosening: fmpq  # relative, of the window or the contract


def settle(trace: Trace) -> Settled:
    with working_digits(_DIGITS):
        run = _Settling(trace)
        is_cut = not all(run.take(step) for step in trace.steps) and run.at_rounding_level
        rest = () if is_cut else trace.steps[len(run.steps) :]
        moved = replace(trace, steps=(*run.steps, *rest), solution=None)
        output = None if is_cut else run.output(moved)
    moved = replace(moved, output=output or Output(trace.output_kind))
    # Powers of ten keep the loosened constants short, and the same from run to run.
    loosening = ZERO if not run.need else fmpq(1, 10**15)
    while loosening < run.need:
        loosening *= 10
    claimed = bool(trace.output and trace.output.x)
    return Settled(_loosened(moved, loosening), is_cut, claimed and not is_cut, loosening)


@precision(128)
def departure(stated: Trace, judged: Settled) -> str | None:
    """How a run loses the solution that it has reached. Its steps there are too short to judge."""
    if not judged.is_cut:
        return None
    scale, first, total = Scale.of(stated.problem), len(judged.trace.steps), ZERO
    for k, step in enumerate(stated.steps):
        if k > first and step.restart:  # it begins at an average, which may be far away
            return None
        # λ magnifies the rounding error of F, and it is huge after a short step.
        allowed = _STRAY + _NOISE * total * scale.force / scale.size
        outside = distance(step.x, stated.problem.X.nearby(step.x)) / scale.size
        if k >= first and not (residual := scale.residual(step.x) + outside) <= allowed:
            return (
                f"The method leaves a solution that it had reached: at step {k + 1} the relative "
                f"residual is {decimal_text(residual, 3)}, where rounding explains "
                f"{decimal_text(allowed, 3)}."
            )
        total += abs(step.weight or ZERO)
    if not (stated.output and (claimed := stated.output.x)):
        return None
    epoch, kind = last_epoch(stated.steps), stated.output.kind
    fitting = [step.x for step in (epoch if kind == "best" else epoch[-1:])]
    if kind == "average" and all(step.weight and step.weight > 0 for step in epoch):
        fitting = [average(epoch)]
    elif kind == "average":
        return None
    if all(distance(x, claimed) > SOLVED * scale.size for x in fitting):
        return f"The run reaches a solution, but its output is not the {kind} point of its steps."
    return None


def _loosened(trace: Trace, share: fmpq) -> Trace:
    if stated := trace.contract:
        descent, step = stated.descent * (1 - share), stated.step * (1 - share)
        return replace(trace, contract=replace(stated, descent=descent, step=step))
    low, high = trace.variant.window
    window = low * (1 - share), high * (1 + share)
    return replace(trace, variant=replace(trace.variant, window=window))


class _Settling:
    def __init__(self, trace: Trace) -> None:
        self._trace, self._scale = trace, Scale.of(trace.problem)
        self._centres = Centres(trace)
        self.steps: list[Step] = []
        self.at_rounding_level, self.need = False, ZERO
        self._begin_epoch()

    def _begin_epoch(self) -> None:
        self._error = ROUNDING * self._scale.size  # how far the run's own v may be from ours
        self._lengths: list[tuple[fmpq, Point]] = []
        self._gains: Real = ZERO
        self._squares: Real = ZERO

    def take(self, step: Step) -> bool:
        """False if no later step can be judged."""
        trace, scale, v = self._trace, self._scale, self._centres.before(step)
        if step.restart:
            self._begin_epoch()
        # An error in x changes F(x), and λ magnifies that.
        self._error += ROUNDING * max(ZERO, step.weight or ZERO) * scale.force
        r = distance(step.x, v)
        if step.weight is None or r <= _MARGIN * self._error:
            points = (step.x, v, *(earlier.x for earlier in self.steps[-1:]))
            self.at_rounding_level = any(map(scale.is_solved, points))
            if self.at_rounding_level:
                return False
        tolerance = min(self._error, r / _MARGIN)
        if distance(x := legal_point(trace, step, v, _DIGITS), step.x) <= tolerance:
            step = replace(step, x=x)
        share = min(4 * trace.order * tolerance / r, fmpq(1, _MARGIN)) if r else ZERO
        step = self._fit_weight(step, v, share)
        self.steps.append(step)
        self._lengths.append((r, step.x))
        if self._centres.take(step) is None:
            return False
        centres = {1: v, 2: self._centres.v}
        columns = {"x": lambda _: step.x, "lam": lambda _: step.weight, "v": centres.__getitem__}
        values = Evaluation(Setting(trace.problem, trace.order, False), {}, columns, 1)
        self._gains += values.at(1)[LANGUAGE["gain"]]
        self._squares += distance_squared(step.x, v)
        if trace.contract and self._squares > 0:
            shortfall = 1 - self._gains / (trace.contract.descent * self._squares)
            self._grant(shortfall, share * r / max(self._lengths)[0])
        return True

    def _fit_weight(self, step: Step, v: Vector, share: fmpq) -> Step:
        trace, factor = self._trace, stiffness(self._trace, step, v)
        if step.weight is None or not factor > 0:
            return step
        size = step.weight * factor
        low, high = (trace.contract.step, None) if trace.contract else trace.variant.window
        for end, excess in ((low, 1 - size / low), (high, high and size / high - 1)):
            if end and excess is not None and not excess <= 0:
                # For p = 1 no r enters λ, so it can move, and the paper's window stays one point.
                if trace.order == 1 and excess <= share:
                    return replace(step, weight=end / lower(factor))
                self._grant(excess, share)
        return step

    def _grant(self, excess: Real, share: fmpq) -> None:
        if is_finite(excess) and upper(excess) <= share:
            self.need = max(self.need, upper(excess))

    def output(self, moved: Trace) -> Output | None:
        """The true output in place of a claimed one beside it."""
        claim = self._trace.output
        if not (claim and claim.x and self.steps):
            return claim
        claimed, error = claim.x, self._error
        if claim.kind == "best":  # rounding may rank nearly equal steps either way
            least = min(r for r, _ in self._lengths)
            if any(r <= least + error and distance(x, claimed) <= error for r, x in self._lengths):
                return None
        true = min(outputs(moved)[0], key=lambda x: distance(x, claimed))
        return Output(claim.kind, true) if distance(true, claimed) <= error else claim
