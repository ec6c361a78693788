"""The proved upper and lower bounds against oracle calls, with the duels between them.

All of it is for L = 1 and D = 1. A subproblem costs two calls, and Perseus is `tuned`.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from flint import fmpq

from instances.arithmetic.numerals import rational, rough_log10
from instances.arithmetic.reals import ONE, Real, power, precision
from instances.constructions.rotation import rotation
from lemmas.certify.anchored.bounds import Bounds, choose_anchor
from lemmas.certify.anchored.factors import value_of
from lemmas.certify.variant import proved_constants, tuned
from lemmas.claims import damped, lower
from lemmas.claims.constants import evaluate
from lemmas.terms.evaluation import Evaluation, Setting
from perseus_verify.duels.game import Duel, duel
from perseus_verify.methods.anchored import Anchored
from perseus_verify.methods.damped import Damped
from perseus_verify.methods.perseus import Method
from perseus_verify.plots.figures import Plot, Series

# Each keeps its colour and its marker in every panel.
PLAYERS = {
    "Perseus": (Method(variant="tuned", digits=20), 1, "o"),
    "anchored": (Anchored(digits=20), 0, "x"),
    "damped": (Damped(digits=20), 2, "+"),
}
_BLACK = 6
_CALLS = sorted({2 * round(2 ** (i / 4)) for i in range(4, 77)})

Curve = Callable[[int], Real | None]  # of the calls


def damped_bound(order: int, calls: int, reach: fmpq = ONE) -> Real:
    """The large side of `damped-rate`, if all of X is within `reach` of the start."""
    known: dict[str, Any] = {"p": fmpq(order), "L": ONE, "T": fmpq(calls // 2), "D0": reach}
    known |= {name: value_of(factor, order, {}) for name, factor in damped.FACTORS.items()}
    [claim] = damped.CLAIMS["damped-rate"].formula.comparisons
    any_problem = Setting(rotation(order, 1, ONE), order, exact=False)
    bound: Real = Evaluation(any_problem, known, {}, 1).at(1)[claim.large]
    return bound


def _floor(statement: Any, order: int, calls: int) -> Real:
    return lower.floor(statement, p=order, L=1, D=1, Q=calls)


# What the damped method is told, over D, and the lower bound that is proved for that class.
COMPARISONS = {
    "a ball, from its centre": (fmpq(1, 2), lower.CLAIMS["oracle-lower-bound"]),
    "any set and start, in a dimension of order Q^5": (ONE, lower.NEAR_AN_ORTHANT),
    "any set and start, in 2Q + 2 dimensions": (ONE, lower.CLAIMS["oracle-lower-bound"]),
}


@precision(128)
def ratio(comparison: str, order: int, calls: int) -> Real:
    """The proved upper bound on the gap over the proved lower one, for an even number of calls."""
    reach, statement = COMPARISONS[comparison]
    return damped_bound(order, calls, reach) / _floor(statement, order, calls)


def curves(setting: str, order: int) -> tuple[dict[str, Curve], Curve]:
    """The upper bounds of the methods that have one, and the lower bound for every method."""
    variant = tuned(order)
    anchored = Bounds.of(variant, ONE, ONE, choose_anchor(order, ONE, ONE))

    def perseus(constant: str, twice_the_exponent: int, calls: int) -> Real:
        factor = evaluate(getattr(proved_constants(variant), constant))
        return factor / power(fmpq(calls, 2), fmpq(twice_the_exponent, 2))

    def restarted(calls: int) -> Real | None:
        beyond = calls // 2 - anchored.start
        cost = anchored.factors["K_restart_cost"]
        return power(cost / beyond, anchored.gamma) if beyond > 0 else None

    if setting == "minty":
        floor = partial(_floor, lower.CLAIMS["minty-lower-bound"], order)
        return {"Perseus": partial(perseus, "residue", order)}, floor
    if setting == "monotone":
        return {
            "Perseus": partial(perseus, "gap", order + 1),
            "anchored": lambda calls: anchored.after(calls // 2),
            "damped": partial(damped_bound, order),
        }, partial(_floor, lower.CLAIMS["oracle-lower-bound"], order)
    uppers: dict[str, Curve] = {"Perseus": partial(perseus, "restart", order + 1)}
    return uppers | {"anchored": restarted}, lambda Q: 1 / _floor(lower.ILL_CONDITIONED, order, Q)


@cache
def played(name: str, setting: str, order: int, calls: int) -> Duel:
    return duel(PLAYERS[name][0], order, calls, setting)


def height(lost: Duel) -> fmpq:
    """What a duel shows, in the units of its panel."""
    if lost.mu:
        return rational(lost.mu / lost.lipschitz)
    return rational(lost.bound / (lost.lipschitz * lost.diameter ** (lost.case.order + 1)))


def players(setting: str) -> list[str]:
    return [name for name in PLAYERS if name != "damped" or setting == "monotone"]


@precision(128)
def panel(setting: str, order: int, duel_calls: Sequence[int]) -> Plot:
    def series(label: str, values: dict[int, Any], color: int, marker: str = "") -> Series:
        # Just after it begins, the anchored bound is huge, and would squeeze the rest of the plot.
        shown = {calls: y for calls, y in values.items() if y is not None and y < 10}
        x, y = list(map(math.log10, shown)), list(map(rough_log10, shown.values()))
        style = "" if marker else "-"
        return {"label": label, "x": x, "y": y, "color": color, "style": style, "marker": marker}

    uppers, floor = curves(setting, order)
    drawn = [
        series(f"upper bound: {name}", {Q: curve(Q) for Q in _CALLS}, PLAYERS[name][1])
        for name, curve in uppers.items()
    ]
    for name in players(setting):
        heights = {Q: height(played(name, setting, order, Q)) for Q in duel_calls}
        drawn.append(series(f"duel: {name}", heights, *PLAYERS[name][1:]))
    drawn.append(series("lower bound", {Q: floor(Q) for Q in _CALLS}, _BLACK))
    title, measure = {
        "monotone": ("Monotone", f"gap / (L·D^{order + 1})"),
        "minty": ("Minty condition", f"residue / (L·D^{order + 1})"),
        "uniformly-monotone": ("Uniformly monotone", f"least μ/L at which R^{order + 1} is halved"),
    }[setting]
    return {
        "title": f"{title}, p = {order}",
        "x_label": "oracle calls Q",
        "y_label": measure.replace("^3", "³"),
        "x_scale": "log",
        "y_scale": "log",
        "series": drawn,
    }
