"""The result of an audit: each claim's evidence, and the status that follows from it."""

import platform
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from importlib.metadata import version
from typing import Any

from instances.arithmetic.numerals import decimal_text, rational
from lemmas.certify.report import number_text
from lemmas.claims.ledger import LEDGER
from perseus_verify.harness.cases import DIGITS

DEFAULT_EXAMPLES = 30
DEFAULT_SEED = 0
_PACKAGES = ("perseus-verify", "python-flint", "mpmath", "sympy", "hypothesis", "numpy", "pytest")
_TEXT_KINDS = ("exact", "counterexample", "repair", "objection")


@dataclass
class ClaimEvidence:
    records: list[dict[str, Any]] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    tests_run: int = 0
    tests: int = 0

    def of(self, kind: str) -> list[dict[str, Any]]:
        return [record for record in self.records if record["kind"] == kind]

    @property
    def status(self) -> str:
        verdicts = Counter(record["verdict"] for record in self.of("run"))
        if self.failures or verdicts["violated"]:
            return "failed"
        if self.tests_run < self.tests:
            return "incomplete"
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
        return len(held), max(ratios, default=None)

    def to_dict(self, claim: str) -> dict[str, Any]:
        runs, tightness = self.runs()
        by_order = {p: self.runs(p) for p in sorted({run["order"] for run in self.of("run")})}
        proved = bool(self.of("proof")) and not self.failures
        # The proofs of a corrected claim are about its repaired statement.
        repaired = bool(self.of("counterexample") or self.of("objection"))
        return {
            "id": claim,
            "place": LEDGER[claim].place,
            "status": self.status,
            "expected": LEDGER[claim].expected,
            "proved": proved and not repaired,
            "repair_proved": proved and repaired,
            "proof_needs": LEDGER[claim].proof_needs,
            "runs": runs,
            "tightness": number_text(tightness),
            "by_order": [
                {"order": p, "runs": count, "tightness": number_text(best)}
                for p, (count, best) in by_order.items()
            ],
            "verdicts": dict(Counter(run["verdict"] for run in self.of("run"))),
            "failures": self.failures,
            **{kind: [record["text"] for record in self.of(kind)] for kind in _TEXT_KINDS},
            "proofs": self.of("proof"),
            "plots": [record["plot"] for record in self.of("plot")],
        }


@dataclass
class Audit:
    examples: int
    seed: int
    claims: dict[str, ClaimEvidence] = field(default_factory=dict)

    def add(
        self, claim: str, records: list[dict[str, Any]], failure: str | None, tests: int
    ) -> None:
        """One test's outcome. `tests` is the number of tests that the claim has."""
        entry = self.claims.setdefault(claim, ClaimEvidence(tests=tests))
        entry.tests_run += 1
        # What a failed test says that it has shown is not evidence. Its runs' verdicts still are.
        entry.records += [r for r in records if not failure or r["kind"] == "run"]
        entry.failures += [failure] if failure else []

    @property
    def surprises(self) -> list[str]:
        """The claims whose evidence is complete and gives another status than the ledger's."""
        return [
            claim
            for claim, entry in self.claims.items()
            if entry.status not in (LEDGER[claim].expected, "incomplete")
        ]

    def to_dict(self) -> dict[str, Any]:
        return {
            "seed": self.seed,
            "examples": self.examples,
            "digits": DIGITS,
            "versions": {"python": platform.python_version()} | {n: version(n) for n in _PACKAGES},
            "claims": [
                self.claims[claim].to_dict(claim) for claim in LEDGER if claim in self.claims
            ],
        }

    def lines(self) -> list[str]:
        claims = self.to_dict()["claims"]
        rows = [HEADERS, *map(summary_row, claims)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        unexpected = [
            f"{claim} is {self.claims[claim].status}, and should be {LEDGER[claim].expected}."
            for claim in self.surprises
        ]
        return [*lines, "", *footnotes(claims, self.seed), *unexpected]


HEADERS = ["claim", "in the paper", "status", "proved", "runs", "tightness", "by p = 1, 2, ..."]


def tightness_text(tightness: str | None, digits: int = 3) -> str:
    return "-" if tightness is None else decimal_text(rational(tightness), digits, "down")


def proved_text(claim: dict[str, Any]) -> str:
    if not claim["proved"]:
        return "repair" if claim["repair_proved"] else "-"
    return f"given {claim['proof_needs']}" if claim["proof_needs"] else "all p"


def summary_row(claim: dict[str, Any]) -> list[str]:
    best = {entry["order"]: entry["tightness"] for entry in claim["by_order"] if entry["tightness"]}
    return [
        claim["id"],
        claim["place"],
        claim["status"],
        proved_text(claim),
        str(claim["runs"] or "-"),
        tightness_text(claim["tightness"]),
        " ".join(tightness_text(best.get(p), 2) for p in range(1, max(best, default=0) + 1)),
    ]


def footnotes(claims: list[dict[str, Any]], seed: int) -> list[str]:
    return [
        f"{sum(claim['runs'] for claim in claims):,} certified runs, seed {seed}. "
        "A tightness of 1 means that the bound is attained.",
        "proved: a symbolic proof for all p, of the claim or of its repair, from classical facts.",
    ]
