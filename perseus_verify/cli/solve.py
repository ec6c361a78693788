"""The command `solve`."""

from typing import Annotated

from typer import Option

from instances.reading.files import require_different, require_writable
from perseus_verify.cli import output as out


def solve(
    problem: out.ProblemName,
    tolerance: Annotated[str, Option(metavar="EPS", help="The residue to reach.")] = "1e-30",
    order: out.Order = 2,
    max_steps: Annotated[int, Option(metavar="N", help="Give up after this many.")] = 2_000,
    trace: Annotated[str | None, Option(metavar="FILE", help="Save the trace.")] = None,
    as_json: out.Json = False,
) -> None:
    """Find a solution, with a certified bound on its residue."""
    from instances.arithmetic.numerals import counted, decimal_text, rational, short_text
    from instances.reading.problems import load_problem
    from lemmas.certify.report import number_text
    from perseus_verify.solution import solving

    if trace:
        require_writable(trace)
    require_different(problem, trace)
    loaded = load_problem(problem)
    with out.progress("solving") as advance:
        found = solving.solve(
            loaded, tolerance=tolerance, order=order, max_steps=max_steps, progress=advance
        )
    if trace:
        found.trace.save(trace)
    residue = decimal_text(rational(found.residue), 6, "up")

    def show() -> None:
        out.say(f"{loaded.name or problem}: {found.status} after {counted(found.steps, 'step')}")
        values = [short_text(rational(x_i), 30) for x_i in found.x]
        out.table(["variable", "value"], zip(loaded.variables, values, strict=True))
        if found.residue:
            out.say(f"The residue is at most {residue}, at the exact point that --json prints.")
        else:
            out.say("The residue is exactly 0.")
        if found.status != "solved":
            out.say(f"Not solved: {found.message}.")

    document: dict[str, object] = {
        "status": found.status,
        "x": [number_text(x_i) for x_i in found.x],
        "residue": residue,
        "steps": found.steps,
        "message": found.message,
    }
    out.finish(document, as_json, show, 0 if found.status == "solved" else 1)
