"""The commands `run` and `check`."""

import sys
from dataclasses import asdict, replace
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

from typer import Argument, Option

from instances.errors import InputError, field
from instances.writing import require_different, require_writable, unused_path
from perseus_verify.cli import output as out
from perseus_verify.interrupts import patient_with_ctrl_c
from perseus_verify.methods import METHODS, method_named
from perseus_verify.plots import figures

if TYPE_CHECKING:
    from lemmas.certify.trace import Trace
    from perseus_verify.driver.interface import Run, Runnable

Lines = Annotated[bool, Option("--lines", help="Also check each line of Lemma 4.1's proof.")]


def run(
    problem: out.ProblemName,
    order: out.Order,
    steps: Annotated[
        int | None, Option("--steps", "-T", metavar="T", help="Subproblems to solve, in all.")
    ] = None,
    lipschitz: Annotated[
        str | None, Option(metavar="L", help="In place of the stated or certified L.")
    ] = None,
    method: Annotated[str, Option(metavar="|".join(METHODS))] = "perseus",
    variant: Annotated[
        str | None,
        Option(
            metavar="NAME|FILE",
            help="paper, tuned, adaptive or a TOML file. By default the method's own.",
        ),
    ] = None,
    update: Annotated[str | None, Option(metavar="dual|extragradient", help="How v moves.")] = None,
    scale: Annotated[
        str | None, Option(metavar="ETA", help="Anchored: the size η of the first weight.")
    ] = None,
    sigma: Annotated[
        str | None, Option("--sigma", metavar="S", help="Anchored: the error that ends a round.")
    ] = None,
    output: Annotated[str | None, Option(metavar="average|last|best")] = None,
    restart: Annotated[
        str | None, Option(metavar="uniform|local", help="Algorithm 2, or anchored restarts.")
    ] = None,
    restart_length: Annotated[str, Option(metavar="proof|printed|N", help="T_inner.")] = "proof",
    restarts: Annotated[
        int | None, Option(metavar="N", help="Run N whole restarts, in place of --steps.")
    ] = None,
    mu: Annotated[str | None, Option("--mu", metavar="MU", help="The restart's modulus.")] = None,
    solver: Annotated[str | None, Option(metavar="exact|inexact|mirror-prox|adversarial")] = None,
    step_size: Annotated[str | None, Option(metavar="longest|middle|shortest", help="λ.")] = None,
    digits: Annotated[int, Option(metavar="N", help="The starting precision.")] = 50,
    max_digits: Annotated[int | None, Option(metavar="N", help="Its cap, 5000 by default.")] = None,
    trace: Annotated[str | None, Option(metavar="FILE", help="Save the trace.")] = None,
    plot: out.PlotFile = None,
    lines: Lines = False,
    as_json: out.Json = False,
) -> None:
    """Run a method, and check every claim on the run. Of a|b|c, the default is a."""
    from perseus_verify import running
    from perseus_verify.driver.interface import Interrupted

    if trace:
        require_writable(trace)
    if plot:
        figures.require_plot_path(plot)
    require_different(problem, variant, trace, plot)
    chosen = _method(
        method,
        variant=variant,
        update=update,
        solver=solver,
        step_size=step_size,
        digits=digits,
        max_digits=max_digits,
        scale=scale,
        sigma=sigma,
    )
    _require_lines_apply(lines, chosen.name)
    made = None
    with patient_with_ctrl_c():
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
            if trace:
                made.trace.save(trace)
            if made.status == "undefined":
                raise InputError(made.message)
            _check_and_show(made.trace, made, None, plot, lines, as_json)
        except KeyboardInterrupt as stop:
            if not (made := stop.run if isinstance(stop, Interrupted) else made):
                raise
            _save_interrupted(made, trace, as_json)


def _method(name: str, **options: object) -> "Runnable":
    kind, given = method_named(name), {k: v for k, v in options.items() if v is not None}
    for option in given:
        if option not in signature(kind).parameters:
            takers = [n for n in METHODS if option in signature(method_named(n)).parameters]
            raise InputError(f"--{option.replace('_', '-')} needs --method {' or '.join(takers)}")
    return kind(**given)


def _require_lines_apply(lines: bool, method: str) -> None:
    if lines and method != "perseus":
        raise InputError("--lines follows the proof for Algorithm 1, and goes with no other method")


def _save_interrupted(made: "Run", path: str | None, as_json: bool) -> NoReturn:
    # Ctrl-C ends the reader of a pipe too, and then a write would wait for ever.
    if not path or Path(path).is_fifo():
        path = str(unused_path("interrupted-trace.json"))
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
    claims: Annotated[
        str | None,
        Option(metavar="FILE", help="Check this TOML file's claims and rules, not the trace's."),
    ] = None,
    assume: Annotated[
        str | None,
        Option(metavar="FAMILY", help="The problems that --claims are about, such as minty."),
    ] = None,
    plot: out.PlotFile = None,
    lines: Lines = False,
    as_json: out.Json = False,
) -> None:
    """Certify a trace's steps, and check every claim on it."""
    from lemmas.certify.methods import load_trace

    if plot:
        figures.require_plot_path(plot)
    require_different(trace, claims, plot)
    if claims is None and assume is not None:
        raise InputError("--assume needs --claims")
    if claims is not None and (lines or snap is not None):
        flag = "--lines" if lines else "--snap"
        raise InputError(f"{flag} is about a built-in method's rules, which --claims replaces")
    with out.progress("reading"):
        loaded = load_trace(trace)
        if claims is not None:
            loaded = _with_claims(loaded, claims, assume)
    _check_and_show(loaded, None, snap, plot, lines, as_json)


def _with_claims(trace: "Trace", path: str, assume: str | None) -> "Trace":
    """The file's formulas may go on using the names that the trace's own `let` defines."""
    from instances.reading.tables import choice
    from lemmas.certify.recorded.formulas import read_formulas
    from lemmas.certify.recorded.trace import ASSUMPTIONS, with_formulas

    formulas = read_formulas(path)
    if own := getattr(trace, "formulas", None):
        formulas = replace(formulas, let={**own.let, **formulas.let})
    held = with_formulas(trace, formulas)
    with field("assume"):
        return held if assume is None else replace(held, assume=choice(assume, ASSUMPTIONS))


def _check_and_show(
    trace: "Trace",
    made: "Run | None",
    snap: str | None,
    plot: str | None,
    lines: bool,
    as_json: bool,
) -> None:
    from lemmas.certify.methods import RECORDED, method_of
    from lemmas.certify.perseus.proof_lines import check_lines
    from perseus_verify.checking import examine
    from perseus_verify.cli import run_report
    from perseus_verify.plots.run_plots import run_plots

    _require_lines_apply(lines, method_of(trace).name)
    if made and method_of(trace) is RECORDED and not trace.steps:
        run_report.finish_without_steps(made, as_json)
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
