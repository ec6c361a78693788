"""What every command shares: options, tables, progress and JSON. Users' text is never markup."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Annotated, NoReturn

import typer

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
ProblemName = Annotated[
    str, typer.Argument(metavar="PROBLEM", help="A problem file, or the name of a shipped example.")
]
Order = Annotated[int, typer.Option("--order", "-p", metavar="P", help="The method's order.")]
VariantName = Annotated[
    str,
    typer.Option("--variant", metavar="NAME|FILE", help="paper, tuned, adaptive or a TOML file."),
]
PlotFile = Annotated[
    str | None, typer.Option("--plot", metavar="FILE", help="Draw a plot: .png, .svg or .pdf.")
]

_STYLES = {
    **dict.fromkeys(("holds", "confirmed"), "green"),
    **dict.fromkeys(("violated", "failed", "refuted"), "bold red"),
    **dict.fromkeys(("undecided", "corrected", "unsupported", "assumed"), "yellow"),
    "not-applicable": "dim",
}


def printable(text: str) -> str:
    """Control characters as escapes, so that a name cannot drive the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(text: str = "") -> None:
    print(printable(text))


def point_text(names: Sequence[str], x: Sequence[Fraction]) -> str:
    from instances.arithmetic.numerals import rational, short_text

    shown = [f"{n} = {short_text(rational(x_i), 10)}" for n, x_i in zip(names, x, strict=True)]
    return ", ".join(shown[:8]) + (f", and {len(x) - 8} more in --json" if len(x) > 8 else "")


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for i, header in enumerate(headers):
        grid.add_column(Text(header), overflow="fold", no_wrap=i == 0 or header == "status")
    for row in rows:
        cells = ["" if cell is None else printable(str(cell)) for cell in row]
        grid.add_row(*(Text(cell, _STYLES.get(cell, "")) for cell in cells))
    say()
    Console(width=None if sys.stdout.isatty() else 120).print(grid)
    say()


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, if that is a terminal. Call the result with (done, total)."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = description, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    shown = sys.stderr.isatty()
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not shown) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def finish(
    document: dict[str, object], as_json: bool, show: Callable[[], None], status: int
) -> NoReturn:
    if as_json:
        print(json.dumps(document, indent=1))
    else:
        show()
    raise typer.Exit(status)
