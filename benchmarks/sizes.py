"""Long runs and large problems, from reading the problem to its last certificate."""

import tracemalloc
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq

from benchmarks.problems import banded, polytope, shipping, skew_cubic
from benchmarks.timing import Timer, Work, over, show
from instances.constructions.rotation import rotation
from perseus_verify import check, run, solve


def _heap(work: Work) -> int:
    """The peak of Python's heap, which holds NumPy's arrays and not FLINT's digits."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _long_run(T: int) -> None:
    report = check(run(rotation(2, T, fmpq(19, 2)), 2, T, lipschitz=1))
    assert report.ok
    assert report.steps == T


def measure_horizon(timer: Timer) -> None:
    long, short = partial(_long_run, 3_000), partial(_long_run, 300)
    show("time, T = 3,000 / T = 300", over(*timer.rounds(3, long, short)), most=12)
    show("heap, T = 3,000 / T = 300", [_heap(long) / _heap(short)], most=12)


def _banded_run(d: int) -> None:
    report = check(run(banded(d), 2, 2))
    assert report.ok
    assert report.steps == 2
    assert report.claims["gap-rate"].verdict == "holds"
    assert not report.assumed


def _solve(problem: dict[str, Any]) -> None:
    found = solve(problem)
    assert found.status == "solved"
    assert found.error is not None


def measure(timer: Timer) -> None:
    draw = np.random.default_rng(0).standard_normal
    dense = partial(np.linalg.solve, draw((3_000, 3_000)), draw(3_000))
    small, large = partial(_banded_run, 500), partial(_banded_run, 2_000)
    problems = {
        "on a 200 × 30 polytope": polytope(200, 30),
        "for 288 flows": shipping(4, 6),
        "for a skew cubic, d = 2,000": skew_cubic(2_000),
    }
    solves = [partial(_solve, problem) for problem in problems.values()]
    unit, small_times, large_times, *solving = timer.rounds(3, dense, small, large, *solves)
    show("dense float64 solve, 3,000 unknowns, in s", unit)
    show("banded run and check, d = 500 / that solve", over(small_times, unit), most=40)
    for name, times in zip(problems, solving, strict=True):
        show(f"solve {name} / that solve", over(times, unit), most=40)
    # The job grows 4 times, and a dense matrix 16 times.
    show("banded time, d = 2,000 / d = 500", over(large_times, small_times), most=6)
    peak = _heap(large)
    show("banded heap, d = 2,000 / d = 500", [peak / _heap(small)], most=6)
    show("banded time, d = 2,000, in s", large_times)
    show("banded heap, d = 2,000, in MB", [peak / 1e6])
