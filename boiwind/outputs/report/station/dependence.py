"""How high water and wind go together, by sector and threshold."""

from functools import partial

from matplotlib import colormaps
from matplotlib.axes import Axes

from boiwind.outputs.report.page import Block, Notice, Table, number
from boiwind.outputs.report.plots import BLACK, COLOUR_MAP, MARKERS, direction_axis, legend, plot
from boiwind.outputs.report.station.model import WHY, StationReport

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
    fractions = sorted(set(others["fraction"]), reverse=True)

    def panel(column: str, axes: Axes) -> None:
        for index, fraction in enumerate(fractions):
            values = others[others["fraction"] == fraction].set_index("sector")[column].reindex(used["sector"])
            colour, label = colormaps[COLOUR_MAP](0.85 - 0.17 * index), f"Top {100 * fraction:g}%"
            axes.plot(centres, values, color=colour, marker=MARKERS[index + 1], markersize=3, lw=0.8, label=label)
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
    return found
