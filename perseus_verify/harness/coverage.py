"""What a pass of `assert_sound` covered, and what it did not."""

from fractions import Fraction

from instances.arithmetic.numerals import counted, decimal_text, fraction, rational
from lemmas.certify.perseus.theory import RUN_CLAIMS
from lemmas.certify.verdict import ClaimResult
from perseus_verify.harness.case import Case
from perseus_verify.harness.judging import Judgement


class Coverage(dict[str, int]):
    """The number of certified runs of each claim. `print` it for a summary of all this:

    runs        how many there were, each on a problem of its own
    orders      the orders
    sets        the runs on each kind of set
    dimension   the greatest of a run with a certified step
    steps       the most that were certified in one run
    restarts    the most that came before a certified step
    judged      the certified steps, of the `asked` ones. The others come after a solution, or in
                float64 after rounding level
    tightness   for each claim, the nearest that a run came to its bound
    observed    the least `descent` and `step` of these runs. Other runs may show less
    undefined   the runs that divided by a step of length 0 at a solution, judged up to there
    loosened    the greatest share by which float64's rounding loosened a stated constant
    unchecked   the claims that no run certified, and "output" if a run claimed none
    """

    def __init__(self) -> None:
        super().__init__()
        self.runs = self.dimension = self.steps = self.restarts = self.judged = self.asked = 0
        self.orders: list[int] = []
        self.sets: dict[str, int] = {}
        self.observed: dict[str, Fraction] = {}
        self.tightness: dict[str, Fraction | None] = {}
        self.loosened = Fraction(0)
        self.undefined = self._outputs = self._unclaimed = 0

    def count_run(self, case: Case, steps: int, asked: int, undefined: bool) -> None:
        X = case.problem.X
        kind = str(X.describe()["kind"])
        kind = kind if X.bounded or kind == "free" else f"unbounded {kind}"
        self.sets[kind] = self.sets.get(kind, 0) + 1
        self.orders = sorted({*self.orders, case.order})
        self.runs += 1
        self.undefined += undefined
        self.judged += steps
        self.asked += asked
        self.dimension = max(self.dimension, X.dimension if steps else 0)
        self.steps = max(self.steps, steps)

    def count_claim(self, result: ClaimResult) -> None:
        self[result.id] = self.get(result.id, 0) + 1
        ratios = (self.tightness.get(result.id), result.tightness)
        self.tightness[result.id] = max((r for r in ratios if r is not None), default=None)

    def add(self, judgement: Judgement) -> None:
        case, report, judged = judgement.case, judgement.report, judgement.judged
        assert report is not None
        steps, output = judged.trace.steps, judgement.stated.output
        for result in report.claims.values():
            if result.verdict == "holds":
                self.count_claim(result)
        self.count_run(case, len(steps), judgement.asked, bool(case.not_finite))
        self.restarts = max(self.restarts, sum(step.restart for step in steps))
        for name, value in report.observed.items():
            if value is not None:
                self.observed[name] = min(value, self.observed.get(name, value))
        self.loosened = max(self.loosened, fraction(judged.loosening))
        self._outputs += judged.output_checked
        self._unclaimed += len(steps) >= judgement.asked and not (output and output.x)

    @property
    def unchecked(self) -> list[str]:
        missing = [name for name in RUN_CLAIMS if name not in self]
        return missing + ["output"] * bool(self._unclaimed or not self._outputs)

    def __str__(self) -> str:
        lines = [
            f"{counted(self.runs, 'run')} of order {', '.join(map(str, self.orders))}, up to "
            f"dimension {self.dimension} and {counted(self.steps, 'step')}",
            f"sets: {_listed(self.sets)}",
            f"judged: {self.judged:,} of {counted(self.asked, 'step')}",
        ]
        if self.undefined:
            lines.append(f"broke down at a solution: {counted(self.undefined, 'run')}")
        return "\n".join([*lines, *self.details()])

    def details(self) -> list[str]:
        observed = ", ".join(
            f"{name} = {decimal_text(rational(value), 4, 'down')}"
            for name, value in self.observed.items()
        )
        lines = [
            f"most restarts: {self.restarts:,}",
            f"certified runs: {_listed(self)}",
            f"outputs checked: {self._outputs:,}",
            f"least in these runs, and other runs may show less: {observed}",
        ]
        if self.loosened:
            share = decimal_text(rational(self.loosened), 1)
            lines.append(f"rounding loosened the stated constants by a share of at most {share}")
        return [*lines, f"unchecked: {', '.join(self.unchecked) or 'nothing'}"]


def _listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items())
