"""The stretches of one model as one record, however they split or repeat its years."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray, TimeArray
from boiwind.errors import DataError
from boiwind.methods.grid.codes import days_of, unpack_maxima, unpack_sample, unpack_speed, years_of
from boiwind.methods.grid.wind import SECTORS

_DAY = 86400
_LONGEST_STEP = _DAY


class Steps(NamedTuple):
    """The mean and the highest wind of the whole field."""

    time: TimeArray
    mean: FloatArray  # NaN for a step without data
    highest: FloatArray


class Codes(NamedTuple):
    """What is kept of the wind, packed as in `codes`."""

    annual: IntArray  # (years, 13, cells): the maximum in each sector, and last of the wind that has none
    daily: IntArray  # (days, cells): the maximum of each day
    sample: IntArray  # (days, cells): one value a day, with its sector

    @classmethod
    def missing(cls, years: int, days: int, cells: int) -> "Codes":
        return cls(
            np.zeros((years, SECTORS + 1, cells), dtype=np.int64),
            np.zeros((days, cells), dtype=np.uint16),
            np.zeros((days, cells), dtype=np.uint32),
        )


class Calendar(NamedTuple):
    """Every day from the first with data to the last, counted from 1970, and the share of its year that it covers."""

    days: IntArray
    share: FloatArray
    years: IntArray
    step_hours: FloatArray  # by year; NaN without data

    @property
    def year_index(self) -> IntArray:
        return years_of(self.days.astype("datetime64[D]")) - self.years[0]

    @property
    def coverage(self) -> FloatArray:
        return np.bincount(self.year_index, self.share, len(self.years)).astype(float)


class Record(NamedTuple):
    """Some cells of an archive. Series 0 is omnidirectional, and the sectors follow. NaN is missing."""

    maxima: FloatArray  # (years, series, cells); only of years that the cell covers well enough
    times: TimeArray  # of the maxima
    daily: FloatArray  # (days, cells), of the same years
    sample: FloatArray  # (days, cells)
    sample_sector: IntArray
    has_data: BoolArray  # (cells), in any year


def make_calendar(stretches: Sequence[Steps]) -> Calendar:
    """A step covers the usual step of its year, or the time to the next if that is shorter."""
    time = np.unique(np.concatenate([steps.time[~np.isnan(steps.mean)] for steps in stretches])).astype("datetime64[s]")
    if not len(time):
        raise DataError("the files hold only missing values in the cells that are analysed")
    day, year = days_of(time), years_of(time)
    years = np.arange(year[0], year[-1] + 1)
    gap = np.diff(time.astype(np.int64)).astype(float)
    gap = np.append(gap, gap[-1] if len(gap) else 0.0)
    usual, length = np.full(len(years), np.nan), np.empty(len(time))
    for index in np.unique(year - years[0]):
        steps = year == years[index]
        # A lone step before a gap says nothing about the time step.
        usual[index] = np.median(gap[steps]) if steps.sum() > 2 else np.nan
        length[steps] = np.minimum(gap[steps], min(np.nan_to_num(usual[index]), _LONGEST_STEP))
    starts, ends = ((year - first).astype("datetime64[Y]") for first in (1970, 1969))
    share = np.bincount(day - day[0], length / (_DAY * (days_of(ends) - days_of(starts))))
    return Calendar(np.arange(day[0], day[-1] + 1), share.astype(float), years, usual / 3600)


class Timeline:
    """Where each stretch lies in the whole record, and which years have enough data."""

    def __init__(self, stretches: Sequence[Steps], year_coverage: float) -> None:
        self.calendar = make_calendar(stretches)
        self._year_coverage = year_coverage - 1e-9
        self.used_years = self.calendar.coverage >= self._year_coverage
        self.order = np.argsort([steps.time[0] for steps in stretches], kind="stable")
        times = [stretches[index].time for index in self.order]
        # Indices into the calendar; outside it for rows without data.
        self._years = [np.unique(years_of(time)) - self.calendar.years[0] for time in times]
        self._days = [np.unique(days_of(time)) - self.calendar.days[0] for time in times]

    @property
    def years(self) -> IntArray:
        return self.calendar.years[self.used_years]

    def record(self, stretches: Iterable[Codes], cells: int) -> Record:
        """From the codes of the same `cells` in each stretch, in `order`."""
        calendar = self.calendar
        annual, daily, sample = whole = Codes.missing(len(calendar.years), len(calendar.days), cells)
        for stretch, years, days in zip(stretches, self._years, self._days, strict=True):
            for merged, rows, given in zip(whole, (years, days, days), stretch, strict=True):
                inside = (rows >= 0) & (rows < len(merged))
                codes, before = given[inside], merged[rows[inside]]
                # The day's sample is its first, also where stretches split the day.
                merged[rows[inside]] = (
                    np.where(before > 0, before, codes) if merged is sample else np.maximum(before, codes)
                )

        year = calendar.year_index
        coverage = np.array([calendar.share[year == y] @ (daily[year == y] > 0) for y in range(len(annual))])
        covered = coverage >= self._year_coverage
        annual = np.concatenate([annual.max(axis=1, keepdims=True), annual[:, :SECTORS]], axis=1) * covered[:, None]
        return Record(
            *unpack_maxima(annual[self.used_years]),
            unpack_speed(daily * covered[year]),
            *unpack_sample(sample * covered[year]),
            daily.max(axis=0) > 0,
        )


def column_quantile(sample: FloatArray, probability: float) -> FloatArray:
    """Of each column, without its NaNs; NaN if that leaves nothing."""
    rank = (probability * np.maximum(np.isfinite(sample).sum(axis=0) - 1, 0)).round().astype(int)
    return np.sort(sample.T, axis=1)[np.arange(len(rank)), rank]
