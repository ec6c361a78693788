"""The two sides of an inequality, as enclosures. No tolerance enters the decision."""

from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.reals import ZERO, Real, at_most, is_finite, log2

_RANGE = 2**16  # in bits; a ball can hold ratios that no rational could


class Sides(NamedTuple):
    """The claim small ≤ large. Where `small` is only a bound from above, `least` is one below.

    `decided` is an exact decision made another way, for use where the enclosures overlap.
    """

    small: Real
    large: Real
    least: Real | None = None
    decided: bool | None = None
    of_equation: bool = False

    @property
    def from_below(self) -> Real:
        return self.small if self.least is None else self.least

    def decide(self) -> bool | None:
        if at_most(self.small, self.large):
            return True
        return False if at_most(self.from_below, self.large) is False else self.decided

    def tightness(self) -> Real | None:
        """small/large from below, if large is positive. What cannot be told from 0 is 0."""
        if not (self.large > 0 and is_finite(self.from_below)):
            return None
        ratio = self.from_below / self.large
        if isinstance(ratio, fmpq):
            return ratio
        if not (ratio != 0 and ratio.is_finite()) or log2(ratio) < -_RANGE:
            return ZERO
        if log2(ratio) > _RANGE:
            return fmpq(2) ** _RANGE if ratio > 0 else None
        return ratio.lower()


def decide_all(sides: list[Sides]) -> bool | None:
    outcomes = [each.decide() for each in sides]
    return False if False in outcomes else None if None in outcomes else True
