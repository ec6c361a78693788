"""What a pass of a user's own formulas covered."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from instances.arithmetic.numerals import counted, decimal_text, rational
from lemmas.certify.recorded.formulas import Formulas
from lemmas.certify.verdict import ClaimResult
from lemmas.terms.sides import Sides
from perseus_verify.attack.held import Held, is_in_doubt
from perseus_verify.harness.coverage import Coverage


class LemmaCoverage(Coverage):
    """For each rule and claim, the runs that decided it. An inequality that is a claim must be
    certain at some step of such a run, and within rounding at the others.

    `assumed` has the premises that were not proved for some of the user's own problems.
    """

    def __init__(self, formulas: Formulas) -> None:
        super().__init__()
        self.formulas = formulas
        self.assumed: list[str] = []
        self.cut = self._early = 0
        self.obstacles: dict[str, str] = {}  # why a run did not decide a formula
        self.doubts: dict[str, tuple[int, str]] = {}  # runs with more in doubt than rounding
        self._certain, self._due = Counter[str](), Counter[str]()

    def see(self, held: Held) -> None:
        assert held.report
        report, case = held.report, held.yielded.case
        self.count_run(case, report.steps, case.steps, held.yielded.broke_down)
        self.cut += held.is_cut
        self._early += bool(held.yielded.ends_early)
        self.assumed = sorted({*self.assumed, *report.assumed})
        for name, result in (report.rules | report.claims).items():
            if result.reason and result.verdict != "not-applicable":
                self._doubt(name, result.reason)
            if self._decides(result, report.curves.get(name)):
                self.count_claim(result)
                self._certain[name] += result.decided
                self._due[name] += len(report.curves.get(name, ()))

    def _decides(
        self, result: ClaimResult, curve: Sequence[tuple[int, list[Sides]]] | None
    ) -> bool:
        name = result.id
        if result.verdict == "not-applicable":
            self.obstacles.setdefault(name, result.reason)
        if result.verdict != "undecided":
            return result.verdict != "not-applicable"
        doubts = [(k, sides) for k, found in curve or () for sides in found if is_in_doubt(sides)]
        if curve and not doubts:
            tied = "its sides are equal to within rounding. If that is meant, write == or a rule"
            self.obstacles.setdefault(name, tied)
            return result.decided > 0
        why = _in_words(*doubts[0]) if doubts else f"it has no value at step {result.step}"
        self.obstacles[name] = why
        self._doubt(name, why)
        return False

    def _doubt(self, name: str, why: str) -> None:
        self.doubts[name] = 1 + self.doubts.get(name, (0, ""))[0], why

    @property
    def unchecked(self) -> list[str]:
        return [name for name in (*self.formulas.rules, *self.formulas.claims) if name not in self]

    def details(self) -> list[str]:
        lines = [f"cut where rounding took over: {counted(self.cut, 'run')}"] * bool(self.cut)
        lines += [f"ended early, unsolved: {counted(self._early, 'run')}"] * bool(self._early)
        lines += [
            f"rule {name}: unbroken on {counted(self.get(name, 0), 'run')}"
            for name in self.formulas.rules
        ]
        for name in self.formulas.claims:
            certain, due = self._certain[name], self._due[name]
            line = f"claim {name}: decided by {counted(self.get(name, 0), 'run')}"
            line += f", but within rounding at {due - certain:,} of {due:,} steps" * (certain < due)
            lines.append(line + _tightness(self.tightness.get(name)))
        lines += [
            f"{name}: in doubt on {counted(n, 'run')}" for name, (n, _) in self.doubts.items()
        ]
        return lines + [f"assumed: {', '.join(self.assumed)}"] * bool(self.assumed)


def _tightness(ratio: Fraction | None) -> str:
    return "" if ratio is None else f"; tightness {decimal_text(rational(ratio), 4, 'down')}"


def _in_words(step: int, sides: Sides) -> str:
    low, high, large = (decimal_text(x, 4) for x in (sides.from_below, sides.small, sides.large))
    if "undefined" in (low, large):
        return f"a side has no value at step {step}, as with 1/0 or the gap of a point outside X"
    if high == "undefined":
        return (
            f"no bound was found for its smaller side at step {step}. A gap has one only for "
            "monotone F. On an unbounded set, write star for a u whose squares cancel"
        )
    return f"at step {step} its smaller side lies between {low} and {high}, against {large}"
