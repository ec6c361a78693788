"""Show the phases of long work on standard error, if that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from instances.progress import Advance, listening

if TYPE_CHECKING:
    from rich.console import RenderableType

_REFRESH_SECONDS = 0.2


@dataclass(eq=False)
class _Phase:
    description: str
    total: int | None = None
    done: int = 0
    began: float = field(default_factory=time.monotonic)


def _drawn(phases: list[_Phase]) -> "RenderableType":
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    grid = Table.grid(padding=(0, 1))
    for phase in list(phases):
        minutes, seconds = divmod(int(time.monotonic() - phase.began), 60)
        count = f"{phase.done:,}" if phase.done or phase.total else ""
        grid.add_row(
            Text(phase.description),
            ProgressBar(phase.total, phase.done, width=20) if phase.total else "",
            f"{count}/{phase.total:,}" if phase.total else count,
            f"{minutes}:{seconds:02}",
        )
    return grid


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int | None], None]]:
    """A line for this work, and one for each phase in it. Call the result with (done, total)."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.live import Live

    phases = [whole := _Phase(description)]
    refreshed = whole.began
    live = Live(
        console=Console(stderr=True),
        get_renderable=lambda: _drawn(phases),
        transient=True,
        redirect_stdout=False,
    )

    @contextmanager
    def show(description: str, total: int | None) -> Iterator[Advance]:
        nonlocal refreshed
        phases.append(phase := _Phase(description, total))
        # A long call into FLINT keeps the drawing thread waiting, so draw before it begins.
        if phase.began - refreshed > _REFRESH_SECONDS:
            live.refresh()
            refreshed = phase.began
        try:
            yield lambda done: setattr(phase, "done", done)
        finally:
            phases.remove(phase)

    def advance(done: int, total: int | None) -> None:
        whole.done, whole.total = done, total

    with live, listening(show):
        live.refresh()
        yield advance
