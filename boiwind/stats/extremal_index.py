"""The extremal index: the reciprocal of the mean number of values in a cluster of extremes."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray

_MIN_INTERVALS = 10


def ferro_segers(values: FloatArray, segments: IntArray, threshold: float) -> float:
    """The intervals estimator of Ferro & Segers (2003), from evenly spaced `values`.

    Only intervals within one of the unbroken `segments` count. NaN if there are fewer than ten.
    """
    positions = np.flatnonzero(values > threshold)
    intervals = np.diff(positions)[np.diff(segments[positions]) == 0].astype(float)
    if len(intervals) < _MIN_INTERVALS:
        return float("nan")
    if intervals.max() <= 2:
        return min(1.0, float(2 * intervals.mean() ** 2 / (intervals**2).mean()))
    return min(1.0, float(2 * (intervals - 1).mean() ** 2 / ((intervals - 1) * (intervals - 2)).mean()))
