"""Storm peaks: Caires (2009), section 2.2.2."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.series.model import Series
from boiwind.stats.numerics.groups import group_starts

STORM_HOURS = 96.0  # values closer together belong to one storm
_TIED = 1e-6
_ALL = slice(None)
_RUN_SECONDS = 86400 * 2**22  # whole days, and longer than any run


def clock(series: Series, rows: IntArray | slice = _ALL) -> IntArray:
    """Rising seconds for each row, on which model runs lie far apart. Midnight UTC is a multiple of 86400."""
    seconds = series.seconds_at(rows)
    return seconds if series.run is None else seconds + series.run[rows].astype(np.int64) * _RUN_SECONDS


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
    return rows[decluster(clock(series, rows), series.value[rows], window_hours)]


def storms_among_highest(series: Series, count: int) -> float:
    """How many storms the `count` highest values belong to. Of those that tie with the lowest, a share counts."""
    values = series.value
    lowest = float(np.partition(values, -count)[-count])
    top = np.flatnonzero(values > lowest - _TIED)
    is_above = values[top] > lowest + _TIED
    share = (count - is_above.sum()) / (len(top) - is_above.sum())
    return float(np.where(is_above[decluster(clock(series, top), values[top], STORM_HOURS)], 1, share).sum())
