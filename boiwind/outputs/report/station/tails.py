"""The omnidirectional fit: against the data, against the choice of threshold, and its clustering."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from boiwind.config.analysis import LevelSettings
from boiwind.outputs.report.page import Block, Heading, Table, number
from boiwind.outputs.report.plots import BLUE, GREEN, axis_label, crop_bands, frequency_curve, legend, line
from boiwind.outputs.report.station.model import CHOSEN, SOURCE_STYLES, Results, omni_rows
from boiwind.series.model import UNITS
from boiwind.stats.extremal_index import index_factor
from boiwind.stats.tails.gpd import Gpd

_SHORTEST_PERIOD = 0.1
_PERIOD = 10_000
_FRACTION_LABEL = "Sample fraction above the threshold [-]"


def frequency(results: Results) -> Iterator[Block]:
    curves, observed = results.curves, omni_rows(results.evidence["observed"])
    observed = observed[observed["frequency"] <= 1 / _SHORTEST_PERIOD]
    if "source" not in observed:
        observed = observed.assign(source=results.source)
    shortest = _SHORTEST_PERIOD if curves.method == "gw" else min(1.0, (1 / observed["frequency"]).min())

    def panel(axes: Axes) -> None:
        label = "Estimate" + ", with 95% interval" * bool(curves.replicates)
        frequency_curve(axes, curves, shortest=shortest, label=label)
        for source, rows in observed.groupby("source", sort=False):
            axes.plot(1 / rows["frequency"], rows["level"], linestyle="", markersize=3, **SOURCE_STYLES[str(source)])
        for other in results.all_curves:
            if other.quantity == curves.quantity and not other.tabled and np.isfinite(other.frequency[0]).any():
                frequency_curve(axes, other.estimate(), label="Sum of the 12 sectors", index=2)
        crop_bands(axes)
        axes.locator_params(axis="y", nbins=10)
        legend(axes)

    caption = "The level that is exceeded once in each return period, which is 1 over the yearly frequency. "
    caption += {
        "gw": "Points are the highest values, thinned, so one storm can give several.",
        "pot": "Points are the storm peaks above the threshold.",
        "annual_maxima": "Points are the annual maxima.",
    }[curves.method]
    if curves.quantity == "wl":
        caption += f" They are moved to {curves.reference_year} like the curve."
        if results.source == "measured" and (observed["source"] == "model").any():
            caption += " The model gives only the shape, so its points need not lie on the curve."
        elif isinstance(results.settings, LevelSettings) and results.settings.reference:
            caption += f" The curve is corrected through {results.settings.reference}, and the points are not."
    elif results.source == "model":
        caption += " They are stress times the bias factor, converted to potential wind like the curve."
    yield Heading("Frequency curve")
    yield results.figure("frequency", caption, panel, size=(10, 4))


def sensitivity(results: Results) -> Iterator[Block]:
    if results.curves.method == "gw":
        yield Heading("Shape and return value against sample fraction")
        yield from _by_fraction(results, results.evidence["sample_fraction"])
    elif results.curves.method == "pot":
        yield Heading("Shape and return value against threshold")
        yield from _by_threshold(results, omni_rows(results.evidence["threshold_stability"]))
    else:
        yield Heading("Annual maxima")
        yield from _maxima(results, omni_rows(results.evidence["maxima"]))


def _by_fraction(results: Results, table: pd.DataFrame) -> Iterator[Block]:
    def panel(column: str, used: float, label: str, axes: Axes) -> None:
        for source, rows in table.groupby("source", sort=False):
            axes.plot(rows["fraction"], rows[column], markersize=3, linewidth=1, **SOURCE_STYLES[str(source)])
        axes.axvline(results.omni["shape_fraction"], **CHOSEN)
        axes.plot(results.omni["shape_fraction"], used, "D", color=BLUE, markersize=7, label="Used")
        axes.set(xscale="log", xlabel=_FRACTION_LABEL, ylabel=label)
        axes.set_title("Shape" if column == "shape" else f"{_PERIOD:,}-year value")
        legend(axes, 3, room=0.15)

    level = float(results.curves.estimate().levels_at(np.array([1 / _PERIOD]))[0, 0, 0])
    yield results.figure(
        "sample_fraction",
        "Each record fitted alone, with its own GW shape, at other thresholds. A sound fit changes little near the "
        "fraction used; a gap is a fit that failed."
        + (f" The shape used, {results.settings.shape:g}, is imposed." if results.settings.shape is not None else "")
        + _drawn(results),
        partial(
            panel,
            "shape",
            results.omni["shape"] if results.settings.tail in ("gw", "exponential") else np.nan,
            "Shape [-]",
        ),
        partial(panel, "level", level, axis_label(results.curves)),
    )


def _drawn(results: Results) -> str:
    if "record_weight" not in results.omni or (prior := results.settings.shape_prior) is None:
        return ""
    own, sd, weight = (results.omni[f"record_{name}"] for name in ("shape", "shape_sd", "weight"))
    return (
        f" The shape used, {results.omni['shape']:.2f}, is {weight:.0%} the record's own ({own:.2f}, SD {sd:.2f}) and "
        f"{1 - weight:.0%} the prior ({prior.mean:g}, SD {prior.sd:g})."
    )


def storm_counts(results: Results) -> Iterator[Block]:
    if (counts := results.evidence.get("storm_counts")) is None or counts.empty:
        return
    rows = [
        (
            str(row["return_period"]),
            number(row["level"], results.decimals),
            number(row["counted"], 1),
            number(row["expected"], 1),
            number(row["p_value"], 3),
        )
        for row in counts.to_dict("records")
    ]
    yield Heading("Storms counted")
    header = (
        "Return period [years]",
        axis_label(results.curves),
        "Storms above it",
        "Expected",
        "Chance of such a gap",
    )
    yield Table(header, rows, f"In the {counts['years'].iloc[0]:,.1f} years of the {results.source} record")
    yield "A rounded peak counts for its chance to lie above the value. `boiwind diagnose` also counts left-out years."


def _fitted_label(results: Results) -> str:
    """Thresholds and maxima are in the unit of the record, which for model wind is stress."""
    stress = results.parameters["quantity"].iloc[0] == "stress"
    return f"Stress [{UNITS['stress']}]" if stress else axis_label(results.curves)


def _as_recorded(results: Results) -> str:
    if results.part == "level":
        return f" Levels are for {results.omni['base_year']:.0f}, before the sea level rise."
    return " Stress is before its bias factor." * (results.source == "model")


def _by_threshold(results: Results, scan: pd.DataFrame) -> Iterator[Block]:
    threshold, scale, shape = (scan[name].to_numpy() for name in ("threshold", "scale", "shape"))
    storms = scan["peaks"].to_numpy() / results.omni["years"] * _PERIOD
    label = _fitted_label(results)

    def frame(axes: Axes, title: str, y_label: str) -> None:
        axes.axvline(results.omni["threshold"], label="Threshold used", **CHOSEN)
        axes.set(title=title, xlabel=f"Threshold: {label[0].lower()}{label[1:]}", ylabel=y_label)
        legend(axes, 3, room=0.15)

    def shapes(axes: Axes) -> None:
        axes.plot(threshold, shape, marker=".", label="GPD shape", **line(0))
        axes.plot(threshold, scan["criterion"], color=GREEN, linestyle=":", label="Criterion")
        frame(axes, "Shape", "Shape [-]")

    def values(axes: Axes) -> None:
        free = threshold + Gpd(scale, shape).excess(1 / storms)
        exponential = threshold + scale / (1 - shape) * np.log(storms)  # the mean excess is its scale
        axes.plot(threshold, free, marker=".", label="GPD", **line(0))
        axes.plot(threshold, exponential, marker=".", label="Exponential", **line(1))
        if len(scan) and free.max() > 2 * exponential.max() > 0:
            axes.set_ylim(threshold.min(), 2 * exponential.max())
        frame(axes, f"{_PERIOD:,}-year value", label)

    yield results.figure(
        "threshold",
        "Moment fits to the untransformed peaks above other thresholds. The automatic threshold has the lowest "
        "criterion: a shape that is steady and near 0." + _as_recorded(results),
        shapes,
        values,
    )


def _maxima(results: Results, maxima: pd.DataFrame) -> Iterator[Block]:
    in_runs = maxima["run"].notna().any()

    def panel(axes: Axes) -> None:
        x = np.arange(1, len(maxima) + 1) if in_runs else maxima["time"].str.split("-").str[0].astype(int)
        axes.plot(x, maxima["value"], linestyle="", **SOURCE_STYLES[results.source])
        axes.locator_params(axis="x", integer=True)
        axes.set(xlabel="Year of the archive" if in_runs else "Year", ylabel=_fitted_label(results))

    caption = "The values that are fitted. This method has no threshold to vary, and assumes that they have no trend."
    yield results.figure("maxima", caption + _as_recorded(results), panel, size=(10, 3))


def clustering(results: Results) -> Iterator[Block]:
    yield Heading("Extremal index")
    settings = results.settings
    if settings.method != "gw":
        yield f"This method needs none: it counts storms, as peaks at least {settings.decluster_hours:g} hours apart."
        return
    if "rows_daily_maxima" in results.omni:
        yield f"The daily maxima count as {results.omni['rate']:.0f} independent values a year."
        return
    table, used = results.evidence["extremal_index"], results.omni["rate"] / results.omni["hours_a_year"]
    column, label = "per_hour", "Index / time step [1/hour]"
    if isinstance(settings, LevelSettings):
        column, label, used = "extremal_index", "Extremal index [-]", used * settings.tide_hours
    if table[column].isna().all():
        yield f"December to February hold too few high values to estimate it. The value used is {used:.2g}."
        return

    def panel(axes: Axes) -> None:
        for source, rows in table.groupby("source", sort=False):
            axes.plot(rows["fraction"], rows[column], markersize=3, linewidth=1, **SOURCE_STYLES[str(source)])
        if "cluster_intercept" in results.omni:
            line = results.omni["cluster_intercept"], results.omni["cluster_slope"]
            fractions = np.unique(table["fraction"])
            axes.plot(fractions, used * index_factor(-np.log(fractions), *line), label="Used", **CHOSEN)
        else:
            axes.axhline(used, label=f"Used: {used:.2g}", **CHOSEN)
        axes.set(xscale="log", xlabel=_FRACTION_LABEL, ylabel=label, ylim=(0, 1.25 * axes.get_ylim()[1]))
        legend(axes, 3)

    yield results.figure(
        "extremal_index",
        "Ferro-Segers estimates from December to February, which get less reliable towards the left. Frequencies are "
        "proportional to the value used."
        + " An estimate cannot exceed 1 over the record's time step."
        * (column == "per_hour"),
        panel,
        size=(10, 2.8),
    )
