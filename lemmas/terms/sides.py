"""The two sides of an inequality, as enclosures. No tolerance enters the decision."""

from typing import NamedTuple

from flint import arb, fmpq

from instances.arithmetic.reals import ZERO, Real, at_most, is_finite

# A ball can hold ratios that no rational could.
_TINY, _HUGE = arb((1, -(2**16))), arb((1, 2**16))


class Sides(NamedTuple):
    """The claim small ≤ large. Where `small` is only a bound from above, `least` is one below.

    `decided` is a certain outcome that is known already, perhaps although the enclosures overlap.
    """

    small: Real
    large: Real
    least: Real | None = None
    decided: bool | None = None
    of_equation: bool = False

    @property
    def from_below(self) -> Real:
        return self.small if self.least is None else self.least

    @property
    def are_sharp(self) -> bool:
        """Whether only rounding can put them in doubt: both have values, and no two ends."""
        values = self.from_below, self.small, self.large
        return all(map(is_finite, values)) and not self.from_below < self.small

    def decide(self) -> bool | None:
        if self.decided is not None:
            return self.decided
        if at_most(self.small, self.large):
            return True
        return False if at_most(self.from_below, self.large) is False else None

    def tightness(self) -> Real | None:
        """small/large from below, if large is positive. What cannot be told from 0 is 0."""
        small, large = self.from_below, self.large
        if not ((large.p if isinstance(large, fmpq) else large) > 0 and is_finite(small)):
            return None
        ratio = small / large
        if isinstance(ratio, fmpq):
            return ratio
        if _TINY < (size := abs(ratio)) < _HUGE:
            return ratio.lower()
        return ZERO if not size > _TINY else _HUGE / 2 if ratio > _HUGE / 2 else None


def decide_all(sides: list[Sides]) -> bool | None:
    outcomes = [each.decide() for each in sides]
    return False if False in outcomes else None if None in outcomes else True
