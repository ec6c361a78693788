"""One plot of both methods' rates, and of the lower bound that the anchored method's matches."""

import math
from collections.abc import Callable, Mapping

from flint import fmpq

from instances.arithmetic.numerals import rough_log10
from instances.arithmetic.reals import Real, power, precision
from lemmas.certify.anchored.bounds import proved_residue
from lemmas.certify.variant import printed_constants, tuned
from lemmas.claims.constants import evaluate
from lemmas.lower_bound.bounds import rescaled_bound
from perseus_verify.plots.figures import Plot, Series

_HORIZONS = [round(2 ** (i / 4)) for i in range(24, 65)]
_PERSEUS, _ANCHORED, _LOWER = 1, 0, 6  # colours


def _series(label: str, values: Mapping[int, Real], color: int, dashed: bool = False) -> Series:
    x, y = list(map(math.log10, values)), list(map(rough_log10, values.values()))
    return {"label": label, "x": x, "y": y, "color": color, "dashed": dashed}


def _bound(label: str, value: Callable[[int], Real | None], color: int) -> Series:
    # Just after it begins, the anchored bound is huge, and would squeeze the rest of the plot.
    values = {T: bound for T in _HORIZONS if (bound := value(T)) is not None and bound < 10}
    return _series(label, values, color, dashed=True)


@precision(64)
def rates_plot(
    order: int, L: fmpq, D_squared: fmpq, gaps: Mapping[int, Real], residues: Mapping[int, Real]
) -> Plot:
    """`gaps` are those of Perseus and `residues` those of the anchored method, by T."""
    slow, fast = fmpq(order + 1, 2), fmpq(3 * order - 1, 2)
    first_gap = evaluate(printed_constants(order).gap) * L * power(D_squared, slow)
    return {
        "title": f"Both methods and the lower bound, for p = {order}, L = {L}, D² = {D_squared}",
        "x_label": "subproblems T",
        "y_label": "gap",
        "x_scale": "log",
        "y_scale": "log",
        "series": [
            _bound(
                f"Perseus: Theorem 3.1, T^(−{slow})",
                lambda T: first_gap / power(fmpq(T), slow),
                _PERSEUS,
            ),
            _series("Perseus: certified runs on rotations", gaps, _PERSEUS),
            _bound(
                f"anchored: proved, T^(−{fast})",
                lambda T: proved_residue(tuned(order), L, D_squared, T),
                _ANCHORED,
            ),
            _series("anchored: certified runs on rotations", residues, _ANCHORED),
            _bound(
                f"lower bound, T^(−{fast})",
                lambda T: rescaled_bound(order, L, D_squared, T),
                _LOWER,
            ),
        ],
    }
