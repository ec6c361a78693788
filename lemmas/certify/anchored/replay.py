"""Recompute an anchored run from its trace, and hold each step to the rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from instances.arithmetic.numerals import decimal_text
from instances.arithmetic.reals import Vector, subtract
from lemmas.certify.anchored.rounds import Round
from lemmas.certify.anchored.trace import AnchoredTrace, RoundEnd
from lemmas.certify.perseus.move import feasibility
from lemmas.certify.perseus.replay import Prefix, replay
from lemmas.certify.perseus.rules import conditions
from lemmas.certify.trace import Step
from lemmas.certify.verdict import Condition
from lemmas.claims.anchored import MAY_END, MUST_END
from lemmas.claims.perseus import FITS
from lemmas.claims.stated import Frame


@dataclass
class InnerStep:
    """A step of Algorithm 1 on a round's G. `k.number` counts from the start of the whole run."""

    round: Round
    k: Prefix

    @cached_property
    def F_x(self) -> Vector:
        return subtract(self.k.F_x, self.round.G.pull(self.k.values.setting.lift(self.k.x)))

    @cached_property
    def end(self) -> Frame | None:
        """The pair on which this step ends its round, if it does."""
        step = self.k.step
        if not isinstance(step, RoundEnd) or self.k.undefined:
            return None
        return self.round.pair(self.k.x, step.w, self.F_x)

    def is_smooth(self, may_rest: bool) -> bool | None:
        """Whether the Taylor remainder is within L r^p/p!, for the step's own L.

        A round's last step may rest at v, and no precision shows that a remainder is exactly 0.
        """
        within = self.k.decide(FITS)
        return True if within is None and may_rest and not self.k.r_squared > 0 else within

    def conditions(self) -> Iterator[Condition]:
        k = self.k
        if not self.end:
            yield from conditions(self.round.run, k)
            if k.feasible and not k.undefined:
                yield self._goes_on()
            return
        yield feasibility(self.round.problem, k.step.x, k.feasible)
        if k.feasible:
            solved = self.round.last_subproblem(k).decide()
            yield Condition("subproblem", solved, k.subproblem_detail)
            yield self._ends(self.end)

    def _goes_on(self) -> Condition:
        [sides] = self.round.own_pair(self.k, self.F_x).sides(MUST_END)
        passes = sides.decide()
        return Condition(
            "round",
            None if passes is None else not passes,
            lambda: (
                f"round {self.round.number} ends too late; this step's pair passes the test, with "
                f"‖e‖² + 4αε = {decimal_text(sides.small)} ≤ σ²ρ² = {decimal_text(sides.large)}"
            ),
        )

    def _ends(self, pair: Frame) -> Condition:
        [test] = pair.sides(MAY_END)

        def detail() -> str:
            own = self.round.own_pair(self.k, self.F_x).decide(MAY_END)
            cause = "on a w that fails where F(x) − G_v(x) passes" if own else "too early"
            return (
                f"round {self.round.number} ends {cause}; ‖e‖² + 4αε = {decimal_text(test.small)} "
                f"is above σ²ρ² + β²τ_k = {decimal_text(test.large)}"
            )

        return Condition("round", test.decide(), detail)


def replay_round(
    current: Round, steps: Sequence[Step], exact: bool, before: int = 0
) -> Iterator[InnerStep]:
    for k in replay(current.inner(steps), exact):
        k.number += before
        yield InnerStep(current, k)


def replay_rounds(trace: AnchoredTrace, exact: bool) -> Iterator[InnerStep]:
    """It ends early where F is undefined or λ ≤ 0, since nothing after that has a meaning."""
    current, taken = Round.first(trace), 0
    for steps in trace.rounds():
        for step in replay_round(current, steps, exact, taken):
            yield step
        if not (step.end and isinstance(end := step.k.step, RoundEnd)):
            return
        current, taken = current.following(replace(end, x=step.k.x)), step.k.number
