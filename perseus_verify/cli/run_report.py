"""What `run` and `check` print about a checked trace, as text and as JSON."""

from collections.abc import Sequence

from instances.arithmetic.numerals import counted, decimal_text, exact_text, rational, short_text
from instances.arithmetic.reals import ONE
from lemmas.certify.methods import method_of
from lemmas.certify.perseus.proof_lines import LineResult
from lemmas.certify.perseus.theory import standard_note
from lemmas.certify.report import Report, number_text
from lemmas.certify.trace import Trace
from lemmas.claims.ledger import LEDGER
from perseus_verify.audit.summary import tightness_text
from perseus_verify.checking import check
from perseus_verify.cli import output as out
from perseus_verify.driver.interface import Run
from perseus_verify.methods import method_named

_SHOWN_FAILURES = 8


def document(trace: Trace, report: Report, made: Run | None) -> dict[str, object]:
    name = method_of(trace).name
    table = report.to_dict() | {
        "notes": [*trace.problem.notes, *report.notes],
        "method": name,
        "order": trace.order,
        "lipschitz": exact_text(trace.lipschitz_range[1]),
        **method_named(name).settings(trace)[0],
    }
    return table | ({"status": made.status, "message": made.message} if made else {})


def show(
    trace: Trace, report: Report, made: Run | None, lines: Sequence[LineResult], status: int
) -> None:
    _show_settings(trace)
    if made and made.status != "finished":
        out.say(f"{made.status}: {made.message}")
    _show_steps(trace, report)
    _show_claims(trace, report)
    if lines:
        rows = [(line.line, line.verdict, line.step, line.slack) for line in lines]
        out.table(["line of Lemma 4.1's proof", "verdict", "at step", "slack / Σr²"], rows)
        if reason := lines[0].reason:
            out.say(f"The lines do not apply: {reason}.")
    _show_conclusion(report, status, None if made else _snap_hint(trace, report))


def _show_settings(trace: Trace) -> None:
    L = " to ".join(map(short_text, dict.fromkeys(trace.lipschitz_range)))
    settings = f"order {trace.order}, L = {L}, {counted(len(trace.steps), 'step')}"
    if trace.restart and trace.restart.length:
        settings += f", a {trace.restart.kind} restart every {trace.restart.length:,}"
    out.say(f"{trace.problem.name or 'problem'}: {settings}")
    for note in trace.problem.notes:
        out.say(f"note: {note}")
    for line in method_named(method_of(trace).name).settings(trace)[1]:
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
    out.say("premises: " + "; ".join(f"{p.name} {p.standing}" for p in report.premises))
    rows = []
    for claim in report.claims.values():
        note = claim.reason.removeprefix(standard_note(trace)).removeprefix("; ")
        if claim.verdict == "not-applicable" and claim.inequality == "violated":
            note += f"; the inequality breaks at step {claim.step}"
        tightness = tightness_text(number_text(claim.tightness), 4)
        if claim.relevant:
            rows.append((claim.id, LEDGER[claim.id].place, claim.verdict, tightness, note))
    out.table(["claim", "in the paper", "verdict", "tightness", "note"], rows)


def _snap_hint(trace: Trace, report: Report) -> str | None:
    """A tolerance of the size of float64's or float32's rounding that is seen to repair it."""
    if report.snap or not (report.illegal_steps or report.output_correct is False):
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
        out.say(f"Every claim that applies is certified on this run{assumed}.")
    elif status == 3:
        out.say("Nothing is violated, but this run is not fully certified.")
