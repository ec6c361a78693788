"""One run of a user's method with its report, and what can be read off that."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from instances.arithmetic.numerals import decimal_text, rational
from instances.arithmetic.reals import ZERO
from instances.errors import InputError
from lemmas.certify.recorded.trace import RecordedTrace
from lemmas.certify.report import Report
from lemmas.terms.sides import Sides
from perseus_verify.attack.heights import Breach, rough
from perseus_verify.attack.yielding import Yielded


class Failure(NamedTuple):
    culprit: str  # the name of a formula or a premise, or "" for the method itself
    text: str


@dataclass(frozen=True)
class Held:
    """One run. Without a `report`, `void` says why it has nothing to show."""

    yielded: Yielded
    trace: RecordedTrace
    report: Report | None = None
    height: float | None = None
    void: InputError | None = None
    breach: Breach | None = None
    is_cut: bool = False  # where rounding took over

    @cached_property
    def failures(self) -> list[Failure]:
        """Causes come before their effects."""
        found = list(_failures(self.report)) if self.report else []
        if self.yielded.fault and not self.yielded.broke_down:
            found.append(Failure("", self.yielded.fault))
        return found


def _failures(report: Report) -> Iterator[Failure]:
    for step in report.illegal_steps[:1]:
        broken = f"The code breaks its rule {step.condition!r} at step {step.step}: {step.detail}."
        yield Failure(step.condition, broken)
    for premise in report.premises:
        if premise.standing == "refuted":
            yield Failure(premise.name, f"The problem does not suit the claims: {premise.missing}.")
    for claim in report.claims.values():
        if claim.verdict == "violated":
            yield Failure(
                claim.id,
                f"The claim {claim.id!r} is violated at step {claim.step}: "
                f"{report.formulas['claims'][claim.id]!r} would need "
                f"{_decimal(claim.left)} <= {_decimal(claim.right)}.",
            )


def _decimal(side: str | None) -> str | None:
    return decimal_text(rational(side), 12) if side and "/" in side else side


def last_peak(held: Held) -> int:
    """The step by which each claim has been nearly as tight as it ever gets."""
    peak = 1
    for curve in held.report.curves.values() if held.report else ():
        ratios = [(k, rough(sides.tightness() or ZERO)) for k, found in curve for sides in found]
        top = max(0, *(ratio for _, ratio in ratios))
        peak = max(peak, next((k for k, ratio in ratios if ratio >= 0.999 * top), 1))
    return peak


def is_as_tight(held: Held, other: Held) -> bool:
    if not (held.report and other.report):
        return False
    pairs = zip(held.report.claims.values(), other.report.claims.values(), strict=True)
    ratios = ([rough(rational(each.tightness or 0)) for each in pair] for pair in pairs)
    return all(math.isclose(a, b, rel_tol=0.01) for a, b in ratios)


def first_undefined(report: Report) -> int:
    steps = [rule.step for rule in report.rules.values() if rule.verdict == "undecided"]
    for curve in report.curves.values():
        steps += [k for k, found in curve if any(map(is_in_doubt, found))][:1]
    return min(filter(None, steps), default=0)


def is_in_doubt(sides: Sides) -> bool:
    """Undecided, and not merely within rounding."""
    return sides.decide() is None and not sides.are_sharp
