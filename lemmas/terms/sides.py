"""The two sides of an inequality, as enclosures. No tolerance enters the decision."""

from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.reals import ZERO, Real, at_most, is_finite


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
        return ratio.lower() if ratio != 0 else ZERO


def decide_all(sides: list[Sides]) -> bool | None:
    outcomes = [each.decide() for each in sides]
    return False if False in outcomes else None if None in outcomes else True
