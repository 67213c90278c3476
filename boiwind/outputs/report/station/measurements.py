"""The model archive against the measurements."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.outputs.report.page import Block, Heading, Items, Link, Notice
from boiwind.outputs.report.plots import BLACK, PERIOD_LABEL, axis_label, legend, line, return_curve
from boiwind.outputs.report.station.model import CHOSEN, SOURCE_STYLES, TITLES, Results, StationReport, page_name

_PERIODS = (0.1, 1e7)


def blocks(report: StationReport) -> list[Block]:
    found: list[Block] = []
    for part, results in report.results.items():
        found.append(Heading(TITLES[part]))
        if isinstance(results.settings, WindSettings):
            found += _wind(results, results.settings, "measured_wind" in report.station.sources)
        else:
            found += _level(results, results.settings)
    return found


def _nothing(results: Results) -> str:
    record = "the model archive" if results.source == "model" else "the measurements"
    return f"The fit rests on {record} alone, so there is nothing to compare."


def _wind(results: Results, settings: WindSettings, measured: bool) -> Iterator[Block]:
    if results.source != "model" or not measured:
        yield _nothing(results)
        return
    table = results.evidence.get("wind_comparison")
    if table is None:
        yield Notice("The comparison with measured wind is not available. The warnings or `boiwind status` tell why.")
        return

    def by_period(axes: Axes) -> None:
        return_curve(axes, 1 / table["frequency"], table["modelled"], label="Model", index=1)
        axes.plot(1 / table["frequency"], table["measured"], linestyle="", markersize=3, **SOURCE_STYLES["measured"])
        axes.set_ylabel("Wind speed [m/s]")
        legend(axes)

    def paired(axes: Axes) -> None:
        axes.plot(table["measured"], table["modelled"], "o", color=BLACK, markersize=3)
        axes.axline((table["measured"].min(),) * 2, slope=1, label="Equal", **CHOSEN)
        axes.set(title="At equal frequency", xlabel="Measured wind speed [m/s]", ylabel="Model wind speed [m/s]")
        legend(axes)

    start, stop = settings.comparison_sector
    caption = (
        f"Wind from {start:g}° to {stop:g}°. The model's stress, times its bias factor of {settings.bias_factor:g}, is "
        f"converted with a Charnock constant of {settings.charnock:g}. The measurements do not enter the fit."
    )
    yield results.figure("model_against_measured", caption, by_period, paired)


def _level(results: Results, settings: LevelSettings) -> Iterator[Block]:
    if "model_correction" not in results.evidence:
        yield _nothing(results)
        return
    table = results.evidence["model_correction"]
    table = table[(1 / table["frequency"]).between(*_PERIODS)]
    periods, label = 1 / table["frequency"], "Corrected" if settings.reference else "With the measurements"

    def by_period(axes: Axes) -> None:
        return_curve(axes, periods, table["with_measurements"], label=label)
        return_curve(axes, periods, table["model_alone"], label="Model alone", index=1)
        axes.set_ylabel(axis_label(results.curves))
        legend(axes)

    def difference(axes: Axes) -> None:
        axes.plot(periods, table["with_measurements"] - table["model_alone"], label="Between the fits", **line(0))
        if not settings.reference:
            axes.plot(*_observed_difference(results.evidence["observed"]), ".", color=BLACK, label="Between the data")
        axes.axhline(0, **CHOSEN)
        axes.set(xscale="log", xlabel=PERIOD_LABEL, ylabel="Added to the model [m]")
        legend(axes, 2, room=0.15)

    caption = f"What the measurements do to the model, for {results.omni['base_year']:.0f}."
    if settings.reference:
        caption = (
            f"The model's correction, for {results.omni['base_year']:.0f}. It is not checked by measurements here: it "
            f"is the ratio at {settings.reference}, times {settings.factor:g}, plus {settings.offset:g} m."
        )
    yield results.figure("model_against_measured", caption, by_period, difference)
    links = {
        "The model archive is that of": settings.model_from,
        "The correction and the interval come from": settings.reference,
        "The correction of the sectors comes from": settings.sector_reference,
    }
    if items := [Link(f"{text} {station}", page_name(station)) for text, station in links.items() if station]:
        yield Items(items)


def _observed_difference(observed: pd.DataFrame) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """Return periods of the measurements, and by how much these exceed the equally frequent model values."""
    model, measured = (observed[observed["source"] == source] for source in ("model", "measured"))
    measured = measured[measured["frequency"] <= 1 / _PERIODS[0]]
    wanted, known = (np.log(rows["frequency"].to_numpy()) for rows in (measured, model))
    modelled = np.interp(wanted, known, model["level"], left=np.nan, right=np.nan)
    return 1 / measured["frequency"], measured["level"] - modelled
