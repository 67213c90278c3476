"""The calendar months of a series, found by searching for their edges and not row by row."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, IntArray
from boiwind.series.model import Series
from boiwind.stats.numerics.groups import group_starts

_GUESSES = 4  # by interpolation, which finds an edge between evenly spaced rows in two


class Months(NamedTuple):
    """The stretches of rows that lie in one month of one run."""

    first_rows: IntArray
    sizes: IntArray
    numbers: IntArray  # counted from January 1970

    def rows_in(self, calendar_months: Collection[int]) -> BoolArray:
        return np.repeat(np.isin(self.numbers % 12 + 1, list(calendar_months)), self.sizes)

    def with_any(self, rows: BoolArray) -> set[int]:
        """The calendar months, January being 1, that hold one of these rows."""
        return set(np.unique(self.numbers[np.logical_or.reduceat(rows, self.first_rows)] % 12 + 1).tolist())


def month_start(numbers: IntArray) -> IntArray:
    """In seconds since 1970."""
    return numbers.astype("datetime64[M]").astype("datetime64[s]").view(np.int64)


def months_of(series: Series) -> Months:
    starts = np.zeros(1, dtype=np.intp) if series.run is None else group_starts(series.run)
    ends = np.append(starts[1:], len(series)) - 1
    first, last = (_month_numbers(series, rows) for rows in (starts, ends))
    run = np.repeat(np.arange(len(starts)), last - first)
    later = first[run] + 1 + np.arange(len(run)) - np.searchsorted(run, run)
    first_rows = np.sort(np.append(starts, _first_from(series, month_start(later), starts[run], ends[run])))
    first_rows = first_rows[group_starts(first_rows)]  # a month without rows has the first row of the next
    return Months(first_rows, np.diff(first_rows, append=len(series)), _month_numbers(series, first_rows))


def _month_numbers(series: Series, rows: IntArray) -> IntArray:
    return series.seconds_at(rows).astype("datetime64[s]").astype("datetime64[M]").astype(np.int32)


def _first_from(series: Series, times: IntArray, before: IntArray, after: IntArray) -> IntArray:
    """For each of `times`, the first row that is not earlier. It lies above its `before`, and not above its `after`."""
    turn = 0
    while len(unsettled := np.flatnonzero(after - before > 1)):
        low, high, time = before[unsettled], after[unsettled], times[unsettled]
        early, late = series.seconds_at(low), series.seconds_at(high)
        share = (time - early) / (late - early) if turn < _GUESSES else 0.5
        guess = np.clip(low + np.ceil(share * (high - low)).astype(np.intp), low + 1, high - 1)
        is_early = series.seconds_at(guess) < time
        before[unsettled], after[unsettled] = np.where(is_early, guess, low), np.where(is_early, high, guess)
        turn += 1
    return after
