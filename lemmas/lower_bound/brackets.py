"""Numbers known from both sides, and verdicts on them."""

from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import short_text
from instances.arithmetic.reals import Real, hull
from lemmas.terms.sides import Sides


class Bracket(NamedTuple):
    low: fmpq
    high: fmpq

    def at_least(self, bound: Real) -> Sides:
        """The claim bound ≤ this, against the end that settles it. Between them it is undecided."""
        if bound <= self.low:
            # Tightness is reported from below, so it is the bound over the high end.
            return Sides(bound, self.low, bound * self.low / self.high if self.low > 0 else None)
        if bound > self.high:
            return Sides(bound, self.high)
        return Sides(bound, hull(self.low, self.high))

    def texts(self, digits: int = 9) -> list[str]:
        return [short_text(self.low, digits, "down"), short_text(self.high, digits, "up")]
