"""The trend in the measured high waters, and the check on what is left of it: TR-406, figures 3 and 25."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from boiwind.outputs.report.page import WHY, Block, Notice, Table, number
from boiwind.outputs.report.plots import BLACK, BLUE, GREY, MARKERS, legend, plot
from boiwind.outputs.report.station.model import StationReport

_RESIDUALS = {"corrected_mean": "Mean", "corrected_q99": "99% quantile", "corrected_max": "Maximum"}
_FEWEST_YEARS = 5


def blocks(report: StationReport) -> list[Block]:
    level = report.station.level
    if level is None:
        return []
    if "measured_level" not in report.station.sources or level.reference is not None:
        return ["No measured water levels are used at this station, so there is no trend to correct."]
    if not level.trend:
        return [Notice("The measurements are not corrected for a trend: the setting trend is off.")]
    if (report.quality["measured_level"] or {}).get("row_kind") in ("monthly_maxima", "annual_maxima", "peaks"):
        return ["A list of maxima or peaks has no annual mean, so it is not corrected for a trend."]
    if report.annual is None:
        return [Notice(f"The annual means are not available. {WHY}")]
    return list(_checked(report, report.annual))


def residual_slope(years: "pd.Series[float]", values: "pd.Series[float]") -> tuple[float, float]:
    """The least-squares slope and its standard error, for independent years."""
    (slope, _), covariance = np.polyfit(years - years.mean(), values, 1, cov=True)
    return float(slope), float(np.sqrt(covariance[0, 0]))


def _checked(report: StationReport, annual: pd.DataFrame) -> Iterator[Block]:
    complete, partial = annual[annual["complete"]], annual[~annual["complete"]]
    datum = (report.quality["measured_level"] or {}).get("datum")
    label = f"High water [m{f'+{datum}' if datum else ''}]"
    corrected = bool(annual["trend"].notna().any())

    def frame(axes: Axes, title: str, y_label: str) -> None:
        axes.locator_params(axis="x", integer=True, nbins=4)
        axes.set(title=title, xlabel="Year", ylabel=y_label)

    def means(axes: Axes) -> None:
        axes.plot(complete["year"], complete["mean"], "o", color=BLACK, markersize=3, label="Year")
        if len(partial):
            axes.plot(partial["year"], partial["mean"], "x", color=GREY, label="Incomplete year")
        if corrected:
            axes.plot(annual["year"], annual["trend"], color=BLUE, label="Trend")
        frame(axes, "Annual mean", label)
        legend(axes, 2, room=0.2)

    def residuals(axes: Axes) -> None:
        for index, column in enumerate(("corrected_mean", "corrected_q99")):
            marker, name = MARKERS[index], _RESIDUALS[column]
            axes.plot(complete["year"], complete[column], marker=marker, markersize=2.5, linewidth=0.6, label=name)
        frame(axes, "After the correction" if corrected else "Not corrected", label)
        legend(axes, 2, room=0.15)

    def ranks(axes: Axes) -> None:
        axes.plot(complete["year"], complete["corrected_max"].rank(ascending=False), "o", color=BLACK, markersize=3)
        axes.invert_yaxis()
        step = 5 * (len(complete) // 30 + 1)
        axes.set_yticks([1, *range(step, len(complete) + 1, step)])
        frame(axes, "Annual maximum", "Rank, 1 being the highest")

    if len(complete) < _FEWEST_YEARS:
        yield plot("level_trend", "The annual mean high water.", means, simulated=report.simulated)
        yield Notice("The record has too few complete years for a trend correction or a residual check.")
        return
    caption = (
        "The annual mean high water with its trend, and the residual check of TR-406, appendix I. If the extremes "
        "rise with the mean, the corrected 99% quantile is flat and the ranks of the maxima are scattered evenly."
    )
    yield plot(
        "level_trend", caption, means, residuals, ranks, columns=3, size=(10 / 3, 3.3), simulated=report.simulated
    )
    if not corrected:
        yield Notice("The record has too few complete years for a trend, so it is not corrected.")
    slopes = {name: residual_slope(complete["year"], complete[column]) for column, name in _RESIDUALS.items()}
    rows = [
        (name, number(1000 * slope, signed=True), number(1000 * error), "yes" if abs(slope) > 2 * error else "no")
        for name, (slope, error) in slopes.items()
    ]
    header = ("Annual value", "Slope [mm/year]", "Standard error [mm/year]", "Over 2 standard errors")
    yield Table(header, rows, f"The linear trend that is left, over {len(complete)} complete years")
