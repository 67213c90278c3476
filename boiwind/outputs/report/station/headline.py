"""The omnidirectional return values, with published ones beside them."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.analysis import LevelSettings
from boiwind.config.station import ReferenceValues
from boiwind.curves.model import COLUMNS, RETURN_PERIODS, SECTOR_COLUMNS, Curves
from boiwind.outputs.report.page import WHY, Block, Cell, Heading, Notice, Table, Value, number, years
from boiwind.outputs.report.plots import QUANTITY_NAMES, axis_label
from boiwind.outputs.report.station.model import Results, StationReport, decimals, omnidirectional
from boiwind.series.model import UNITS
from boiwind.series.rows import IN_WORDS, ROW_KINDS
from boiwind.stats.tails.weibull_curve import WeibullCurve


def with_intervals(values: FloatArray, lower: FloatArray, upper: FloatArray, digits: int) -> list[Value]:
    return [
        Value(number(value, digits), f"{number(low, digits)} to {number(high, digits)}" if high >= low else "")
        for value, low, high in zip(values, lower, upper, strict=True)
    ]


def title(curves: Curves) -> str:
    return axis_label(curves) + (f" in {curves.reference_year}" if curves.reference_year else "")


def estimates(curves: Curves, periods: Sequence[float] = RETURN_PERIODS) -> list[Value]:
    values, spread = omnidirectional(curves).return_values(tuple(periods))
    return with_intervals(values[0], spread.lower[0], spread.upper[0], decimals(curves.unit))


def return_values(results: Results, references: Sequence[ReferenceValues]) -> Iterator[Block]:
    curves, digits = results.curves, results.decimals
    rows: list[list[Cell]] = [[Value("Estimate", "95% interval" * bool(curves.replicates)), *estimates(curves)]]
    if curves.replicates:
        rows.append(["Standard deviation", *(number(sd, 2) for sd in results.return_values[1].sd[0])])
    if "weibull_shape" in results.omni:
        tail = WeibullCurve(*(results.omni[f"weibull_{name}"] for name in WeibullCurve._fields))
        fitted = tail.level(1 / np.array(RETURN_PERIODS))
        rows.append(["Weibull curve of the BOI tables", *(number(value, digits) for value in fitted)])
    for other in results.all_curves:
        if other.quantity == curves.quantity and not other.tabled:
            rows.append(["Sum of the 12 sectors", *estimates(other)])
        elif other.method == curves.method and not other.tabled:
            rows.append([axis_label(other), *estimates(other)])

    yield Heading(title(curves))
    replicates = f"; {curves.replicates:,} bootstrap replicates" * bool(curves.replicates)
    yield f"All directions; {results.method}{_route(results)}{replicates}.{_record(results)}"
    yield Table(_header(RETURN_PERIODS), rows)
    if not results.bootstrapped:
        yield Notice(f"No intervals, as the bootstrap is not available. {WHY}")
    elif not curves.replicates:
        yield Notice("No intervals, as there are no bootstrap replicates.")
    if "weibull_shape" not in results.omni:
        yield Notice(f"The BOI tables of this quantity are not available. {WHY}")
    for reference in references:
        if ours := _of_quantity(results, reference):
            yield from _beside_reference(results, ours, reference)


def unmatched_references(report: StationReport) -> Iterator[Block]:
    for reference in report.station.reference_values:
        if not any(_of_quantity(results, reference) for results in report.results.values()):
            name = QUANTITY_NAMES[reference.quantity].lower()
            unit = UNITS[reference.quantity]
            rows = [_published(reference, decimals(unit))]
            yield Table(_header(sorted(reference.values)), rows, f"Reference values of {name} [{unit}]")
            yield Notice(f"This station has no result of {name} to compare these values with.")


def _route(results: Results) -> str:
    settings = results.settings
    if isinstance(settings, LevelSettings) and settings.reference:
        return f", fitted to the model archive and corrected through {settings.reference}"
    route = f", fitted to the {'model archive' if results.source == 'model' else 'measurements'}"
    if settings.shape is not None:
        return f"{route} with an imposed shape of {settings.shape:g}"
    return route + " with the model's shape" * ("model_correction" in results.evidence)


def _record(results: Results) -> str:
    kind = next(kind for kind in ROW_KINDS if f"rows_{kind}" in results.omni)
    count, counted = results.omni[f"rows_{kind}"], results.omni["years"]
    return f" The record is {count:,.0f} {IN_WORDS[kind]}, counted as {counted:,.1f} years."


def _header(periods: Iterable[float]) -> list[str]:
    return ["Return period [years]", *map(years, periods)]


def _of_quantity(results: Results, reference: ReferenceValues) -> Curves | None:
    wanted = (reference.quantity, results.curves.method)
    return next((curves for curves in results.all_curves if (curves.quantity, curves.method) == wanted), None)


def _published(reference: ReferenceValues, digits: int) -> list[Cell]:
    cells = [
        Value(number(value, digits), f"SD {reference.sd[period]:g}" if period in reference.sd else "")
        for period, value in sorted(reference.values.items())
    ]
    return [reference.source + (f", for {reference.year}" if reference.year else ""), *cells]


def _beside_reference(results: Results, curves: Curves, reference: ReferenceValues) -> Iterator[Block]:
    """A difference is shown only between values for the same year."""
    periods, digits = sorted(reference.values), decimals(curves.unit)
    ours: FloatArray = omnidirectional(curves).estimate().levels_at(1 / np.array(periods))[0, 0]
    theirs = np.array([reference.values[period] for period in periods])
    year = curves.reference_year
    rows = [_published(reference, digits)]
    rows.append(["Ours" + (f", for {year}" if year else ""), *estimates(curves, periods)])
    remark, label = None, "Difference"
    if isinstance(results.settings, LevelSettings) and year is not None and reference.year != year:
        if reference.year is None:
            label, remark = (
                "",
                f"The reference values state no year and ours are for {year}, so no difference is given.",
            )
        else:
            rise = results.settings.sea_level_rise
            ours, label = ours + rise * (reference.year - year), f"Difference, for {reference.year}"
            rows.append([f"Ours, moved to {reference.year}", *(number(value, digits) for value in ours)])
            remark = (
                f"The reference values are for {reference.year} and ours for {year}. The difference is taken after "
                f"moving ours to {reference.year}, with a sea level rise of {1000 * rise:g} mm a year."
            )
    if label:
        rows.append([label, *(number(value, digits, signed=True) for value in ours - theirs)])
    yield Table(_header(periods), rows, f"{axis_label(curves)} beside reference values")
    if remark:
        yield remark
    if curves.has_sectors:
        yield from _sectors_beside_reference(curves, reference)


def _sectors_beside_reference(curves: Curves, reference: ReferenceValues) -> Iterator[Block]:
    names, digits = [column.sector for column in COLUMNS[SECTOR_COLUMNS[12]]], decimals(curves.unit)
    for period, theirs in sorted(reference.sectors.items()):
        ours = curves.estimate().levels_at(np.array([1 / period]))[0, SECTOR_COLUMNS[12], 0]
        rows: list[list[Cell]] = [
            [reference.source, *(number(theirs.get(int(name), np.nan), digits) for name in names)],
            ["Ours", *(number(value, digits) for value in ours)],
        ]
        yield Table(["Sector [°]", *names], rows, f"{title(curves)} at {years(period)} years, by sector")
