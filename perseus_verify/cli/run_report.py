"""What `run` and `check` print about a checked trace, as text and as JSON."""

from collections.abc import Sequence
from typing import NoReturn

from instances.arithmetic.numerals import counted, decimal_text, exact_text, rational, short_text
from instances.arithmetic.reals import ONE
from lemmas.certify.methods import method_of
from lemmas.certify.perseus.proof_lines import LineResult
from lemmas.certify.perseus.theory import standard_note
from lemmas.certify.report import Report, number_text, tightness_text
from lemmas.certify.trace import Trace
from lemmas.certify.verdict import ClaimResult
from lemmas.claims.ledger import LEDGER
from perseus_verify.checking import check
from perseus_verify.cli import output as out
from perseus_verify.driver.interface import Run
from perseus_verify.methods import method_behind

_SHOWN_FAILURES = 8


def document(trace: Trace, report: Report, made: Run | None) -> dict[str, object]:
    table = report.to_dict() | {
        "notes": [*trace.problem.notes, *report.notes],
        "method": method_of(trace).name,
        "order": trace.order,
        "lipschitz": exact_text(trace.lipschitz_range[1]),
        **method_behind(trace).settings(trace)[0],
    }
    return table | ({"status": made.status, "message": made.message} if made else {})


def show(
    trace: Trace, report: Report, made: Run | None, lines: Sequence[LineResult], status: int
) -> None:
    _show_settings(trace)
    if made and made.status != "finished":
        out.say(f"{made.status}: {made.message}")
    _show_steps(trace, report)
    out.say("premises: " + "; ".join(f"{p.name} {p.standing}" for p in report.premises))
    if report.formulas:
        _show_formulas(report)
    else:
        _show_claims(trace, report)
    if lines:
        rows = [(line.line, line.verdict, line.step, line.slack) for line in lines]
        out.table(["line of Lemma 4.1's proof", "verdict", "at step", "slack / Σr²"], rows)
        if reason := lines[0].reason:
            out.say(f"The lines do not apply: {reason}.")
    _show_conclusion(report, status, None if made else _snap_hint(trace, report))


def finish_without_steps(made: Run, as_json: bool) -> NoReturn:
    """A trace of format 3 gives its formulas no meaning before its first step."""
    x, said = list(map(exact_text, made.point)), f"{made.status}: {made.message}"
    table: dict[str, object] = {"x": x, "steps": 0, "status": made.status, "message": made.message}
    out.finish(table, as_json, lambda: out.say(said), 0 if made.status == "solved" else 3)


def _show_settings(trace: Trace) -> None:
    L = " to ".join(map(short_text, dict.fromkeys(trace.lipschitz_range)))
    settings = f"order {trace.order}, L = {L}, {counted(len(trace.steps), 'step')}"
    if trace.restart and trace.restart.length:
        settings += f", a {trace.restart.kind} restart every {trace.restart.length:,}"
    out.say(f"{trace.problem.name or 'problem'}: {settings}")
    for note in trace.problem.notes:
        out.say(f"note: {note}")
    for line in method_behind(trace).settings(trace)[1]:
        out.say(line)


def _show_steps(trace: Trace, report: Report) -> None:
    if report.snap:
        moved = counted(report.snap.moved, "value")
        largest = short_text(rational(report.snap.largest_move), 3, "up")
        out.say(f"Snapped {moved}, by at most {largest}. The moved run is checked.")
    out.say(f"output: {out.point_text(trace.problem.variables, report.x)}")
    if report.residue is not None:
        out.say(f"its residue: at most {short_text(rational(report.residue), 6, 'up')}")
    out.say(f"steps: {({True: 'all legal', False: 'ILLEGAL', None: 'undecided'})[report.legal]}")
    observed = {name: value for name, value in report.observed.items() if value is not None}
    if observed:
        shown = (f"{name} = {short_text(rational(value))}" for name, value in observed.items())
        out.say(f"observed: {', '.join(shown)}")
    if report.gap_radius is not None:
        radius = short_text(rational(report.gap_radius))
        out.say(f"The set is unbounded, so the gap is taken within {radius} of the start.")


def _show_claims(trace: Trace, report: Report) -> None:
    rows = [
        (claim.id, LEDGER[claim.id].place, *_cells(claim, standard_note(trace)))
        for claim in report.claims.values()
        if claim.relevant
    ]
    out.table(["claim", "in the paper", "verdict", "tightness", "note"], rows)


def _show_formulas(report: Report) -> None:
    out.say()
    for table, word in (("let", "let"), ("rules", "rule"), ("claims", "claim")):
        for name, formula in report.formulas.get(table, {}).items():
            sign = " =" if table == "let" else ":"
            out.say(f"{word} {name}{sign} {' '.join(formula.split())}")
    rows = [
        (result.id, kind, *_cells(result))
        for kind, results in (("rule", report.rules), ("claim", report.claims))
        for result in results.values()
    ]
    out.table(["name", "kind", "verdict", "tightness", "note"], rows)


def _cells(result: ClaimResult, said_above: str = "") -> tuple[str, str, str]:
    notes = [result.reason.removeprefix(said_above).removeprefix("; ")]
    if result.verdict == "not-applicable" and result.inequality == "violated":
        notes.append(f"the inequality breaks at step {result.step}")
    elif result.verdict == "undecided" and result.left:
        notes.append(f"at step {result.step}, {result.left} against {result.right}")
    tightness = tightness_text(number_text(result.tightness), 4)
    return result.verdict, tightness, "; ".join(filter(None, notes))


def _snap_hint(trace: Trace, report: Report) -> str | None:
    """A tolerance of the size of float64's or float32's rounding that is seen to repair it."""
    is_wrong = report.illegal_steps or report.output_correct is False
    if report.snap or report.formulas or not is_wrong:
        return None
    size = max(abs(entry) for x in (trace.problem.start, report.x) for entry in map(rational, x))
    for digits in (12, 6):
        tolerance = decimal_text(max(ONE, size) / 10**digits, 1, "up")
        with out.progress("looking for rounding errors"):
            repaired = check(trace, snap=tolerance)
        if repaired.legal and repaired.output_correct:
            return tolerance
    return None


def _show_conclusion(report: Report, status: int, hint: str | None) -> None:
    failures = report.failures
    for line in (*failures[:_SHOWN_FAILURES], *report.notes):
        out.say(line)
    if len(failures) > _SHOWN_FAILURES:
        out.say(f"... and {len(failures) - _SHOWN_FAILURES:,} more, which --json lists.")
    if hint:
        out.say(f"This may be rounding: with --snap {hint}, the steps and the output are right.")
    if status == 0:
        assumed = f", assuming {' and '.join(report.assumed)}" if report.assumed else ""
        results = (*report.rules.values(), *report.claims.values())
        if any(result.verdict == "within-rounding" for result in results):
            out.say(f"Every formula holds on this run, or is within rounding{assumed}.")
        else:
            what = "formula" if report.formulas else "claim that applies"
            out.say(f"Every {what} is certified on this run{assumed}.")
    elif status == 3:
        out.say("Nothing is violated, but this run is not fully certified.")
