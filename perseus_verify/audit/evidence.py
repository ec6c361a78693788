"""The result of an audit: each claim's evidence, and the status that follows from it."""

import platform
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from importlib.metadata import version
from typing import Any

from lemmas.certify.report import number_text
from lemmas.claims.ledger import LEDGER
from lemmas.coq import COVERED
from perseus_verify.harness.cases import DIGITS

DEFAULT_EXAMPLES = 30
DEFAULT_SEED = 0
_PACKAGES = ("perseus-verify", "python-flint", "mpmath", "sympy", "hypothesis", "numpy", "pytest")
TEXT_KINDS = ("refutation", "counterexample", "objection", "repair", "exact")


def _distinct(runs: Sequence[dict[str, Any]]) -> int:
    """A run that was drawn twice, or checked for several claims, counts once."""
    return len({run.get("run") or place for place, run in enumerate(runs)})


@dataclass
class ClaimEvidence:
    records: list[dict[str, Any]] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    tests_run: set[str] = field(default_factory=set)
    tests: int = 0  # that the whole suite has for the claim

    def of(self, kind: str) -> list[dict[str, Any]]:
        return [record for record in self.records if record["kind"] == kind]

    @property
    def is_complete(self) -> bool:
        return len(self.tests_run) >= self.tests > 0

    @property
    def status(self) -> str:
        verdicts = Counter(record["verdict"] for record in self.of("run"))
        if self.failures or verdicts["violated"]:
            return "failed"
        if not self.is_complete:
            return "incomplete"
        if self.of("refutation"):
            return "refuted"
        if self.of("counterexample"):
            return "corrected" if self.of("repair") else "failed"
        if self.of("objection"):
            return "unsupported"
        certified = verdicts["holds"] or self.of("proof") or self.of("exact")
        return "confirmed" if certified else "incomplete"

    def runs(self, order: int | None = None) -> tuple[int, Fraction | None]:
        """The number of certified runs and their greatest tightness."""
        held = [
            r for r in self.of("run") if r["verdict"] == "holds" and order in (None, r["order"])
        ]
        ratios = [Fraction(run["tightness"]) for run in held if run["tightness"]]
        return _distinct(held), max(ratios, default=None)

    def to_dict(self, claim: str, theorems: Sequence[dict[str, Any]] = ()) -> dict[str, Any]:
        runs, tightness = self.runs()
        by_order = {p: self.runs(p) for p in sorted({run["order"] for run in self.of("run")})}
        settled = self.status not in ("failed", "incomplete")
        proved = settled and bool(self.of("proof") or theorems)
        # The proofs under a claim that does not stand are about what takes its place.
        repaired = self.status != "confirmed"
        return {
            "id": claim,
            "place": LEDGER[claim].place,
            "formula": str(lines) if (lines := LEDGER[claim].lines) else None,
            "premises": LEDGER[claim].premises,
            "status": self.status,
            "expected": LEDGER[claim].expected,
            "proved": proved and not repaired,
            "repair_proved": proved and self.status == "corrected",
            "machine_checked": settled and bool(theorems),
            "in_coq": claim in COVERED,  # that a proof exists; this audit may not have checked it
            "coq": list(theorems) if settled else [],
            "proof_needs": None,  # programs may read this key; no proof rests on an unproved claim
            "runs": runs,
            "tightness": number_text(tightness),
            "by_order": [
                {"order": p, "runs": count, "tightness": number_text(best)}
                for p, (count, best) in by_order.items()
            ],
            "verdicts": dict(Counter(run["verdict"] for run in self.of("run"))),
            "failures": self.failures,
            **{kind: [record["text"] for record in self.of(kind)] for kind in TEXT_KINDS},
            "tables": self.of("table"),
            "statements": self.of("statement"),
            "proofs": self.of("proof"),
            "traces": self.of("trace"),
            "plots": [record["plot"] for record in self.of("plot")],
        }


@dataclass
class Audit:
    examples: int
    seed: int
    claims: dict[str, ClaimEvidence] = field(default_factory=dict)
    # What Coq has checked in this very audit, by claim. None if it was not asked.
    theorems: dict[str, list[dict[str, Any]]] | None = None
    coq_failure: str | None = None

    def add(
        self,
        claim: str,
        records: list[dict[str, Any]],
        failure: str | None,
        tests: int,
        test: str = "",
    ) -> None:
        """One test's outcome. `tests` is the number of tests that the claim has."""
        entry = self.claims.setdefault(claim, ClaimEvidence(tests=tests))
        entry.tests_run.add(test)
        # What a failed test says that it has shown is not evidence. Its runs' verdicts still are.
        entry.records += [r for r in records if not failure or r["kind"] == "run"]
        entry.failures += [failure] if failure else []

    @property
    def surprises(self) -> list[str]:
        """The claims that failed, or whose whole evidence departs from the ledger's status."""
        return [
            claim
            for claim, entry in self.claims.items()
            if entry.status != LEDGER[claim].expected
            and (entry.is_complete or entry.status == "failed")
        ]

    def to_dict(self) -> dict[str, Any]:
        runs = [run for entry in self.claims.values() for run in entry.of("run")]
        theorems = self.theorems or {}
        return {
            "seed": self.seed,
            "examples": self.examples,
            "runs": _distinct([run for run in runs if run["verdict"] == "holds"]),
            "coq": self.theorems is not None,
            "coq_failed": self.coq_failure is not None,
            "errors": [f"The check in Coq failed: {self.coq_failure}"] * bool(self.coq_failure),
            "digits": DIGITS,
            "versions": {"python": platform.python_version()} | {n: version(n) for n in _PACKAGES},
            "claims": [
                self.claims[claim].to_dict(claim, theorems.get(claim, ()))
                for claim in LEDGER
                if claim in self.claims
            ],
        }
