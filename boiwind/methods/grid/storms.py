"""In how many sectors a storm counts: the correction that van den Brink & Caires (2015) recommend in chapter 6.

The sectors' frequencies of a level add up to that of storms times the number of sectors in which a storm passes it.
So only annual maxima that reach one level count, the median of the omnidirectional ones. To count every sector whose
maximum falls in the year's highest storm, however low that maximum is, would give too large a factor: 2.17 for 1.31
on 14 KNMI stations. This one reads up to 5% low, on the safe side, as a year's highest storm can hide its
second in a sector.

On 14 KNMI stations (10 to 14 years of hourly wind), each taken as a cell, `counted` averages 1.31, as does a count
from all hours. It takes the compound's excess over the direct fit from +0.4 to -0.1 m/s at 10 years, and from +1.5 to
+1.0 m/s at 10,000 years. The excess that the errors of the sectors' fits give (section 3.1.4) remains.
"""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.compound import CompoundSettings
from boiwind.methods.grid.record import Record, column_quantile


def sectors_per_storm(record: Record, draws: IntArray, storm_hours: float) -> FloatArray:
    """(members, cells): the high maxima of the sectors, over the storms that gave them. NaN if there are none.

    Member 0 is the estimate. Maxima within `storm_hours` of each other are of one storm.
    """
    years, _, cells = record.maxima.shape
    if not years:
        return np.full((1 + len(draws), cells), np.nan)
    is_high = record.maxima[:, 1:] >= column_quantile(record.maxima[:, 0], 0.5)
    hours = (record.times[:, 1:] - np.datetime64(0, "m")) / np.timedelta64(1, "h")
    gaps = np.diff(np.sort(np.where(is_high, hours, np.nan), axis=1), axis=1)
    maxima = is_high.sum(axis=1)
    weights = np.array([np.bincount(drawn, minlength=years) for drawn in (np.arange(years), *draws)], dtype=float)
    storms = weights @ (maxima - (gaps <= storm_hours).sum(axis=1))
    return weights @ maxima / np.where(storms > 0, storms, np.nan)


def compound_factor(record: Record, draws: IntArray, settings: CompoundSettings) -> FloatArray | float:
    """The one in force; if counted, (members, cells). A replicate without a high storm has the estimate's."""
    if settings.compound_factor != "counted":
        return settings.compound_factor
    counted = sectors_per_storm(record, draws, settings.storm_hours)
    return np.where(np.isnan(counted), np.fmax(counted[0], 1), counted)


def compound_in_words(settings: CompoundSettings) -> str:
    factor = settings.compound_factor
    if factor == 1:
        return "The compound takes the sectors as independent (compound_factor: 1), and so tends to be too high."
    by = "each cell's counted factor" if factor == "counted" else f"the factor {factor:g}"
    return f"The compound is corrected for correlated sectors by {by}."
