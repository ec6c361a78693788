"""What a pass of `assert_sound` covered, and what it did not."""

from fractions import Fraction

from instances.arithmetic.numerals import counted, decimal_text, fraction, rational
from lemmas.certify.perseus.theory import RUN_CLAIMS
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
        self.loosened = Fraction(0)
        self.undefined = self._outputs = self._unclaimed = 0

    def add(self, judgement: Judgement) -> None:
        case, report, judged = judgement.case, judgement.report, judgement.judged
        assert report is not None
        X, steps, output = case.problem.X, judged.trace.steps, judgement.stated.output
        for name, result in report.claims.items():
            if result.verdict == "holds":
                self[name] = self.get(name, 0) + 1
        kind = str(X.describe()["kind"])
        kind = kind if X.bounded or kind == "free" else f"unbounded {kind}"
        self.sets[kind] = self.sets.get(kind, 0) + 1
        self.orders = sorted({*self.orders, case.order})
        self.runs += 1
        self.undefined += bool(case.not_finite)
        self.judged += len(steps)
        self.asked += judgement.asked
        self.dimension = max(self.dimension, X.dimension if steps else 0)
        self.steps = max(self.steps, len(steps))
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
        def listed(counts: dict[str, int]) -> str:
            return ", ".join(f"{name} {count:,}" for name, count in counts.items())

        observed = ", ".join(
            f"{name} = {decimal_text(rational(value), 4, 'down')}"
            for name, value in self.observed.items()
        )
        lines = [
            f"{counted(self.runs, 'run')} of order {', '.join(map(str, self.orders))}, up to "
            f"dimension {self.dimension}, {counted(self.steps, 'step')} and "
            f"{counted(self.restarts, 'restart')}",
            f"sets: {listed(self.sets)}",
            f"judged: {self.judged:,} of {counted(self.asked, 'step')}"
            + "; the others come after a solution is reached" * (self.judged < self.asked),
            f"certified runs: {listed(self)}",
            f"outputs checked: {self._outputs:,}",
            f"least in these runs, and other runs may show less: {observed}",
        ]
        if self.undefined:
            lines.append(f"divided by 0 at a solution: {counted(self.undefined, 'run')}")
        if self.loosened:
            share = decimal_text(rational(self.loosened), 1)
            lines.append(f"rounding loosened the stated constants by a share of at most {share}")
        return "\n".join([*lines, f"unchecked: {', '.join(self.unchecked) or 'nothing'}"])
