"""A series as the methods `pot` and `annual_maxima` see it: stratified by sector."""

from functools import cached_property

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.classical import ClassicalSettings
from boiwind.curves.model import COLUMNS, OMNI, SECTOR_COLUMNS, Column
from boiwind.errors import FitError
from boiwind.series.maxima import DAYS_FOR_BLOCKS, annual_maxima, block_frequency, twelve_hour_maxima
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.series.peaks import clock, decluster
from boiwind.series.rows import IN_WORDS
from boiwind.stats.directions import SECTOR_COUNTS, sector_index, wind_rose
from boiwind.stats.numerics.groups import group_starts
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.rounding import detect_resolution, has_mixed_resolution, spread_at
from boiwind.stats.tails import gumbel

_COARSE_HOURS = 2
_FEW_EMPTY_YEARS = 0.02  # a share


class StratifiedRecord:
    def __init__(self, series: Series, settings: ClassicalSettings) -> None:
        self.settings, self.series, self.observed = settings, series, Observed(series, settings.summer_months)
        if not self.observed.total_years > 0:
            raise FitError("the series has too few values to tell its time step")
        configured = settings.resolution
        self.resolution = detect_resolution(self.series.value) if configured is None else configured
        self._months, self._clock = self.series.months(), clock(self.series)
        self._sectors: dict[int, IntArray] = {}
        self.rose: FloatArray | None = None
        if self.series.direction is not None and self.series.has_directions and not series.holds_extremes_only:
            self._sectors = {count: sector_index(self.series.direction, count) for count in SECTOR_COUNTS}
            self.rose = wind_rose(self.series.direction, self.observed.row_hours)
        self.columns = COLUMNS if self._sectors else (OMNI,)
        self._years: dict[bool, float] = {}

    def _in_column(self, column: Column, rows: IntArray | slice) -> BoolArray:
        index = COLUMNS.index(column) - SECTOR_COLUMNS[column.sectors].start
        return self._sectors[column.sectors][rows] == index

    def peaks(self, column: Column) -> IntArray:
        """The rows of all storm peaks, in order of time. Stratifying comes first, so a storm can be in many sectors."""
        if self.series.rows == "annual_maxima":
            return np.arange(len(self.series))
        if column == OMNI:
            return decluster(self._clock, self.series.value, self.settings.decluster_hours)
        rows = np.flatnonzero(self._in_column(column, slice(None)))
        return rows[decluster(self._clock[rows], self.series.value[rows], self.settings.decluster_hours)]

    def coverage(self, column: Column) -> FloatArray:
        """The share of each year's season that was observed."""
        return self.observed.by_year(self.observed.season, self._seen(column))

    def complete(self, coverage: FloatArray, least: float) -> BoolArray:
        """The years that get a maximum. A year counts as 365.25 days, and a common year must pass for whole."""
        return coverage >= min(least, 0.99)

    def maxima(self, peaks: IntArray, complete: BoolArray) -> IntArray:
        """The row of the highest of `peaks` in each complete year."""
        labels = self.observed.labels
        return annual_maxima(peaks[complete[labels[peaks]]], self.series.value, labels)

    def lacks_maxima(self, maxima: IntArray, complete: BoolArray) -> bool:
        """Whether this is a list of peaks that stops above the maxima of more than a few of its years."""
        return self.series.rows == "peaks" and bool(complete.sum() - len(maxima) > _FEW_EMPTY_YEARS * complete.sum())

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

    def _seen(self, column: Column) -> BoolArray | None:
        """The rows in which a storm would have been seen: for a sector, those of days with a direction."""
        return None if column == OMNI else self._directed

    def years(self, column: Column) -> float:
        """The time observed, with gaps in summer ignored."""
        if (omni := column == OMNI) not in self._years:
            self._years[omni] = self.observed.years(self._seen(column))
        return self._years[omni]

    @cached_property
    def power(self) -> float:
        """The exponent of the transform. That of `weibull` is the shape k of eq. 2.6, fitted to all values above 0."""
        if self.settings.power != "weibull":
            return self.settings.power
        if self.series.rows not in ("regular", "high_waters"):
            raise FitError(
                f"power: weibull is fitted to all values, not to {IN_WORDS[self.series.rows]}. Give a number."
            )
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
        rows = twelve_hour_maxima(self.series, self.observed.row_hours)
        in_winter = np.isin(self._months[rows], self.settings.winter_months)
        return rows[in_winter] if in_winter.any() else rows

    def twelve_hour_frequency(self, column: Column, levels: FloatArray) -> FloatArray:
        """-365.25 P ln(1 - p): the frequency from which the 12-hour tables get the observed probability p back.

        p is the share of the winter's 12-hour maxima in the sector that exceed the level, P the sector's probability.
        """
        rows = self._block_maxima
        rows = rows if column == OMNI else rows[self._in_column(column, rows)]
        share = 1.0 if self.rose is None else self.rose[COLUMNS.index(column)]
        return share * block_frequency(self.series.value[rows], levels, self.resolution)

    def warnings(self) -> list[str]:
        series, found = self.series, self.observed.warnings()
        if series.holds_extremes_only:
            found.append(f"{IN_WORDS[series.rows]} say nothing of ordinary values: the 12-hour tables are NA there")
        elif series.rows == "daily_maxima":
            found.append(DAYS_FOR_BLOCKS)
        elif series.rows == "regular" and (coarse := self.observed.row_hours >= _COARSE_HOURS).any():
            hours = self.observed.row_hours[coarse]
            if (share := hours.sum() / self.observed.hours.sum()) > 0.01:
                found.append(
                    f"values {np.median(hours):g} hours apart ({share:.0%} of the time) miss the peaks of storms, so "
                    "pot and annual_maxima read low. Method gw, which counts time, does not."
                )
        return found + self.resolution_warnings()

    def resolution_warnings(self) -> list[str]:
        if self.resolution and has_mixed_resolution(self.series.value):
            return [f"part of the record is rounded more coarsely than to {self.resolution:g}. Set resolution."]
        return []
