"""The commands `run` and `check`."""

import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

from typer import Argument, Option

from instances.errors import InputError, field
from instances.reading.files import require_different, require_writable
from perseus_verify.cli import output as out
from perseus_verify.plots import figures

if TYPE_CHECKING:
    from lemmas.certify.report import Report
    from lemmas.certify.trace import Trace
    from perseus_verify.method.parts import Method, Run

Lines = Annotated[bool, Option("--lines", help="Also check each line of Lemma 4.1's proof.")]
_SHOWN_FAILURES = 8
_NO_LINES = "--lines follows the proof for Algorithm 1, so it does not go with the anchored method"


def run(
    problem: out.ProblemName,
    order: out.Order,
    steps: Annotated[
        int | None, Option("--steps", "-T", metavar="T", help="Subproblems to solve, in all.")
    ] = None,
    lipschitz: Annotated[
        str | None, Option(metavar="L", help="In place of the stated or certified L.")
    ] = None,
    method: Annotated[str, Option(metavar="perseus|anchored")] = "perseus",
    variant: Annotated[
        str | None,
        Option(
            metavar="NAME|FILE",
            help="paper, tuned, adaptive or a TOML file. By default paper, or tuned if anchored.",
        ),
    ] = None,
    update: Annotated[str, Option(metavar="dual|extragradient", help="How v moves.")] = "dual",
    scale: Annotated[
        str | None, Option(metavar="ETA", help="Anchored: the size η of the first weight.")
    ] = None,
    sigma: Annotated[
        str | None, Option("--sigma", metavar="S", help="Anchored: the error that ends a round.")
    ] = None,
    output: Annotated[str | None, Option(metavar="average|last|best")] = None,
    restart: Annotated[str | None, Option(metavar="uniform|local", help="Algorithm 2.")] = None,
    restart_length: Annotated[str, Option(metavar="proof|printed|N", help="T_inner.")] = "proof",
    restarts: Annotated[
        int | None, Option(metavar="N", help="Run N whole restarts, in place of --steps.")
    ] = None,
    mu: Annotated[str | None, Option("--mu", metavar="MU", help="The restart's modulus.")] = None,
    solver: Annotated[str, Option(metavar="exact|inexact|mirror-prox|adversarial")] = "exact",
    step_size: Annotated[str, Option(metavar="longest|middle|shortest", help="λ.")] = "longest",
    digits: Annotated[int, Option(metavar="N", help="The starting precision.")] = 50,
    max_digits: Annotated[int | None, Option(metavar="N", help="Its cap, 5000 by default.")] = None,
    trace: Annotated[str | None, Option(metavar="FILE", help="Save the trace.")] = None,
    plot: out.PlotFile = None,
    lines: Lines = False,
    as_json: out.Json = False,
) -> None:
    """Run Algorithm 1 or 2, or the anchored method, and check every claim on the run."""
    from perseus_verify.method import running
    from perseus_verify.method.anchored_driver import Anchored
    from perseus_verify.method.parts import Interrupted

    if trace:
        require_writable(trace)
    if plot:
        figures.require_plot_path(plot)
    require_different(problem, variant, trace, plot)
    chosen = _method(
        method,
        {"scale": scale, "sigma": sigma},
        variant=variant,
        update=update,
        solver=solver,
        step_size=step_size,
        digits=digits,
        max_digits=max_digits,
    )
    if lines and isinstance(chosen, Anchored):
        raise InputError(_NO_LINES)
    try:
        with out.progress("running") as advance:
            made = running.run(
                problem,
                order,
                steps,
                method=chosen,
                lipschitz=lipschitz,
                output=output,
                restart=restart,
                restart_length=restart_length,
                restarts=restarts,
                mu=mu,
                progress=advance,
            )
    except Interrupted as stop:
        _save_interrupted(stop.run, trace, as_json)
    if trace:
        made.trace.save(trace)
    if made.status == "undefined":
        raise InputError(made.message)
    try:
        _check_and_show(made.trace, made, None, plot, lines, as_json)
    except KeyboardInterrupt:
        _save_interrupted(made, trace, as_json)


def _method(name: str, anchor: dict[str, str | None], **options: object) -> "Method":
    from instances.reading.tables import choice
    from lemmas.certify.anchored.trace import NAME
    from lemmas.certify.methods import METHODS
    from perseus_verify.method.anchored_driver import Anchored
    from perseus_verify.method.parts import Method

    given: dict[str, Any] = {
        k: value for k, value in (options | anchor).items() if value is not None
    }
    with field("method"):
        name = choice(name, [method.name for method in METHODS])
    if name == NAME:
        return Anchored(**given)
    for option in anchor.keys() & given.keys():
        raise InputError(f"--{option} needs --method {NAME}")
    return Method(**given)


def _save_interrupted(made: "Run", path: str | None, as_json: bool) -> NoReturn:
    from instances.reading.files import unused_path

    path = path or str(unused_path("interrupted-trace.json"))
    made.trace.save(path)
    steps = len(made.trace.steps)
    print(
        out.printable(f"Interrupted. The steps so far, {steps:,}, are in {path}"), file=sys.stderr
    )
    out.finish({"status": "interrupted", "steps": steps, "trace": path}, as_json, lambda: None, 130)


def check(
    trace: Annotated[str, Argument(metavar="TRACE", help="A trace file from any program.")],
    snap: Annotated[
        str | None,
        Option(metavar="TOL", help="First move each x and λ to a legal value this near."),
    ] = None,
    plot: out.PlotFile = None,
    lines: Lines = False,
    as_json: out.Json = False,
) -> None:
    """Certify a trace's steps, and check every claim on it."""
    from lemmas.certify.methods import load_trace

    if plot:
        figures.require_plot_path(plot)
    require_different(trace, plot)
    with out.progress("reading"):
        loaded = load_trace(trace)
    _check_and_show(loaded, None, snap, plot, lines, as_json)


def _check_and_show(
    trace: "Trace",
    made: "Run | None",
    snap: str | None,
    plot: str | None,
    lines: bool,
    as_json: bool,
) -> None:
    from instances.arithmetic.numerals import exact_text
    from lemmas.certify.anchored.trace import AnchoredTrace
    from lemmas.certify.methods import method_of
    from lemmas.certify.proof_lines import check_lines
    from perseus_verify.plots.run_plots import run_plots
    from perseus_verify.traces.checking import examine

    if lines and isinstance(trace, AnchoredTrace):
        raise InputError(_NO_LINES)
    with out.progress("checking"):
        trace, report = examine(trace, snap, bool(plot))
        checked = check_lines(trace, report) if lines else []
    if plot:
        figures.save_plots(plot, run_plots(trace, report))
    document = report.to_dict() | {"order": trace.order, "variant": trace.variant.describe()}
    document["lipschitz"] = exact_text(trace.lipschitz_range[1])
    document["method"] = method_of(trace).name
    if isinstance(trace, AnchoredTrace):
        document |= {"anchor": trace.anchor.describe(), "rounds": len(trace.ends)}
    document["update"] = trace.update
    document["contract"] = trace.contract and trace.contract.describe()
    document["restart"] = trace.restart and trace.restart.describe()
    status = report.exit_status
    if made:
        document |= {"status": made.status, "message": made.message}
        status = status or (0 if made.status in ("finished", "solved") else 3)
    if lines:
        document["lines"] = [asdict(line) for line in checked]

    def show() -> None:
        _show(trace, report, made)
        if checked:
            rows = [(line.line, line.verdict, line.step, line.slack) for line in checked]
            out.table(["line of Lemma 4.1's proof", "verdict", "at step", "slack / Σr²"], rows)
            if reason := checked[0].reason:
                out.say(f"The lines do not apply: {reason}.")
        _show_conclusion(report, status, foreign=made is None)

    out.finish(document, as_json, show, status)


def _show(trace: "Trace", report: "Report", made: "Run | None") -> None:
    from instances.arithmetic.numerals import counted, rational, short_text
    from lemmas.certify.anchored.trace import AnchoredTrace
    from lemmas.certify.checker import standard_note
    from lemmas.certify.report import number_text
    from lemmas.claims.ledger import LEDGER
    from perseus_verify.audit.summary import tightness_text

    L = " to ".join(map(short_text, dict.fromkeys(trace.lipschitz_range)))
    settings = f"order {trace.order}, L = {L}, {counted(report.steps, 'step')}"
    if trace.restart and trace.restart.length:
        settings += f", a {trace.restart.kind} restart every {trace.restart.length:,}"
    out.say(f"{trace.problem.name or 'problem'}: {settings}")
    if trace.update != "dual":
        out.say(f"update: {trace.update}")
    if isinstance(trace, AnchoredTrace):
        out.say(f"anchored method: {trace.anchor}; {counted(len(trace.ends), 'round')} finished")
        out.say(f"inner variant: {trace.variant}")
    elif trace.contract:
        out.say(f"contract: {trace.contract}; {standard_note(trace)}")
    elif not trace.is_paper:
        out.say(f"variant: {trace.variant}; {standard_note(trace)}")
    if made and made.status != "finished":
        out.say(f"{made.status}: {made.message}")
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


def _show_conclusion(report: "Report", status: int, foreign: bool) -> None:
    failures = report.failures
    for line in (*failures[:_SHOWN_FAILURES], *report.notes):
        out.say(line)
    if len(failures) > _SHOWN_FAILURES:
        out.say(f"... and {len(failures) - _SHOWN_FAILURES:,} more, which --json lists.")
    if foreign and (report.illegal_steps or report.output_correct is False) and not report.snap:
        out.say(
            "If these are rounding errors, --snap TOL (say 1e-12) repairs them and checks that."
        )
    if status == 0:
        assumed = f", assuming {' and '.join(report.assumed)}" if report.assumed else ""
        out.say(f"Every claim that applies is certified on this run{assumed}.")
    elif status == 3:
        out.say("Nothing is violated, but this run is not fully certified.")
