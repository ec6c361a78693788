"""Numbers known from both sides, and verdicts on them."""

from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import short_text
from instances.arithmetic.reals import hull
from lemmas.certify.verdict import Sides


class Bracket(NamedTuple):
    low: fmpq
    high: fmpq

    def at_least(self, bound: fmpq) -> Sides:
        """The claim bound ≤ this, against the end that settles it. Between them it is undecided."""
        if bound <= self.low:
            return Sides(bound, self.low)
        if bound > self.high:
            return Sides(bound, self.high)
        return Sides(bound, hull(self.low, self.high))

    def texts(self, digits: int = 9) -> list[str]:
        return [short_text(self.low, digits, "down"), short_text(self.high, digits, "up")]
