"""FLINT and mpmath each keep one precision for the whole process, so threads take turns."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_turn = [threading.RLock()]


@contextmanager
def exclusive() -> Iterator[None]:
    """No other thread sets a precision inside the block. Blocks nest, and can decorate."""
    with _turn[0]:
        yield


def _renew() -> None:
    """A forked child has only one thread, and would wait for ever on another's lock."""
    _turn[0] = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)
