"""Draw docs/optimality.svg: `python -m benchmarks.optimality`."""

from pathlib import Path

from perseus_verify.experiments.optimality import comparison_plots
from perseus_verify.plots.figures import save_plots

if __name__ == "__main__":
    figure = Path(__file__).parent.parent / "docs" / "optimality.svg"
    save_plots(figure, comparison_plots(2), small=True)
