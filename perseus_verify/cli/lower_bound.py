"""The command `lower-bound`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from perseus_verify.cli.output import Json, Order, PlotFile, finish, progress, say, table

ProblemFile = Annotated[
    str | None, typer.Option("--save-problem", metavar="FILE", help="Save the problem as JSON.")
]


def require_problem_path(path: str | None) -> None:
    from instances.errors import InputError
    from instances.writing import require_writable

    if path is not None:
        if Path(path).suffix.lower() == ".toml":
            raise InputError(f"{path}: the problem is written as JSON; end its name in .json")
        require_writable(path)


def lower_bound(
    order: Order,
    horizon: Annotated[
        int, typer.Option("--horizon", "-T", metavar="T", help="The number of steps to resist.")
    ],
    lipschitz: Annotated[
        str, typer.Option("--lipschitz", metavar="L", help="The instance's smoothness constant.")
    ] = "1",
    dimension: Annotated[
        int | None,
        typer.Option("--dimension", metavar="D", help="Of z and of y; 4T + 1 unless given."),
    ] = None,
    digits: Annotated[
        int | None, typer.Option("--digits", metavar="N", help="500 up to T = 8, and 50 beyond.")
    ] = None,
    plot: PlotFile = None,
    trace: Annotated[
        str | None, typer.Option("--trace", metavar="FILE", help="Save the run as a trace.")
    ] = None,
    save_problem: ProblemFile = None,
    as_json: Json = False,
    rescaled: Annotated[
        bool, typer.Option("--rescaled", help="Divide z by T, for a bound in L and D alone.")
    ] = False,
    method: Annotated[
        str, typer.Option("--method", metavar="NAME", help="perseus or anchored.")
    ] = "perseus",
) -> None:
    """Run a method on the hard instance of Theorem 3.11, and check the chain and the bound."""
    from instances.constructions.hard import hard_instance
    from instances.errors import field
    from instances.reading.tables import choice
    from instances.writing import require_different, require_writable, write_json
    from lemmas.lower_bound import check_run
    from perseus_verify.driver.interface import Interrupted
    from perseus_verify.experiments.hard_runs import gap_plot, run_method, support_plot
    from perseus_verify.interrupts import patient_with_ctrl_c, save_whole
    from perseus_verify.methods.anchored import Anchored
    from perseus_verify.methods.perseus import Method
    from perseus_verify.plots.figures import require_plot_path, save_plots

    hard = hard_instance(order, horizon, lipschitz, dimension, rescaled=rescaled)
    methods = {"perseus": Method, "anchored": Anchored}
    with field("method"):
        name = choice(method, methods)
    # 500 digits show the first five supports in full, and cost little on a small instance.
    settings = methods[name](digits=(500 if horizon <= 8 else 50) if digits is None else digits)
    if plot is not None:
        require_plot_path(plot)
    require_problem_path(save_problem)
    if trace is not None:
        require_writable(trace)
    require_different(plot, trace, save_problem)

    if save_problem is not None:
        write_json(save_problem, hard.problem.to_dict())
    with patient_with_ctrl_c():
        try:
            with progress("Steps") as advance:
                run = run_method(hard, settings, advance)
        except Interrupted as stop:
            if trace is not None and stop.run.trace.steps:
                stop.run.trace.save(trace)
            raise
        if trace is not None:
            save_whole(run.trace.save, trace)
    findings = check_run(hard, run.trace)
    if plot is not None:
        save_plots(plot, [support_plot(findings), gap_plot(findings)])
    document = findings.to_dict() | {"method": name, "status": run.status, "message": run.message}
    finish(document, as_json, lambda: _show(document), findings.exit_status)


def _show(found: dict[str, Any]) -> None:
    say(
        f"{'Rescaled hard' if found['rescaled'] else 'Hard'} instance with "
        f"p = {found['order']}, T = {found['horizon']}, "
        f"L = {found['lipschitz']} and d = {found['dimension']}, method {found['method']}: "
        f"{found['message']}."
    )
    diameters = found["diameters_squared"]
    quantities = [
        ("optimal value", found["optimal_value"]),
        ("restricted value", found["restricted_value"]),
        ("printed lower bound", found["printed_bound"]),
        ("lower bound in L and D", found["rescaled_bound"]),
        ("gap floor 2Tγ", found["gap_floor"]),
        ("upper bound of Theorem 3.1", found["upper_bound"]),
        ("D_Z² and D_Y², true", " and ".join(diameters["true"])),
        ("D_Z² and D_Y², printed", " and ".join(diameters["printed"] or ())),
    ]
    table(("quantity", "value"), [row for row in quantities if row[1]])
    supports = dict(enumerate([(0, 0), *found["supports"]]))
    table(
        ("step", "support of z", "of y", "duality gap from", "to", "Theorem 3.1's gap from"),
        [
            (row["step"], *supports.get(row["step"], ("", "")), *row["duality_gap"], row["gap"][0])
            for row in found["gaps"]
        ],
    )
    table(
        ("claim", "verdict", "detail"),
        [(claim["id"], claim["verdict"], claim["reason"]) for claim in found["claims"]],
    )
    for failure in found["failures"]:
        say(failure)
    if found["legal"]:
        say(f"Each step is legal, with a residue of at most {found['subproblem_residue']} on X.")
    say("Entries below the working precision round to 0, so a support is a lower count.")
    if found["rescaled"]:
        say("The bound in L and D falls like T^(−(3p−1)/2), and Theorem 3.1's like T^(−(p+1)/2).")
    else:
        say("The upper bound over the lower grows like T^p here. --rescaled gives a better floor.")
