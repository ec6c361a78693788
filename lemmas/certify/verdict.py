"""Verdicts on inequalities between enclosures. No tolerance enters one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import fraction, rounded, short_text
from instances.arithmetic.reals import Real, lower
from lemmas.terms.sides import Sides

Verdict = Literal["holds", "within-rounding", "violated", "undecided", "not-applicable"]


@dataclass(frozen=True)
class ClaimResult:
    """One claim on one run.

    `inequality` is the verdict on the bare inequality, which is evaluated even if a premise fails.
    `step`, `left` and `right` are from the first prefix that violates it, or else the tightest.
    `relevant` is false for a claim about restarts of a kind that the run does not make.
    `decided` counts the steps at which the inequality is certain, or is within rounding.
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
    decided: int = field(default=0, repr=False, compare=False)


def rounded_down(x: Real, digits: int) -> Fraction:
    """A short rational as it is, and anything else as a decimal below it."""
    is_short = isinstance(x, fmpq) and x.height_bits() <= 40
    return fraction(lower(x) if is_short else rounded(x, digits, "down"))


class Tally:
    """A formula over all the prefixes of a run.

    Sides that overlap leave it undecided. They are within rounding instead if they are those of an
    equation, or if the tally is `lenient`, as it is for a rule on a run in floating point.
    """

    def __init__(self, lenient: bool = False) -> None:
        self._lenient, self._overlaps = lenient, False
        self.count = self.decided = 0
        self.violated: tuple[int, Sides] | None = None
        self.undecided: tuple[int, Sides] | None = None
        self.tightest: tuple[int, Sides] | None = None
        self.tightness: Real | None = None

    def add(self, step: int, *all_sides: Sides) -> bool | None:
        """False if the formula is violated at this step, and None if it is undecided."""
        met: bool | None = True
        for sides in all_sides:
            outcome = sides.decide()
            if outcome is False:
                met, self.violated = False, self.violated or (step, sides)
            elif outcome is None and sides.are_sharp and (self._lenient or sides.of_equation):
                self._overlaps = True
            elif outcome is None:
                met, self.undecided = met and None, self.undecided or (step, sides)
            ratio = None if sides.of_equation else sides.tightness()
            if ratio is not None and (self.tightness is None or ratio > self.tightness):
                self.tightness, self.tightest = ratio, (step, sides)
        self.count += 1
        self.decided += bool(met)
        return met

    @property
    def verdict(self) -> Verdict:
        if self.violated or self.undecided:
            return "violated" if self.violated else "undecided"
        return "within-rounding" if self._overlaps else "holds" if self.count else "not-applicable"

    def result(self, claim: str, missing_premise: str | None, note: str = "") -> ClaimResult:
        step = left = right = None
        if shown := self.violated or self.undecided or self.tightest:
            step, sides = shown
            left = short_text(sides.from_below if self.violated else sides.small, 12)
            right = short_text(sides.large, 12)
        return ClaimResult(
            claim,
            "not-applicable" if missing_premise else self.verdict,
            None if self.tightness is None else rounded_down(self.tightness, 12),
            missing_premise or note,
            self.verdict,
            step,
            left,
            right,
            decided=self.decided,
        )


class Condition(NamedTuple):
    """One rule at one step."""

    name: str
    met: bool | None
    detail: Callable[[], str]


@dataclass(frozen=True)
class IllegalStep:
    """`step` counts from 1. `condition` names the rule, such as "feasible" or "window"."""

    step: int
    condition: str
    detail: str

    def __str__(self) -> str:
        return f"step {self.step} breaks the {self.condition} condition: {self.detail}"


class Legality:
    """The rules over all the steps of a run."""

    def __init__(self) -> None:
        self.illegal: list[IllegalStep] = []
        self.open: list[str] = []  # what could not be decided

    @property
    def legal(self) -> bool | None:
        return False if self.illegal else None if self.open else True

    def judge(self, step: int, conditions: Iterable[Condition], undefined: str | None) -> None:
        if undefined:
            self.open.append(f"at step {step}, {undefined} or a derivative of it has no value")
        for name, met, detail in conditions:
            if met is False:
                self.illegal.append(IllegalStep(step, name, detail()))
            elif met is None:
                self.open.append(f"the {name} condition of step {step} is undecided")
