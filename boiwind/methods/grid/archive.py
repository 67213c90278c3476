"""The reduced files of one model as one record, however they split or repeat its years."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray, TimeArray
from boiwind.errors import DataError
from boiwind.methods.grid.store import (
    DiskArray,
    Steps,
    days_of,
    unpack_maxima,
    unpack_sample,
    unpack_speed,
    years_of,
)
from boiwind.methods.grid.wind import SECTORS

_DAY = 86400
_LONGEST_STEP = _DAY


class ReducedFile(NamedTuple):
    name: str
    folder: Path
    has_directions: bool
    variables: str
    simulated: bool
    impossible: int  # values left out
    notes: list[str]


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


def make_calendar(times: Sequence[Steps]) -> Calendar:
    """A step covers the usual step of its year, or the time to the next if that is shorter."""
    time = np.unique(np.concatenate([steps.time[~np.isnan(steps.mean)] for steps in times])).astype("datetime64[s]")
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


@dataclass(frozen=True)
class _Placed:
    folder: Path
    years: IntArray  # of its rows, as indices into the calendar; outside it for rows without data
    days: IntArray


class Archive:
    """Reads a few cells at a time from all files."""

    def __init__(self, files: Sequence[ReducedFile], year_coverage: float) -> None:
        steps = [Steps.load(file.folder) for file in files]
        self.calendar = make_calendar(steps)
        self.has_directions = files[0].has_directions
        self._year_coverage = year_coverage - 1e-9
        self.used_years = self.calendar.coverage >= self._year_coverage
        self._files = [
            _Placed(
                files[index].folder,
                np.unique(years_of(steps[index].time)) - self.calendar.years[0],
                np.unique(days_of(steps[index].time)) - self.calendar.days[0],
            )
            for index in np.argsort([each.time[0] for each in steps], kind="stable")
        ]

    @property
    def years(self) -> IntArray:
        return self.calendar.years[self.used_years]

    def read(self, cells: slice) -> Record:
        calendar, count = self.calendar, cells.stop - cells.start
        annual = np.zeros((len(calendar.years), SECTORS + 1, count), dtype=np.int64)
        daily = np.zeros((len(calendar.days), count), dtype=np.uint16)
        sample = np.zeros(daily.shape, dtype=np.uint32)
        for file in self._files:
            for merged, rows, name in (
                (annual, file.years, "annual"),
                (daily, file.days, "daily"),
                (sample, file.days, "sample"),
            ):
                inside = (rows >= 0) & (rows < len(merged))
                codes, before = DiskArray(file.folder / f"{name}.npy").read(..., cells)[inside], merged[rows[inside]]
                # The day's sample is its first, also where files split the day.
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
