"""report/grid.html: maps of the return values, and the checks behind them."""

import calendar
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.ticker import EngFormatter

from boiwind.arrays import FloatArray
from boiwind.gridstore.results import GridResults
from boiwind.methods.grid.fit import PARAMETERS, SERIES, Status
from boiwind.methods.grid.outliers import OutlierCheck
from boiwind.methods.grid.storms import compound_in_words
from boiwind.methods.grid.wind import SECTORS
from boiwind.outputs.grid_netcdf import QUANTITY_TITLES
from boiwind.outputs.report.page import Block, Cell, Notice, Page, Section, Table, Value, number, years
from boiwind.outputs.report.plots import BLACK, Panel, line, plot
from boiwind.readers.grid.cells import Cells
from boiwind.stats.directions import centres
from boiwind.stats.tails.compound import compound_return_value, return_value
from boiwind.stats.tails.gumbel import Gumbel

_MAP_PERIOD = 1e4
_MEDIAN_CELLS = 20_000  # enough for a median, in little memory
_SERIES_NAMES = ["omni", *(f"{centre:g}°" for centre in centres(SECTORS))]
_DISTRIBUTIONS = {"gumbel": "Gumbel", "gev": "GEV", "exponential": "Exponential"}


def grid_page(
    all_results: Sequence[GridResults],
    checks: Mapping[str, Sequence[OutlierCheck]],
    stations: Sequence[Block],
    warnings: Sequence[str],
    simulated: bool,
) -> Page:
    fitted = [results for results in all_results if (results.status[0] == Status.ok).any()]
    headline: list[Block] = [_cell_counts(all_results)]
    sections = []
    if fitted:
        sections = _map_sections(fitted, simulated)
        sections += [
            Section("Against stations", stations),
            Section("Outlier check", [b for each in fitted for b in _outliers(each, checks[each.source])]),
            Section("Months of the maxima", [_months(results) for results in fitted]),
        ]
    else:
        headline.append(Notice("No cell has return values, so there are no maps."))
    subtitle = "Gumbel fits to annual maxima, after van den Brink & Caires (2015)"
    return Page("Extreme wind over the grid", sections, simulated, warnings, subtitle, headline)


def _cell_counts(all_results: Sequence[GridResults]) -> Table:
    rows = []
    for results in all_results:
        counts = np.bincount(results.status[0], minlength=len(Status))
        counts[Status.masked] = (results.cells.in_box & ~results.cells.analysed).sum()
        missing = [f"{counts[status]:,} {status.text}" for status in Status if status and counts[status]]
        used = results.years
        period = f"{len(used)}, from {used[0]} to {used[-1]}" if len(used) else "none"
        quantity = f"{QUANTITY_TITLES[results.quantity]}, from {results.variables}"
        rows.append((results.source, quantity, period, ", ".join(missing) or "none", f"{counts[Status.ok]:,}"))
    return Table(("Source", "Quantity", "Years", "Cells missing", "Cells fitted"), rows, labels=4)


def _map_sections(fitted: Sequence[GridResults], simulated: bool) -> list[Section]:
    period = min(fitted[0].periods, key=lambda period: abs(np.log(period / _MAP_PERIOD)))
    grids = [results.cells for results in fitted]
    value, _, lower, upper = zip(*(results.return_values(period) for results in fitted), strict=True)
    omni, compound = ([each[SERIES[name].start] for each in value] for name in ("omni", "compound"))

    def panels(titled: Mapping[str, list[FloatArray]]) -> list[Panel]:
        """On one colour scale; without those that have no values."""
        shown = {title: maps for title, maps in titled.items() if any(np.isfinite(m).any() for m in maps)}
        if not shown:
            return []
        together = np.concatenate([m for maps in shown.values() for m in maps])
        scale = Normalize(float(np.nanmin(together)), float(np.nanmax(together)))
        return [partial(_draw_map, grids, maps, scale, title) for title, maps in shown.items()]

    overall = [
        *panels({"Direct fit": omni, "Compound of the sectors": compound}),
        *panels({"Width of the direct fit's 95% interval": [u[0] - b[0] for u, b in zip(upper, lower, strict=True)]}),
        *panels({"Compound minus direct": [c - o for c, o in zip(compound, omni, strict=True)]}),
    ]
    by_sector = panels({f"From {_SERIES_NAMES[s]}": [each[s] for each in value] for s in range(1, SECTORS + 1)})
    what = f"{years(period)}-year return values [m/s]"
    caption = f"Omnidirectional {what}. {compound_in_words(fitted[0].compound)}"
    sectors: Block = Notice("There are no results by sector: the files have no directions, or too few years of them.")
    if by_sector:
        sectors = plot("sectors", f"{what} by sector.", *by_sector, columns=3, size=(3.33, 2.9), simulated=simulated)
    return [
        Section("Omnidirectional", [plot("omni", caption, *overall, size=(5.0, 4.0), simulated=simulated)]),
        Section("By sector", [sectors]),
        Section("Correlated sectors", _correlated_sectors(fitted, period, simulated)),
    ]


def _correlated_sectors(fitted: Sequence[GridResults], period: float, simulated: bool) -> list[Block]:
    """The counted factor, and what it does or would do to the compound."""
    maps = []
    rows: list[Sequence[Cell]] = []
    for results in fitted:
        counted = np.where(results.status[-1] == Status.ok, results.read("sectors_per_storm"), np.nan)
        maps.append(counted)
        if len(known := np.flatnonzero(np.isfinite(counted))):
            some = known[:: 1 + len(known) // _MEDIAN_CELLS]
            parameters = [results.read("estimates", row, 0)[:, some] for row in range(len(PARAMETERS))]
            direct, sectors = (Gumbel(*(p[SERIES[name]] for p in parameters)) for name in ("omni", "directional"))
            compounds = (compound_return_value(sectors, period, factor) for factor in (1, counted[some]))
            excess = (compound - return_value(direct, period) for compound in compounds)
            low, middle, high = map(number, np.percentile(counted[known], (5, 50, 95)))
            factor = Value(middle, f"{low} to {high}")
            rows.append((results.source, factor, *(number(np.median(each), signed=True) for each in excess)))
    if not rows:
        return []
    header = ("Source", "Counted factor", "Compound minus direct, uncorrected", "With the counted factor")
    caption = f"Medians over the cells, with the factor's 5 and 95% points; {years(period)}-year values in m/s."
    scale = Normalize(1, max(1.1, float(np.nanmax(np.concatenate(maps)))))
    panel = partial(_draw_map, [results.cells for results in fitted], maps, scale, "Sectors per storm")
    meaning = "The number of sectors in which a storm passes the cell's median annual maximum, if it does in any."
    return [
        compound_in_words(fitted[0].compound),
        Table(header, rows, caption),
        plot("compound_factor", meaning, panel, size=(5.0, 4.0), simulated=simulated),
    ]


def _edges(middles: FloatArray) -> FloatArray:
    """The corners of cells from their centres."""
    for axis in (0, 1):
        middles = np.pad(middles, [(1, 1) if a == axis else (0, 0) for a in (0, 1)], "reflect", reflect_type="odd")
        middles = (np.delete(middles, 0, axis) + np.delete(middles, -1, axis)) / 2
    return middles


def _draw_map(grids: Sequence[Cells], maps: Sequence[FloatArray], scale: Normalize, title: str, axes: Axes) -> None:
    first = grids[0]
    for cells, values in reversed(list(zip(grids, maps, strict=True))):
        field = cells.on_map(values, np.nan)
        if cells.latitude is None or cells.longitude is None or first.longitude is None:
            x, y = np.meshgrid(cells.x, cells.y)
        else:
            # Counted from the main grid's middle, so that a grid across a date line stays in one piece.
            middle = np.degrees(np.angle(np.exp(1j * np.radians(first.longitude)).mean()))
            x, y = (cells.longitude - middle + 180) % 360 - 180 + middle, cells.latitude
            if cells.regular:
                order = np.argsort(x[0])
                x, field = x[:, order], field[:, order]
        if min(field.shape) > 1:
            drawn = axes.pcolormesh(_edges(x), _edges(y), field, norm=scale)
        else:
            drawn = axes.scatter(x, y, c=field, norm=scale, marker="s", s=60)  # type: ignore[assignment]
    if first.latitude is None:
        axes.set(xlabel=first.dims[1], ylabel=first.dims[0])
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(EngFormatter(sep=""))
        aspect = 1.0
    else:
        axes.set(xlabel="Longitude [°E]", ylabel="Latitude [°N]")
        aspect = 1 / max(0.2, np.cos(np.radians(first.latitude.mean())))
    axes.set_aspect(aspect, adjustable="datalim")
    axes.set_title(title)
    axes.grid(False)
    axes.figure.colorbar(drawn, ax=axes, fraction=0.16, pad=0.03)


def _outliers(results: GridResults, checks: Sequence[OutlierCheck]) -> list[Block]:
    def panel(axes: Axes) -> None:
        for index, check in enumerate(checks):
            count = len(check.distances)
            expected = -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))
            axes.plot(expected, check.distances, marker=".", label=_DISTRIBUTIONS[check.distribution], **line(index))
        axes.axline((0, 0), slope=1, color=BLACK, linewidth=0.8, label="Theory")
        axes.set(xlabel="Standard Gumbel variate", ylabel="Distance of the outlier from the fit")
        axes.legend()

    rows = [
        (
            _DISTRIBUTIONS[check.distribution],
            f"{check.cells:,}",
            f"{len(check.distances):,}",
            number(check.kolmogorov_smirnov, 3),
            number(check.critical_value, 3),
        )
        for check in checks
    ]
    caption = (
        f"The highest value of each independent storm against its fit, {results.source} source. Points above the line "
        "are outliers that the fit makes too rare; below it, the fit follows its own highest value too closely."
    )
    return [
        Table(("Fit", "Cells", "Storms", "Kolmogorov-Smirnov", "5% critical value"), rows, f"{results.source} source"),
        plot(f"outliers_{results.source}", caption, panel, size=(6.0, 3.8), simulated=results.simulated),
    ]


def _months(results: GridResults) -> Table:
    counts = np.array([results.read("months", month).sum(axis=-1) for month in range(12)]).T
    rows = [
        (name, *(number(100 * count / own.sum(), 0) for count in own))
        for name, own in zip(_SERIES_NAMES, counts, strict=True)
        if own.any()
    ]
    caption = (
        f"Percent of the annual maxima of all cells, {results.source} source. Many in summer suggest two climates."
    )
    return Table(("Sector", *calendar.month_abbr[1:]), rows, caption)
