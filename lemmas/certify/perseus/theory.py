"""Which of the claims about Perseus are due at each step of a run, and where they apply."""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from functools import partial
from math import factorial
from typing import Any

from instances.arithmetic.numerals import fraction, short_text
from instances.arithmetic.reals import Real, minimum
from lemmas.certify.checker import Moment, Theory, check_with
from lemmas.certify.perseus import epochs
from lemmas.certify.perseus.hints import hint, require_bounded_or_contract
from lemmas.certify.perseus.outputs import with_output
from lemmas.certify.perseus.replay import Prefix, replay
from lemmas.certify.perseus.rules import Observed, conditions
from lemmas.certify.premises import Locator, Premise, Premises, Visit, Watch
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace
from lemmas.certify.variant import contract_constants, held_to, variant_note
from lemmas.claims.constants import Constants, evaluate
from lemmas.claims.perseus import CLAIMS, FITS, LOSES_NOTHING, RESTART_LENGTH
from lemmas.claims.stated import Frame
from lemmas.terms.sides import Sides

RUN_CLAIMS = tuple(CLAIMS)
# The kind of restart that a claim is about.
RESTARTS = {
    **dict.fromkeys(("restart-contraction", "minty-restart", "restart-length"), "uniform"),
    **dict.fromkeys(("local-rate", "minty-local"), "local"),
}
_ONE_STEP = "one-step gain"


def check_trace(
    trace: Trace,
    constants: Constants | None = None,
    locate: Locator | None = None,
    curves: bool = False,
) -> Report:
    """`constants` replaces those that the trace is held to."""
    return check_with(partial(Perseus, constants=constants), trace, locate, curves)


def constants_of(trace: Trace) -> Constants:
    if stated := trace.contract:
        return contract_constants(trace.order, stated.descent, stated.step, stated.jacobian_error)
    return held_to(trace.variant)


def factors(constants: Constants) -> dict[str, Any]:
    """The constants, under the names that the formulas use."""
    return {f"K_{part.name}": evaluate(getattr(constants, part.name)) for part in fields(constants)}


def standard_note(trace: Trace) -> str:
    """What keeps a verdict on another method from being read as one on the paper."""
    if trace.contract:
        return "held to the contract's constants, not the paper's"
    if trace.is_paper or not trace.variant.is_paper:
        return variant_note(trace.variant)
    return "the extragradient update is not the paper's"


class Perseus(Theory):
    def __init__(self, premises: Premises, exact: bool, constants: Constants | None = None) -> None:
        self.trace = trace = premises.facts.trace
        require_bounded_or_contract(trace)
        self._premises, self._exact = premises, exact
        self._constants = constants or constants_of(trace)
        self._factors = factors(self._constants)
        self._observed, self._one_step = Observed(), Watch()
        printed = (
            {"restart-length": RESTART_LENGTH} if epochs.may_have_printed_length(trace) else {}
        )
        self.claims = CLAIMS | printed
        self.always_shown = ("smoothness",) * (not trace.contract) + ("monotonicity", "Minty")

    def moments(self) -> Iterator[Moment]:
        trace, premises = self.trace, self._premises
        known = self._factors | {"star": premises.star, "mu": premises.mu}
        self._relevant = [name for name in self.claims if not self.irrelevant(name)]
        shortest: Real | None = None  # the least r² since the last restart
        for k in replay(trace, self._exact, known, bool(premises.facts.monotone)):
            self._observed.see(k)
            if trace.contract and trace.problem.X.bounded and k.counts:
                shortest = k.r_squared if shortest is None or k.k == 1 else shortest
                if not k.r_squared > shortest:
                    self._one_step.see(k.number, k.decide(LOSES_NOTHING))
                shortest = minimum(shortest, k.r_squared)
            fits = None if trace.contract or k.undefined else k.decide(FITS)
            visit = Visit(k.x, k.F_x, fits)
            yield Moment(k.number, conditions(trace, k), k.undefined, visit, self._due(k))

    def _due(self, k: Prefix) -> Iterator[tuple[str, Frame]]:
        frame: Frame | None
        for name in self._relevant:
            if name == "taylor-remainder":
                frame = None if self.trace.contract else k
            elif not k.counts or (name == "gap-rate" and not self._premises.facts.monotone):
                frame = None
            elif RESTARTS.get(name) == "uniform":
                frame = self._end_of_restart(k)
            else:
                frame = k if name not in RESTARTS or k.k == 1 else None
            if frame:
                yield name, frame

    def _end_of_restart(self, k: Prefix) -> Frame | None:
        steps, restart = self.trace.steps, self.trace.restart
        if k.number == len(steps) and k.solved:
            # Step 1 cuts a restart short on a solution, which is then its output.
            return k.supposing(mean=k.x)
        follows = k.number < len(steps) and steps[k.number].restart
        return k if follows or (restart and restart.length == k.k) else None

    def sides(self, claim: str, frame: Frame) -> list[Sides]:
        found = super().sides(claim, frame)
        # A proved L settles the remainder where its two sides are equal and irrational.
        if (
            claim == "taylor-remainder"
            and found[0].decide() is None
            and self._premises.facts.smooth
        ):
            is_taylors = self._factors["K_remainder"] * factorial(self.trace.order) == 1
            return [found[0]._replace(decided=is_taylors or None)]
        return found

    def needs(self, claim: str) -> Iterable[str]:
        """A contract is held on the true F, so it stands in place of smoothness."""
        names = list(super().needs(claim))
        if not self.trace.contract:
            return names
        needs_gain = claim == "residue-rate" and self.trace.problem.X.bounded
        return [name for name in names if name != "smoothness"] + [_ONE_STEP] * needs_gain

    def own_premise(self, name: str) -> Premise | None:
        failure = "the shortest step so far has ½‖u − v‖² < λ⟨F(x), x − u⟩ for some u in X"
        return self._one_step.premise(name, None, False, failure) if name == _ONE_STEP else None

    def irrelevant(self, claim: str) -> str | None:
        kind, restart = RESTARTS.get(claim), self.trace.restart
        fits = kind in (None, restart and restart.kind)
        return None if fits else f"the run has no {kind} restarts"

    def limit(self, claim: str, was_due: bool) -> str | None:
        trace = self.trace
        if not (trace.steps and trace.steps[0].weight):
            return "the trace has no step with a λ"
        if claim == "taylor-remainder" and trace.contract:
            return "a contract has no Taylor model"
        if not (trace.restart and claim in RESTARTS):
            return None
        doubt = None
        if claim == "restart-length":
            doubt = epochs.printed_length_in_doubt(trace)
        elif RESTARTS[claim] == "uniform":
            doubt = epochs.shorter_than_proved(trace, self._constants)
        unfinished = f"no restart was finished; one takes {trace.restart.length or 'more'} steps"
        return doubt or (None if was_due else unfinished)

    def note(self, claim: str) -> str:
        notes, radius = [standard_note(self.trace)], self.trace.gap_radius
        if claim == "gap-rate" and radius:
            notes.append(f"over the points within {short_text(radius)} of x_0")
        if claim == "restart-length":
            notes.append("with the T_inner that Algorithm 2 prints")
        return "; ".join(filter(None, notes))

    def finish(self, report: Report, bits: int) -> Report:
        trace, observed = self.trace, self._observed.constants()
        illegal = list(report.illegal_steps)
        if illegal and (advice := hint(trace, observed)):
            illegal[0] = replace(illegal[0], detail=f"{illegal[0].detail}; {advice}")
        report = replace(
            report,
            illegal_steps=tuple(illegal),
            mismatches=tuple(filter(None, [epochs.schedule_mismatch(trace)])),
            observed=observed,
            gap_radius=None if trace.gap_radius is None else fraction(trace.gap_radius),
        )
        return with_output(report, trace, bits)
