"""What a test records about its claim. A claim's status is computed from these records alone."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from lemmas.certify.report import number_text
from lemmas.certify.trace import Trace
from lemmas.proofs import proofs_of, statements_of
from perseus_verify.plots.figures import Plot


class Evidence:
    """Records are plain data, so they travel with pytest's reports, also between processes."""

    def __init__(self, claim: str, examples: int, seed: int) -> None:
        self.claim, self.examples, self.seed = claim, examples, seed
        self.records: list[dict[str, Any]] = []

    def _record(self, kind: str, **content: Any) -> None:
        self.records.append({"kind": kind, **content})

    def run(
        self, order: int, verdict: str, tightness: Fraction | None = None, run: str = ""
    ) -> None:
        """The checker's verdict on one run. Only "holds" counts as a certified run.

        `run` is the run's fingerprint, by which one that comes twice counts once.
        """
        self._record("run", order=order, verdict=verdict, tightness=number_text(tightness), run=run)

    def prove(self) -> None:
        """Check and record the claim's proofs for all p. A broken link fails the test."""
        proofs = proofs_of(self.claim)
        assert proofs, f"{self.claim} has no proof"
        for statement in statements_of(self.claim):
            premises = list(map(str, statement.premises))
            self._record("statement", title=statement.title, text=str(statement), premises=premises)
        for proof in proofs:
            steps = [[step.name, step.statement, step.certificate] for step in proof.steps]
            premises, assumed = list(proof.premises), list(proof.assumed)
            self._record("proof", name=proof.name, steps=steps, premises=premises, assumed=assumed)

    def exact(self, text: str) -> None:
        """Something certified for particular cases, which the text names. It is not for all p."""
        self._record("exact", text=text)

    def counterexample(self, text: str) -> None:
        """A certified case in which the claim, as printed, is false."""
        self._record("counterexample", text=text)

    def repair(self, text: str) -> None:
        """A repaired statement that this test has checked."""
        self._record("repair", text=text)

    def objection(self, text: str) -> None:
        """A computed reason why the paper's argument does not reach the claim."""
        self._record("objection", text=text)

    def refutation(self, text: str) -> None:
        """Certified evidence that the claim is false, with no repair that keeps its point."""
        self._record("refutation", text=text)

    def table(self, caption: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """A series of numbers that this test has certified or measured."""
        cells = [[str(cell) for cell in row] for row in rows]
        self._record("table", caption=caption, headers=list(headers), rows=cells)

    def trace(self, trace: Trace, caption: str) -> None:
        """A short run that this test has certified. The page offers it for `check` to replay."""
        self._record("trace", caption=caption, trace=trace.to_dict())

    def plot(self, plot: Plot) -> None:
        self._record("plot", plot=plot)
