"""Perseus against the anchored method, like for like: bound against bound, and run against run.

All of it is for L = 1 on the unit disc, and is about the gap of the output after T subproblems.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from flint import fmpq

from instances.arithmetic.numerals import rough_log10
from instances.arithmetic.reals import ONE, Real, midpoint, norm, power, precision
from instances.constructions.rotation import rotation
from lemmas.certify.anchored.bounds import proved_residue
from lemmas.certify.variant import Variant, load_variant, proved_constants
from lemmas.claims import constants
from lemmas.claims.constants import evaluate, symbolic
from perseus_verify.driver.interface import Run
from perseus_verify.methods.anchored import Anchored
from perseus_verify.methods.perseus import Method
from perseus_verify.plots.figures import Plot, Series
from perseus_verify.running import run

L, D_SQUARED = ONE, fmpq(4)
HORIZONS = (8, 16, 32, 64)
# Every contender meets the same rotations, so that none is charged with speeds picked against it.
SPEEDS = tuple(fmpq(4, 2**halvings) for halvings in range(13))


@dataclass(frozen=True)
class Contender:
    """A method with the parameters of Algorithm 1 that `variant` names, and its default λ."""

    is_anchored: bool
    variant: str

    def __str__(self) -> str:
        return f"{'anchored' if self.is_anchored else 'Perseus'}, {self.variant}"

    @precision(128)
    def bound(self, order: int, steps: int) -> Real | None:
        """The best that is proved for every monotone problem, once there is a bound at all."""
        variant = load_variant(self.variant, order)
        if self.is_anchored:
            return proved_residue(variant, L, D_SQUARED, steps)
        size = evaluate(proved_constants(variant).gap) * L
        return size * power(D_SQUARED / steps, fmpq(order + 1, 2))


CONTENDERS = [Contender(kind, name) for kind in (False, True) for name in ("paper", "tuned")]
PAIRINGS = {
    "each default": (Contender(False, "paper"), Contender(True, "tuned")),
    "both tuned": (Contender(False, "tuned"), Contender(True, "tuned")),
    "both as in the paper": (Contender(False, "paper"), Contender(True, "paper")),
}


@dataclass(frozen=True)
class Hardest:
    speed: fmpq
    gap: Real
    run: Run


@cache
def hardest_run(contender: Contender, order: int, steps: int) -> Hardest:
    """The run with the largest gap among the rotations. Its trace is still to be checked."""
    method = (Anchored if contender.is_anchored else Method)(variant=contender.variant, digits=20)

    def at(speed: fmpq) -> Hardest:
        made = run(rotation(order, 1, speed), order, steps, method=method, lipschitz=L)
        with precision(64):
            # For a quarter turn, ⟨F(u), x − u⟩ = −⟨u, F(x)⟩, which is at most ‖F(x)‖ on the disc.
            return Hardest(speed, speed * norm(made.point), made)

    return max(map(at, SPEEDS), key=lambda found: midpoint(found.gap))


def perseus_floor(variant: Variant, L: fmpq, D_squared: fmpq, steps: int) -> Real:
    """A gap that Perseus is proved not to beat on some monotone problem."""
    order, M, delta = variant.order, variant.regularization, variant.inexactness
    values = {constants.p: order, constants.M: symbolic(M), constants.delta: symbolic(delta)}
    general, printed = constants.PERSEUS_LOWER_BOUND, constants.PRINTED_PERSEUS_LOWER_BOUND
    factor = evaluate((printed if variant.is_paper else general).subs(values))
    return factor * L * power(D_squared, fmpq(order + 1, 2)) / fmpq(steps) ** order


@precision(128)
def crossings(perseus: Contender, anchored: Contender, order: int) -> tuple[int, int]:
    """The T from which the anchored bound is below the upper, and the lower, bound of Perseus."""

    def overtakes(slower: Callable[[int], Real | None]) -> int:
        def is_below(steps: int) -> bool:
            bound, other = anchored.bound(order, steps), slower(steps)
            return bound is not None and other is not None and bool(bound < other)

        steps = bisect_left(range(2**62), True, 1, key=is_below)
        assert is_below(steps), "the curves do not cross"
        return steps

    floor = partial(perseus_floor, load_variant(perseus.variant, order), L, D_SQUARED)
    return overtakes(partial(perseus.bound, order)), overtakes(floor)


def _panel(
    title: str, horizons: Sequence[int], gap: Callable[[Contender, int], Real | None]
) -> Plot:
    def series(contender: Contender) -> Series:
        # Just after it begins, the anchored bound is huge, and would squeeze the rest of the plot.
        values = {T: y for T in horizons if (y := gap(contender, T)) is not None and y < 10}
        is_default = contender.is_anchored == (contender.variant == "tuned")
        return {
            "label": f"{contender}{' (its default)' * is_default}",
            "x": list(map(math.log10, values)),
            "y": list(map(rough_log10, values.values())),
            "color": 0 if contender.is_anchored else 1,
            "style": "-" if contender.variant == "tuned" else "--",
        }

    return {
        "title": title,
        "x_label": "subproblems T (oracle calls: 2T)",
        "y_label": "gap",
        "x_scale": "log",
        "y_scale": "log",
        "series": list(map(series, CONTENDERS)),
    }


def comparison_plots(order: int) -> list[Plot]:
    horizons = [round(2 ** (i / 4)) for i in range(24, 89)]
    setting = f"p = {order}, L = 1, D = 2"
    return [
        _panel(f"Proved bounds: {setting}", horizons, lambda who, T: who.bound(order, T)),
        _panel(
            f"Certified runs on the hardest rotation: {setting}",
            HORIZONS,
            lambda who, T: hardest_run(who, order, T).gap,
        ),
    ]
