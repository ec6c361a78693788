"""The command `solve`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from instances.writing import require_different, require_writable
from perseus_verify.cli import output as out
from perseus_verify.interrupts import save_whole

if TYPE_CHECKING:
    from instances.problem import Problem
    from perseus_verify.solution.result import Solution

_MOST_BOUNDS = 12


def solve(
    problem: out.ProblemName,
    tolerance: Annotated[str, Option(metavar="EPS", help="The residue to reach.")] = "1e-30",
    order: out.Order = 2,
    max_steps: Annotated[int, Option(metavar="N", help="Give up after this many.")] = 2_000,
    trace: Annotated[str | None, Option(metavar="FILE", help="Save the trace.")] = None,
    as_json: out.Json = False,
) -> None:
    """Find a solution, with certified bounds on its residue and its error."""
    if trace:
        require_writable(trace)
    require_different(problem, trace)
    # The step limit is no true total, so only the count is shown.
    with out.progress("solving") as advance:
        from instances.reading.problems import load_problem
        from perseus_verify.solution import solving

        loaded = load_problem(problem, project=True)
        found = solving.solve(
            loaded,
            tolerance=tolerance,
            order=order,
            max_steps=max_steps,
            progress=lambda steps, _: advance(steps, None),
        )
    if trace:
        save_whole(found.trace.save, trace)

    def show() -> None:
        _show(loaded.name or problem, loaded, found)
        if trace and not found.trace.steps:
            out.say("The trace has no steps, since Perseus took none on the way to this point.")
        elif trace and found.trace.problem.X is not loaded.X:
            out.say("The trace is of a run on a bounded part of the set, which it states.")

    out.finish(_document(found), as_json, show, 0 if found.status == "solved" else 1)


def _document(found: "Solution") -> dict[str, object]:
    from instances.arithmetic.numerals import decimal_text, rational
    from lemmas.certify.report import number_text

    return {
        "status": found.status,
        "x": [number_text(x_i) for x_i in found.x],
        "residue": decimal_text(rational(found.residue), 6, "up"),
        "measure": found.measure,
        "error": None if found.error is None else decimal_text(rational(found.error), 2, "up"),
        "active": list(found.active),
        "steps": found.steps,
        "message": found.message,
        "notes": list(found.notes),
    }


def _show(name: str, problem: "Problem", found: "Solution") -> None:
    from instances.arithmetic.numerals import counted
    from perseus_verify.solution.digits import value_text

    numbers, measure = _document(found), found.measure
    out.say(f"{name}: {found.status} after {counted(found.steps, 'step')}")
    for note in found.notes:
        out.say(f"Note: {note.rstrip('.')}.")
    values = [value_text(x_i, found.error) for x_i in found.x]
    header = "value (no digit certified)" if found.error is None else "value"
    out.table(["variable", header], zip(problem.variables, values, strict=True))
    if found.active:
        hidden = len(found.active) - _MOST_BOUNDS
        more = f", and {hidden:,} more in --json" if hidden > 0 else ""
        out.say(f"Active bounds: {', '.join(found.active[:_MOST_BOUNDS])}{more}.")
    else:
        out.say("No bound is active.")
    if found.error == 0:
        out.say(f"The {measure} is exactly 0, so the point that --json prints is a solution.")
    else:
        bound = numbers["residue"]
        out.say(f"The {measure} is at most {bound}, at the exact point that --json prints.")
        if found.error is None:
            out.say(f"Only the {measure} is certified: no solution was enclosed near this point.")
        else:
            out.say(f"A solution lies within {numbers['error']} of that point.")
    if found.status != "solved":
        out.say(f"Not solved: {found.message}.")
