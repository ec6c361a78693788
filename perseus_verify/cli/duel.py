"""The command `duel`."""

from typing import Annotated

from typer import Argument, Option

from perseus_verify.cli import output as out
from perseus_verify.cli.lower_bound import ProblemFile, require_problem_path


def duel(
    method: Annotated[
        str, Argument(metavar="METHOD", help="perseus, anchored, damped, npe or module:function.")
    ],
    order: out.Order,
    calls: Annotated[
        int, Option("--calls", "-Q", metavar="Q", help="The points at which it may ask.")
    ],
    setting: Annotated[
        str, Option(metavar="NAME", help="monotone, minty or uniformly-monotone.")
    ] = "monotone",
    arithmetic: Annotated[
        str, Option(metavar="NAME", help="For a function: float64, or exact for mpmath numbers.")
    ] = "float64",
    patience: Annotated[
        float, Option(metavar="SECONDS", help="How long a function may go without a new point.")
    ] = 30,
    save_problem: ProblemFile = None,
    as_json: out.Json = False,
) -> None:
    """Play a deterministic method against a problem that is made up as it asks."""
    import sys
    from contextlib import redirect_stdout

    from instances.arithmetic.numerals import counted, rational, short_text
    from instances.writing import write_json
    from perseus_verify.duels import game

    require_problem_path(save_problem)
    # What a user's function prints must not end up in the JSON.
    with out.progress("Calls") as advance, redirect_stdout(sys.stderr if as_json else sys.stdout):
        lost = game.duel(
            method, order, calls, setting,
            arithmetic=arithmetic, patience=patience, progress=advance,
        )  # fmt: skip
    if save_problem is not None:
        write_json(save_problem, lost.problem.to_dict())
    document = lost.to_dict() | {"method": method}

    def show() -> None:
        names, verdict = lost.problem.variables, lost.claim.verdict
        out.say(
            f"{method} lost the {lost.setting} duel of order {order} in {len(names):,} variables, "
            f"with {lost.asked:,} of its {counted(calls, 'call')}."
        )
        rows = [
            (f"bound: the output's {document['measure']} is at least", lost.bound),
            (f"floor of {lost.claim.id} ({verdict})", lost.floor),
            ("lipschitz", lost.lipschitz),
            ("diameter", lost.diameter),
            ("mu", lost.mu),
        ]
        shown = [(name, short_text(rational(n), 8, "down")) for name, n in rows if n is not None]
        out.table(("quantity", "value"), shown)
        out.say(f"x: {out.point_text(names, lost.x)}")
        out.say(f"witness: {out.point_text(names, lost.witness)}")
        out.say("Certified: the problem is in its class with this L, and agrees with every answer.")
        out.say("A second run on it repeated the first.")

    out.finish(document, as_json, show, {"holds": 0, "violated": 1}.get(lost.claim.verdict, 3))
