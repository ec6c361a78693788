"""Which of the anchored method's claims are due at each step of a run, and where they apply."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from flint import fmpq

from instances.arithmetic.numerals import decimal_text, short_text
from instances.arithmetic.reals import ONE, at_most, distance_squared
from lemmas.certify.anchored.bounds import Bounds
from lemmas.certify.anchored.replay import InnerStep, replay_rounds
from lemmas.certify.anchored.rounds import Round
from lemmas.certify.anchored.trace import AnchoredTrace
from lemmas.certify.checker import Moment, Theory
from lemmas.certify.perseus.outputs import with_output
from lemmas.certify.perseus.rules import Observed
from lemmas.certify.premises import NO_SOLUTION, Premise, Premises, Visit
from lemmas.certify.report import Report
from lemmas.certify.trace import Step, Trace
from lemmas.certify.variant import why_not_covered
from lemmas.claims.anchored import CLAIMS, ROUNDS, STEPS
from lemmas.claims.stated import Frame
from lemmas.terms.evaluation import Evaluation, Setting

DESCENT, COUNT, RATE, ROUND_RATE, RESTART, RESTART_COUNT = CLAIMS
_OF_RESTARTS, _OF_SUBPROBLEMS = (RESTART, RESTART_COUNT), (COUNT, RATE, RESTART_COUNT)


class _Stretch:
    """The rounds from one anchor point, with the values of both languages along them."""

    def __init__(self, first: Round, setting: Setting, known: dict[str, Any]) -> None:
        self.ends: list[Frame] = []
        self.taken = 0
        constants, steps = first.constants | known, len(first.run.steps)
        ends = self.ends
        columns = {name: lambda k, name=name: ends[k - 1][name] for name in ROUNDS.recorded}
        self._rounds = Evaluation(setting, constants, columns, steps)
        self._steps = Evaluation(setting, constants, {}, steps)

    def frames(self, step: InnerStep) -> tuple[Frame | None, Frame]:
        """The step as the end of a round, if it is one, and as a subproblem."""
        self._steps.forget(self.taken)
        self.taken += 1
        of_rounds = None
        if pair := step.end:
            self._rounds.forget(len(self.ends))
            self._rounds.setting.remember(pair["z"], step.F_x)
            self.ends.append(pair)
            shared = {name: pair[name] for name in ("beta", "slack", "eps", "travel")}
            of_rounds = Frame(ROUNDS, self._rounds, len(self.ends)).give(**shared)
        of_steps = Frame(STEPS, self._steps, self.taken).give(N=fmpq(step.round.number))
        return of_rounds, of_steps.give(z=self.ends[-1]["z"]) if self.ends else of_steps


class AnchoredTheory(Theory):
    always_shown = ("smoothness", "monotonicity")

    def __init__(self, premises: Premises, exact: bool) -> None:
        trace = premises.facts.trace
        assert isinstance(trace, AnchoredTrace)
        self.trace, self._premises, self._exact = trace, premises, exact
        self._uncovered, self._observed = why_not_covered(trace.variant), Observed()
        names = (DESCENT, *_OF_RESTARTS) if trace.restart else (DESCENT, COUNT, RATE, ROUND_RATE)
        self.claims = {name: CLAIMS[name] for name in names}
        # D may be any bound on the diameter. A restart has its radius in that place.
        radius = trace.anchor.radius
        self._D_squared = radius**2 if radius else trace.problem.X.diameter_squared()[1] or ONE

    @cached_property
    def _bounds(self) -> Bounds:
        trace = self.trace
        return Bounds.of(trace.variant, trace.lipschitz_range[1], self._D_squared, trace.anchor)

    def moments(self) -> Iterator[Moment]:
        trace = self.trace
        setting = Setting(trace.problem, trace.order, self._exact)
        known = {"L": trace.lipschitz_range[1], "D^2": self._D_squared, "star": self._premises.star}
        known |= self._bounds.factors
        stretch, last_end = None, None
        for step in replay_rounds(trace, self._exact):
            k = step.k
            if not step.end:
                self._observed.see(k)
            if k.undefined:
                yield Moment(k.number, step.conditions(), k.undefined)
                return
            if stretch is None or step.round.number == k.k == 1:
                stretch = _Stretch(step.round, setting, known)
            visit = Visit(k.x, step.F_x, step.is_smooth(may_rest=bool(step.end)), last_end)
            yield Moment(k.number, step.conditions(), None, visit, self._due(step, stretch))
            last_end = visit._replace(partner=None) if step.end else last_end

    def _due(self, step: InnerStep, stretch: _Stretch) -> Iterator[tuple[str, Frame]]:
        of_rounds, of_steps = stretch.frames(step)
        for name, statement in self.claims.items():
            frame = of_rounds if statement.language is ROUNDS else of_steps
            is_early = (name == RATE and not stretch.ends) or (
                name == RESTART and not step.round.ends_restart
            )
            if frame and not (is_early or self.limit(name, True)):
                yield name, frame

    def own_premise(self, name: str) -> Premise | None:
        """Each later restart's radius follows from the claim about the one before."""
        if name != "radius":
            return None
        problem, star = self.trace.problem, self._premises.solution
        if self._D_squared >= problem.X.diameter_squared()[1]:
            return Premise(name, "proved")
        if not star:
            return Premise(name, "unknown", NO_SOLUTION)
        within = at_most(distance_squared(problem.start, star), self._D_squared)
        if within is None:
            return Premise(name, "unknown", "the enclosures overlap", overlaps=True)
        too_far = f"x* is farther than {short_text(self.trace.anchor.radius or ONE)} from the start"
        return Premise(name, "proved") if within else Premise(name, "refuted", too_far)

    def limit(self, claim: str, was_due: bool) -> str | None:
        if self._uncovered and claim in _OF_SUBPROBLEMS:
            return f"no proof covers the inner variant: {self._uncovered}"
        return None if was_due else f"no {'restart' if claim == RESTART else 'round'} was finished"

    def note(self, claim: str) -> str:
        """A trace chooses its own parameters, and with poor ones a true bound says little."""
        if self._uncovered or claim not in (COUNT, RATE):
            return ""
        bounds = self._bounds
        if claim == COUNT:
            return f"C ≤ {decimal_text(bounds.hard_cost, 3, 'up')}"
        shown = (decimal_text(x, 3, "up") for x in (bounds.rate_constant, bounds.start))
        return "K·L D^(p+1) ≤ {}, T_0 ≤ {}".format(*shown)

    def finish(self, report: Report, bits: int) -> Report:
        """The output is the last z_k, so it is judged as the last iterate of a run of those."""
        trace, ends = self.trace, [Step(end.x, None) for end in self.trace.ends]
        outer = Trace(trace.problem, trace.variant, trace.lipschitz, ends, output=trace.output)
        return with_output(replace(report, observed=self._observed.constants()), outer, bits)
