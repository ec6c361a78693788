"""Long campaigns, cut into seeded batches whose results do not depend on who runs them."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

from instances.errors import InputError
from instances.reading.files import PathLike, write_json
from lemmas.certify.variant import VariantLike
from perseus_verify.harness.drawn_runs import hunt_claim

BATCH = 40


@dataclass(frozen=True)
class Batch:
    claim: str
    order: int
    variant: VariantLike
    seed: int
    index: int
    examples: int
    shrink: bool = False


@dataclass(frozen=True)
class Catch:
    """The result of a batch: its violating trace if it has one, and else its tightest."""

    batch: Batch
    examples: int
    tightness: Fraction | None
    failures: list[str]
    trace: dict[str, object] | None

    @property
    def rank(self) -> tuple[bool, bool, Fraction, int]:
        tightness = Fraction(0) if self.failures else self.tightness or Fraction(0)
        return bool(self.failures), self.trace is not None, tightness, -self.batch.index


def run_batch(batch: Batch) -> Catch:
    seed = batch.seed, batch.index
    found = hunt_claim(batch.claim, batch.order, batch.examples, seed, batch.variant, batch.shrink)
    if found.failure:
        report, trace = found.failure
        tightness = report.claims[batch.claim].tightness
        return Catch(batch, len(found.reports), tightness, report.failures, trace.to_dict())
    if found.best:
        return Catch(batch, len(found.reports), found.best[0], [], found.best[1].to_dict())
    return Catch(batch, len(found.reports), None, [], None)


def batches(
    claim: str, orders: Sequence[int], variants: Sequence[VariantLike], examples: int, seed: int
) -> Iterator[Batch]:
    """`variants` has an entry for each order. Short campaigns still reach every order."""
    size = min(BATCH, -(-examples // len(orders)))
    for index, first in enumerate(range(0, examples, size)):
        turn = index % len(orders)
        yield Batch(claim, orders[turn], variants[turn], seed, index, min(size, examples - first))


@dataclass
class Campaign:
    """The best case so far is on disk at all times."""

    path: PathLike
    best: Catch | None = None
    _examples: dict[int, int] = field(default_factory=dict)

    @property
    def violated(self) -> bool:
        return bool(self.best and self.best.failures)

    @property
    def examples(self) -> int:
        """Batches after the first violating one do not count, since not all of them are run."""
        last = self.best.batch.index if self.best and self.violated else None
        return sum(n for index, n in self._examples.items() if last is None or index <= last)

    def add(self, catch: Catch) -> None:
        self._examples[catch.batch.index] = catch.examples
        if catch.trace and (self.best is None or catch.rank >= self.best.rank):
            write_json(self.path, catch.trace)
            self.best = catch

    def run(
        self, work: Iterator[Batch], executor: Executor, slots: int, report: Callable[[int], None]
    ) -> None:
        running: set[Future[Catch]] = set()
        try:
            while True:
                wanted = 0 if self.violated else slots - len(running)
                running |= {executor.submit(run_batch, batch) for batch in islice(work, wanted)}
                if not running:
                    break
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    running.remove(future)
                    self.add(future.result())
                    report(self.examples)
        finally:
            # After Ctrl-C or a dead worker, keep what the others are about to finish.
            for future in wait(running, timeout=15).done:
                if not future.cancelled() and not future.exception():
                    self.add(future.result())
        if self.best and self.violated:
            batch = replace(self.best.batch, shrink=True)
            self.add(executor.submit(run_batch, batch).result())


@contextmanager
def local_workers(count: int) -> Iterator[tuple[Executor, int]]:
    """The workers leave Ctrl-C to the parent, which collects their last results."""
    before = set(multiprocessing.active_children())
    executor = ProcessPoolExecutor(
        count,
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield executor, count
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        for child in set(multiprocessing.active_children()) - before:
            child.terminate()


@contextmanager
def cluster_workers(address: str) -> Iterator[tuple[Executor, int]]:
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
    with client:
        threads = client.nthreads()
        if not threads:
            raise InputError(f"--scheduler: the cluster at {address} has no workers")
        yield client.get_executor(pure=False), 2 * sum(threads.values())
