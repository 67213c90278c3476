"""The figures of a station's diagnosis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from boiwind.outputs.report import plots
from boiwind.outputs.report.page import Figure, years
from boiwind.series.model import UNITS
from boiwind.stats.resampling.intervals import NORMAL_95

TAIL_NAMES = {
    "gw": "GW", "exponential": "Exponential", "log_gw": "Log-GW", "gp": "GP", "weibull": "Weibull",
    "gw_imposed": "GW, imposed shape",
}  # fmt: skip
THRESHOLDS = ("equal", "separate")
_FRACTION = "Sample fraction"


@dataclass(frozen=True)
class Diagnosed:
    """One series. `fraction` is the station's own; `corrected` says whether a trend was taken out of the levels."""

    source: str
    tables: dict[str, pd.DataFrame]
    warnings: Sequence[str]
    quantity: str
    simulated: bool
    datum: str | None
    fraction: float = float("nan")
    corrected: bool = False

    @property
    def unit(self) -> str:
        return UNITS[self.quantity]

    @property
    def axis_label(self) -> str:
        return plots.quantity_label(self.quantity, self.datum)

    def figure(self, name: str, caption: str, panels: Sequence[plots.Panel]) -> Figure:
        return plots.plot(f"{self.source}_{name}", caption, *panels, simulated=self.simulated)

    def near_own_fraction(self, table: pd.DataFrame) -> pd.DataFrame:
        distance = np.abs(np.log(table["fraction"] / self.fraction))
        return table[distance == distance.min()]


def _by_tail(table: pd.DataFrame, thresholds: str) -> Iterator[tuple[pd.DataFrame, dict[str, str]]]:
    """The rows and the line style of each tail. One with a fixed shape is the same with either thresholds."""
    for index, (tail, label) in enumerate(TAIL_NAMES.items()):
        rows = table[table["tail"] == tail]
        if tail in ("gw", "log_gw", "gp"):
            rows = rows[rows["thresholds"] == thresholds]
        if len(rows):
            yield rows, plots.line(index) | {"label": label, "marker": plots.MARKERS[index]}


def _keep_in_view(axes: Axes, values: pd.Series, *also: float) -> None:
    """A few wild estimates from a handful of values must not flatten all others."""
    finite = values[np.isfinite(values)].to_numpy()
    if len(finite):
        low, high = np.quantile(finite, [0.15, 0.85])
        shown = np.append(finite[np.abs(finite - (low + high) / 2) <= 2 * (high - low)], also)
        if len(shown) and (margin := 0.1 * np.ptp(shown)) > 0:
            axes.set_ylim(shown.min() - margin, shown.max() + 3.5 * margin)


def _against_fraction(
    axes: Axes,
    table: pd.DataFrame,
    column: str,
    thresholds: str,
    title: str,
    label: str,
    mark: Callable[[Axes], object],
) -> None:
    for rows, style in _by_tail(table, thresholds):
        axes.plot(rows["fraction"], rows[column], **style, markersize=3)  # type: ignore[arg-type]
        if column == "value" and style["label"] == "GW":
            lower, upper = (rows["value"] + side * NORMAL_95 * rows["sd"] for side in (-1, 1))
            plots.band(axes, rows["fraction"], lower, upper)
    mark(axes)
    _keep_in_view(axes, table[column], *[0.0] * (column != "value"))
    axes.set(xscale="log", xlabel=_FRACTION, ylabel=label, title=f"{title}, {thresholds} thresholds")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(ncols=3, columnspacing=1)


def _panels(
    table: pd.DataFrame, column: str, title: str, label: str, own_fraction: float | None = None
) -> list[plots.Panel]:
    """One for each kind of thresholds, with a line at the station's fraction or else at a difference of 0."""

    def mark(axes: Axes) -> None:
        (axes.axvline if own_fraction else axes.axhline)(own_fraction or 0, color=plots.GREY, linewidth=0.8)

    common = {"table": table, "column": column, "title": title, "label": label, "mark": mark}
    return [partial(_against_fraction, thresholds=kind, **common) for kind in THRESHOLDS]  # type: ignore[arg-type]


def at_longest_period(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    period = table["return_period"].max()
    return table[table["return_period"] == period], years(period)


def annual_figure(series: Diagnosed) -> Figure:
    def panel(axes: Axes, column: str) -> None:
        known = series.tables["annual"].dropna(subset=column)
        axes.plot(known["year"], known[column], "o", color=plots.BLACK, markersize=3)
        if len(known) > 1:
            axes.plot(known["year"], np.polyval(np.polyfit(known["year"], known[column], 1), known["year"]))
        state = {"mean": ", as measured", "maximum": ", corrected for the trend"}[column] * series.corrected
        axes.set(title=f"Annual {column}{state}", xlabel="Year", ylabel=series.axis_label)
        axes.locator_params(axis="x", integer=True, nbins=6)

    caption = "Annual means and maxima, with least squares lines. A jump points at a change in the measurement."
    return series.figure("annual", caption, [partial(panel, column=column) for column in ("mean", "maximum")])


def tails_figure(series: Diagnosed) -> Figure:
    panels = []
    for period, rows in series.tables["tails"].groupby("return_period"):
        panels += _panels(rows, "value", f"{years(period)} years", series.axis_label, series.fraction)  # type: ignore[arg-type]
    caption = (
        "Return values of each tail against the share of the data that it is fitted to. A tail that suits the data "
        "is level over a wide range. The band is the 95% interval of GW; the grey line is the station's fraction."
    )
    return series.figure("tails", caption, panels)


def maxima_figure(series: Diagnosed) -> Figure:
    table = series.near_own_fraction(series.tables["subsample_maxima"])

    def panel(axes: Axes, thresholds: str) -> None:
        fullest = max((rows for _, rows in table.groupby(["tail", "thresholds"])), key=len)
        plots.band(axes, fullest["expected"], fullest["lower"], fullest["upper"], plots.GREY)
        axes.plot(fullest["expected"], fullest["expected"], color=plots.GREY, linewidth=0.8)
        top = fullest["upper"].max() + 1
        for rows, style in _by_tail(table, thresholds):
            axes.plot(rows["expected"], rows["transformed"].clip(upper=top), **style, markersize=2)  # type: ignore[arg-type]
        title = f"Fraction {table['fraction'].iloc[0]:g}, {thresholds} thresholds"
        axes.set(title=title, xlabel="Standard Gumbel value", ylabel="Transformed maximum")
        axes.legend()

    caption = (
        "The highest value of each subsample, transformed by that subsample's own fit. With the right tail the points "
        "follow the diagonal, within its 95% band; below it the tail is too heavy. Points off the top are drawn at it."
    )
    return series.figure("maxima", caption, [partial(panel, thresholds=kind) for kind in THRESHOLDS])


def subsamples_figure(series: Diagnosed) -> Figure:
    table, period = at_longest_period(series.tables["subsamples"])
    shown = {
        "mean_difference": "Mean difference",
        "rms_difference": "RMS difference",
        "subsample_bias": "Worst-case bias",
    }
    panels = [panel for column, name in shown.items() for panel in _panels(table, column, name, f"[{series.unit}]")]
    caption = (
        f"The {period}-year values of the subsamples, less that of the whole archive from as many values. "
        "The bias is that of a subsample's estimate, and only an order of magnitude."
    )
    return series.figure("subsamples", caption, panels)


def surge_figure(series: Diagnosed) -> Figure:
    table, period = at_longest_period(series.tables["surge"])
    caption = (
        f"The {period}-year level from the tail of a simple surge, less the surge of the {period}-year onshore wind. "
        "A tail that suits both gives 0."
    )
    return series.figure("surge", caption, _panels(table, "difference", "Wind and surge", "Difference [m]"))
