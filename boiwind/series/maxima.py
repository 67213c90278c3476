"""Block maxima: of years (Caires 2009, section 4.1) and of 12 hours."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.series.model import Series
from boiwind.series.peaks import clock, group_maxima
from boiwind.stats.numerics.groups import group_starts
from boiwind.stats.rounding import spread_at

DAYS_FOR_BLOCKS = "daily maxima stand in for the 12-hour maxima, so the 12-hour tables are rough below the 1-year value"
BLOCKS_PER_WINTER = 365.25
_BLOCK_HOURS = 12
_CERTAIN = 1 - 1e-6  # a probability of 1 would be an infinite frequency


def annual_maxima(rows: IntArray, values: FloatArray, labels: IntArray) -> IntArray:
    """Of `rows`, the highest in each year, in order of the years; the first of equals.

    Give the rows of the storm peaks, and a storm around New Year counts once, in the year of its peak.
    """
    by_year = rows[np.argsort(labels[rows], kind="stable")]
    return by_year[group_maxima(values[by_year], group_starts(labels[by_year]))]


def twelve_hour_maxima(series: Series, row_hours: FloatArray) -> IntArray:
    """The row of the maximum of each block from 0 or 12 UTC that is at least half observed; every high water."""
    if series.high_waters:
        return np.arange(len(series))
    starts = group_starts(clock(series) // (_BLOCK_HOURS * 3600))
    return group_maxima(series.value, starts)[np.add.reduceat(row_hours, starts) >= _BLOCK_HOURS / 2 - 1e-9]


def block_frequency(maxima: FloatArray, levels: FloatArray, resolution: float) -> FloatArray:
    """-365.25 ln(1 - p): from this frequency the 12-hour tables get back p, the share of `maxima` above a level."""
    if not len(maxima):
        return np.zeros(levels.shape)
    descending = np.sort(maxima.astype(float))[::-1]
    if resolution:
        descending = spread_at(descending.round(9), np.arange(1, len(maxima) + 1), resolution)
    return -BLOCKS_PER_WINTER * np.log1p(-np.minimum(np.searchsorted(-descending, -levels) / len(maxima), _CERTAIN))
