"""Draw docs/bounds.svg and docs/optimality.svg: `python -m benchmarks.optimality`."""

from pathlib import Path

from lemmas.lower_bound.duels import SETTINGS
from perseus_verify.duels.bounds import panel
from perseus_verify.experiments.optimality import comparison_plots
from perseus_verify.plots.figures import save_plots

if __name__ == "__main__":
    docs, calls = Path(__file__).parent.parent / "docs", (4, 8, 16, 32, 64, 128)
    panels = [panel(setting, 2, calls) for setting in SETTINGS]
    save_plots(docs / "bounds.svg", panels, small=True, across=3)
    save_plots(docs / "optimality.svg", comparison_plots(2), small=True)
