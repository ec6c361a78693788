"""Plots of one checked run: each inequality's two sides, step by step."""

import math
from collections.abc import Sequence

from flint import fmpq

from instances.arithmetic.numerals import rough_log10
from instances.arithmetic.reals import ZERO, Real, is_finite, log2, midpoint, precision
from instances.operators.parser import normalized
from lemmas.certify.report import Report
from lemmas.certify.trace import Trace
from lemmas.terms.sides import Sides
from lemmas.terms.syntax import parse
from perseus_verify.plots.figures import Plot

_SIDES = "smaller side", "larger side"
_MOST_FORMULAS = 12
# A title, and the names of the two sides. Any other claim is shown under its own name.
_PANELS = {
    "descent": ("Lyapunov descent", "c·Σ‖x − v‖²", "−(Σλ⟨F(x), x − x0⟩ + E)"),
    "gap-rate": ("gap of the average", "gap, from above", "Theorem 3.1"),
    "residue-rate": ("residue of the best iterate", "residue", "Theorem 3.7"),
    "restart-contraction": ("restarts", "‖x − x*‖^(p+1)", "Theorem 3.2"),
    "local-rate": ("restarts", "‖x − x*‖", "Theorem 3.5"),
    "step-sum": ("sum of squared steps", "Σ‖x − v‖²", "Lemma 4.2"),
}


def run_plots(trace: Trace, report: Report) -> list[Plot]:
    if report.formulas:
        names = sorted(report.claims, key=lambda name: report.claims[name].inequality != "violated")
        names = names[:_MOST_FORMULAS] or ["there are no claims"]
    else:
        names = [name for name in _PANELS if name in report.curves][:4] or [*report.curves]
    prefix = (trace.problem.name or "run")[:30]
    return [sides_plot(report, name, prefix) for name in names or ["descent"]]


@precision(64)
def sides_plot(report: Report, claim: str, prefix: str) -> Plot:
    """Where a formula stands for several inequalities, each step shows the nearest to failing."""
    title, *labels = _names(report, claim)
    points = [(k, max(found, key=_excess)) for k, found in report.curves.get(claim, [])]
    columns = [_small(sides) for _, sides in points], [sides.large for _, sides in points]
    finite = [[value for value in column if is_finite(value)] for column in columns]
    # A user's side may be negative, or 0 throughout, and a logarithm would hide it.
    linear = bool(report.formulas) and not all(map(_suits_logarithms, finite))
    exponent = _common_exponent([*finite[0], *finite[1]]) if linear else 0
    restarted = {"restart-contraction", "local-rate"} & report.curves.keys()
    is_rate = claim.endswith("rate") and not (restarted or linear)

    def height(value: Real) -> float:
        if not (linear and is_finite(value)):
            return rough_log10(value)
        return float(midpoint(value) / fmpq(10) ** exponent)

    steps = [math.log10(k) if is_rate else k for k, _ in points]
    return {
        "title": f"{prefix}: {title}",
        "x_label": "step",
        "y_label": f"in units of 1e{exponent}" if exponent else "",
        "x_scale": "log" if is_rate else "linear",
        "y_scale": "linear" if linear else "log",
        "series": [
            {"label": label, "x": steps, "y": list(map(height, column)), "dashed": dashed}
            for label, column, dashed in zip(labels, columns, (False, True), strict=True)
        ],
    }


def _names(report: Report, claim: str) -> tuple[str, ...]:
    if not report.formulas:
        return _PANELS.get(claim, (claim, *_SIDES))
    if not (result := report.claims.get(claim)):
        return claim, *_SIDES
    text = report.formulas["claims"][claim]
    [(left, sign, right), *more] = parse(text)
    sides = [normalized(text)[slice(*side.span)] for side in (left, right)]
    verdict = result.verdict + f" at step {result.step}" * (result.verdict == "violated")
    labels = _SIDES if more or sign == "==" else sides[:: 1 if sign == "<=" else -1]
    return f"{claim[:24]}, {verdict}", *labels


def _small(sides: Sides) -> Real:
    """A violation is of the bound from below, where there are two."""
    return sides.from_below if sides.decide() is False else sides.small


def _excess(sides: Sides) -> tuple[bool, fmpq]:
    excess = sides.small - sides.large
    return sides.decide() is False, midpoint(excess) if is_finite(excess) else ZERO


def _suits_logarithms(values: Sequence[Real]) -> bool:
    return not values or (any(y > 0 for y in values) and not any(y < 0 for y in values))


def _common_exponent(values: Sequence[Real]) -> int:
    """A power of ten that brings the values into a float's range, or 0 if they are in it."""
    bits = max((log2(size) for size in map(midpoint, values) if size), default=0)
    return bits * 30103 // 100000 if abs(bits) > 300 else 0
