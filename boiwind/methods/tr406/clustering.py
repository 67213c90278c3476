"""How extremes cluster in time: TR-406, section 3.1.1."""

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tr406 import GwLevelSettings, GwWindSettings
from boiwind.errors import FitError
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.stats.extremal_index import ferro_segers


def winter_extremal_index(series: Series, fractions: FloatArray) -> FloatArray:
    """Ferro-Segers estimates from December-February, with each of `fractions` of those values above the threshold."""
    months = series.months()
    winter = series.value[(months == 12) | (months <= 2)]
    if not len(winter):
        return np.full(len(fractions), np.nan)
    return np.array([ferro_segers(winter, threshold) for threshold in np.quantile(winter, 1 - fractions)])


def estimated_extremal_index(series: Series, fraction: float) -> float:
    (index,) = winter_extremal_index(series, np.array([fraction]))
    if np.isnan(index):
        raise FitError("too few high values in December-February to estimate the extremal index. Give it as a number.")
    return float(index)


def yearly_rate(series: Series, observed: Observed, settings: GwWindSettings | GwLevelSettings) -> float:
    """Independent values a year: the extremal index over the time step (eq. 10). A day's maximum is one at most."""
    given = settings.clusters_per_hour if isinstance(settings, GwWindSettings) else settings.extremal_index
    if given == "estimate":
        return observed.rows_a_year * estimated_extremal_index(series, settings.fraction)
    if isinstance(settings, GwLevelSettings):
        return observed.hours_a_year * given / observed.step_hours
    return observed.hours_a_year * (min(given, 1 / 24) if series.rows == "daily_maxima" else given)
