"""The certified anchored method: rounds of Algorithm 1, each ended by a certified test."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar

from flint import fmpq

from instances.arithmetic.numerals import (
    counted,
    fraction,
    on_grid,
    positive,
    rational,
    rounded,
    short_text,
)
from instances.arithmetic.reals import (
    HALF,
    ONE,
    ZERO,
    Point,
    Vector,
    at_most,
    is_finite,
    lightened,
    log2,
    midpoints,
    norm,
    power,
    precision,
    subtract,
    upper,
)
from instances.errors import MAX_ORDER, InputError, field
from instances.reading.tables import choice
from lemmas.certify.anchored.bounds import (
    DEFAULT_SCALE,
    DEFAULT_SIGMA,
    choose_anchor,
    fewest_rounds,
)
from lemmas.certify.anchored.replay import replay_round
from lemmas.certify.anchored.rounds import Round
from lemmas.certify.anchored.trace import (
    OUTPUT,
    AnchoredTrace,
    RoundEnd,
    read_sigma,
    require_suitable,
)
from lemmas.certify.perseus.move import Move
from lemmas.certify.report import Snap
from lemmas.certify.restart import Restart
from lemmas.certify.solution import is_solution
from lemmas.certify.trace import Output, Step, Trace
from lemmas.certify.variant import VariantLike
from lemmas.claims.anchored import MAY_END, MUST_END
from perseus_verify.algorithm.newton import SolverFailure
from perseus_verify.driver.interface import Request
from perseus_verify.driver.loop import Driver, NeedsPrecision
from perseus_verify.driver.snapping import snapped
from perseus_verify.methods.perseus import CertifiedSteps, Method, modulus
from perseus_verify.subproblem import newton
from perseus_verify.subproblem.arrays import working_digits
from perseus_verify.subproblem.exact import Center, ExactSubproblem


@dataclass(frozen=True, kw_only=True)
class Anchored(Method):
    """The anchored method. The fields that it shares with `Method` describe its inner loop.

    scale  η, which sets the first weight Λ_1 = η p!/(L D^(p−1))
    sigma  σ in (0, 1), the relative error at which a round ends
    """

    name: ClassVar[str] = "anchored"
    orders: ClassVar[range] = range(2, MAX_ORDER + 1)

    variant: VariantLike = "tuned"
    scale: object = DEFAULT_SCALE
    sigma: object = DEFAULT_SIGMA

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, read in (("scale", positive), ("sigma", read_sigma)):
            with field(name):
                object.__setattr__(self, name, fraction(read(getattr(self, name))))
        if self.update != "dual":
            raise InputError("update: the anchored method's inner loop has only the dual update")

    def begin(self, request: Request) -> Driver:
        problem, order = request.problem, request.order
        require_suitable(problem, order)
        plain = self.blank(request)
        if plain.output and plain.output.kind != OUTPUT:
            raise InputError(f"output: the anchored method has only {OUTPUT}, its latest round's z")
        L, parameters = plain.lipschitz, (rational(self.scale), rational(self.sigma))
        restart, radius, D_squared = None, None, problem.X.diameter_squared()[1]
        if request.restart is not None:
            restart, radius = _restart(request)
        anchor = choose_anchor(order, L, radius**2 if radius else D_squared, *parameters)
        anchor = replace(anchor, radius=radius)
        return Rounds(AnchoredTrace(problem, plain.variant, L, (), restart, anchor=anchor), self)

    @staticmethod
    def snapped(trace: Any, tolerance: fmpq) -> tuple[Trace, Snap]:
        return _snapped(trace, tolerance)

    @staticmethod
    def settings(trace: Any) -> tuple[dict[str, object], list[str]]:
        keys = {"anchor": trace.anchor.describe(), "rounds": len(trace.ends)}
        restart = trace.restart
        shrinks = restart and f"each multiplies R by {short_text(restart.shrink)}"
        return Method.settings(trace)[0] | keys, [
            f"anchored method: {trace.anchor}; {counted(len(trace.ends), 'round')} finished",
            f"inner variant: {trace.variant}",
            *([f"restarts: μ = {short_text(restart.mu)}; {shrinks}"] if restart else []),
        ]


@precision(64)
def _restart(request: Request) -> tuple[Restart, fmpq]:
    """The restart's settings, and the first bound on ‖x_0 − x*‖."""
    with field("restart"):
        if choice(request.restart, ("uniform", "local")) != "uniform":
            raise InputError("the anchored method has only uniform")
    if request.restart_length != "proof":
        raise InputError("restart_length: the anchored method's restart ends by a rule of its own")
    if (mu := modulus(request, request.order)) is None:
        raise InputError("mu: the restart needs μ, and none is known or could be proved; give it")
    shrink = rounded(power(HALF, fmpq(1, request.order + 1)), 4, "up")
    radius = rounded(request.problem.X.diameter() or ONE, 6, "up")
    return Restart("uniform", mu, shrink=shrink), radius


class Rounds(CertifiedSteps):
    def __init__(self, blank: AnchoredTrace, method: Anchored) -> None:
        super().__init__(blank, method)
        with working_digits(self.digits):
            if is_solution(self.problem, self.problem.start):
                self.solved = "the start is a solution"
            self._begin(Round.first(blank))
            if blank.restart:
                self.restart_steps = fewest_rounds(blank)

    def _begin(self, current: Round) -> None:
        self._round = current
        done = (self.restarts, "restart") if self.blank.restart else (current.number - 1, "round")
        self.achieved = f" and finished {counted(*done)}"
        self.parts.begin(current.problem, current.guess)

    def attempt(self, risen: bool) -> Step:
        parts = self.parts
        try:
            step = parts.attempt(len(self.steps) + 1, self.digits, risen)
        except NeedsPrecision as need:
            if need.suspected:
                raise
            return self._end_within_slack()
        if not (move := parts.move):
            return self._end_within_slack()
        pull = self._round.G.pull(move.x if parts.exact else lightened(move.x))
        if end := self._end(move, F_x := subtract(parts.F_x, pull)):
            parts.relax()
            return end
        if self._round.own_pair(move, F_x).decide(MUST_END) is not False:
            raise NeedsPrecision
        parts.keep(step)
        return step

    def _end_within_slack(self) -> Step:
        """v is on G's solution, or so near it that no x has Algorithm 1's own certificate."""
        v = self.problem.X.project(self.parts.dual_point())
        center = Center(self._round.problem, self.blank.order, v, self.digits, self.parts.exact)
        move = self._nearly_exact_move(center)
        while self.method.is_adaptive and self._needs_larger_L(move.x):
            self.parts.L *= 2
            self.parts.discarded += 1
            move = self._nearly_exact_move(center)
        if end := self._end(move, self.problem.F.value(center.lift(move.x))):
            return end
        raise NeedsPrecision

    def _nearly_exact_move(self, center: Center) -> Move:
        sub = ExactSubproblem(center, self.blank.variant, self.L)
        try:
            return sub.move(newton.solution(sub))
        except SolverFailure:
            return sub.move(sub.rounded(center.v))

    def _needs_larger_L(self, x: Point) -> bool:
        """Whether the Taylor remainder on the way to x may exceed L r^p/p!."""
        order, steps = self.blank.order, [*self.parts.epoch, self.parts.marked(Step(x, None))]
        # r may be one rounding error. With fewer digits, r^p would drown, and L rise for nothing.
        with working_digits(2 * order * self.digits):
            *_, last = replay_round(self._round, steps, exact=False)
            return not (last.k.undefined or last.is_smooth(may_rest=True))

    def _end(self, move: Move, F_x: Vector) -> Step | None:
        """End the round, if the step's pair with w rounded is certified to pass the test."""
        current, w = self._round, subtract(F_x, move["model"])
        if not all(map(is_finite, w)):
            return None
        end = RoundEnd(move.x, None, w=self._rounded(w))
        passes = current.pair(end.x, end.w, F_x).decide(MAY_END)
        if not (passes and current.last_subproblem(move).decide()):
            return None
        if at_most(self.problem.X.residue(F_x, end.x), ZERO):
            self.solved = f"round {current.number} is on a solution"
        self.restarts += current.ends_restart
        self._begin(current.following(end))
        return self.parts.marked(end)

    def _rounded(self, w: Vector) -> Point:
        """An error in w counts times α, against the distance that is left to go."""
        size = self._round.anchor.radius or self.problem.X.diameter()
        unit = log2(size) - log2(self._round.alpha)
        return on_grid(w, self.digits - unit * 3 // 10)

    def in_output(self, step: Step) -> Step | None:
        return Step(step.x, ONE, restart=True) if isinstance(step, RoundEnd) else None

    def output(self) -> tuple[Trace, Point]:
        ends = (step.x for step in reversed(self.steps) if isinstance(step, RoundEnd))
        z = next(ends, self.problem.start)
        return replace(self.trace(), output=Output(OUTPUT, z)), z


def _snapped(trace: AnchoredTrace, tolerance: fmpq) -> tuple[AnchoredTrace, Snap]:
    """One round at a time. The w are free choices, so they never move."""
    X, current = trace.problem.X, Round.first(trace)
    steps: list[Step] = []
    snaps: list[Snap] = []

    def within_tolerance(x: Point, target: Point) -> Point:
        if not 0 < (move := upper(norm(subtract(x, target)))) <= tolerance:
            return x
        snaps.append(Snap(1, fraction(rounded(move, 3, "up"))))
        return target

    with precision(4 * trace.precisions()[0][0]):
        for given in trace.rounds():
            end = given[-1] if isinstance(given[-1], RoundEnd) else None
            if inner := given[:-1] if end else given:
                start = X.nearby(midpoints(X.project(current.guess)))
                alone = replace(current.inner(inner), problem=replace(current.problem, start=start))
                moved, snap = snapped(alone, tolerance)
                steps += moved.steps
                snaps.append(snap)
            if end:
                # The slack absorbs the rest of a last step's rounding.
                steps.append(end := replace(end, x=within_tolerance(end.x, X.nearby(end.x))))
                current = current.following(replace(end, x=X.nearby(end.x)))
        result = replace(trace, steps=tuple(steps))
        if trace.output and trace.output.x:
            output = Output(OUTPUT, within_tolerance(trace.output.x, result.last_z))
            result = replace(result, output=output)
    largest = max((snap.largest_move for snap in snaps), default=Fraction(0))
    return result, Snap(sum(snap.moved for snap in snaps), largest)
