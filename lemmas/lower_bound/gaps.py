"""Step 4 and the Final Step of Theorem 3.11: the restricted value, and gaps against their floors.

A test point bounds a maximum from one side with no premise. The other side is the linearisation
at that point, which needs f to be convex-concave. A poor test point can only widen a bracket.
"""

from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from flint import fmpq

from instances.arithmetic.numerals import on_grid
from instances.arithmetic.reals import (
    ONE,
    ZERO,
    Point,
    dot,
    height_bits,
    lower,
    midpoint,
    power,
    precision,
    subtract,
    upper,
)
from instances.constructions.hard import HardInstance
from instances.sets import ConvexSet, OrderedBox
from lemmas.certify.verdict import ClaimResult, Tally
from lemmas.lower_bound.bounds import gap_floor, restricted_value, stated_bound
from lemmas.lower_bound.brackets import Bracket
from lemmas.lower_bound.chain import support

_PLACES = 30
_PRINTED = "lower-bound", "each duality gap against the printed bound"
_RESCALED = "rescaled-lower-bound", "each gap of Theorem 3.1 against the bound in L and D"


class Gaps(NamedTuple):
    """`duality` is max f(z, ·) − min f(·, y). `weak` is Theorem 3.1's gap, which is no larger."""

    duality: Bracket
    weak: Bracket


def best_y(hard: HardInstance, z: Point) -> Point:
    """f is linear in y_1, and each later y_i follows w_i up to its cap."""
    w, p = hard.differences(z), hard.order
    first = ONE if w[0] ** p / p > hard.stretch * z[0] - hard.live + ONE / p else ZERO
    return hard.Y.nearby((first, *w[1:]))


def best_z(hard: HardInstance, y: Point) -> Point:
    """Nearly the z that minimises Σ y_i w_i^p/p − y_1 Σ w_i.

    At the minimum w_i = level_i · y_i^(−1/(p−1)). The levels never rise with i, and they fall
    only where z meets its cap, so that w averages 1 on each pool of equal levels.
    """
    n, p = hard.live, hard.order
    places = _PLACES + (p + 1) * len(str(n))
    with precision(4 * places):
        least = fmpq(1, 10**places)
        ease = [midpoint(power(max(y_i, least), fmpq(-1, p - 1))) for y_i in y[:n]]
    pools: list[tuple[int, fmpq]] = []
    for total in ease:
        size = 1
        while pools and pools[-1][0] / pools[-1][1] < size / total:
            before = pools.pop()
            size, total = size + before[0], total + before[1]
        pools.append((size, total))
    levels = [min(size / total, 1 / ease[0]) for size, total in pools for _ in range(size)]
    w = on_grid([level * e for level, e in zip(levels, ease, strict=True)], 2 * places)
    z = tuple(total / hard.stretch for total in accumulate(reversed(w)))[::-1]
    return hard.Z.nearby(z + (ZERO,) * (hard.dimension - n))


def _max_over_y(hard: HardInstance, z: Point) -> Bracket:
    y = best_y(hard, z)
    value, slope = hard.f(z, y), hard.problem.F.value(z + y)[hard.dimension :]
    return Bracket(lower(value), upper(value + hard.Y.residue(slope, y)))


def _min_over_z(hard: HardInstance, Z: ConvexSet, z: Point, y: Point) -> Bracket:
    value, slope = hard.f(z, y), hard.problem.F.value(z + y)[: hard.dimension]
    return Bracket(lower(value - Z.residue(slope, z)), upper(value))


def gaps_at(hard: HardInstance, x: Point) -> Gaps:
    """Both gaps of a point of X."""
    d, F = hard.dimension, hard.problem.F
    z, y = x[:d], x[d:]
    # At this precision the formulas stay rational, so a floor that is attained is decided.
    with precision(height_bits(x) + 256):
        most, least = _max_over_y(hard, z), _min_over_z(hard, hard.Z, best_z(hard, y), y)
        counts = {2 * hard.horizon, min(max(support(x)), hard.live)}
        tests = [hard.stairs(hard.live) + hard.ones(count) for count in counts]
        weak = max(ZERO, *(lower(dot(F.value(u), subtract(x, u))) for u in tests))
        by_tests = max(lower(hard.f(z, u[d:]) - hard.f(u[:d], y)) for u in tests)
    high = most.high - least.low
    return Gaps(Bracket(max(most.low - least.high, by_tests), high), Bracket(weak, high))


def restricted_bracket(hard: HardInstance) -> Bracket:
    """The min over z in Z ∩ R_2T of the max over y in Y, from z = (2T, …, 1) and y = 2T ones."""
    half = 2 * hard.horizon
    caps = tuple(cap * kept for cap, kept in zip(hard.Z.upper, hard.ones(half), strict=True))
    z = hard.stairs(half)
    from_below = _min_over_z(hard, OrderedBox(ZERO, caps), z, hard.ones(half))
    return Bracket(from_below.low, _max_over_y(hard, z).high)


def check_restricted_value(hard: HardInstance, missing: str | None) -> ClaimResult:
    """With z in R_2T, the min-max value is at least γ(2T + (2T − 1)/(p + 1)).

    Premise: f is convex-concave; `missing` says so if that is not certified. In the paper: Step 4.
    """
    bracket, tally = restricted_bracket(hard), Tally()
    tally.add(0, bracket.at_least(restricted_value(hard)))
    low, high = bracket.texts()
    note = f"the value is {low}" if bracket.low == bracket.high else f"it is in [{low}, {high}]"
    return tally.result("restricted-value", missing, note)


def check_gaps(
    hard: HardInstance, gaps: Mapping[int | None, Gaps], missing: str | None
) -> list[ClaimResult]:
    """The instance's lower bound, and `gap-floor`: both gaps are at least 2Tγ.

    `lower-bound` is about the duality gap. `rescaled-lower-bound` is about the gap of Theorem 3.1.
    Premises: f is convex-concave, L is valid and each point is in R_2T × R_2T; `missing` names one
    that is not certified. The keys are steps, and None is the average. In the paper: Theorem 3.11
    is `lower-bound`. The other two are not there.
    """
    stated, floor = Tally(), Tally()
    with precision(128):
        bound = stated_bound(hard)
        for step, (duality, weak) in gaps.items():
            number = hard.horizon if step is None else step
            stated.add(number, (weak if hard.rescaled else duality).at_least(bound))
            floor.add(number, duality.at_least(gap_floor(hard)))
            floor.add(number, weak.at_least(gap_floor(hard)))
    claim, note = _RESCALED if hard.rescaled else _PRINTED
    return [
        stated.result(claim, missing, note),
        floor.result("gap-floor", missing, "the duality gap and Theorem 3.1's gap against 2Tγ"),
    ]
