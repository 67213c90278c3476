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


def select(series: Series, selection: Selection) -> Series:
    """The very same object if the selection leaves all of it."""
    if selection.period is not None:
        first, last = selection.period
        years = _month_numbers(series) // 12 + 1970
        if not (inside := (years >= first) & (years <= last)).any():
            raise FitError(f"period [{first}, {last}] is outside the record, {years.min()}-{years.max()}")
        outside = as_periods(
            [(datetime.min, datetime(first - 1, 12, 31, 23, 59, 59)), (datetime(last + 1, 1, 1), datetime.max)]
        )
        if not inside.all() or series.observed:
            series = replace(series.take(inside), observed=without(series.observed, outside))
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
