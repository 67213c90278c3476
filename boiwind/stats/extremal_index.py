"""The extremal index: the reciprocal of the mean number of values in a cluster of extremes."""

from collections.abc import Iterable

import numpy as np

from boiwind.arrays import FloatArray

_MIN_INTERVALS = 10
_STEEPEST = 0.9  # at a slope of 1, frequencies would no longer fall with the level


def ferro_segers(values: FloatArray, threshold: float) -> float:
    """The intervals estimator of Ferro & Segers (2003), from evenly spaced `values`.

    Pieces of a record go in end to end, so that an interval counts only time observed. Leaving out the intervals
    that cross a joint would leave out the long ones, and the estimate would read far too low.
    NaN if there are fewer than ten intervals.
    """
    return _from_intervals(np.diff(np.flatnonzero(values > threshold)).astype(float))


def ferro_segers_by_threshold(values: FloatArray, thresholds: FloatArray) -> FloatArray:
    rows = np.flatnonzero(values > thresholds.min())
    high = values[rows]
    return np.array([_from_intervals(np.diff(rows.compress(high > each)).astype(float)) for each in thresholds])


def _from_intervals(intervals: FloatArray) -> float:
    if len(intervals) < _MIN_INTERVALS:
        return float("nan")
    if intervals.max() <= 2:
        return min(1.0, float(2 * intervals.mean() ** 2 / (intervals**2).mean()))
    return min(1.0, float(2 * (intervals - 1).mean() ** 2 / ((intervals - 1) * (intervals - 2)).mean()))


def index_by_rarity(values: FloatArray, generator: np.random.Generator) -> FloatArray:
    """Rows of (rarity, index) for up to 50 thresholds, rarity being minus the log of the share of `values` above.

    As in KNMI's revision of February 2026: counts from 20 up, even in their logarithm; rarities from 0.05 to 5.5.
    """
    if len(values) <= 20:
        return np.zeros((0, 2))
    untied = values + generator.uniform(-0.0005, 0.0005, len(values))
    counts = np.ceil(np.geomspace(20, len(values), 50).round(6)).astype(int)
    rarity, descending = np.log(len(values) / counts), np.sort(untied)[::-1]
    used = (rarity > 0.05) & (rarity < 5.5)
    points = np.column_stack([rarity[used], [ferro_segers(untied, descending[count - 1]) for count in counts[used]]])
    return points[np.isfinite(points[:, 1])]


def fit_index_line(points: Iterable[FloatArray]) -> tuple[float, float]:
    """The intercept and the slope of ln(index) against rarity, by least squares; the index cannot fall with it."""
    rarity, index = np.vstack(list(points)).T
    slope = float(np.clip(np.polyfit(rarity, np.log(index), 1)[0], 0, _STEEPEST))
    return float(np.log(index).mean() - slope * rarity.mean()), slope


def index_factor(rarity: FloatArray, intercept: float, slope: float) -> FloatArray:
    """c, with ln c = a (1 - tanh(-b y / a)): it starts along the line a + b y, and rises to 1. For a < 0, else 1."""
    if intercept >= 0:
        return np.ones(np.shape(rarity))
    return np.exp(intercept * (1 - np.tanh(-slope * rarity / intercept)))
