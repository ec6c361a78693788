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
    from lemmas.certify.trace import Trace
    from perseus_verify.method.parts import Method, Run

Lines = Annotated[bool, Option("--lines", help="Also check each line of Lemma 4.1's proof.")]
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
    from lemmas.certify.anchored.trace import AnchoredTrace
    from lemmas.certify.proof_lines import check_lines
    from perseus_verify.cli import run_report
    from perseus_verify.plots.run_plots import run_plots
    from perseus_verify.traces.checking import examine

    if lines and isinstance(trace, AnchoredTrace):
        raise InputError(_NO_LINES)
    with out.progress("checking"):
        trace, report = examine(trace, snap, bool(plot))
        checked = check_lines(trace, report) if lines else []
    if plot:
        figures.save_plots(plot, run_plots(trace, report))
    status = report.exit_status
    if made and made.status not in ("finished", "solved"):
        status = status or 3
    if any(line.verdict == "violated" for line in checked):
        status = 1
    document = run_report.document(trace, report, made)
    if lines:
        document["lines"] = [asdict(line) for line in checked]
    out.finish(
        document, as_json, lambda: run_report.show(trace, report, made, checked, status), status
    )
