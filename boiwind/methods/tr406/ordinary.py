"""The frequencies of ordinary winds, in a measured record whose extremal index depends on the level.

Below the 1-year value, load models want the chance that a 12-hour block of the winter passes a level. An extremal
index counts a gale of two days once, and gives about half of that chance; so these frequencies are taken from the
blocks themselves, as for the classical methods.
"""

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.methods.tr406.record import Record
from boiwind.series.maxima import block_frequency, twelve_hour_maxima

_WINTER = (10, 11, 12, 1, 2, 3)
_BLEND = (1.0, 2.0)  # a year: storms up to the first frequency, blocks from the second


def with_ordinary_winds(omni: FloatArray, rarity: FloatArray, record: Record) -> FloatArray:
    """`omni`, the frequency of storms at each `rarity`, with that of blocks where it is above once a year."""
    series, observed, sample = record.series, record.observed, record.sample
    if series.rows != "regular" or observed.step_hours > 12 or not {11, 12, 1, 2} <= {*observed.season}:
        return omni
    rows = twelve_hour_maxima(series, observed.row_hours)
    maxima = series.value[rows[np.isin(series.months()[rows], _WINTER)]]
    ranks = np.ceil(len(sample) * np.exp(-rarity)).astype(int)
    levels = sample.at(ranks[::-1])[::-1]
    blocks = np.maximum(block_frequency(maxima, levels, record.resolution), omni)
    joined = omni * (blocks / omni) ** np.interp(np.log(omni), np.log(_BLEND), (0, 1))
    ramp = 1e-9 * np.arange(len(omni))  # so that it falls at every step
    return np.where(omni > _BLEND[0], np.exp(np.maximum.accumulate((np.log(joined) + ramp)[::-1])[::-1] - ramp), omni)
