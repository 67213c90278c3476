"""How high water and wind go together, by sector and threshold."""

from collections import defaultdict
from functools import partial

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from boiwind.methods.tr406.measured_dependence import PAPER_FRACTION, STATISTICS
from boiwind.outputs.report.page import WHY, Block, Heading, Notice, Table, Value, number
from boiwind.outputs.report.plots import BLACK, COLOUR_MAP, MARKERS, direction_axis, legend, plot
from boiwind.outputs.report.station.model import SOURCE_STYLES, StationReport
from boiwind.stats.resampling.intervals import NORMAL_95

_COLUMNS = {"s_value": "s-value", "correlation": "Correlation", "gaussian_correlation": "Gaussian correlation"}


def blocks(report: StationReport) -> list[Block]:
    dependence = report.dependence
    if report.station.level is None:
        return []
    if dependence is None:
        return [Notice(f"The s-values and correlations are not available. {WHY}")]
    if dependence.source is None:
        return []  # a warning says why
    used, others = (table[table["sectors"] == 16] for table in (dependence.table, dependence.by_threshold))
    centres = used["sector"].astype(float)
    by_fraction = [
        (fraction, others[others["fraction"] == fraction].set_index("sector").reindex(used["sector"]))
        for fraction in sorted(set(others["fraction"]), reverse=True)
    ]

    def panel(column: str, axes: Axes) -> None:
        for index, (fraction, rows) in enumerate(by_fraction):
            colour, label = colormaps[COLOUR_MAP](0.85 - 0.17 * index), f"Top {100 * fraction:g}%"
            axes.plot(centres, rows[column], color=colour, marker=MARKERS[index + 1], ms=3, lw=0.8, label=label)
        axes.plot(centres, used[column], "o-", color=BLACK, label="In the tables")
        direction_axis(axes)
        axes.set_ylabel(f"{_COLUMNS[column]} [-]")
        legend(axes, 3, room=0.25)

    source = "model archive" if dependence.source == "model_level" else "measurements"
    caption = (
        f"Dependence of high water and wind in 16 sectors, from the {source}, at each threshold that leaves enough "
        "values. A low s-value and a high correlation both mean that the highest levels come with the strongest winds."
    )
    panels = partial(panel, "s_value"), partial(panel, "correlation")
    found: list[Block] = [plot("dependence", caption, *panels, simulated=report.simulated)]
    for count, table in dependence.table.groupby("sectors"):
        rows = [
            (row["sector"], f"{row['pairs']:,}", *(number(row[column]) for column in _COLUMNS))
            for row in table.to_dict("records")
        ]
        header = ("Sector [°]", "High waters", *_COLUMNS.values())
        found.append(Table(header, rows, f"Dependence in {count} sectors", folded=True))
    if dependence.comparison is not None:
        found += _comparison(dependence.comparison, report.simulated)
    return found


def _comparison(table: pd.DataFrame, simulated: bool) -> list[Block]:
    """TR-406, figures 9 and 24."""
    shown = table[(table["sectors"] == 16) & (table["fraction"] == PAPER_FRACTION)]
    has_model = bool(shown["model"].notna().any())
    heading = Heading("Measured beside modelled" if has_model else "Sampling error of the measurements")
    if shown["measured"].isna().all():
        return [heading, Notice("No sector of 22.5° has enough measured high waters with wind.")]

    def panel(statistic: str, axes: Axes) -> None:
        rows = shown[shown["statistic"] == statistic]
        centres, bars = rows["sector"].astype(float), rows[["lower", "upper"]].sub(rows["measured"], axis=0).abs()
        axes.errorbar(centres, rows["measured"], bars.T, linestyle="", elinewidth=0.8, **SOURCE_STYLES["measured"])
        if has_model:
            axes.plot(centres, rows["model"], **SOURCE_STYLES["model"])
        direction_axis(axes)
        axes.set_ylabel(f"{_COLUMNS[statistic]} [-]")
        legend(axes, 2, room=0.15)

    caption = (
        f"Dependence in the top {PAPER_FRACTION:.0%} of the measured high waters of each sector, or in "
        "dependence.min_values of them if that is more."
        + " The bars are 95% intervals from resampling the years." * bool(shown["sd"].notna().any())
        + " With few high waters the s-value reads low."
        + " So the model's value is its mean over pieces of that size, in the calendar months of both." * has_model
    )
    panels = (partial(panel, statistic) for statistic in STATISTICS)
    found: list[Block] = [heading, plot("dependence_measured", caption, *panels, simulated=simulated)]
    found += _agreement(shown)
    return found + [_comparison_table(rows) for _, rows in table.groupby(["sectors", "fraction"], sort=False)]


def _agreement(shown: pd.DataFrame) -> list[str]:
    """If both are samples of one climate, the model's variance is the measured one over the ratio of their sizes."""
    rows = shown.dropna(subset=["model", "sd"])
    if rows.empty:
        return []
    allowed = NORMAL_95 * rows["sd"] * np.sqrt(1 + rows["pairs"] / rows["model_pairs"])
    differs = (rows["model"] - rows["measured"]).abs() > allowed
    counts = (
        f"{own.sum()} of {len(own)} sectors for the {_COLUMNS[str(name)].lower()}"
        for name, own in differs.groupby(rows["statistic"], sort=False)
    )
    return [
        f"Model and measurements differ by more than their sampling error in {' and in '.join(counts)}. "
        "By chance alone, about one sector in twenty does."
    ]


def _comparison_table(table: pd.DataFrame) -> Table:
    """Of one width of sector and one fraction."""
    caption = f"Measured dependence in {table['sectors'].iloc[0]} sectors, top {100 * table['fraction'].iloc[0]:g}%"
    has_model = table["model"].notna().any()
    header, rows = ["Sector [°]", "High waters", "Used"], []
    for statistic in STATISTICS:
        header += [f"{_COLUMNS[statistic]}, {source}" for source in ("measured", "model")[: 1 + has_model]]
    by_sector = defaultdict(list)
    for row in table.to_dict("records"):
        by_sector[row["sector"]].append(row)
    for sector, own in by_sector.items():
        cells: list[str | Value] = [sector, *(f"{own[0][name]:,}" for name in ("pairs", "used"))]
        for row in own:
            interval = f"{number(row['lower'])} to {number(row['upper'])}" if np.isfinite(row["sd"]) else ""
            cells += [Value(number(row["measured"]), interval), *[number(row["model"])] * bool(has_model)]
        rows.append(cells)
    return Table(header, rows, caption, folded=True)
