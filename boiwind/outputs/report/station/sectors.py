"""The results by wind direction."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from boiwind.arrays import FloatArray
from boiwind.curves.model import COLUMNS, RETURN_PERIODS, SECTOR_COLUMNS
from boiwind.outputs.report import plots
from boiwind.outputs.report.page import Block, Cell, Heading, Notice, Table, years
from boiwind.outputs.report.station.headline import title, with_intervals
from boiwind.outputs.report.station.model import SOURCE_STYLES, Results, omni_rows
from boiwind.stats.directions import centres

_SIXTEEN = COLUMNS[SECTOR_COLUMNS[16]]
_LEADING = 5
_FEWEST_STORMS = 10
_SHARE_LABEL = "Share of the exceedances [-]"


def return_values(results: Results) -> Iterator[Block]:
    if not results.curves.has_sectors:
        return
    yield Heading("Return values by sector")
    values, spread = results.return_values

    def panel(count: int, axes: Axes) -> None:
        for index, period in enumerate(plots.COMPARED_PERIODS):
            at, style = (SECTOR_COLUMNS[count], RETURN_PERIODS.index(period)), plots.line(index)
            label = f"{plots.power_label(period)} years"
            axes.plot(centres(count), values[at], marker=plots.MARKERS[index], label=label, **style)
            plots.band(axes, centres(count), spread.lower[at], spread.upper[at], style["color"])
            axes.axhline(values[0, at[1]], color=style["color"], linewidth=0.6)
        plots.direction_axis(axes)
        plots.crop_bands(axes)
        axes.set(title=f"{count} sectors", ylabel=plots.axis_label(results.curves))
        plots.legend(axes, 3, room=0.12)

    caption = "Return values by sector. The thin lines are the omnidirectional values"
    caption += ", and the bands 95% intervals." if results.curves.replicates else "."
    yield results.figure("sectors", caption, partial(panel, 12), partial(panel, 16))
    for count, part in SECTOR_COLUMNS.items():
        rows: list[list[Cell]] = [
            [COLUMNS[c].sector, *with_intervals(values[c], spread.lower[c], spread.upper[c], results.decimals)]
            for c in range(part.start, part.stop)
        ]
        caption = f"{title(results.curves)}: {count} sectors, by return period [years]"
        yield Table(["Sector [°]", *map(years, RETURN_PERIODS)], rows, caption, folded=True)


def shares(results: Results) -> Iterator[Block]:
    if not results.curves.has_sectors:
        return
    table = results.evidence["sector_shares"] if results.curves.method == "gw" else storm_shares(results)
    yield Heading("Sector shares")
    for count in SECTOR_COLUMNS:
        if len(rows := table[table["sectors"] == count]):
            yield _shares(results, rows, count)
    if results.curves.method != "gw" and table.query("source == 'fitted'")["share"].notna().any():
        yield _sector_fits(results)


def _shares(results: Results, table: pd.DataFrame, count: int) -> Block:
    sectors = [column.sector for column in COLUMNS[SECTOR_COLUMNS[count]]]
    by_source = table.dropna(subset="share").groupby("source", sort=False)
    sources = {str(source): _by_period_and_sector(rows, sectors) for source, rows in by_source}
    if (fitted := sources.pop("fitted", None)) is None:
        return Notice("No sector could be fitted, so there are no shares.")
    caption = f"Each {360 / count:g}° sector's share in the exceedances of the omnidirectional return value."
    caption += " Lines are fitted"
    if sources:
        caption += "; " + " and ".join(f"{'triangles' if s == 'model' else 'dots'} are {s} data" for s in sources)
    else:
        caption += "; too few storms exceed the thresholds of all sectors for an empirical share"
    panels = (partial(panel, fitted, sources) for panel in (_shares_by_direction, _shares_by_period))
    return results.figure("sector_shares" if count == 16 else f"sector_shares_{count}", f"{caption}.", *panels)


def _by_period_and_sector(rows: pd.DataFrame, sectors: list[str]) -> pd.DataFrame:
    """The mean share, with a row for each return period, rising. `pivot_table` takes ten times as long."""
    periods, row = np.unique(1 / rows["frequency"].to_numpy(), return_inverse=True)
    cell = row * len(sectors) + pd.Index(sectors).get_indexer(pd.Index(rows["sector"]))
    total, count = (np.bincount(cell, weights, len(periods) * len(sectors)) for weights in (rows["share"], None))
    return pd.DataFrame((total / np.where(count, count, np.nan)).reshape(len(periods), -1), periods, sectors)


def storm_shares(results: Results) -> pd.DataFrame:
    """The table `sector_shares` for a method that fits each sector alone, from the level where all fits hold."""
    observed = results.evidence["observed"]
    groups = dict(list(observed[observed["sectors"] == 16].groupby("sector")))
    curves = results.curves.estimate()
    lowest = max(rows["level"].min() for rows in (omni_rows(observed), *groups.values()))
    top = curves.levels_at(np.array([1 / RETURN_PERIODS[-1]]))[0, 0, 0]
    levels = lowest + (top - lowest) * np.linspace(0, 1, 60) ** 2
    frequency = curves.frequency_at(levels)

    # The frequency of a level is the plotting position of the lowest storm that reaches it.
    empirical, storms = np.full((16, len(levels)), np.nan), np.zeros(len(levels))
    for index, column in enumerate(_SIXTEEN):
        if (rows := groups.get(column.sector)) is not None:
            reached = rows["level"].to_numpy()[:, None] >= levels
            empirical[index] = (reached * rows["frequency"].to_numpy()[:, None]).max(axis=0)
            storms += reached.sum(axis=0)
    empirical[:, storms < _FEWEST_STORMS] = np.nan

    frames = []
    for source, by_sector in (("fitted", frequency[SECTOR_COLUMNS[16]]), (results.source, empirical)):
        total = np.nansum(by_sector, axis=0)
        frames += [
            pd.DataFrame({"source": source, **column._asdict(), "frequency": frequency[0], "share": share})
            for column, share in zip(_SIXTEEN, by_sector / np.where(total > 0, total, np.nan), strict=True)
        ]
    return pd.concat(frames)


def _at(table: pd.DataFrame, period: float) -> FloatArray:
    periods = np.log(table.index.to_numpy())
    return np.array([np.interp(np.log(period), periods, column) for column in table.to_numpy().T])


def _shares_by_direction(fitted: pd.DataFrame, sources: dict[str, pd.DataFrame], axes: Axes) -> None:
    # For each record, a round period that it covers with some tens of values.
    own = {source: max(float(f"{rows.index[-1] / 3:.0e}"), rows.index[0]) for source, rows in sources.items()}
    directions = centres(len(fitted.columns))
    for index, period in enumerate(sorted({*own.values(), 1e4})):
        style = plots.line(index)
        axes.plot(directions, _at(fitted, period), label=f"{years(float(f'{period:.2g}'))}-year", **style)
        for source, rows in sources.items():
            if own[source] == period:
                axes.plot(directions, _at(rows, period), SOURCE_STYLES[source]["marker"], color=style["color"])
    plots.direction_axis(axes)
    axes.set(title="By direction", ylabel=_SHARE_LABEL, ylim=(0, None))
    plots.legend(axes, 3, room=0.12)


def _shares_by_period(fitted: pd.DataFrame, sources: dict[str, pd.DataFrame], axes: Axes) -> None:
    fitted = fitted.loc[0.01:1e7]
    leading = set(fitted.max().dropna().nlargest(_LEADING).index)
    for index, sector in enumerate(name for name in fitted.columns if name in leading):
        style = plots.line(index)
        axes.plot(fitted.index, fitted[sector], label=f"{sector}°", **style)
        for source, rows in sources.items():
            shown = rows.loc[0.01:, sector]
            shown = shown.iloc[:: len(shown) // 12 + 1]
            axes.plot(shown.index, shown, SOURCE_STYLES[source]["marker"], color=style["color"], markersize=3)
    axes.set(title="The leading sectors", xscale="log", xlabel=plots.PERIOD_LABEL, ylabel=_SHARE_LABEL, ylim=(0, None))
    plots.legend(axes, 3, room=0.25)


def _sector_fits(results: Results) -> Block:
    observed, curves = results.evidence["observed"], results.curves.estimate()

    def panel(first: int, axes: Axes) -> None:
        for index, column in enumerate(COLUMNS[first : first + 3]):
            rows = observed[(observed["sectors"] == 12) & (observed["sector"] == column.sector)]
            if len(rows):
                periods = 1 / rows["frequency"]
                label, shortest = f"{column.sector}°", min(1.0, periods.min())
                plots.frequency_curve(axes, curves, column=first + index, shortest=shortest, label=label, index=index)
                axes.plot(periods, rows["level"], plots.MARKERS[index], color=plots.PALETTE[index], markersize=2.5)
        axes.set(xscale="log", xlim=(0.1, 1e7), xlabel=plots.PERIOD_LABEL, ylabel=plots.axis_label(curves))
        plots.legend(axes)

    caption = "Each 30° sector's own fit, with the storms that it rests on. A sector without a fit is left out."
    return results.figure("sector_fits", caption, *(partial(panel, first) for first in (1, 4, 7, 10)))
