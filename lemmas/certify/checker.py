"""The checker: each step's rules, then each claim at every prefix, then the claims' premises.

It knows no method. A method's `Theory` replays a trace, and says which statements are due at each
step. Nothing in the trace is trusted. If something stays undecided, the whole check runs again at
a higher precision and with rationals kept exact.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from instances.arithmetic.reals import precision
from instances.progress import phase
from lemmas.certify.premises import Facts, Locator, Premise, Premises, Visit
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import ClaimResult, Condition, Legality, Tally
from lemmas.claims.stated import Frame, Statement
from lemmas.terms.evaluation import Absent
from lemmas.terms.sides import Sides


class Moment(NamedTuple):
    """One step: the rules that it must meet, the point that it visits, and the claims now due."""

    number: int
    rules: Iterable[Condition]
    undefined: str | None = None  # the component of F, if one has no value here
    visit: Visit | None = None
    claims: Iterable[tuple[str, Frame]] = ()


class Theory(ABC):
    """What a method says about one trace, in one pass of the checker."""

    claims: Mapping[str, Statement]
    always_shown: tuple[str, ...]  # premises that a report lists whatever its claims need

    @abstractmethod
    def moments(self) -> Iterator[Moment]: ...

    @abstractmethod
    def finish(self, report: Report, bits: int) -> Report:
        """The report with the run's output, and whatever else the method adds."""

    def sides(self, claim: str, frame: Frame) -> list[Sides]:
        return frame.sides(self.claims[claim])

    def needs(self, claim: str) -> Iterable[str]:
        return self.claims[claim].premises

    def own_premise(self, name: str) -> Premise | None:
        """How a premise stands, if it is one that only this method has."""
        return None

    def irrelevant(self, claim: str) -> str | None:
        """Why the claim is about another kind of run."""
        return None

    def limit(self, claim: str, was_due: bool) -> str | None:
        """Why this run is outside the claim's scope."""
        return None

    def note(self, claim: str) -> str:
        return ""


TheoryOf = Callable[[Premises, bool], Theory]  # the second says whether rationals stay exact


def check_with(
    theory_of: TheoryOf, trace: Trace, locate: Locator | None = None, curves: bool = False
) -> Report:
    """`locate` may guess a solution, which is certified before it is used."""
    facts = Facts(trace, locate)
    for bits, exact in trace.precisions():
        with precision(bits), phase("checking the steps", len(trace.steps)) as checked:
            premises = Premises(facts)
            survey = _Survey(theory := theory_of(premises, exact), premises, curves)
            for moment in theory.moments():
                survey.see(moment)
                checked(moment.number)
            report = survey.report(trace)
        if _is_final(report):
            break
    return theory.finish(report, bits)


def _is_final(report: Report) -> bool:
    """Whether more precision could change nothing that matters."""
    if report.notes:
        return False
    undecided = any(claim.verdict == "undecided" for claim in report.claims.values())
    return bool(report.failures) or not (undecided or any(p.overlaps for p in report.premises))


class _Survey:
    """One pass over a trace, at one precision."""

    def __init__(self, theory: Theory, premises: Premises, curves: bool) -> None:
        self.theory, self.premises, self.legality = theory, premises, Legality()
        self.tallies = {name: Tally() for name in theory.claims}
        self.absent: dict[str, str] = {}  # for each claim, why it last said nothing
        self.used: dict[str, Premise] = {}
        self.curves: dict[str, list[tuple[int, list[Sides]]]] = {}
        self._keep_curves = curves

    def see(self, moment: Moment) -> None:
        number = moment.number
        self.legality.judge(number, moment.rules, moment.undefined)
        if moment.undefined:
            return
        if moment.visit:
            self.premises.see(number, moment.visit)
        for name, frame in moment.claims:
            try:
                found = self.theory.sides(name, frame)
            except Absent as absent:
                self.absent[name] = str(absent)
                continue
            self.tallies[name].add(number, *found)
            self.premises.see_bounds(number, found)
            if self._keep_curves:
                self.curves.setdefault(name, []).append((number, found))

    def report(self, trace: Trace) -> Report:
        self._missing(self.theory.always_shown)
        claims = {name: self._result(name, trace) for name in self.tallies}
        return Report(
            x=(),
            steps=len(trace.steps),
            legal=self.legality.legal,
            illegal_steps=tuple(self.legality.illegal),
            premises=tuple(self.used.values()),
            claims=claims,
            output_correct=True,
            residue=None,
            notes=tuple(self.legality.open[:1]),
            curves=self.curves,
            fingerprint=trace.fingerprint,
        )

    def _result(self, name: str, trace: Trace) -> ClaimResult:
        theory, tally = self.theory, self.tallies[name]
        irrelevant = theory.irrelevant(name)
        obstacle = irrelevant or self._obstacle(name)
        if tally.violated and not obstacle:
            obstacle = self._missing(theory.claims[name].to_accuse)
        result = tally.result(name, obstacle, theory.note(name))
        return replace(result, relevant=not irrelevant, run=trace.fingerprint)

    def _obstacle(self, name: str) -> str | None:
        """The first reason, if there is one, why the claim does not apply to this run."""
        was_due = bool(self.tallies[name].count)
        reasons = (
            *(f"step {step.step} is illegal" for step in self.legality.illegal[:1]),
            *self.legality.open[:1],
            self._missing(self.theory.needs(name)),
            self.theory.limit(name, was_due or name in self.absent),
            None if was_due else self.absent.get(name, "the trace has no step"),
        )
        return next(filter(None, reasons), None)

    def _missing(self, names: Iterable[str]) -> str | None:
        """The first of these premises that does not stand. The report lists them all."""
        found = []
        for name in names:
            if name not in self.used:
                self.used[name] = self.theory.own_premise(name) or self.premises[name]
            found.append(self.used[name].missing)
        return next(filter(None, found), None)
