"""Parts of a series: by `period` and `months`, and by the periods of its source."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

import numpy as np

from boiwind.arrays import BoolArray, IntArray
from boiwind.config.record import Selection
from boiwind.errors import FitError
from boiwind.series.model import Periods, Series
from boiwind.series.regular import seconds
from boiwind.series.rows import block_numbers


def as_periods(periods: Iterable[tuple[datetime, datetime]]) -> Periods:
    """From periods that include their last second, and may overlap."""
    joined: list[tuple[int, int]] = []
    for first, last in sorted(np.array(list(periods), dtype="datetime64[s]").view(np.int64).tolist()):
        if joined and first <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], last + 1)
        else:
            joined.append((first, last + 1))
    return tuple(joined)


def without(periods: Periods, gaps: Periods) -> Periods:
    for start, end in gaps:
        parts = (part for first, until in periods for part in ((first, min(until, start)), (max(first, end), until)))
        periods = tuple((first, until) for first, until in parts if first < until)
    return periods


def within(series: Series, periods: Periods) -> BoolArray:
    return np.searchsorted(np.ravel(periods), seconds(series), side="right") % 2 == 1


def of_years(series: Series, years: Iterable[int]) -> Series:
    inside, wanted = np.isin(_years(series), years := list(years)), set(years)
    if series.observed:
        first, last = (
            np.array([series.observed[0][0], series.observed[-1][1]], "datetime64[s]")
            .astype("datetime64[Y]")
            .astype(int)
            + 1970
        )
        others = [
            (datetime(y, 1, 1), datetime(y, 12, 31, 23, 59, 59)) for y in range(first, last + 1) if y not in wanted
        ]
        series = replace(series, observed=without(series.observed, as_periods(others)))
    return series if inside.all() else series.take(inside)


def _years(series: Series) -> IntArray:
    return _month_numbers(series) // 12 + 1970


def select(series: Series, selection: Selection) -> Series:
    """The very same object if the selection leaves all of it."""
    if selection.period is not None:
        first, last = selection.period
        series, years = of_years(series, range(first, last + 1)), _years(series)
        if not len(series):
            raise FitError(f"period [{first}, {last}] is outside the record, {years.min()}-{years.max()}")
    if selection.months is not None and (season := tuple(sorted(set(selection.months)))) != series.season:
        if series.rows == "annual_maxima":
            raise FitError("months cannot take a season out of a list of annual maxima. Leave it out.")
        if not (inside := np.isin(_month_numbers(series) % 12 + 1, season)).any():
            raise FitError(f"the record has no values in months {list(season)}")
        series = replace(series.take(inside), season=season)
    return series


def _month_numbers(series: Series) -> IntArray:
    if series.rows in ("annual_maxima", "monthly_maxima"):
        return block_numbers(series) * (12 if series.rows == "annual_maxima" else 1)
    return series.month_numbers()
