"""From a wave record to its storm peaks: sections 2.2 and 2.3 of the wave paper (docs/regional.md)."""

from dataclasses import dataclass, replace

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.source import RowKind
from boiwind.config.waves import MIN_PEAKS, StormSettings
from boiwind.errors import FitError
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.series.peaks import clock, peak_rows
from boiwind.series.rows import IN_WORDS, doubt, for_counting_storms

ROWS: tuple[RowKind, ...] = ("regular", "daily_maxima", "peaks")
_MIN_DISTINCT = 5
_MOST_PER_YEAR = 20  # twice the paper's highest rate
_FEWEST_YEARS = 10


@dataclass(frozen=True)
class Storms:
    """The peaks of one wave parameter at one site, in order of time, and the time in which they were observed."""

    peaks: FloatArray
    peak_years: IntArray
    peak_seconds: IntArray
    threshold: float
    calendar_years: IntArray
    observed: FloatArray  # the share of each calendar year
    simulated: bool = False
    in_height_storms: FloatArray | None = None  # of a period: its highest value in each storm of wave height, or NaN

    @property
    def years(self) -> float:
        return float(self.observed.sum())

    @property
    def rate(self) -> float:
        return len(self.peaks) / self.years


def select_storms(series: Series, settings: StormSettings, threshold: float | None = None) -> tuple[Storms, list[str]]:
    """The peaks over `threshold`, or else the `settings.peaks` highest, with the next as threshold; and warnings."""
    series, warnings = for_counting_storms(series)
    if series.rows is None:
        raise FitError(doubt(series))
    if series.rows not in ROWS:
        raise FitError(f"the regional analysis needs every storm, and {IN_WORDS[series.rows]} do not hold those.")
    rows = peak_rows(series, settings.decluster_hours, threshold or 0.0)
    if series.rows == "peaks" and threshold is not None and threshold < (lowest := series.value.min()) * 0.98:
        raise FitError(
            f"the threshold of {threshold:g} lies below the list, whose lowest peak is {lowest:g} {series.unit}."
        )
    if threshold is None:
        if len(rows) <= settings.peaks:
            raise FitError(
                f"the record holds {len(rows)} peaks that are {settings.decluster_hours:g} h apart, too few to take "
                f"the {settings.peaks} highest. Set peaks: to about 8 for each year of data."
            )
        ranked = rows[np.argsort(-series.value[rows], kind="stable")]
        rows, threshold = np.sort(ranked[: settings.peaks]), float(series.value[ranked[settings.peaks]])
    peaks = series.value[rows].astype(float)
    if len(peaks) < MIN_PEAKS or len(np.unique(peaks)) < _MIN_DISTINCT:
        raise FitError(
            f"{len(peaks)} peaks, with {len(np.unique(peaks))} different values, reach {threshold:g} {series.unit}; a "
            f"fit needs {MIN_PEAKS}, with {_MIN_DISTINCT} different values. Take more peaks or a lower threshold."
        )
    time = Observed(series, settings.summer_months, settings.gap_hours)
    labels = np.unique(time.month_numbers[time.hours > 0] // 12 + 1970) - time.first_year
    calendar_years, observed = labels + time.first_year, time.by_year(time.counted)[labels]
    storms = Storms(
        peaks, series.take(rows).years(), clock(series)[rows], threshold, calendar_years, observed, series.simulated
    )
    if storms.years < 0.5:
        raise FitError(f"the record covers {storms.years:.0%} of one storm season, too little for a yearly rate.")
    warnings += time.warnings()
    if storms.rate > _MOST_PER_YEAR:
        warnings.append(
            f"{len(peaks)} peaks in {storms.years:.1f} years is {storms.rate:.0f} a year, so many are no storms. The "
            f"method was made for about 8 a year: peaks: {max(MIN_PEAKS, round(8 * storms.years))}."
        )
    if round(storms.years) < _FEWEST_YEARS:
        warnings.append(f"only {storms.years:.1f} years are observed. Intervals from so few years are unreliable.")
    return storms, warnings


def pair_with_height(
    storms: Storms, periods: Series, height_storms: Storms, heights: Series, window_hours: float
) -> tuple[Storms, list[str]]:
    """A period's `storms`, with its highest value in each storm of wave height; and warnings.

    A storm is the time near its peak in which the wave height is at its threshold or above.
    """
    rough = clock(heights)[heights.value >= height_storms.threshold]
    during = np.isin(clock(periods), rough)
    storm, hours = _nearest(height_storms.peak_seconds, clock(periods)[during])
    highest = np.full(len(height_storms.peaks), np.nan)
    np.fmax.at(highest, storm[hours < window_hours], periods.value[during][hours < window_hours])

    comparable = storms.peak_seconds[_nearest(clock(heights), storms.peak_seconds)[1] < window_hours]
    calm = int((_nearest(rough, comparable)[1] >= window_hours).sum())
    warnings = []
    if calm > len(comparable) / 2:
        warnings.append(
            f"{calm} of the {len(storms.peaks)} longest periods fall outside the storms of hm0. They may be swell, "
            "so do not combine their return values with those of hm0; use the height-period relation."
        )
    return replace(storms, in_height_storms=highest), warnings


def _nearest(marks: IntArray, seconds: IntArray) -> tuple[IntArray, FloatArray]:
    """Which of the rising `marks` is nearest to each time, and how many hours away."""
    nearest = np.searchsorted((marks[1:] + marks[:-1]) // 2, seconds)
    return nearest, np.abs(seconds - marks[nearest]) / 3600
