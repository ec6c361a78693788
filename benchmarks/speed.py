"""The speed targets, as ratios measured in one run: python -m benchmarks.speed"""

import random
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

import mpmath
import numpy as np
from flint import fmpq

from benchmarks.reference_steps import mpmath_step, numpy_step
from instances.bounds.lipschitz import default_lipschitz
from instances.constructions.rotation import rotation
from perseus_verify import Method, check, load_problem, run
from perseus_verify.method.running import start

DIGITS = 50
STEPS = 5


def dense_cubic(d: int) -> dict[str, Any]:
    """A x + b + Uᵀ(U x)³ with a dense skew A and a dense U. Every third bound stays active."""
    draw = random.Random(d).randint
    B = [[Fraction(draw(-100, 100), 100) for _ in range(d)] for _ in range(d)]
    U = [[Fraction(draw(-100, 100), 50 * d) for _ in range(d)] for _ in range(d)]
    return {
        "matrix": [[(B[i][j] - B[j][i]) / 4 for j in range(d)] for i in range(d)],
        "offset": [Fraction(draw(-100, 100), 100) - (0 if i % 3 else 12) for i in range(d)],
        "ridges": {"directions": U, "power": 3},
        "start": [0 if i % 3 else 1 for i in range(d)],
        "set": {"kind": "box", "lower": -1, "upper": 1},
    }


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least of several timings, which is the one that other processes disturbed least."""
    timings = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        timings.append(time.process_time() - began)
    return min(timings)


def our_steps(d: int) -> Callable[[], list[Any]]:
    problem = load_problem(dense_cubic(d))
    L = default_lipschitz(problem, 2)

    def work() -> list[Any]:
        return list(islice(start(problem, 2, Method(digits=DIGITS), L), STEPS))

    return work


def reference_steps(
    step: Callable[[Any], tuple[Any, Any]], x0: Any, clip: Callable[[Any], Any]
) -> Any:
    s = 0 * x0
    for _ in range(STEPS):
        x, pull = step(clip(x0 + s))
        s = s - pull
    return x


def step_ratios() -> tuple[float, float, float]:
    """Our time for a step at d = 30, then the textbook's and float64's on the same steps."""
    keys = dense_cubic(30)
    L = Fraction(str(default_lipschitz(load_problem(keys), 2)))
    data = keys["matrix"], keys["offset"], keys["ridges"]["directions"], keys["start"]
    ours = our_steps(30)
    with mpmath.workdps(DIGITS + 5):
        A, b, U, x0 = (mpmath.matrix(np.vectorize(mpmath.mpmathify, "O")(m).tolist()) for m in data)
        step = partial(mpmath_step, A, b, U, mpmath.mpmathify(L), digits=DIGITS)
        textbook = partial(
            reference_steps, step, x0, lambda y: y.apply(lambda t: max(-1, min(1, t)))
        )
        theirs, our_x = textbook(), ours()[-1].x
        # Our λ is rounded into its window at the 18th digit, so later steps agree that far.
        assert all(
            abs(t - mpmath.mpf(int(x.p)) / int(x.q)) < 1e-15
            for t, x in zip(theirs, our_x, strict=True)
        )
        assert sum(abs(x) == 1 for x in our_x) >= 10
        slow = seconds(textbook, 2)
    A, b, U, x0 = (np.array(m, dtype=float) for m in data)
    floats = partial(
        reference_steps, partial(numpy_step, A, b, U, float(L)), x0, lambda y: np.clip(y, -1, 1)
    )
    return seconds(ours, 10) / STEPS, slow / STEPS, seconds(floats, 50) / STEPS


def check_over_run() -> float:
    problem = load_problem(dense_cubic(30))
    produce = partial(run, problem, 2, 100, lipschitz=default_lipschitz(problem, 2))
    made = produce()
    assert check(made).ok
    return seconds(partial(check, made), 3) / seconds(produce, 3)


def horizon_cost(T: int) -> tuple[float, int]:
    """The time and the peak of Python's heap, to run and check T steps."""

    def work() -> int:
        report = check(run(rotation(2, T, fmpq(19, 2)), 2, T, lipschitz=1))
        assert report.ok
        return report.steps

    # Each timing covers 10,000 steps, so that noise weighs the same at both horizons.
    runs = 10_000 // T
    elapsed = seconds(lambda: [work() for _ in range(runs)], 2) / runs
    tracemalloc.start()
    assert work() == T
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return elapsed, peak


def heavy_imports() -> list[str]:
    command = [sys.executable, "-X", "importtime", "-m", "perseus_verify", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return [name for name in ("sympy", "scipy", "matplotlib") if f" {name}\n" in log]


def main() -> None:
    def show(measure: str, value: str, target: str) -> None:
        print(f"{measure:<48}{value:>8}   {target}", flush=True)

    show("measure (p = 2, 50 digits)", "result", "target")
    ours, textbook, floats = step_ratios()
    show("textbook step / our step, d = 30", f"{textbook / ours:.1f}", "at least 20")
    show("our step / float64 step, d = 30", f"{ours / floats:.1f}", "30 is the aim")
    show("checking / producing, d = 30, T = 100", f"{check_over_run():.2f}", "at most 1")
    growth = seconds(our_steps(100), 3) / seconds(our_steps(10))
    show("step at d = 100 / step at d = 10", f"{growth:.1f}", "at most 150")
    (short_time, short_peak), (long_time, long_peak) = horizon_cost(1_000), horizon_cost(10_000)
    show("time, T = 10,000 / T = 1,000", f"{long_time / short_time:.1f}", "at most 12")
    show("memory, T = 10,000 / T = 1,000", f"{long_peak / short_peak:.1f}", "at most 12")
    show(
        "SymPy, SciPy or Matplotlib loaded by --help", ", ".join(heavy_imports()) or "none", "none"
    )
    show("our step, d = 30, in ms", f"{1000 * ours:.1f}", "")


if __name__ == "__main__":
    main()
