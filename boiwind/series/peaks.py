"""Storm peaks, and the time in which they were observed: Caires (2009), sections 2.2.2 and 4.2.3."""

from collections.abc import Collection

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.series.model import Series

ALL_MONTHS = tuple(range(1, 13))
_MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_RUN_SECONDS = 86400 * 2**22  # whole days, and longer than any run


def clock(series: Series) -> IntArray:
    """Rising seconds for each row, on which model runs lie far apart. Midnight UTC is a multiple of 86400."""
    seconds = series.time.astype("datetime64[s]", copy=False).view(np.int64)
    return seconds if series.run is None else seconds + series.run.astype(np.int64) * _RUN_SECONDS


def group_starts(labels: IntArray) -> IntArray:
    """The first row of each stretch of equal labels."""
    return np.flatnonzero(np.append(len(labels) > 0, labels[1:] != labels[:-1]))


def group_maxima(values: FloatArray, starts: IntArray) -> IntArray:
    """The row of the highest value of each stretch; the first of equals."""
    if not len(values):
        return np.zeros(0, dtype=np.intp)
    highest = np.repeat(np.maximum.reduceat(values, starts), np.diff(starts, append=len(values)))
    rows = np.flatnonzero(values == highest)
    return rows[np.searchsorted(rows, starts)]


def decluster(seconds: IntArray, values: FloatArray, window_hours: float) -> IntArray:
    """The rows, in order of time, with no higher value less than `window_hours` away; the first of equals.

    The peaks over any threshold are a subset of these, so a change of threshold never splits or merges storms.
    """
    window = max(1, round(window_hours * 3600))
    rows = group_maxima(values, group_starts(seconds // window))  # only these can be peaks
    if not len(rows):
        return rows
    first = np.searchsorted(seconds, seconds[rows] - window, side="right")
    end = np.searchsorted(seconds, seconds[rows] + window, side="left")
    highest = np.maximum.reduceat(np.append(values, -np.inf), np.stack([first, rows, end], axis=1).ravel())
    before, after = np.where(first < rows, highest[0::3], -np.inf), highest[1::3]
    return rows[(values[rows] > before) & (values[rows] >= after)]


def peak_rows(series: Series, window_hours: float, threshold: float = -np.inf) -> IntArray:
    """The rows of the storm peaks above `threshold`, in order of time. No storm reaches across model runs."""
    rows = np.flatnonzero(series.value > threshold)
    return rows[decluster(clock(series)[rows], series.value[rows], window_hours)]


def season_hours(months: Collection[int]) -> float:
    """The hours that these calendar months have in an average year."""
    return 24 * sum(_MONTH_DAYS[month - 1] for month in set(months))


def years_by_month(months: IntArray, step_hours: float) -> FloatArray:
    """How many Januaries, Februaries and so on are covered by rows in these calendar `months`."""
    return np.bincount(months, minlength=13)[1:] * step_hours / (24 * np.array(_MONTH_DAYS))


def years_observed(months: IntArray, step_hours: float, counted: Collection[int] = ALL_MONTHS) -> float:
    """The years that rows in these calendar `months` cover, judged by the `counted` months alone.

    With October to May counted, this is the "actual number of years" of table 4.8: a gap in summer, when hardly
    a peak is missed, does not shorten the record.
    """
    rows = np.bincount(months, minlength=13)[sorted(set(counted))].sum()
    return float(rows * step_hours / season_hours(counted))
