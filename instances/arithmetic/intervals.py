"""Intervals with rational ends, for ranges over wide boxes.

Balls are too coarse for this: they cannot show that x² ≥ 0 on [−1, 1].
"""

from typing import NamedTuple

from flint import arb, fmpq

from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Real,
    ball,
    dyadic,
    is_finite,
    log2,
    lower,
    power,
    tame,
    upper,
)

_MAX_BITS = 1 << 21  # a larger end counts as no bound
_FINEST_BITS = 1 << 16  # a smaller end moves outward, lest exp(−10⁹) make every sum long
_SPECK = dyadic(1, 2 - _FINEST_BITS)


class Unbounded(ArithmeticError):
    """The function may be undefined or unbounded on the interval."""


class Interval(NamedTuple):
    low: fmpq
    high: fmpq

    @staticmethod
    def around(*values: Real) -> "Interval":
        if not all(is_finite(value) and log2(value) < _MAX_BITS for value in values):
            raise Unbounded
        tamed = [tame(value) for value in values]
        low, high = min(map(lower, tamed)), max(map(upper, tamed))
        if low and log2(low) < -_FINEST_BITS:
            low = ZERO if low > 0 else -_SPECK
        if high and log2(high) < -_FINEST_BITS:
            high = ZERO if high < 0 else _SPECK
        return Interval(low, high)

    @property
    def magnitude(self) -> fmpq:
        return max(-self.low, self.high)

    def times(self, other: "Interval") -> "Interval":
        return Interval.around(*(a * b for a in self for b in other))

    def meet(self, other: "Interval") -> "Interval":
        """Both hold on X. If they are disjoint the box misses X, and either answer is right."""
        low, high = max(self.low, other.low), min(self.high, other.high)
        return Interval(low, high) if low <= high else other

    def power(self, exponent: fmpq) -> "Interval":
        inner = [ZERO] if self.low < 0 < self.high else []
        return Interval.around(*(power(end, exponent) for end in (*self, *inner)))

    def reaches(self, phase: fmpq, period: int) -> bool:
        """Whether the interval may hold a point (phase + k·period)·π."""
        first, last = ((ball(end) / arb.pi() - phase) / period for end in self)
        return bool(lower(first).ceil() <= upper(last))

    def turning_values(self, function: str) -> list[fmpq]:
        """The extreme values of an elementary function that lie between its values at the ends."""
        if function == "tan" and self.reaches(fmpq(1, 2), 1):
            raise Unbounded
        if function in ("sin", "cos"):
            peak = fmpq(1, 2) if function == "sin" else ZERO
            return [value for value, at in ((ONE, peak), (-ONE, peak + 1)) if self.reaches(at, 2)]
        return [ONE] if function == "cosh" and self.low < 0 < self.high else []
