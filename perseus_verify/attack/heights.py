"""How near a run comes to breaking a claim. These floats steer a climb, and decide nothing."""

import math
from functools import cache
from typing import NamedTuple

from instances.arithmetic.reals import Real, ball
from lemmas.certify.premises import Premises
from lemmas.certify.recorded.theory import RecordedTheory
from lemmas.claims.stated import Frame
from lemmas.terms.nodes import Node
from lemmas.terms.sides import Sides


class Breach(NamedTuple):
    step: int
    name: str
    excess: float


def are_alike(a: Breach | None, b: Breach | None) -> bool:
    return bool(a and b and a[:2] == b[:2] and math.isclose(a.excess, b.excess, rel_tol=0.01))


class Measuring(RecordedTheory):
    """It notes the heights of one claim. Each passes 1 just where the claim breaks.

    ratio     the smaller side over the larger
    margin    the slack against the least term. The ratio of V[k] <= V[k-1] - r^2 tends to 1
              whenever r is tiny, and leads a climb astray
    late      the margin in a run's second half, for a rate whose exponent is wrong
    """

    def __init__(self, claim: str | None, premises: Premises, exact: bool) -> None:
        super().__init__(premises, exact)
        self._claim, self._ratios, self._margins = claim, list[float](), list[float]()
        self._violated: dict[str, tuple[int, Sides]] = {}

    def height(self, kind: str) -> float | None:
        if kind == "ratio" and self._ratios:
            return max(self._ratios)
        margins = self._margins[len(self._margins) // 2 :] if kind == "late" else self._margins
        return 1 + max(margins) if margins else None

    @property
    def first_breach(self) -> Breach | None:
        """Of any rule or claim."""
        broken = {name: tally.violated for name, tally in self.rule_tallies.items()}
        breaches = (
            Breach(found[0], name, rough(found[1].from_below - found[1].large))
            for name, found in (broken | self._violated).items()
            if found
        )
        return min(breaches, default=None)

    def sides(self, claim: str, frame: Frame) -> list[Sides]:
        found = super().sides(claim, frame)
        for sides in found:
            if sides.decide() is False:
                self._violated.setdefault(claim, (frame.k, sides))
        for sides in found if claim == self._claim else ():
            # A step at which the two sides are always equal would hide all the others.
            if sides.are_sharp and sides.decide() is None:
                continue
            small, large = rough(sides.from_below), rough(sides.large)
            comparisons = self.claims[claim].formula.comparisons
            terms = [t for c in comparisons for side in (c.small, c.large) for t in _terms(side)]
            sizes = [abs(rough(frame.place[term])) for term in terms] + [abs(small), abs(large)]
            if (excess := small - large) and math.isfinite(excess):
                least = min(size for size in sizes if size > 0)
                self._margins.append(excess / (least + abs(excess)))
                self._ratios += [small / large] if large > 0 else []
        return found


def rough(value: Real) -> float:
    return float(ball(value).mid())


@cache
def _terms(side: Node) -> frozenset[Node]:
    if side.op in ("add", "subtract", "plus", "negative"):
        return frozenset[Node]().union(*map(_terms, side.args))
    return frozenset([side] if side.shape == "number" and not side.has_u else [])
