"""Check a trace: each step's legality, then every claim of `run_claims.TABLE` at every prefix.

Nothing in the trace is trusted. If something stays undecided, the whole check runs again at a
higher precision and with rationals kept exact.
"""

from collections.abc import Callable
from dataclasses import replace

from instances.arithmetic.numerals import fraction, rough_log10
from instances.arithmetic.reals import precision
from instances.progress import phase
from lemmas.certify import epochs
from lemmas.certify.conditions import Legality
from lemmas.certify.gap import gap_radius
from lemmas.certify.hints import hint, require_bounded_or_contract
from lemmas.certify.inequalities import Setting
from lemmas.certify.outputs import judge_output
from lemmas.certify.premises import Facts, Locator, Premise, Premises
from lemmas.certify.replay import Prefix, precisions, replay
from lemmas.certify.report import Report
from lemmas.certify.run_claims import RESTART_LENGTH, TABLE, Context, RunClaim
from lemmas.certify.trace import Trace
from lemmas.certify.variant import contract_constants, held_to, variant_note
from lemmas.certify.verdict import ClaimResult, Tally
from lemmas.claims.constants import Constants

RUN_CLAIMS = tuple(TABLE)


def check_trace(
    trace: Trace,
    constants: Constants | None = None,
    locate: Locator | None = None,
    curves: bool = False,
    advance: Callable[[], None] | None = None,
) -> Report:
    """`constants` replaces those that the trace is held to. `locate` may guess a solution."""
    require_bounded_or_contract(trace)
    facts, radius = Facts(trace, locate), gap_radius(trace)
    for bits, exact in precisions(trace):
        with precision(bits):
            setting = Setting.of(
                trace.problem, trace.order, constants or constants_of(trace), radius
            )
            survey = _Survey(Context(trace, setting, Premises(facts)), curves)
            with phase("checking the steps", len(trace.steps)) as checked:
                for k in replay(trace, exact):
                    survey.see(k)
                    checked(k.number)
                    if advance:
                        advance()
            premises, claims = survey.conclude()
            if survey.is_final(premises, claims):
                break
    legality, output = survey.legality, judge_output(trace, bits)
    illegal = list(legality.illegal)
    if illegal and (advice := hint(trace, legality)):
        illegal[0] = replace(illegal[0], detail=f"{illegal[0].detail}; {advice}")
    return Report(
        tuple(map(fraction, output.x)),
        len(trace.steps),
        legality.legal,
        tuple(illegal),
        tuple(premises),
        claims,
        output.correct,
        output.residue,
        tuple(filter(None, (epochs.schedule_mismatch(trace), output.mismatch))),
        tuple(filter(None, (*legality.open[:1], output.doubt))),
        survey.curves,
        observed=legality.observed(),
        gap_radius=None if radius is None else fraction(radius),
        fingerprint=trace.fingerprint,
    )


def constants_of(trace: Trace) -> Constants:
    if stated := trace.contract:
        return contract_constants(trace.order, stated.descent, stated.step, stated.jacobian_error)
    return held_to(trace.variant)


def standard_note(trace: Trace) -> str:
    """What keeps a verdict on another method from being read as one on the paper."""
    if trace.contract:
        return "held to the contract's constants, not the paper's"
    if trace.is_paper or not trace.variant.is_paper:
        return variant_note(trace.variant)
    return "the extragradient update is not the paper's"


class _Survey:
    """One pass over a trace, at one precision."""

    def __init__(self, run: Context, curves: bool) -> None:
        self.run, self.trace = run, run.trace
        self.legality = Legality(run.trace)
        self.claims = dict(TABLE)
        if epochs.may_have_printed_length(run.trace):
            self.claims["restart-length"] = RESTART_LENGTH
        self.tallies = {name: Tally() for name in self.claims}
        self.curves: dict[str, list[tuple[int, float, float]]] = {}
        self._keep_curves = curves

    def _is_relevant(self, claim: RunClaim) -> bool:
        return claim.restart in (None, self.trace.restart and self.trace.restart.kind)

    def see(self, k: Prefix) -> None:
        self.legality.see(k)
        if k.undefined:
            return
        self.run.premises.see(k)
        for name, claim in self.claims.items():
            if self._is_relevant(claim) and (sides := claim.sides(self.run, k)):
                self.tallies[name].add(k.number, sides)
                if self._keep_curves:
                    point = k.number, rough_log10(sides.small), rough_log10(sides.large)
                    self.curves.setdefault(name, []).append(point)

    def conclude(self) -> tuple[list[Premise], dict[str, ClaimResult]]:
        watched = self.run.premises
        always = watched.smoothness(), watched.monotonicity(), watched.minty()
        used = {premise.name: premise for premise in always if premise}
        results = {}
        for name, claim in self.claims.items():
            relevant = self._is_relevant(claim)
            if relevant:
                premises = self._premises(name)
                used |= {premise.name: premise for premise in premises}
                obstacle = self._obstacle(name, premises)
            else:
                obstacle = f"the run has no {claim.restart} restarts"
            result = self.tallies[name].result(name, obstacle, self._note(name))
            results[name] = replace(result, relevant=relevant, run=self.trace.fingerprint)
        return list(used.values()), results

    def _premises(self, name: str) -> list[Premise]:
        claim, watched = self.claims[name], self.run.premises
        found = [watched.smoothness(), *(premise(watched) for premise in claim.premises)]
        premises = [premise for premise in found if premise]
        if claim.to_accuse and self.tallies[name].violated and not self._obstacle(name, premises):
            premises.append(claim.to_accuse(watched))
        return premises

    def _obstacle(self, name: str, premises: list[Premise]) -> str | None:
        """The first reason, if there is one, why the claim does not apply to this run."""
        legality, steps = self.legality, self.trace.steps
        reasons = (
            *(f"step {step.step} is illegal" for step in legality.illegal[:1]),
            *legality.open[:1],
            None if steps and steps[0].weight else "the trace has no step with a λ",
            *(premise.missing for premise in premises),
            *(limit(self.run) for limit in self.claims[name].scope),
            None if self.tallies[name].count else self._nothing_to_check(),
        )
        return next(filter(None, reasons), None)

    def _nothing_to_check(self) -> str:
        length = self.trace.restart and self.trace.restart.length
        return f"no restart was finished; one takes {length or 'more'} steps"

    def _note(self, name: str) -> str:
        notes = standard_note(self.trace), self.claims[name].note(self.run)
        return "; ".join(filter(None, notes))

    def is_final(self, premises: list[Premise], claims: dict[str, ClaimResult]) -> bool:
        """Whether more precision could change nothing that matters."""
        if self.legality.open:
            return False
        if self.legality.illegal or any(premise.standing == "refuted" for premise in premises):
            return True
        verdicts = [claim.verdict for claim in claims.values()]
        overlap = any(premise.overlaps for premise in premises)
        return "violated" in verdicts or not (overlap or "undecided" in verdicts)
