"""The grid's 10-year values against stations: van den Brink & Caires (2015), figure 3.7."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from boiwind.outputs.grid_netcdf import QUANTITY_TITLES
from boiwind.outputs.report.page import MISSING, WHY, Block, Cell, Notice, Table, Value, number
from boiwind.outputs.report.plots import BLACK, BLUE, GREY, plot

_QUANTITIES = QUANTITY_TITLES | {"potwind": "potential wind"}
_LONGEST_LABEL = 14  # what fits below the axis


def blocks(table: pd.DataFrame | None, simulated: bool) -> list[Block]:
    """`table` is grid/station_check.csv, if it was made."""
    if table is None:
        return [Notice(f"The check against stations is not available. {WHY}")]
    table = table.fillna({"remarks": ""})
    compared = table.dropna(subset="difference")
    found: list[Block] = [_mean(rows) for _, rows in compared[compared["like_with_like"]].groupby("grid_quantity")]
    if unlike := int((~compared["like_with_like"]).sum()):
        found.append(
            Notice(
                f"At {unlike} of {len(compared)} stations this is not like with like: the difference holds what the "
                "remarks name, and is not the model's error alone."
            )
        )
    header = ("Station", "Compared", "Remarks", "Years", "Grid [m/s]", "Station [m/s]", "Difference [%]")
    caption = (
        "Omnidirectional 10-year values, both from the grid's direct fit and over the years that they share. A cell's "
        "roughness is not that of a mast, whose height is not known here: only potential wind corrects for those."
    )
    found.append(Table(header, [_row(row) for _, row in table.iterrows()], caption, labels=3))
    if len(compared):
        caption = "The grid's 10-year value relative to the station's, with its 95% interval."
        size = (min(10, 4 + 0.3 * len(compared)), 3.8)
        found.append(plot("stations", caption, partial(_draw, compared), size=size, simulated=simulated, bottom=1.1))
    return found


def _mean(rows: pd.DataFrame) -> str:
    """Without an interval: the stations share their storms."""
    quantity, percent = (
        _QUANTITIES[rows["grid_quantity"].iloc[0]],
        number(100 * rows["difference"].mean(), 1, signed=True),
    )
    return f"In {quantity}, the grid differs by {percent}% on average from {len(rows)} station(s)."


def _row(row: "pd.Series[Any]") -> list[Cell]:
    if np.isnan(row["difference"]):
        return [row["station"], MISSING, row["remarks"], *[MISSING] * 4]
    quantities = dict.fromkeys(_QUANTITIES[row[f"{side}_quantity"]] for side in ("grid", "station"))
    years = dict.fromkeys(str(row[f"{side}_years"]) for side in ("grid", "station"))
    difference, lower, upper = (number(100 * row[name], 1, signed=True) for name in ("difference", "lower", "upper"))
    return [
        row["station"],
        " against ".join(quantities),
        row["remarks"],
        " and ".join(years),
        *(number(row[f"{side}_value"], 1) for side in ("grid", "station")),
        Value(difference, f"{lower} to {upper}" if np.isfinite(row["sd"]) else ""),
    ]


def _draw(compared: pd.DataFrame, axes: Axes) -> None:
    places = np.arange(len(compared))
    axes.axhline(0, color=BLACK, linewidth=0.8)
    axes.vlines(places, 100 * compared["lower"], 100 * compared["upper"], color=GREY, linewidth=1)
    for like, face, label in ((True, BLUE, "Like with like"), (False, "white", "Not like with like")):
        if (own := (compared["like_with_like"] == like).to_numpy()).any():
            axes.plot(places[own], 100 * compared["difference"][own], "o", color=BLUE, mfc=face, ms=6, label=label)
    axes.set_xticks(places, [name[:_LONGEST_LABEL] for name in compared["station"]], rotation=90)
    axes.set(xlim=(-0.7, len(places) - 0.3), ylabel="Difference [%]")
    axes.legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0)  # above, or it looks like stations
