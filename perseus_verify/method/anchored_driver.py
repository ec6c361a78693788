"""The certified anchored method: rounds of `algorithm.step`, each ended by a certified test."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from instances.arithmetic.numerals import counted, fraction, on_grid, positive, rational
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    Vector,
    add,
    at_most,
    is_finite,
    lightened,
    log2,
    scale,
    subtract,
    tame,
)
from instances.errors import InputError, field
from lemmas.certify.anchored.bounds import DEFAULT_SCALE, DEFAULT_SIGMA, choose_anchor
from lemmas.certify.anchored.replay import replay_round
from lemmas.certify.anchored.rounds import Round
from lemmas.certify.anchored.trace import (
    OUTPUT,
    AnchoredTrace,
    RoundEnd,
    read_sigma,
    require_suitable,
)
from lemmas.certify.legality import Move
from lemmas.certify.solution import is_solution
from lemmas.certify.trace import Output, Step, Trace
from lemmas.certify.variant import VariantLike
from perseus_verify.method import algorithm, subproblem_solvers
from perseus_verify.method.adaptive import AdaptiveLipschitz, FixedLipschitz
from perseus_verify.method.arrays import exact_array, working_digits
from perseus_verify.method.certified_parts import CertifiedParts
from perseus_verify.method.exact_subproblem import Center, ExactSubproblem
from perseus_verify.method.parts import Method, Run, Status
from perseus_verify.method.plain_subproblem import SolverFailure
from perseus_verify.method.precision_policy import NeedsPrecision, PrecisionPolicy, Stop


@dataclass(frozen=True, kw_only=True)
class Anchored(Method):
    """The anchored method. The fields that it shares with `Method` describe its inner loop.

    scale  η, which sets the first weight Λ_1 = η p!/(L D^(p−1))
    sigma  σ in (0, 1), the relative error at which a round ends
    """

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


class AnchoredDriver:
    """Iterate over it to solve subproblems, and call `result` at any time.

    `plain` has the problem, the inner variant and L.
    """

    def __init__(self, plain: Trace, method: Anchored) -> None:
        problem, L = plain.problem, plain.lipschitz
        require_suitable(problem, plain.order)
        if plain.output and plain.output.kind != OUTPUT:
            raise InputError(f"output: the anchored method has only {OUTPUT}, its latest round's z")
        if plain.restart and plain.restart.kind != "residue":
            raise InputError("restart: the anchored method has no restarts")
        parameters = rational(method.scale), rational(method.sigma)
        anchor = choose_anchor(plain.order, L, problem.X.diameter_squared()[1], *parameters)
        self.blank = AnchoredTrace(problem, plain.variant, L, (), anchor=anchor)
        self.method, self.problem = method, problem
        self.steps: list[Step] = []
        self._policy = PrecisionPolicy(method)
        self._lipschitz = (AdaptiveLipschitz if method.is_adaptive else FixedLipschitz)(L)
        self._stop: Stop | None = None
        with working_digits(self.digits):
            self._solved = bool(is_solution(problem, problem.start))
            self._begin(Round.first(self.blank))

    @property
    def digits(self) -> int:
        return self._policy.digits

    @property
    def solves(self) -> int:
        """The subproblems so far, with those that were solved again for a larger L."""
        return len(self.steps) + self._lipschitz.extra_solves

    def __iter__(self) -> Iterator[Step]:
        while not (self._stop or self._solved):
            try:
                step = self._policy.certified(self._attempt)
            except Stop as stop:
                self._stop = stop
                return
            self.steps.append(step)
            yield step

    def _begin(self, current: Round) -> None:
        self._round, self._taken = current, list[Step]()
        self._recompute_state()

    def _recompute_state(self) -> None:
        X, u = self.problem.X, self._round.u
        self._origin: Vector = u if X.contains(u) else X.project(u)
        self._s: Vector = [ZERO] * len(u)
        for step in self._taken:
            self._s = subtract(self._s, scale(step.weight or ZERO, self._round.G.value(step.x)))

    def _attempt(self, risen: bool) -> Step:
        """One subproblem. The state moves on only once the step has its certificate."""
        if risen:
            self._recompute_state()
        exact, number = risen or self.blank.variant.inexactness == 0, len(self.steps) + 1
        parts = CertifiedParts(
            self._round.inner(), self.method, self._lipschitz, number, self.digits, exact, ONE
        )
        origin = exact_array(self._origin)
        last = algorithm.Iterate(origin, origin, None, exact_array(self._s))
        try:
            taken = algorithm.step(parts, origin, last)
        except NeedsPrecision as need:
            if need.suspected:
                raise
            return self._end_within_slack(exact)
        if not (taken and parts.choice):
            return self._end_within_slack(exact)
        move = parts.choice.move
        F_x = subtract(parts.F_x, self._round.G.pull(move.x if exact else lightened(move.x)))
        step: Step | None = self._end(move, F_x)
        if not step:
            if self._round.must_end(self._round.own_pair(move, F_x)).decide() is not False:
                raise NeedsPrecision
            step = self._marked(Step(move.x, taken.weight))
            self._taken.append(step)
            self._s = [tame(s_i) for s_i in taken.s]
        self._lipschitz.relax()
        return step

    def _end_within_slack(self, exact: bool) -> Step:
        """v is on G's solution, or so near it that no x has Algorithm 1's own certificate."""
        v = self.problem.X.project(add(self._origin, self._s))
        center = Center(self._round.problem, self.blank.order, v, self.digits, exact)
        move = self._nearly_exact_move(center)
        while self.method.is_adaptive and self._needs_larger_L(move.x):
            self._lipschitz.L *= 2
            self._lipschitz.extra_solves += 1
            move = self._nearly_exact_move(center)
        if end := self._end(move, self.problem.F.value(center.lift(move.x))):
            return end
        raise NeedsPrecision

    def _nearly_exact_move(self, center: Center) -> Move:
        sub = ExactSubproblem(center, self.blank.variant, self._lipschitz.L)
        try:
            return sub.move(subproblem_solvers.exact(sub))
        except SolverFailure:
            return sub.move(sub.rounded(center.v))

    def _needs_larger_L(self, x: Point) -> bool:
        """Whether the Taylor remainder on the way to x may exceed L r^p/p!."""
        order, steps = self.blank.order, [*self._taken, self._marked(Step(x, None))]
        # r may be one rounding error. With fewer digits, r^p would drown, and L rise for nothing.
        with working_digits(2 * order * self.digits):
            *_, last = replay_round(self._round, steps, exact=False)
            return not (last.k.undefined or last.is_smooth(may_rest=True))

    def _end(self, move: Move, F_x: Vector) -> Step | None:
        """End the round, if the step's pair with w rounded is certified to pass the test."""
        current, w = self._round, subtract(F_x, move.model)
        if not all(map(is_finite, w)):
            return None
        end = RoundEnd(move.x, None, w=self._rounded(w))
        passes = current.may_end(current.pair(end.x, end.w, F_x)).decide()
        if not (passes and current.last_subproblem(move).decide()):
            return None
        self._solved = bool(at_most(self.problem.X.residue(F_x, end.x), ZERO))
        self._begin(current.following(end))
        return self._marked(end)

    def _rounded(self, w: Vector) -> Point:
        """An error in w counts times α, against distances in X."""
        unit = log2(self.problem.X.diameter_squared()[1]) // 2 - log2(self._round.alpha)
        return on_grid(w, self.digits - unit * 3 // 10)

    def _marked(self, step: Step) -> Step:
        return replace(step, lipschitz=self._lipschitz.L) if self.method.is_adaptive else step

    def trace(self) -> AnchoredTrace:
        return replace(self.blank, steps=tuple(self.steps))

    def result(self, interrupted: bool = False) -> Run:
        trace, (status, message) = self.trace(), self._ending()
        if interrupted:
            status, message = "interrupted", f"interrupted after {counted(len(self.steps), 'step')}"
        refused = self._stop.rejected if self._stop else None
        rejected = refused and self._marked(refused)
        z = trace.last_z
        return Run(status, message, replace(trace, output=Output(OUTPUT, z)), z, rejected)

    def _ending(self) -> tuple[Status, str]:
        count, rounds = len(self.steps), self._round.number - 1
        if self._stop:
            return self._stop.status, self._policy.explain(
                self._stop, count + 1, self.blank.variant
            )
        if self._solved:
            return (
                "solved",
                f"round {rounds} is on a solution" if rounds else "the start is a solution",
            )
        return (
            "finished",
            f"it took {counted(count, 'step')} and finished {counted(rounds, 'round')}",
        )
