"""Who runs a campaign: local processes, or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from instances.errors import InputError

PATIENCE_SECONDS = 20.0  # a cluster may be replacing its only worker


class NoWorkers(RuntimeError):
    pass


@dataclass(frozen=True)
class Workers:
    executor: Executor
    slots: int
    require_some: Callable[[], None] = lambda: None  # raises NoWorkers once they have all left


def _serve_the_parent() -> None:
    """Leave Ctrl-C to the parent, which collects the last results, and end when it has ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    before = set(multiprocessing.active_children())
    executor = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve_the_parent)
    try:
        yield Workers(executor, count)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        for child in set(multiprocessing.active_children()) - before:
            child.terminate()


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: pip install ".[cluster]" in the checkout'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no scheduler answers at {address}: {error}") from None
    last_seen = time.monotonic()

    def require_some() -> None:
        nonlocal last_seen
        if client.nthreads():
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > PATIENCE_SECONDS:
            raise NoWorkers(f"the cluster at {address} has no workers left")

    with client:
        # The threads of one worker take turns, so only processes count.
        count = len(client.nthreads())
        if not count:
            raise InputError(f"--scheduler: the cluster at {address} has no workers")
        yield Workers(client.get_executor(pure=False), 2 * count, require_some)
