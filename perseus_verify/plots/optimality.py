"""The two panels that compare Perseus with the anchored method: their bounds, and their runs."""

import math
from collections.abc import Callable, Sequence

from instances.arithmetic.numerals import rough_log10
from instances.arithmetic.reals import Real
from perseus_verify.experiments.optimality import (
    CALLS_PER_SUBPROBLEM,
    HORIZONS,
    Contender,
    hardest_run,
)
from perseus_verify.plots.figures import Plot, Series

_CONTENDERS = [Contender(kind, name) for kind in (False, True) for name in ("paper", "tuned")]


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
        "x_label": f"subproblems T (up to {CALLS_PER_SUBPROBLEM}T oracle calls)",
        "y_label": "gap",
        "x_scale": "log",
        "y_scale": "log",
        "series": list(map(series, _CONTENDERS)),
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
