"""The command line. Commands import their machinery when they run, so that help is instant."""

import codecs
import io
import json
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from instances.errors import InputError
from perseus_verify.cli import audit, compare, constants, duel, lower_bound, run, search, solve
from perseus_verify.cli.output import INTERNAL_ERROR, printable, spell_out

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (
    run.run,
    run.check,
    audit.audit,
    constants.constants,
    lower_bound.lower_bound,
    duel.duel,
    solve.solve,
    search.search,
    compare.compare,
):
    app.command()(command)


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """An executable audit of Lin and Jordan's Perseus method.

    Exit status: 0 all is as claimed; 1 violated, illegal or not solved; 2 bad input; 3 undecided.
    """
    from importlib.metadata import version as installed

    if version or context.invoked_subcommand is None:
        print(f"perseus-verify {installed('perseus-verify')}" if version else context.get_help())
        raise typer.Exit


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    codecs.register_error("spell_out", spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")
    try:
        status = _run(sys.argv[1:] if arguments is None else list(arguments))
        sys.stdout.flush()
    except (BrokenPipeError, SystemExit) as stop:
        # Click and Rich both answer a closed pipe by exiting with 1, which would mean "violated".
        if not any(isinstance(cause, BrokenPipeError) for cause in (stop, stop.__context__)):
            raise
        for descriptor in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        status = 141
    sys.exit(status)


def _run(arguments: list[str]) -> int:
    try:
        return int(app(arguments, prog_name="perseus-verify", standalone_mode=False) or 0)
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except BrokenPipeError:
        raise
    except Exception as error:
        usage = getattr(error, "format_message", None)
        if not (usage or isinstance(error, InputError)):
            traceback.print_exc()
            return INTERNAL_ERROR
        lines = (usage() if usage else str(error)).split("\n    ")  # a recipe is indented
        message = "\n    ".join(map(printable, lines))
        print(f"error: {message}", file=sys.stderr)
        if "--json" in arguments:
            print(json.dumps({"error": message}))
        return 2
