"""What every command shares: options, tables, progress and JSON. Users' text is never markup."""

import json
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Annotated, NoReturn

import typer

from perseus_verify.cli.progress import progress as progress

INTERNAL_ERROR = 70  # not 1, which would read as a violation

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
    **dict.fromkeys(("holds", "within-rounding", "confirmed"), "green"),
    **dict.fromkeys(("violated", "failed", "refuted"), "bold red"),
    **dict.fromkeys(("undecided", "corrected", "unsupported", "assumed"), "yellow"),
    "not-applicable": "dim",
}
_IN_ASCII = {
    **{"≈": "~", "≤": "<=", "≥": ">=", "−": "-", "‖": "||", "⟨": "<", "⟩": ">", "·": "*"},
    **{"√": "sqrt", "∞": "inf", "Σ": "sum ", "λ": "lambda", "Λ": "Lambda", "²": "^2", "½": "1/2"},
}


def spell_out(error: UnicodeError) -> tuple[str, int]:
    """An error handler for codecs: what to print for a character that the terminal lacks."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    greek = unicodedata.name(character, "").partition("GREEK SMALL LETTER ")[2].lower()
    return _IN_ASCII.get(character) or greek or ascii(character)[1:-1], error.start + 1


def _as_printed(text: str) -> str:
    """A table must measure its cells after the terminal's encoding has had its way."""
    encoding = sys.stdout.encoding or "utf-8"
    return printable(text).encode(encoding, sys.stdout.errors or "replace").decode(encoding)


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
        grid.add_column(
            Text(_as_printed(header)), overflow="fold", no_wrap=i == 0 or header == "status"
        )
    for row in rows:
        cells = ["" if cell is None else _as_printed(str(cell)) for cell in row]
        grid.add_row(*(Text(cell, _STYLES.get(cell, "")) for cell in cells))
    say()
    Console(width=None if sys.stdout.isatty() else 120).print(grid)
    say()


def finish(
    document: dict[str, object], as_json: bool, show: Callable[[], None], status: int
) -> NoReturn:
    if as_json:
        print(json.dumps(document, indent=1))
    else:
        show()
    raise typer.Exit(status)
