"""The annual maxima and storm peaks that are tested: those of the methods `annual_maxima` and `pot`."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.diagnose import LevelChecks, WindChecks
from boiwind.curves.model import Column
from boiwind.errors import FitError
from boiwind.methods.classical import pot
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.series.rows import IN_WORDS
from boiwind.stats.resampling.seeds import Seeds

PEAK_SAMPLES = ("highest_peaks", "pot_peaks")


class Sample(NamedTuple):
    """Rows of the record from high to low, and their values with ties spread. Annual maxima have no threshold."""

    rows: IntArray
    values: FloatArray
    threshold: float = float("nan")

    def at_least(self, fewest: int) -> "Sample":
        if len(self.rows) < fewest:
            kind = "annual maxima" if np.isnan(self.threshold) else "peaks"
            raise FitError(f"it takes {fewest} {kind}, and there are {len(self.rows)}")
        return self


class Extremes:
    """Those of one column."""

    def __init__(
        self,
        record: StratifiedRecord,
        settings: WindChecks | LevelChecks,
        column: Column,
        peaks_per_year: float,
        seeds: Seeds,
    ) -> None:
        self.record, self.settings, self.labels, self.column = record, settings, record.observed.labels, column
        self._peaks_per_year, self._seeds = peaks_per_year, seeds.child(*column)
        self._storms = record.peaks(column)

    @cached_property
    def coverage(self) -> FloatArray:
        return self.record.coverage(self.column)

    @cached_property
    def maxima(self) -> Sample:
        complete = self.record.complete(self.coverage, self.settings.year_coverage)
        rows = self.record.maxima(self._storms, complete)
        if self.record.lacks_maxima(rows, complete):
            raise FitError("the list lacks the maxima of the years without a peak")
        return Sample(*self.record.ranked(rows, self._seeds))

    @cached_property
    def _ranked(self) -> tuple[IntArray, FloatArray]:
        return self.record.ranked(self._storms, self._seeds)

    def peaks(self, name: str) -> Sample:
        """`pot_peaks` exceed the threshold of the method `pot`; `highest_peaks` are a fixed number a year.

        The automatic threshold seeks a shape near 0, so only the latter are a fair sample for a test of that shape.
        """
        if self.record.series.rows not in pot.ROWS:
            raise FitError(f"{IN_WORDS[self.record.series.rows]} do not hold every storm")
        rows, values = self._ranked
        recorded = self.record.series.value[rows].astype(float)
        if name == "pot_peaks":
            threshold, _ = pot.choose_threshold(self.record, self.settings, self.column, recorded, values)
        else:
            wanted = max(1, round(self._peaks_per_year * self.record.years(self.column)))
            if wanted >= len(rows):
                raise FitError(f"there are fewer than {self._peaks_per_year:g} storm peaks a year")
            threshold = float(values[wanted])
            if resolution := self.record.resolution:  # the nearest class edge
                side = 1 if values[wanted] > recorded[wanted] else -1
                threshold = round(float(recorded[wanted]) + side * resolution / 2, 9)
        above = values > threshold
        return Sample(rows[above], values[above], threshold)
