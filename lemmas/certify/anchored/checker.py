"""Check an anchored trace: each step's legality, then the three claims at every prefix."""

from dataclasses import replace

from instances.arithmetic.numerals import decimal_text, fraction, rough_log10
from instances.arithmetic.reals import NAN, ZERO, Real, at_most, dot, precision, subtract
from instances.bounds.opposed import has_opposed_pair
from instances.progress import phase
from lemmas.certify.anchored.bounds import Bounds, Descent
from lemmas.certify.anchored.replay import InnerStep, replay_rounds
from lemmas.certify.anchored.trace import AnchoredTrace
from lemmas.certify.conditions import Legality
from lemmas.certify.outputs import judge_output
from lemmas.certify.premises import Facts, Premise, Premises, Standing
from lemmas.certify.replay import precisions
from lemmas.certify.report import Report
from lemmas.certify.trace import Step, Trace
from lemmas.certify.variant import why_not_covered
from lemmas.certify.verdict import ClaimResult, Sides, Tally

CLAIMS = DESCENT, COUNT, RATE = "anchored-descent", "anchored-count", "anchored-rate"


def check_anchored(trace: AnchoredTrace, curves: bool = False) -> Report:
    facts = Facts(trace, None)
    for bits, exact in precisions(trace):
        with precision(bits), phase("checking the steps", len(trace.steps)) as checked:
            survey = _Survey(trace, Premises(facts), curves)
            for step in replay_rounds(trace, exact):
                survey.see(step)
                checked(step.k.number)
            premises, claims = survey.conclude()
        if survey.is_final(premises, claims):
            break
    # The output is the last of the z_k, so it is judged as the last iterate of a run of those.
    ends = [Step(end.x, None) for end in trace.ends]
    outer = Trace(trace.problem, trace.variant, trace.lipschitz, ends, output=trace.output)
    legality, output = survey.legality, judge_output(outer, bits)
    return Report(
        tuple(map(fraction, output.x)),
        len(trace.steps),
        legality.legal,
        tuple(legality.illegal),
        tuple(premises),
        claims,
        output.correct,
        output.residue,
        tuple(filter(None, [output.mismatch])),
        tuple(legality.open[:1]),
        survey.curves,
        observed=legality.observed(),
        fingerprint=trace.fingerprint,
    )


class _Survey:
    """One pass over a trace, at one precision."""

    def __init__(self, trace: AnchoredTrace, premises: Premises, curves: bool) -> None:
        self.trace, self.premises, self.legality = trace, premises, Legality(trace)
        self.tallies = {name: Tally() for name in CLAIMS}
        self.curves: dict[str, list[tuple[int, float, float]]] = {}
        self._keep_curves = curves
        self._uncovered = why_not_covered(trace.variant)
        self._bounds = None
        if not self._uncovered:
            L, D_squared = trace.lipschitz_range[1], trace.problem.X.diameter_squared()[1]
            self._bounds = Bounds.of(trace.variant, L, D_squared, trace.anchor)
        self._proved_monotone = premises.facts.monotone in ("proved", "by construction")
        self._descent, self._rounds = Descent(), 0
        self._last_end: InnerStep | None = None
        self._residue: Real = NAN

    def see(self, step: InnerStep) -> None:
        step.judge(self.legality)
        if step.k.undefined:
            return
        self._see_premises(step)
        T = step.k.number
        if pair := step.end:
            self._rounds, self._last_end = step.round.number, step
            self._residue = self.trace.problem.X.residue(step.F_x, pair.z)
            self._add(DESCENT, T, self._descent.after(step.round, pair))
        if self._bounds:
            self._add(COUNT, T, self._bounds.count(T, step.round.number))
            if self._rounds:
                self._add(RATE, T, self._bounds.rate(self._residue, T, self._rounds))

    def _add(self, claim: str, number: int, sides: Sides) -> None:
        self.tallies[claim].add(number, sides)
        if self._keep_curves:
            point = number, rough_log10(sides.small), rough_log10(sides.large)
            self.curves.setdefault(claim, []).append(point)

    def _see_premises(self, step: InnerStep) -> None:
        k, before = step.k, self._last_end
        self.premises.remainder.see(k.number, step.is_smooth(may_rest=bool(step.end)))
        if before and not self._proved_monotone:
            rise = dot(subtract(step.F_x, before.F_x), subtract(k.move.x, before.k.move.x))
            self.premises.pairs.see(k.number, at_most(ZERO, rise))

    def _monotonicity(self) -> Premise:
        premise, problem = self.premises.monotonicity(), self.trace.problem
        in_doubt = premise.standing in ("assumed", "unknown")
        if in_doubt and has_opposed_pair(problem, (problem.start, self.trace.last_z)):
            standing: Standing = "refuted" if premise.standing == "assumed" else "fails"
            return Premise(premise.name, standing, "two points of X have ⟨F(x) − F(y), x − y⟩ < 0")
        return premise

    def conclude(self) -> tuple[list[Premise], dict[str, ClaimResult]]:
        smooth, monotone, legality = self.premises.smoothness(), self._monotonicity(), self.legality
        assert smooth is not None
        uncovered = self._uncovered and f"no proof covers the inner variant: {self._uncovered}"
        results = {}
        for name, tally in self.tallies.items():
            reasons = (
                *(f"step {step.step} is illegal" for step in legality.illegal[:1]),
                *legality.open[:1],
                monotone.missing,
                *(() if name == DESCENT else (smooth.missing, uncovered)),
                None if tally.count else "no round was finished",
            )
            result = tally.result(name, next(filter(None, reasons), None), self._constants(name))
            results[name] = replace(result, run=self.trace.fingerprint)
        return [smooth, monotone], results

    def _constants(self, claim: str) -> str:
        """A trace chooses its own parameters, and with poor ones a true bound says little."""
        if not self._bounds or claim == DESCENT:
            return ""
        if claim == COUNT:
            return f"C ≤ {decimal_text(self._bounds.hard_cost, 3, 'up')}"
        shown = (decimal_text(x, 3, "up") for x in (self._bounds.rate_constant, self._bounds.start))
        return "K·L D^(p+1) ≤ {}, T_0 ≤ {}".format(*shown)

    def is_final(self, premises: list[Premise], claims: dict[str, ClaimResult]) -> bool:
        """Whether more precision could change nothing that matters."""
        undecided = any(claim.verdict == "undecided" for claim in claims.values())
        return not (self.legality.open or undecided or any(each.overlaps for each in premises))
