"""A series as the methods `pot` and `annual_maxima` see it: one season and period, stratified by sector."""

from functools import cached_property

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.classical import ClassicalSettings
from boiwind.curves.model import COLUMNS, OMNI, SECTOR_COLUMNS, Column
from boiwind.errors import FitError
from boiwind.series.maxima import annual_maxima, twelve_hour_maxima, year_coverage
from boiwind.series.model import Series
from boiwind.series.peaks import ALL_MONTHS, clock, decluster, group_starts, years_by_month, years_observed
from boiwind.stats.directions import SECTOR_COUNTS, sector_index, wind_rose
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.rounding import detect_resolution, has_mixed_resolution, spread_at
from boiwind.stats.tails import gumbel

BLOCKS_PER_WINTER = 365.25
_CERTAIN = 1 - 1e-6  # a probability of 1 would be an infinite frequency


class StratifiedRecord:
    def __init__(self, series: Series, settings: ClassicalSettings) -> None:
        self.settings = settings
        self.season = tuple(sorted(set(settings.months or ALL_MONTHS)))
        self.series = _filtered(series, settings)
        self.step_hours = series.step_hours()
        if series.high_waters:
            self.step_hours = series.tide_hours
        if not self.step_hours > 0:
            raise FitError("the series has too few values to tell its time step")
        configured = settings.resolution
        self.resolution = detect_resolution(self.series.value) if configured is None else configured
        self._months, self._clock = self.series.months(), clock(self.series)
        self.counted = tuple(month for month in self.season if month not in settings.summer_months) or self.season
        self._sectors: dict[int, IntArray] = {}
        self.rose: FloatArray | None = None
        if self.series.direction is not None and self.series.has_directions:
            self._sectors = {count: sector_index(self.series.direction, count) for count in SECTOR_COUNTS}
            self.rose = wind_rose(self.series.direction)
        self.columns = COLUMNS if self._sectors else (OMNI,)
        self._years: dict[bool, float] = {}

    def _in_column(self, column: Column, rows: IntArray | slice) -> BoolArray:
        index = COLUMNS.index(column) - SECTOR_COLUMNS[column.sectors].start
        return self._sectors[column.sectors][rows] == index

    def peaks(self, column: Column) -> IntArray:
        """The rows of all storm peaks, in order of time. Stratifying comes first, so a storm can be in many sectors."""
        if column == OMNI:
            return decluster(self._clock, self.series.value, self.settings.decluster_hours)
        rows = np.flatnonzero(self._in_column(column, slice(None)))
        return rows[decluster(self._clock[rows], self.series.value[rows], self.settings.decluster_hours)]

    def coverage(self, labels: IntArray, column: Column) -> FloatArray:
        """The share of each year's season that was observed. `labels` has the year of each row."""
        return year_coverage(labels[self.observed(column)], self.step_hours, self.season, int(labels.max()) + 1)

    def complete(self, coverage: FloatArray, least: float) -> BoolArray:
        """The years that get a maximum. A year counts as 365.25 days, and a common year must pass for whole."""
        return coverage >= min(least, 0.99)

    def maxima(self, peaks: IntArray, labels: IntArray, complete: BoolArray) -> IntArray:
        """The row of the highest of `peaks` in each complete year."""
        return annual_maxima(peaks[complete[labels[peaks]]], self.series.value, labels)

    def ranked(self, rows: IntArray, seeds: Seeds) -> tuple[IntArray, FloatArray]:
        """`rows` from high to low, and their values with the ties of a rounded record spread over their class."""
        rows = seeds.generator("ties").permutation(rows)  # ties in order of time would make a trend
        order = rows[np.argsort(-self.series.value[rows], kind="stable")]
        values = self.series.value[order].astype(float)
        if not self.resolution or not len(rows):
            return order, values
        return order, spread_at(values.round(9), np.arange(1, len(rows) + 1), self.resolution)

    @cached_property
    def _directed(self) -> BoolArray:
        starts = group_starts(self._clock // 86400)
        known = np.logical_or.reduceat(self._sectors[12] < 12, starts)
        return np.repeat(known, np.diff(starts, append=len(self.series)))

    def observed(self, column: Column) -> BoolArray | slice:
        """The rows in which a storm would have been seen: for a sector, those of days with a direction."""
        return slice(None) if column == OMNI else self._directed

    def years(self, column: Column) -> float:
        """The time observed, with gaps in summer ignored."""
        if (omni := column == OMNI) not in self._years:
            self._years[omni] = years_observed(self._months[self.observed(column)], self.step_hours, self.counted)
        return self._years[omni]

    @cached_property
    def power(self) -> float:
        """The exponent of the transform. That of `weibull` is the shape k of eq. 2.6, fitted to all values above 0."""
        if self.settings.power != "weibull":
            return self.settings.power
        if self.series.value.min() < 0:
            raise FitError("power: weibull needs values of 0 or more. Give a number, or leave power out.")
        # Minus the logarithm of a Weibull variable is a Gumbel variable with scale 1 / k.
        shape = 1 / float(gumbel.fit_ml(-np.log(self.series.value[self.series.value > 0])).scale)
        if not np.isfinite(shape):
            raise FitError("power: weibull needs values that vary")
        return shape

    def transformed(self, values: FloatArray) -> FloatArray:
        if self.power != 1 and values.min() < 0:
            raise FitError(f"power {self.power:g} needs values of 0 or more, and these reach {values.min():.3g}")
        return values**self.power

    @cached_property
    def _block_maxima(self) -> IntArray:
        rows = twelve_hour_maxima(self.series, self.step_hours)
        in_winter = np.isin(self._months[rows], self.settings.winter_months)
        return rows[in_winter] if in_winter.any() else rows

    def twelve_hour_frequency(self, column: Column, levels: FloatArray) -> FloatArray:
        """-365.25 P ln(1 - p): the frequency from which the 12-hour tables get the observed probability p back.

        p is the share of the winter's 12-hour maxima in the sector that exceed the level, P the sector's probability.
        """
        rows = self._block_maxima
        rows = rows if column == OMNI else rows[self._in_column(column, rows)]
        maxima = np.sort(self.series.value[rows].astype(float))[::-1]
        if not len(maxima):
            return np.zeros(levels.shape)
        if self.resolution:
            maxima = spread_at(maxima.round(9), np.arange(1, len(maxima) + 1), self.resolution)
        probability = np.minimum(np.searchsorted(-maxima, -levels) / len(maxima), _CERTAIN)
        share = 1.0 if self.rose is None else self.rose[COLUMNS.index(column)]
        return -BLOCKS_PER_WINTER * share * np.log1p(-probability)

    def warnings(self) -> list[str]:
        found = []
        covered = years_by_month(self._months, self.step_hours)[np.array(self.counted) - 1]
        if self.step_hours <= 24 and covered.min() < covered.max() / 2:
            found.append(
                f"the record covers month {self.counted[covered.argmin()]} {covered.min():.1f} times and month "
                f"{self.counted[covered.argmax()]} {covered.max():.1f} times, which biases the yearly frequencies. "
                "Set months to the season that it covers."
            )
        if self.step_hours > 12 and not self.series.high_waters:
            found.append(f"values {self.step_hours:g} hours apart stand in for the 12-hour maxima below the tail")
        if self.resolution and has_mixed_resolution(self.series.value):
            found.append(f"part of the record is rounded more coarsely than to {self.resolution:g}. Set resolution.")
        return found


def _filtered(series: Series, settings: ClassicalSettings) -> Series:
    if settings.period is not None:
        years = series.years()
        series = series.take((years >= settings.period[0]) & (years <= settings.period[1]))
        if not len(series):
            raise FitError(f"period {list(settings.period)} is outside the record, {years.min()}-{years.max()}")
    if settings.months is not None:
        series = series.take(np.isin(series.months(), settings.months))
        if not len(series):
            raise FitError(f"the record has no values in months {list(settings.months)}")
    return series
