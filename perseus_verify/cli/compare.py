"""The command `compare`."""

from typing import Annotated

from typer import Option

from perseus_verify.cli import output as out
from perseus_verify.plots import figures


def compare(
    problem: out.ProblemName,
    steps: Annotated[int, Option(metavar="T", min=1, help="Subproblem calls a method.")] = 100,
    plot: out.PlotFile = None,
    as_json: out.Json = False,
) -> None:
    """Run the methods of `run`, relatives of Perseus and three classical methods side by side."""
    from instances.arithmetic.numerals import decimal_text
    from instances.bounds.monotonicity import certified_modulus
    from instances.reading.problems import load_problem
    from perseus_verify.experiments import comparison

    if plot:
        figures.require_plot_path(plot)
    with out.progress("comparing") as advance:
        loaded = load_problem(problem)
        proved = certified_modulus(loaded) is not None
        monotone = proved or bool(loaded.known.monotone)
        results = comparison.compare(loaded, steps, monotone, advance)
    if plot and (panels := comparison.plots(results, loaded.name[:30] or "problem")):
        figures.save_plots(plot, panels)
    methods = [
        {
            "name": result.name,
            "calls": max(result.calls, default=0),
            "seconds": f"{result.seconds[-1]:.3g}" if result.seconds else None,
            "gap": decimal_text(result.gaps[-1], 3, "up") if result.gaps else None,
            "residue": decimal_text(result.residues[-1], 3, "up") if result.residues else None,
            "note": result.note,
        }
        for result in results
    ]

    def show() -> None:
        out.say(f"{loaded.name or problem}: certified bounds, on a budget of {steps:,} subproblems")
        out.table(list(methods[0]), [list(method.values()) for method in methods])
        out.say("after: a second-order method that follows that paper's rules, not its code.")
        if not loaded.X.bounded:
            out.say(
                "The set is unbounded, so there is no gap, and residue is ‖x − P(x − F(x))‖ at the "
                "best iterate. The methods of `run` need a bounded set."
            )
            return
        out.say(
            "gap: of the weighted average since the last restart. residue: of the best iterate."
        )
        if not proved:
            out.say(
                "The gaps assume F monotone." if monotone else "No gap: F is not proved monotone."
            )

    assumed = ["monotonicity"] * (monotone and not proved and loaded.X.bounded)
    measure = "residue" if loaded.X.bounded else "natural residual"
    status = 0 if any(result.seconds or not result.note for result in results) else 3
    out.finish({"methods": methods, "assumed": assumed, "measure": measure}, as_json, show, status)
