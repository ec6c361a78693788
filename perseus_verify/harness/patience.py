"""Stop a user's function that has gone too long without progress."""

import _thread
import ctypes
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from instances.arithmetic.numerals import positive, rational
from instances.errors import field


class Impatient(BaseException):
    """It is no Exception, so that a method's own `except Exception` does not swallow it."""


def read_patience(value: object) -> float:
    with field("patience"):
        return float(min(positive(value), rational(10**9)))


@contextmanager
def patient(seconds: float, idle_since: Callable[[], float]) -> Iterator[None]:
    """Interrupt this thread once it has been idle for so long. A signal would need the main one."""
    done, turn, player = threading.Event(), threading.Lock(), ctypes.c_ulong(threading.get_ident())
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc

    def watch() -> None:
        while not done.wait(min(seconds / 4, 1)):
            with turn:
                if not done.is_set() and time.monotonic() - idle_since() > seconds:
                    interrupt(player, ctypes.py_object(Impatient))

    _thread.start_new_thread(watch, ())  # Thread.start would wait for it, once in every run
    try:
        yield
    finally:
        with turn:
            done.set()
