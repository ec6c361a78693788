"""Recompute an anchored run from its trace, and say what makes each step legal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import factorial

from flint import fmpq

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import Vector, lightened, subtract
from lemmas.certify.anchored.rounds import Pair, Round
from lemmas.certify.anchored.trace import AnchoredTrace, RoundEnd
from lemmas.certify.conditions import Condition, Legality
from lemmas.certify.inequalities import taylor_remainder
from lemmas.certify.legality import feasibility_detail
from lemmas.certify.replay import Prefix, replay
from lemmas.certify.trace import Step


@dataclass
class InnerStep:
    """A step of Algorithm 1 on a round's G. `k.number` counts from the start of the whole run."""

    round: Round
    k: Prefix
    exact: bool

    @cached_property
    def F_x(self) -> Vector:
        x = self.k.move.x
        return subtract(self.k.F_x, self.round.G.pull(x if self.exact else lightened(x)))

    @cached_property
    def end(self) -> Pair | None:
        """The pair on which this step ends its round, if it does."""
        step = self.k.step
        if not isinstance(step, RoundEnd) or self.k.undefined:
            return None
        return self.round.pair(self.k.move.x, step.w, self.F_x)

    def is_smooth(self, may_rest: bool) -> bool | None:
        """Whether the Taylor remainder is within L r^p/p!, for the step's own L.

        A round's last step may rest at v, and no precision shows that a remainder is exactly 0.
        """
        within = taylor_remainder(self.k, fmpq(1, factorial(self.round.run.order))).decided
        return True if within is None and may_rest and not self.k.move.r_squared > 0 else within

    def judge(self, legality: Legality) -> None:
        k = self.k
        if self.end:
            legality.judge(k.number, self._ends_round(self.end))
            return
        legality.see(k)
        if k.feasible and not k.undefined:
            legality.judge(k.number, [self._goes_on()])

    def _goes_on(self) -> Condition:
        sides = self.round.must_end(self.round.own_pair(self.k.move, self.F_x))
        passes = sides.decide()
        return Condition(
            "round",
            None if passes is None else not passes,
            lambda: (
                f"round {self.round.number} ends too late; this step's pair passes the test, with "
                f"‖e‖² + 4αε = {decimal_text(sides.small)} ≤ σ²ρ² = {decimal_text(sides.large)}"
            ),
        )

    def _ends_round(self, pair: Pair) -> Iterator[Condition]:
        k, number = self.k, self.round.number
        yield Condition("feasible", k.feasible, lambda: feasibility_detail(k.move.X, k.step.x))
        if not k.feasible:
            return
        solved = self.round.last_subproblem(k.move).decide()
        yield Condition("subproblem", solved, k.move.subproblem_detail)
        test = self.round.may_end(pair)

        def detail() -> str:
            own = self.round.may_end(self.round.own_pair(k.move, self.F_x))
            cause = "on a w that fails where F(x) − G_v(x) passes" if own.decide() else "too early"
            return (
                f"round {number} ends {cause}; ‖e‖² + 4αε = {decimal_text(test.small)} is above "
                f"σ²ρ² + β²τ_k = {decimal_text(test.large)}"
            )

        yield Condition("round", test.decide(), detail)


def replay_round(
    current: Round, steps: Sequence[Step], exact: bool, before: int = 0
) -> Iterator[InnerStep]:
    for k in replay(current.inner(steps), exact):
        yield InnerStep(current, replace(k, number=before + k.number), exact)


def replay_rounds(trace: AnchoredTrace, exact: bool) -> Iterator[InnerStep]:
    """It ends early where F is undefined or λ ≤ 0, since nothing after that has a meaning."""
    current, taken = Round.first(trace), 0
    for steps in trace.rounds():
        for step in replay_round(current, steps, exact, taken):
            yield step
        if not (step.end and isinstance(end := step.k.step, RoundEnd)):
            return
        current, taken = current.following(replace(end, x=step.end.z)), step.k.number
