"""Long work names its phases here. Nothing is shown unless a caller listens."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], None]  # takes the amount done so far
Listener = Callable[[str, int | None], AbstractContextManager[Advance]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def phase(description: str, total: int | None = None) -> Iterator[Advance]:
    """Give `total` only if it is the true amount of work. Phases nest, and can decorate."""
    listener = _listener.get()
    if listener is None:
        yield lambda done: None
    else:
        with listener(description, total) as advance:
            yield advance


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
