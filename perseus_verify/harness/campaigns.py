"""Long campaigns: seeded climbs, cut into legs whose results do not depend on who runs them."""

from collections.abc import Callable, Sequence
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from fractions import Fraction
from math import isqrt

from instances.reading.files import PathLike
from instances.writing import write_json
from perseus_verify.harness.climbing import Climb, Leg, Quarry, advance, simplified
from perseus_verify.harness.workers import NoWorkers, Workers

LEG = 20  # runs
_POLL_SECONDS = 1
_FAREWELL_SECONDS = 15


def climbs(quarries: Sequence[Quarry], examples: int, seed: int) -> list[Climb]:
    """A larger budget buys more climbs, and longer ones."""
    count = min(examples, len(quarries) * max(1, isqrt(examples // len(quarries)) // 8))
    return [
        Climb(quarries[i % len(quarries)], (seed, i), examples // count + (i < examples % count))
        for i in range(count)
    ]


@dataclass
class Campaign:
    """The best case so far is on disk at all times.

    The legs are numbered: the first of each climb, then the second of each, and so on. They start
    in that order, so all those before a violating one are run, whatever the number of workers.
    """

    path: PathLike
    best: Leg | None = None
    _best_number: int = 0
    _fingerprints: dict[int, tuple[str, ...]] = field(default_factory=dict)

    @property
    def is_over(self) -> bool:
        return bool(self.best and self.best.final)

    @property
    def runs(self) -> list[str]:
        """Each run's fingerprint, in order. Legs after a violating one may not all have run."""
        numbers = [n for n in self._fingerprints if not self.is_over or n <= self._best_number]
        return [run for number in sorted(numbers) for run in self._fingerprints[number]]

    def add(self, number: int, leg: Leg) -> None:
        self._fingerprints[number] = leg.fingerprints
        best = self.best
        if leg.trace and (not best or _rank(leg, number) > _rank(best, self._best_number)):
            write_json(self.path, leg.trace)
            self.best, self._best_number = leg, number

    def simplify(self) -> None:
        if self.best and (leg := simplified(self.best)).trace:
            write_json(self.path, leg.trace)
            self.best = leg

    def run(self, work: Sequence[Climb], workers: Workers, report: Callable[[int], None]) -> None:
        states, running, following = list(work), dict[Future[Leg], int](), 0
        total = len(states) * -(-max(climb.length for climb in states) // LEG)

        def collect(timeout: float, until: str) -> None:
            for future in wait(running, timeout, until).done:
                number = running.pop(future)
                if until == FIRST_COMPLETED or not (future.cancelled() or future.exception()):
                    self.add(number, leg := future.result())
                    states[number % len(states)] = leg.climb

        try:
            while running or (following < total and not self.is_over):
                waits = len(running) >= workers.slots or following - len(states) in running.values()
                if waits or following == total or self.is_over:
                    workers.require_some()
                    collect(_POLL_SECONDS, FIRST_COMPLETED)
                    report(sum(climb.done for climb in states))
                    continue
                climb = states[following % len(states)]
                if runs := min(LEG, climb.length - climb.done):
                    running[workers.executor.submit(advance, climb, runs)] = following
                following += 1
        except NoWorkers:
            collect(0, ALL_COMPLETED)
            raise
        except BaseException:
            # After Ctrl-C or a dead worker, keep what the others are about to finish.
            collect(_FAREWELL_SECONDS, ALL_COMPLETED)
            raise


def _rank(leg: Leg, number: int) -> tuple[bool, bool, Fraction, int]:
    tightness = Fraction(0) if leg.final else leg.tightness or Fraction(0)
    return leg.final, bool(leg.failures), tightness, -number
