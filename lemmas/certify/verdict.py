"""Verdicts on inequalities between enclosures. No tolerance enters one."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import fraction, rounded, short_text
from instances.arithmetic.reals import ZERO, Real, at_most, is_finite, lower

Verdict = Literal["holds", "violated", "undecided", "not-applicable"]


class Sides(NamedTuple):
    """The claim small ≤ large. Where `small` is only a bound from above, `least` is one below.

    `decided` is an exact decision made another way, for use where the enclosures overlap.
    """

    small: Real
    large: Real
    least: Real | None = None
    decided: bool | None = None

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


@dataclass(frozen=True)
class ClaimResult:
    """One claim on one run.

    `inequality` is the verdict on the bare inequality, which is evaluated even if a premise fails.
    `step`, `left` and `right` are from the first prefix that violates it, or else the tightest.
    `relevant` is false for a claim about restarts of a kind that the run does not make.
    `run` is the same for results that come from the same run.
    """

    id: str
    verdict: Verdict
    tightness: Fraction | None = None
    reason: str = ""
    inequality: Verdict = "not-applicable"
    step: int | None = None
    left: str | None = None
    right: str | None = None
    relevant: bool = field(default=True, repr=False)
    run: str = field(default="", repr=False, compare=False)


def rounded_down(x: Real, digits: int) -> Fraction:
    """A short rational as it is, and anything else as a decimal below it."""
    is_short = isinstance(x, fmpq) and x.height_bits() <= 40
    return fraction(lower(x) if is_short else rounded(x, digits, "down"))


class Tally:
    """An inequality over all the prefixes of a run."""

    def __init__(self) -> None:
        self.count = 0
        self.violated: tuple[int, Sides] | None = None
        self.undecided: tuple[int, Sides] | None = None
        self.tightest: tuple[int, Sides] | None = None
        self.tightness: Real | None = None

    def add(self, step: int, sides: Sides) -> None:
        self.count += 1
        outcome = sides.decide()
        if outcome is False:
            self.violated = self.violated or (step, sides)
        elif outcome is None:
            self.undecided = self.undecided or (step, sides)
        ratio = sides.tightness()
        if ratio is not None and (self.tightness is None or ratio > self.tightness):
            self.tightness, self.tightest = ratio, (step, sides)

    @property
    def verdict(self) -> Verdict:
        if self.violated or self.undecided:
            return "violated" if self.violated else "undecided"
        return "holds" if self.count else "not-applicable"

    def result(self, claim: str, missing_premise: str | None, note: str = "") -> ClaimResult:
        verdict = "not-applicable" if missing_premise else self.verdict
        shown = self.violated or self.undecided or self.tightest
        return ClaimResult(
            claim,
            verdict,
            None if self.tightness is None else rounded_down(self.tightness, 12),
            missing_premise or note,
            self.verdict,
            shown[0] if shown else None,
            short_text(shown[1].from_below if self.violated else shown[1].small, 12)
            if shown
            else None,
            short_text(shown[1].large, 12) if shown else None,
        )
