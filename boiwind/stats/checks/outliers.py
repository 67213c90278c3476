"""Whether a fitted tail accounts for the highest value of each record: van den Brink & Caires (2015), 3.1.2."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray


def outlier_distance(frequency: FloatArray, years: IntArray) -> FloatArray:
    """-ln(-ln F) - ln(years), from the `frequency` -ln F that a fit gives the highest value of a record. Eq. 3.3.

    It is standard Gumbel if F is the true distribution (eq. 3.4), and infinite beyond the upper end of F.
    """
    with np.errstate(divide="ignore"):
        return -np.log(frequency * years)


def exponential_outlier_distance(daily: FloatArray, threshold: FloatArray, window: int) -> FloatArray:
    """Eq. 3.3 for an exponential fit to the peaks over `threshold` in `daily` maxima, (days, records).

    A peak is the highest value within `window` days on either side; of equal ones the first. With N peaks in n years
    F = exp(-(N/n) exp(-excess / mean excess)), so n drops out. NaN with fewer than two peaks.
    """
    peak = daily > threshold
    for lag in range(1, window + 1):
        peak[lag:] &= ~(daily[:-lag] >= daily[lag:])
        peak[:-lag] &= ~(daily[lag:] > daily[:-lag])
    excess = np.where(peak, daily - threshold, 0)
    count = peak.sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = excess.max(axis=0) * count / excess.sum(axis=0, dtype=float) - np.log(count)
    return np.where(count >= 2, distance, np.nan)


def independent_outliers(distance: FloatArray, day: FloatArray, separation: float) -> FloatArray:
    """The largest distance of each storm, ascending. Records' highest values over `separation` days apart start one."""
    known = ~np.isnan(distance)
    if not known.any():
        return np.empty(0)
    order = np.argsort(day[known], kind="stable")
    starts = np.flatnonzero(np.diff(day[known][order], prepend=-np.inf) > separation)
    return np.sort(np.maximum.reduceat(distance[known][order], starts))


def kolmogorov_smirnov(distances: FloatArray) -> float:
    """The largest gap between the distribution of `distances` and the standard Gumbel; NaN if there are none."""
    if not len(distances):
        return float("nan")
    expected = np.exp(-np.exp(-np.sort(distances)))
    steps = np.arange(len(expected) + 1) / len(expected)
    return float(max((steps[1:] - expected).max(), (expected - steps[:-1]).max()))
