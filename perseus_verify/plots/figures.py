"""Plots, described as plain data so that they can cross processes. Matplotlib loads on use."""

import io
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NotRequired, TypedDict

from instances.errors import InputError
from instances.reading.files import PathLike
from instances.writing import require_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c564b")
_MARKERS = "os^Dv"


class Series(TypedDict):
    """`color` is an index, so that a bound can share it with the curve that it bounds."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    dashed: NotRequired[bool]
    color: NotRequired[int]
    style: NotRequired[str]  # a Matplotlib line style, where two are not enough
    marker: NotRequired[str]  # a Matplotlib marker, drawn large and hollow so that two can coincide


class Plot(TypedDict):
    """On a "log" axis the data are base-10 logarithms already, so 10^-1000 is no problem."""

    title: str
    x_label: str
    y_label: str
    x_scale: Literal["linear", "log"]
    y_scale: Literal["linear", "log"]
    series: list[Series]


def require_plot_path(path: PathLike) -> None:
    if Path(path).suffix.lower().lstrip(".") not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    require_writable(path)


def save_plots(path: PathLike, plots: Sequence[Plot], small: bool = False, across: int = 2) -> None:
    write_atomically(path, render(plots, Path(path).suffix.lower().lstrip("."), small, across))


@contextmanager
def _own_settings(settings: Any) -> Iterator[None]:
    """Matplotlib's defaults with these settings, whatever a matplotlibrc or MPLBACKEND says."""
    # Figures are drawn straight to files, and the import fails on a backend that is not installed.
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib.style
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    with matplotlib.style.context(["default", {"svg.hashsalt": "perseus", **settings}]):
        yield


def render(plots: Sequence[Plot], kind: str, small: bool = False, across: int = 2) -> bytes:
    """A `small` SVG leaves its text to the reader's fonts. A row has `across` plots."""
    buffer = io.BytesIO()
    # Text from a file must not be read as TeX.
    with _own_settings({"text.parse_math": False, "svg.fonttype": "none" if small else "path"}):
        metadata = {"Date": None, "Creator": None} if kind == "svg" else None
        _figure(plots, across).savefig(buffer, format=kind, dpi=130, metadata=metadata)
    return buffer.getvalue()


def typeset(tex: str) -> bytes:
    """A formula as SVG."""
    buffer = io.BytesIO()
    with _own_settings({"savefig.transparent": True}):
        from matplotlib.font_manager import FontProperties
        from matplotlib.mathtext import math_to_image

        font = FontProperties(size=15, math_fontfamily="cm")
        # The padding keeps tall limits and ceilings inside the image.
        math_to_image(f"${tex}\\;$", buffer, prop=font, format="svg")
    return buffer.getvalue()


def _figure(plots: Sequence[Plot], across: int) -> "Figure":
    from matplotlib.figure import Figure

    columns, width = min(across, len(plots)), 11.2 / across
    rows = math.ceil(len(plots) / columns)
    figure = Figure(figsize=(width * columns, 4.1 * rows), layout="constrained")
    for i, plot in enumerate(plots, 1):
        _draw(figure.add_subplot(rows, columns, i), plot)
    return figure


def _draw(axes: "Axes", plot: Plot) -> None:
    from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator

    for i, series in enumerate(plot["series"]):
        dashed, chosen = series.get("dashed", False), series.get("marker")
        is_short = len(series["x"]) <= (1 if dashed else 30)
        axes.plot(
            series["x"],
            series["y"],
            color=_COLORS[series.get("color", i) % len(_COLORS)],
            linestyle=series.get("style", "--" if dashed else "-"),
            marker=_MARKERS[i % 5] * is_short if chosen is None else chosen,
            markersize=6.5 if chosen else 3.5,
            fillstyle="none" if chosen else "full",
            linewidth=1.4,
        )
    for axis, scale in ((axes.xaxis, plot["x_scale"]), (axes.yaxis, plot["y_scale"])):
        axis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=3))
        if scale == "log":
            axis.set_major_formatter(FuncFormatter(_power_of_ten))
            low, high = axis.get_view_interval()
            if 0.3 < high - low < 3:
                leads = (1, 2, 5) if high - low > 1.2 else (1, 1.5, 2, 3, 5, 7)
                decades = range(math.floor(low), math.ceil(high))
                ticks = [k + math.log10(lead) for k in decades for lead in leads]
                axis.set_major_locator(FixedLocator(ticks))
    axes.set_title(_one_line(plot["title"]), fontsize=10.5, loc="left")
    axes.set(xlabel=plot["x_label"], ylabel=plot["y_label"])
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    if plot["series"]:
        # Given this way, a label may start with an underscore.
        labels = [_one_line(series["label"]) for series in plot["series"]]
        axes.legend(axes.lines, labels, fontsize=8, frameon=False)


def _one_line(text: str) -> str:
    shown = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return shown if len(shown) <= 70 else shown[:69] + "…"


def _power_of_ten(exponent: float, _: object) -> str:
    if abs(exponent) <= 4 or (abs(exponent) < 300 and exponent != round(exponent)):
        return f"{10**exponent:.5g}" if exponent == round(exponent) else f"{10**exponent:.3g}"
    return f"1e{exponent:g}"
