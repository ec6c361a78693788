"""The command `audit`."""

from typing import Annotated, Any

from typer import Option

from instances.errors import InputError, field
from instances.writing import require_writable, write_atomically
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
    coq: Annotated[bool, Option("--coq", help="Also check the theorems in Coq.")] = False,
    as_json: out.Json = False,
    workers: Annotated[
        int | None, Option(metavar="N", min=1, help="Processes; by default one for each core.")
    ] = None,
) -> None:
    """Run the installed paper_checks, and give each claim's status."""
    from instances.reading.tables import choice
    from lemmas.claims.ledger import LEDGER
    from lemmas.coq import require_coqc
    from perseus_verify.audit.evidence import DEFAULT_EXAMPLES
    from perseus_verify.audit.process import run_audit

    with field("claim"):
        claims = [choice(name, LEDGER) for name in claim or ()]
    if html:
        require_writable(html)
    if coq:
        require_coqc()
    with out.progress("auditing") as advance:
        result = run_audit(claims, examples or DEFAULT_EXAMPLES, seed, coq, advance, workers)
    found = result["claims"]
    unexpected = {entry["status"] for entry in found if entry["status"] != entry["expected"]}
    failed = unexpected - {"incomplete"} or result["coq_failed"]
    status = 1 if failed else 3 if unexpected or result["errors"] else 0
    if html and (failure := _write_page(html, result)):
        result["errors"].append(f"The report could not be written: {failure}")
        html, status = (
            None,
            status or (2 if isinstance(failure, InputError) else out.INTERNAL_ERROR),
        )
    for entry in found:
        del entry["plots"], entry["traces"]
    out.finish(result, as_json, lambda: _show(result, bool(claims), html), status)


def _write_page(path: str, result: dict[str, Any]) -> Exception | None:
    """Whatever goes wrong with the page is returned, so that the results are still shown."""
    try:
        from perseus_verify.audit.page import render

        with out.progress("writing the report"):
            write_atomically(path, render(result))
    except Exception as error:
        return error
    return None


def _show(result: dict[str, Any], in_detail: bool, html: str | None) -> None:
    from lemmas.claims.ledger import LEDGER
    from perseus_verify.audit.evidence import TEXT_KINDS
    from perseus_verify.audit.summary import footnotes, summary_table

    headers, *rows = summary_table(result)
    out.table(headers, rows)
    for entry in result["claims"]:
        if in_detail and entry["formula"]:
            which = "repaired" if LEDGER[entry["id"]].formula else "statement"
            out.say(f"{entry['id']}, {which}: {entry['formula']}. {entry['premises']}")
        for kind in TEXT_KINDS if in_detail else ():
            for text in entry[kind]:
                out.say(f"{entry['id']}, {kind}: {text}")
        for table in entry["tables"] if in_detail else ():
            out.say(f"{entry['id']}: {table['caption']}")
            out.table(table["headers"], table["rows"])
        for line in "\n".join(entry["failures"]).splitlines():
            out.say(line)
    for line in "\n".join(footnotes(result)).splitlines():
        out.say(line)
    if html:
        out.say(f"The report is in {html}")
