"""One pass over a model's fields, slab by slab, that keeps all that a refit needs."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple, Protocol

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray, TimeArray
from boiwind.methods.grid.codes import days_of, pack_maxima, pack_sample, pack_speed, years_of
from boiwind.methods.grid.record import Steps
from boiwind.methods.grid.wind import SECTORS, Fields, WindConverter, sector_of

_PIECE_VALUES = 200_000  # what stays in the processor's cache
_SAMPLE_SECONDS = 6 * 3600


class Slab(Protocol):
    """Some consecutive steps of some cells."""

    @property
    def steps(self) -> slice: ...

    def fields(self, steps: slice) -> Fields: ...


class Rows(NamedTuple):
    """Some years or days of one of the arrays of `Codes`. A row may come again, and then its highest codes count."""

    array: Literal["annual", "daily", "sample"]
    rows: slice
    codes: IntArray


def sample_steps(time: TimeArray) -> BoolArray:
    """One step a day: the first from 00, 06, 12 or 18 UTC on, in turn, so that no time of day is favoured."""
    quarter = time.astype("datetime64[s]").astype(np.int64) // _SAMPLE_SECONDS
    return (quarter % 4 == quarter // 4 % 4) & (np.diff(quarter, prepend=quarter[0] - 1) > 0)


class _YearMaxima:
    """The running maxima of a tile's cells in one year."""

    def __init__(self, year: int, cells: int, has_directions: bool) -> None:
        self.year = year
        self.codes = np.zeros((SECTORS + 1, cells), dtype=np.int64)
        self._highest = np.full(self.codes.shape, -1, dtype=np.float32)
        self._sectors = slice(0, SECTORS) if has_directions else slice(SECTORS, None)

    def add(self, speed: FloatArray, fields: Fields, time: TimeArray) -> None:
        """Most values are below the maxima of all sectors so far, and need no direction."""
        cells = speed.shape[1]
        index = np.flatnonzero(speed > self._highest[self._sectors].min(axis=0))
        step, speed = index // cells, speed.take(index)
        sector = sector_of({key: values.take(index) for key, values in fields.items()}, speed)
        slot = index + (sector - step) * cells
        records = np.flatnonzero(speed > self._highest.take(slot))
        slot, speed = slot[records], speed[records]
        np.maximum.at(self._highest.reshape(-1), slot, speed)
        np.maximum.at(self.codes.reshape(-1), slot, pack_maxima(speed, time[step[records]]))

    @property
    def rows(self) -> Rows:
        return Rows("annual", slice(self.year, self.year + 1), self.codes)


class Reduction:
    """Of the fields at `time`, which are given a tile of cells at a time."""

    def __init__(self, time: TimeArray, has_directions: bool, convert: WindConverter) -> None:
        self._time, self._minutes = time, time.astype("datetime64[m]")
        self._has_directions, self._convert = has_directions, convert
        self.years, self._year = np.unique(years_of(time), return_inverse=True)
        self.days, self._day = np.unique(days_of(time), return_inverse=True)
        self._sampled = sample_steps(time)
        self._total, self._count = np.zeros((2, len(time)))
        self._highest = np.full(len(time), np.nan)

    @property
    def steps(self) -> Steps:
        """Over all tiles so far."""
        return Steps(self._time, self._total / np.where(self._count > 0, self._count, np.nan), self._highest)

    @property
    def has_uneven_gaps(self) -> bool:
        return len(np.unique(self._count[self._count > 0])) > 1

    def of_tile(self, cells: int, slabs: Iterable[Slab]) -> Iterator[Rows]:
        """`slabs` are in the order of time."""
        maxima = _YearMaxima(0, cells, self._has_directions)
        for slab in slabs:
            first_day, last_day = self._day[[slab.steps.start, slab.steps.stop - 1]]
            daily = np.full((last_day + 1 - first_day, cells), np.nan, dtype=np.float32)
            sample = np.zeros(daily.shape, dtype=np.uint32)
            for steps in self._pieces(slab, cells):
                if self._year[steps.start] != maxima.year:
                    yield maxima.rows
                    maxima = _YearMaxima(self._year[steps.start], cells, self._has_directions)
                fields = slab.fields(steps)
                speed = self._convert(fields)
                maxima.add(speed, fields, self._minutes[steps])
                self._describe(steps, speed)
                day, sampled = self._day[steps] - first_day, self._sampled[steps]
                if sampled.any():
                    sector = sector_of({key: values[sampled] for key, values in fields.items()}, speed[sampled])
                    sample[day[sampled]] = pack_sample(speed[sampled], sector)
                for start, stop in pairwise([*np.flatnonzero(np.diff(day, prepend=-1)), len(day)]):
                    np.fmax(daily[day[start]], np.fmax.reduce(speed[start:stop]), out=daily[day[start]])
            yield Rows("daily", slice(first_day, last_day + 1), pack_speed(daily))
            yield Rows("sample", slice(first_day, last_day + 1), sample)
        yield maxima.rows

    def _pieces(self, slab: Slab, cells: int) -> list[slice]:
        """Runs of steps within one year."""
        start, stop = slab.steps.start, slab.steps.stop
        new_years = start + np.flatnonzero(np.diff(self._year[slab.steps])) + 1
        edges = sorted({*range(start, stop, max(1, _PIECE_VALUES // cells)), *new_years.tolist(), stop})
        return [slice(*pair) for pair in pairwise(edges)]

    def _describe(self, steps: slice, speed: FloatArray) -> None:
        total, count = np.einsum("ij->i", speed), speed.shape[1]
        if np.isnan(total).any():
            total, count = np.einsum("ij->i", np.fmax(speed, 0)), count - np.isnan(speed).sum(axis=1)
        self._total[steps] += total
        self._count[steps] += count
        self._highest[steps] = np.fmax(self._highest[steps], np.fmax.reduce(speed, axis=1))
