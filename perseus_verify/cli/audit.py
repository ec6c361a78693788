"""The command `audit`."""

from typing import Annotated

from typer import Option

from instances.errors import field
from instances.reading.files import require_writable, write_atomically
from perseus_verify.cli import output as out


def audit(
    claim: Annotated[
        list[str] | None, Option(metavar="ID", help="Only this claim. Repeatable.")
    ] = None,
    examples: Annotated[
        int | None, Option(metavar="N", min=1, help="Drawn problems for each claim and order.")
    ] = None,
    seed: Annotated[int, Option(metavar="N")] = 0,
    html: Annotated[str | None, Option(metavar="FILE", help="Write the report.")] = None,
    as_json: out.Json = False,
) -> None:
    """Run the installed paper_checks, and give each claim's status."""
    from instances.reading.tables import choice
    from lemmas.claims.ledger import LEDGER
    from perseus_verify.audit import evidence
    from perseus_verify.audit.process import run_audit

    with field("claim"):
        claims = [choice(name, LEDGER) for name in claim or ()]
    if html:
        require_writable(html)
    with out.progress("auditing") as advance:
        result = run_audit(claims, examples or evidence.DEFAULT_EXAMPLES, seed, advance)
    if html:
        from perseus_verify.audit.page import render

        write_atomically(html, render(result))
    found = result["claims"]
    for entry in found:
        del entry["plots"]

    def show() -> None:
        out.table(evidence.HEADERS, map(evidence.summary_row, found))
        for entry in found:
            for kind in ("exact", "counterexample", "repair", "objection") if claims else ():
                for text in entry[kind]:
                    out.say(f"{entry['id']}, {kind}: {text}")
            for failure in entry["failures"]:
                for line in failure.splitlines():
                    out.say(line)
        for line in (*evidence.footnotes(found, seed), *result["errors"]):
            out.say(line)
        if html:
            out.say(f"The report is in {html}")

    unexpected = {entry["status"] for entry in found if entry["status"] != entry["expected"]}
    status = 1 if unexpected - {"incomplete"} else 3 if unexpected or result["errors"] else 0
    out.finish(result, as_json, show, status)
