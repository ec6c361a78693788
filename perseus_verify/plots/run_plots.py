"""Plots of one checked run: each inequality's two sides, step by step."""

import math

from lemmas.certify.report import Report
from lemmas.certify.trace import Trace
from perseus_verify.plots.figures import Plot

# A title, and the names of the smaller and the larger side.
_PANELS = {
    "descent": ("Lyapunov descent", "c·Σ‖x − v‖²", "−(Σλ⟨F(x), x − x0⟩ + E)"),
    "gap-rate": ("gap of the average", "gap, from above", "Theorem 3.1"),
    "residue-rate": ("residue of the best iterate", "residue", "Theorem 3.7"),
    "restart-contraction": ("restarts", "‖x − x*‖^(p+1)", "Theorem 3.2"),
    "local-rate": ("restarts", "‖x − x*‖", "Theorem 3.5"),
    "step-sum": ("sum of squared steps", "Σ‖x − v‖²", "Lemma 4.2"),
    "anchored-rate": ("residue of the output", "residue", "anchored-rate"),
    "anchored-count": ("subproblems", "taken", "anchored-count"),
    "anchored-descent": ("anchored descent", "left side", "‖z − x0‖² + Στ"),
}


def sides_plot(report: Report, curve: str, prefix: str) -> Plot:
    title, small, large = _PANELS[curve]
    points = report.curves.get(curve, [])
    restarted = {"restart-contraction", "local-rate"} & report.curves.keys()
    logarithmic = curve.endswith("rate") and not restarted
    steps = [math.log10(k) if logarithmic else k for k, _, _ in points]
    return {
        "title": f"{prefix}: {title}",
        "x_label": "step",
        "y_label": "",
        "x_scale": "log" if logarithmic else "linear",
        "y_scale": "log",
        "series": [
            {"label": small, "x": steps, "y": [y for _, y, _ in points]},
            {"label": large, "x": steps, "y": [y for _, _, y in points], "dashed": True},
        ],
    }


def run_plots(trace: Trace, report: Report) -> list[Plot]:
    curves = [curve for curve in _PANELS if curve in report.curves][:4] or ["descent"]
    return [sides_plot(report, curve, (trace.problem.name or "run")[:30]) for curve in curves]
