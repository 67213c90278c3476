"""The look of every plot, and the return value plot that the pages share.

def panel(axes):
    axes.plot(x, y, **line(0), label="Estimate")
    axes.set(xlabel="Year", ylabel="Level [m]")
figure = plot("levels", "A caption.", panel, simulated=False)
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogFormatter, LogLocator
from numpy.typing import ArrayLike

from boiwind.curves.model import Curves
from boiwind.outputs.report.drawing.axes import PlainAxes
from boiwind.outputs.report.drawing.legend import COLUMN_GAP, LineLegend
from boiwind.outputs.report.drawing.png import png_bytes
from boiwind.outputs.report.drawing.stamps import DPI, text_stamp
from boiwind.outputs.report.page import Figure
from boiwind.series.model import UNITS

# Okabe & Ito's palette, which stays distinct with every common colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK = PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#000000",
)
GREY = "#707070"
COLOUR_MAP = "viridis"
MARKERS = "os^Dv<>"
_DASHES = ("-", "--", "-.", ":")

QUANTITY_NAMES = {"stress": "Stress", "potwind": "Potential wind", "wind": "Wind speed", "wl": "Water level"}
PERIOD_LABEL = "Return period [years]"
COMPARED_PERIODS = (10, 10_000, 10_000_000)  # where stations or sectors stand side by side

Panel = Callable[[Axes], object]

_CSS_DPI = 100
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.72, 0.18, 0.52, 0.32  # inches round each panel: a layout pass would double the time
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE: dict[Any, Any] = {
    **{key: value for key, value in matplotlib.rcParamsDefault.items() if not key.startswith("backend")},
    "text.parse_math": False,
    "font.family": "DejaVu Sans",  # comes with matplotlib
    "font.size": 9,
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=PALETTE),
    "axes.grid": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e8ec",
    "image.cmap": COLOUR_MAP,
    "legend.fontsize": 8,
    "legend.edgecolor": "none",
    "legend.loc": "upper left",
    "lines.markersize": 4,
    "xtick.bottom": False,  # also on a colour bar
    "ytick.left": False,
}


def plot(
    name: str,
    caption: str,
    *panels: Panel,
    columns: int = 2,
    size: tuple[float, float] = (5.0, 3.3),
    simulated: bool = False,
    bottom: float = _BOTTOM,
) -> Figure:
    """A figure with one pair of axes for each of `panels`, each of `size` inches. A page is 10 inches wide.

    `simulated` stamps the picture itself, since it may be copied out of its page. `bottom` is the room, in
    inches, for the labels below a panel. The same call gives the same bytes.
    """
    columns = min(columns, len(panels))
    rows = math.ceil(len(panels) / columns)
    width, height = columns * size[0], rows * size[1]
    inner = (size[0] - _LEFT - _RIGHT, size[1] - bottom - _TOP)
    changes = {key: value for key, value in _STYLE.items() if matplotlib.rcParams[key] != value}  # each is validated
    with matplotlib.rc_context(changes), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        canvas = Canvas(figsize=(width, height), dpi=DPI)
        for index, panel in enumerate(panels):
            row, column = divmod(index, columns)
            x, y = column * size[0] + _LEFT, (rows - 1 - row) * size[1] + bottom
            axes = PlainAxes(canvas, (x / width, y / height, inner[0] / width, inner[1] / height))
            canvas.add_axes(axes)
            axes.xaxis.set_label_coords(0.5, (0.22 - bottom) / inner[1])
            axes.yaxis.set_label_coords(-0.5 / inner[0], 0.5)
            axes.locator_params(nbins=6)
            panel(axes)
            _plain_log_labels(axes)
        drawn = FigureCanvasAgg(canvas)
        drawn.draw()
        if simulated:
            stamp = text_stamp("SIMULATED", ha="right", va="top", color=VERMILION, size=8)
            stamp.print_at(drawn.get_renderer(), (width - 0.1) * DPI, (height - 0.03) * DPI)
    png = png_bytes(np.asarray(drawn.buffer_rgba()), DPI)
    return Figure(name, caption, png, (round(width * _CSS_DPI), round(height * _CSS_DPI)))


def line(index: int) -> dict[str, Any]:
    """The style of the `index`th line of a panel, so that colour is not all that tells lines apart."""
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": _DASHES[index % len(_DASHES)]}


def band(axes: Axes, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str = BLUE, label: str = "") -> None:
    x, lower, upper = (np.asarray(values, dtype=float) for values in (x, lower, upper))
    if np.isfinite(lower).any():
        axes.fill_between(x, lower, upper, color=colour, alpha=0.18, linewidth=0, label=label)


def crop_bands(axes: Axes) -> None:
    """Let a very wide band run off the top, rather than flatten the lines and points."""
    drawn = np.concatenate([np.asarray(each.get_ydata(), dtype=float) for each in axes.lines])
    low, high = np.nanmin(drawn), np.nanmax(drawn)
    if axes.get_ylim()[1] > (top := low + 2.5 * (high - low)) > low:
        axes.set_ylim(max(axes.get_ylim()[0], low - 0.5 * (high - low)), top)


def return_curve(
    axes: Axes,
    periods: ArrayLike,
    values: ArrayLike,
    interval: tuple[ArrayLike, ArrayLike] | None = None,
    *,
    label: str = "",
    index: int = 0,
) -> None:
    """Return values against return period [years], with their band, in the style `line(index)`."""
    style = line(index)
    axes.plot(periods, values, label=label, **style)
    if interval is not None:
        band(axes, periods, *interval, style["color"])
    axes.set(xscale="log", xlabel=PERIOD_LABEL)


def frequency_curve(
    axes: Axes, curves: Curves, *, column: int = 0, shortest: float = 1.0, label: str = "", index: int = 0
) -> None:
    """One column of `curves` from `shortest` to 10^7 years, with its 95% band if it has replicates."""
    periods = np.geomspace(shortest, 1e7, 49)
    one = replace(curves, frequency=curves.frequency[:, [column]])
    values, spread = one.return_values(tuple(periods))
    return_curve(axes, periods, values[0], (spread.lower[0], spread.upper[0]), label=label, index=index)
    axes.set_ylabel(axis_label(curves))


def observed_points(axes: Axes, periods: ArrayLike, levels: ArrayLike, *, label: str = "Observed") -> None:
    axes.plot(periods, levels, "o", color=BLACK, markersize=2.5, label=label)


def legend(axes: Axes, columns: int = 1, room: float = 0.0) -> None:
    """At the top left, after raising the top of the y-axis by the share `room`. Nothing if no line has a label."""
    if room:
        scale = axes.yaxis.get_transform()
        low, high = scale.transform(np.array(axes.get_ylim()))
        axes.set_ylim(*scale.inverted().transform(np.array([low, high + room * (high - low)])))
    handles = axes.get_legend_handles_labels()[0]
    lines = [handle for handle in handles if isinstance(handle, Line2D)]
    if len(lines) < len(handles):
        axes.legend(ncols=columns, columnspacing=COLUMN_GAP)
    elif lines:
        axes.add_artist(LineLegend(lines, columns))


def direction_axis(axes: Axes) -> None:
    ticks = {90: "90 E", 180: "180 S", 270: "270 W", 360: "360 N"}
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set(xlim=(10, 372), xlabel="Wind direction [°]")


def quantity_label(quantity: str, datum: str | None) -> str:
    """`Wind speed [m/s]`, or `Water level [m+NAP]`."""
    return f"{QUANTITY_NAMES.get(quantity, quantity)} [{UNITS[quantity]}{f'+{datum}' if datum else ''}]"


def axis_label(curves: Curves) -> str:
    return quantity_label(curves.quantity, curves.datum)


def power_label(value: float, _position: object = None) -> str:
    """0.01, 1000, 10⁴, 2·10⁴."""
    if 1e-3 <= value < 1e4:
        return f"{value:g}"
    factor, exponent = f"{value:.0e}".split("e")
    return f"{'' if factor == '1' else factor + '·'}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def _plain_log_labels(axes: Axes) -> None:
    """Matplotlib labels a log axis in mathtext, which is off here."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() != "log":
            continue
        if isinstance(axis.get_major_locator(), LogLocator):
            low, high = sorted(axis.get_view_interval())
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=12))
        if isinstance(axis.get_major_formatter(), LogFormatter):
            axis.set_major_formatter(FuncFormatter(power_label))
