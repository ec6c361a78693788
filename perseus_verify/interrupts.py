"""Ctrl-C, at any moment and any number of times, must not lose a run."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType


@contextmanager
def patient_with_ctrl_c() -> Iterator[None]:
    """Ignore Ctrl-C while an earlier one is being handled, so that the work so far gets saved."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return
    before = sys.exception()

    def on_ctrl_c(number: int, frame: FrameType | None) -> None:
        error = sys.exception()
        while error is not None and error is not before:
            if isinstance(error, KeyboardInterrupt):
                return
            error = error.__context__
        usual(number, frame)

    signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


@patient_with_ctrl_c()
def save_whole(save: Callable[[str], None], path: str) -> None:
    """Let Ctrl-C take effect only once the file is written."""
    try:
        save(path)
    except KeyboardInterrupt:
        # Ctrl-C ends the reader of a pipe too, and then a write would wait for ever.
        if not Path(path).is_fifo():
            save(path)
        raise
