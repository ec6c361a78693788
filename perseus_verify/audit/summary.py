"""An audit as rows of text, for pytest's closing table, the command and the page."""

from typing import Any

from lemmas.certify.report import tightness_text
from lemmas.claims.ledger import LEDGER
from perseus_verify.audit.evidence import Audit

UNCHECKED = "needs --coq"


def proved_text(claim: dict[str, Any]) -> str:
    if claim["proved"] or claim["repair_proved"]:
        return "all p" if claim["proved"] else "repair"
    if claim["machine_checked"]:
        return "refutation"
    return UNCHECKED if claim["in_coq"] and claim["status"] == claim["expected"] else "-"


def coq_text(claim: dict[str, Any]) -> str:
    if not claim["machine_checked"]:
        return "-"
    return {"confirmed": "yes", "corrected": "repair"}.get(claim["status"], "refutation")


def summary_table(audit: dict[str, Any]) -> list[list[str]]:
    """The headers, then a row for each claim."""
    coq = ["machine_checked"] * audit["coq"]
    rows = [
        ["claim", "in the paper", "status", "proved", *coq, "runs", "tightness", "by p = 1, 2, ..."]
    ]
    for claim in audit["claims"]:
        best = {row["order"]: row["tightness"] for row in claim["by_order"] if row["tightness"]}
        by_order = (tightness_text(best.get(p), 2) for p in range(1, max(best, default=0) + 1))
        rows.append(
            [
                claim["id"],
                claim["place"],
                claim["status"],
                proved_text(claim),
                *[coq_text(claim)] * audit["coq"],
                str(claim["runs"] or "-"),
                tightness_text(claim["tightness"]),
                " ".join(by_order),
            ]
        )
    return rows


def footnotes(audit: dict[str, Any]) -> list[str]:
    notes = [
        f"{audit['runs']:,} distinct certified runs, seed {audit['seed']} with Hypothesis "
        f"{audit['versions']['hypothesis']}. A tightness of 1 means that the bound is attained.",
        "proved: this audit checked a proof for all p, of the claim or of its repair.",
    ]
    if any(proved_text(claim) == UNCHECKED for claim in audit["claims"]):
        notes.append(f"{UNCHECKED}: the proof is in Coq alone, and this audit has not checked it.")
    if audit["coq"]:
        notes.append("machine_checked: Coq compiled a proof of the statement during this audit.")
    if any(claim["status"] == "incomplete" for claim in audit["claims"]):
        notes.append("incomplete: some of the claim's tests did not run, so nothing is concluded.")
    return [*notes, *audit["errors"]]


def summary_lines(audit: Audit) -> list[str]:
    document = audit.to_dict()
    rows = summary_table(document)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    unexpected = [
        f"{claim} is {audit.claims[claim].status}, and should be {LEDGER[claim].expected}."
        for claim in audit.surprises
    ]
    return [*lines, "", *footnotes(document), *unexpected]
