"""The extremal index: the reciprocal of the mean number of values in a cluster of extremes."""

import numpy as np

from boiwind.arrays import FloatArray

_MIN_INTERVALS = 10


def ferro_segers(values: FloatArray, threshold: float) -> float:
    """The intervals estimator of Ferro & Segers (2003), from evenly spaced `values`.

    Pieces of a record go in end to end, so that an interval counts only time observed. Leaving out the intervals
    that cross a joint would leave out the long ones, and the estimate would read far too low.
    NaN if there are fewer than ten intervals.
    """
    intervals = np.diff(np.flatnonzero(values > threshold)).astype(float)
    if len(intervals) < _MIN_INTERVALS:
        return float("nan")
    if intervals.max() <= 2:
        return min(1.0, float(2 * intervals.mean() ** 2 / (intervals**2).mean()))
    return min(1.0, float(2 * (intervals - 1).mean() ** 2 / ((intervals - 1) * (intervals - 2)).mean()))
