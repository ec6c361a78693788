"""The cost of one certified step at p = 2 and 50 digits, against steps that have no certificate."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import islice
from typing import Any

import mpmath
import numpy as np
from flint import arb, arb_mat, fmpq_mat

from benchmarks.problems import dense_cubic
from benchmarks.reference_steps import clipped, column, flint_step, mpmath_step, numpy_step
from benchmarks.timing import Timer, over, show
from instances.arithmetic.numerals import fraction, rational
from instances.arithmetic.reals import precision
from instances.bounds.lipschitz import default_lipschitz
from perseus_verify import Method, check, load_problem, run
from perseus_verify.methods.perseus import start
from perseus_verify.subproblem.arrays import bits_for

DIGITS = 50
_BITS = bits_for(DIGITS + 5)


class Race:
    """The same steps on the same problem in four ways. Each returns its last x as floats."""

    def __init__(self, d: int, steps: int) -> None:
        keys, self.steps = dense_cubic(d), steps
        self.problem = load_problem(keys)
        self.L = default_lipschitz(self.problem, 2)
        self._data = keys["matrix"], keys["offset"], keys["ridges"]["directions"], keys["start"]

    def ours(self) -> list[float]:
        driver = start(self.problem, 2, Method(digits=DIGITS), self.L)
        return list(map(float, list(islice(driver, self.steps))[-1].x))

    @precision(_BITS)
    def in_flint(self) -> list[float]:
        A, b, U, x0 = self._balls
        step = partial(flint_step, A, b, U, arb(self.L), digits=DIGITS)
        return list(map(float, self._walk(step, x0, clipped).entries()))

    def in_mpmath(self) -> list[float]:
        with mpmath.workprec(_BITS):
            A, b, U, x0 = self._mpmath
            step = partial(mpmath_step, A, b, U, mpmath.mpmathify(fraction(self.L)), digits=DIGITS)
            x = self._walk(step, x0, lambda y: y.apply(lambda t: max(-1, min(1, t))))
        return list(map(float, x))

    def in_float64(self) -> list[float]:
        A, b, U, x0 = self._floats
        step = partial(numpy_step, A, b, U, float(self.L))
        return list(self._walk(step, x0, lambda y: np.clip(y, -1, 1)))

    def require_agreement(self, *others: Callable[[], list[float]]) -> None:
        """It also converts each side's data, which is thus left out of the timings."""
        x = np.array(self.ours())
        assert 3 * sum(abs(x) == 1) >= len(x) - 2
        assert all(np.allclose(other(), x, rtol=0, atol=1e-12) for other in others)

    def _walk(self, step: Callable[[Any], Any], x0: Any, clip: Callable[[Any], Any]) -> Any:
        s = x0 * 0
        for _ in range(self.steps):
            x, pull = step(clip(x0 + s))
            s = s - pull
        return x

    @cached_property
    def _balls(self) -> list[arb_mat]:
        A, b, U, x0 = (np.vectorize(rational, "O")(np.array(m, "O")).tolist() for m in self._data)
        return [arb_mat(fmpq_mat(A)).mid(), column(b), arb_mat(fmpq_mat(U)).mid(), column(x0)]

    @cached_property
    def _mpmath(self) -> list[Any]:
        return [mpmath.matrix(np.vectorize(mpmath.mpmathify, "O")(m).tolist()) for m in self._data]

    @cached_property
    def _floats(self) -> list[Any]:
        return [np.array(m, dtype=float) for m in self._data]


def measure(timer: Timer) -> None:
    small = Race(30, 5)
    others = small.in_flint, small.in_mpmath, small.in_float64
    small.require_agreement(*others)
    ours, flint, textbook, floats = timer.rounds(5, small.ours, *others)
    show("arb_mat step / our certified step, d = 30", over(flint, ours), least=1)
    show("mp.matrix step / our certified step, d = 30", over(textbook, ours), least=20)
    show("our certified step / float64 step, d = 30", over(ours, floats), most=30)
    show("our certified step, d = 30, in ms", [1000 * t / small.steps for t in ours])

    large = Race(200, 2)
    large.require_agreement(large.in_flint)
    ours, flint = timer.rounds(5, large.ours, large.in_flint)
    show("arb_mat step / our certified step, d = 200", over(flint, ours), least=3)
    show("our certified step, d = 200, in ms", [1000 * t / large.steps for t in ours])

    growth = timer.rounds(3, Race(100, 5).ours, Race(10, 5).ours)
    show("our step at d = 100 / at d = 10", over(*growth), most=150)

    produce = partial(run, small.problem, 2, 100, lipschitz=small.L)
    made = produce()
    assert check(made).ok
    checking = timer.rounds(3, partial(check, made), produce)
    show("checking / producing, d = 30, T = 100", over(*checking), most=1)
