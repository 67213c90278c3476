"""The parts of a diagnosis that show what a change with time does to the return values."""

import pandas as pd
from matplotlib.axes import Axes

from boiwind.outputs.report import plots
from boiwind.outputs.report.diagnosis_plots import Diagnosed
from boiwind.outputs.report.page import Block, Cell, Heading, Table, Value, number, years

SAMPLES = {
    "annual_means": "Annual means", "annual_maxima": "Annual maxima",
    "highest_peaks": "Highest peaks", "pot_peaks": "Peaks of method pot",
}  # fmt: skip
TERMS = {
    "slope": "Slope", "location_1": "Location, linear", "scale_1": "Scale, linear",
    "location_2": "Location, quadratic", "scale_2": "Scale, quadratic", "stationary": "None",
}  # fmt: skip
_TABLED_PERIODS = (10, 100, 10_000)


def steps(series: Diagnosed) -> list[Block]:
    rows: list[list[Cell]] = [
        [f"{row['year']:.0f}", number(row["before"]), f"{row['size']:+.2f}", f"{row['p_value']:.1g}"]
        for _, row in series.tables["steps"].iterrows()
    ]
    header = ["Around", f"Mean before [{series.unit}]", f"Step [{series.unit}]", "p"]
    return [Table(header, rows, "Steps in the annual mean, which can pass for a trend")] if rows else []


def trend_values(series: Diagnosed) -> list[Block]:
    table = series.tables["trend_values"]
    if table.empty:
        return []
    spans = [
        f"In {first}" if equation == "fixed_year" else f"From {first} on"
        for equation, first in table[["kind", "year"]].drop_duplicates().itertuples(index=False)
    ]

    def shown(chosen: pd.DataFrame, caption: str, *, folded: bool) -> list[Block]:
        rows: list[list[Cell]] = []
        for (sample, model, period), own in chosen.groupby(["sample", "model", "return_period"], sort=False):
            values = [*own["value"], float("nan")][: len(spans)]
            rows.append([SAMPLES[str(sample)], TERMS[str(model)], years(float(str(period))), *map(number, values)])
        header = ["Sample", "Trend, up to", "Return period [years]", *spans]
        return [Table(header, rows, f"{caption} [{series.unit}]", labels=2, folded=folded)] if rows else []

    main = (table["sample"] == "highest_peaks") | (table["sample"].nunique() == 1)
    main &= table["model"].isin(["stationary", "location_1"])
    return [
        Heading("What would a trend do to the return values?"),
        "The value in a year holds that year's climate fixed. The value from a year on is exceeded once, on average, "
        "in that many years if the trend goes on, which nothing in the record shows. The shape is free, so compare "
        "these values with each other only, and only where a test above rejects.",
        *shown(table[main], "Without and with a linear trend", folded=False),
        *shown(table[~main], "Other samples and trends", folded=True),
    ]


def periods(series: Diagnosed) -> list[Block]:
    """`series` holds the tables of a comparison of periods."""
    table, points = series.tables["periods"], series.tables["period_points"]
    if table.empty:
        return []
    spans = [
        (f"{own['first'].iloc[0]}-{own['last'].iloc[0]}", own)
        for _, own in table.groupby(["first", "last"], sort=False)
    ]

    def cell(row: pd.Series, *, is_whole: bool) -> Value:
        notes = [f"{number(row['lower'])} to {number(row['upper'])}"] * pd.notna(row["lower"])
        notes += [f"{row['relative_difference']:+.1%}"] * (not is_whole and pd.notna(row["relative_difference"]))
        return Value(number(row["value"]), "; ".join(notes))

    rows: list[list[Cell]] = [
        [
            *(label + " (all)" * (index == 0), f"{own['years'].iloc[0]:.1f}"),
            *(cell(row, is_whole=index == 0) for _, row in own[own["return_period"].isin(_TABLED_PERIODS)].iterrows()),
        ]
        for index, (label, own) in enumerate(spans)
    ]

    def panel(axes: Axes) -> None:
        for index, (label, own) in enumerate(spans):
            interval = own["lower"], own["upper"]
            plots.return_curve(axes, own["return_period"], own["value"], interval, label=label, index=index)
            seen = points.merge(own[["first", "last"]].head(1))
            marker = plots.MARKERS[index % len(plots.MARKERS)]
            axes.plot(seen["return_period"], seen["level"], marker, color=plots.line(index)["color"], markersize=2.5)
        axes.set_ylabel(series.axis_label)
        plots.crop_bands(axes)
        plots.legend(axes)

    caption = "The curve of each period, with its 95% band and its highest observations."
    header = ["Period", "Years observed", *(f"{years(period)} years [{series.unit}]" for period in _TABLED_PERIODS)]
    return [
        f"The station's own analysis, by method {table['method'].iloc[0]} with all its corrections, on parts of the "
        "record. Differences within the intervals are what chance does to a record of this length.",
        Table(header, rows, "Omnidirectional return values, with their 95% interval and the difference from all years"),
        plots.plot(f"{series.source}_curves", caption, panel, size=(8.0, 4.2), simulated=series.simulated),
    ]
