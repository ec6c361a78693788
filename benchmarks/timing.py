"""Timings taken in turns, and ratios shown with their range."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

Work = Callable[[], object]


@dataclass(frozen=True)
class Timer:
    clock: Callable[[], float]

    def seconds(self, work: Work, least: float = 0.3) -> float:
        """The mean of as many calls as fill `least` seconds."""
        began, calls = self.clock(), 0
        while not calls or self.clock() - began < least:
            work()
            calls += 1
        return (self.clock() - began) / calls

    def rounds(self, count: int, *works: Work) -> list[Sequence[float]]:
        """Each work's timings. They take turns, so a slow spell falls on both sides of a ratio."""
        timings = [[self.seconds(work) for work in works] for _ in range(count)]
        return list(zip(*timings, strict=True))


def over(first: Sequence[float], second: Sequence[float]) -> list[float]:
    return [a / b for a, b in zip(first, second, strict=True)]


def row(measure: str, result: str, spread: str, target: str) -> None:
    print(f"{measure:<52}{result:>7}  {spread:<15}{target}".rstrip(), flush=True)


def show(
    measure: str, values: Sequence[float], least: float | None = None, most: float | None = None
) -> None:
    """The median, the range, and the target if there is one."""
    middle, target = median(values), ""
    if least is not None:
        target = f"at least {least:g}" + ("" if middle >= least else ": MISSED")
    if most is not None:
        target = f"at most {most:g}" + ("" if middle <= most else ": MISSED")
    spread = f"{min(values):.3g} to {max(values):.3g}" if len(values) > 1 else ""
    row(measure, f"{middle:.3g}", spread, target)
