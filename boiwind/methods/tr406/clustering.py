"""From a fraction of the time to a yearly frequency: TR-406, section 3.1.1 and eq. 10, and its revision of 2026."""

from dataclasses import dataclass

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tr406 import GwLevelSettings, GwWindSettings
from boiwind.errors import FitError
from boiwind.series.model import HOURS_PER_YEAR, Series
from boiwind.series.months import months_of
from boiwind.series.observed import Observed
from boiwind.series.regular import thin_to_common_step
from boiwind.series.rows import IN_WORDS
from boiwind.stats.extremal_index import ferro_segers_by_threshold, fit_index_line, index_by_rarity, index_factor
from boiwind.stats.resampling.seeds import Seeds

_FEWEST_POINTS = 10
_WINTER = (12, 1, 2)
_UNCORRECTED = 100.0  # Pa or m/s: the level at which the map of the replicates changes nothing


@dataclass(frozen=True)
class Clustering:
    """`rate` is the yearly number of independent values at the highest levels. With a `line`, it is less below."""

    rate: float
    line: tuple[float, float] | None = None  # intercept and slope of `index_factor`
    shift: float = 0.0  # from a rarity within the season of the record to that within a whole year

    def frequency(self, rarity: FloatArray) -> FloatArray:
        """Of the level that is exceeded a fraction exp(-`rarity`) of the time."""
        constant = self.rate * np.exp(-rarity)
        return constant if self.line is None else constant * index_factor(rarity + self.shift, *self.line)

    def rarity(self, frequency: FloatArray) -> FloatArray:
        """The inverse."""
        if self.line is None:
            return np.log(self.rate) - np.log(frequency)
        grid: FloatArray = np.linspace(0, 60, 6001)
        found: FloatArray = np.interp(-np.log(frequency), -np.log(self.frequency(grid)), grid)
        return found


def winter_extremal_index(series: Series, observed: Observed, fractions: FloatArray) -> FloatArray:
    """Ferro-Segers estimates from December-February, with each of `fractions` of those values above the threshold."""
    if not len(winter := series.value[observed.rows_in(_WINTER)]):
        return np.full(len(fractions), np.nan)
    return ferro_segers_by_threshold(winter, np.quantile(winter, 1 - fractions))


def index_points(series: Series, seeds: Seeds, step: float = 1.0, advice: str = " Give it as a number.") -> FloatArray:
    """Rows of (rarity, extremal index over `step`) from December-February, for `fit_index_line`."""
    points = index_by_rarity(series.value[months_of(series).rows_in(_WINTER)], seeds.generator("extremal index"))
    if len(points) < _FEWEST_POINTS:
        raise FitError(f"too few high values in December-February to estimate the extremal index.{advice}")
    return points / np.array([1, step])


def station_points(wind: Series, seeds: Seeds) -> FloatArray:
    """The `index_points`, per hour, of one of the stations that are pooled. Wind without a direction is left out."""
    if wind.rows != "regular":
        raise FitError(f"the extremal index needs values at a regular step, and these are {IN_WORDS[wind.rows]}.")
    wind = thin_to_common_step(wind)[0]
    step = Observed(wind).step_hours
    if wind.direction is not None and wind.has_directions:
        wind = wind.take(np.isfinite(wind.direction) | (wind.value == 0))
    return index_points(wind, seeds, step, advice="")


def as_corrected(values: FloatArray, levels: FloatArray, constant: FloatArray, corrected: FloatArray) -> FloatArray:
    """`values` through the map that takes the uncorrected level of each frequency to the corrected one.

    `levels` are those of the omnidirectional estimate, and have the frequencies `constant` and `corrected`.
    """
    shift = np.interp(-np.log(constant), -np.log(corrected), levels) - levels
    end = max(_UNCORRECTED, 2 * levels[-1])
    return values + np.interp(values, np.append(levels, end), np.append(shift, 0))


def clustering(
    series: Series, observed: Observed, settings: GwWindSettings | GwLevelSettings, seeds: Seeds, *, modelled: bool
) -> Clustering:
    """An estimate comes from `series`, and the season from `observed`."""
    given = settings.clusters(modelled=modelled) if isinstance(settings, GwWindSettings) else settings.extremal_index
    hours = observed.hours_a_year
    # Nearly all storms fall in half of the year, so a shorter season makes them no commoner than that half does.
    shift = float(np.log(min(2, HOURS_PER_YEAR / hours)))
    by_the_hour = isinstance(settings, GwWindSettings) and series.rows == "regular"
    if given == "estimate":
        line = fit_index_line([index_points(series, seeds, observed.step_hours if by_the_hour else 1)])
        return Clustering(hours if by_the_hour else observed.rows_a_year, line, shift)
    if isinstance(settings, GwLevelSettings):
        return Clustering(hours * float(given) / observed.step_hours)
    if not by_the_hour:  # a day's maximum is one storm at most
        return Clustering(hours * (1 / 24 if given == "by_level" else min(given, 1 / 24)))
    if given == "by_level":
        own = settings.cluster_line
        return Clustering(hours * own.limit, (own.intercept - float(np.log(own.limit)), own.slope), shift)
    return Clustering(hours * given)
