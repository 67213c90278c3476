"""One pass over a grid file, slab by slab, that keeps what `store` lists."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, TimeArray
from boiwind.errors import DataError
from boiwind.methods.grid.store import DiskArray, Steps, days_of, pack_maxima, pack_sample, pack_speed, years_of
from boiwind.methods.grid.wind import SECTORS, Fields, WindConverter, sector_of
from boiwind.readers.grid.file import GridFile, Slab, Tile
from boiwind.series.screen import MOST_IMPOSSIBLE

_PIECE_VALUES = 200_000  # what stays in the processor's cache
_SAMPLE_SECONDS = 6 * 3600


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


class _Reduction:
    def __init__(self, grid: GridFile, convert: WindConverter, folder: Path) -> None:
        self._convert, self._minutes = convert, grid.time.astype("datetime64[m]")
        years, self._year = np.unique(years_of(grid.time), return_inverse=True)
        days, self._day = np.unique(days_of(grid.time), return_inverse=True)
        self._has_directions = grid.has_directions
        self._sampled = sample_steps(grid.time)
        cells = len(grid.cells)
        self._annual = DiskArray(folder / "annual.npy").create((len(years), SECTORS + 1, cells), np.int64)
        self._daily = DiskArray(folder / "daily.npy").create((len(days), cells), np.uint16)
        self._sample = DiskArray(folder / "sample.npy").create((len(days), cells), np.uint32)
        self.total, self.count = np.zeros((2, len(grid.time)))
        self.highest = np.full(len(grid.time), np.nan)

    def add_tile(self, tile: Tile) -> None:
        maxima = _YearMaxima(0, len(tile.cells), self._has_directions)
        for slab in tile.slabs:
            first_day, last_day = self._day[[slab.steps.start, slab.steps.stop - 1]]
            daily = np.full((last_day + 1 - first_day, len(tile.cells)), np.nan, dtype=np.float32)
            sample = np.zeros(daily.shape, dtype=np.uint32)
            for steps in self._pieces(slab, len(tile.cells)):
                if self._year[steps.start] != maxima.year:
                    self._store(maxima, tile)
                    maxima = _YearMaxima(self._year[steps.start], len(tile.cells), self._has_directions)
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
            self._daily.raise_to(slice(first_day, last_day + 1), tile.cells, pack_speed(daily))
            self._sample.raise_to(slice(first_day, last_day + 1), tile.cells, sample)
        self._store(maxima, tile)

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
        self.total[steps] += total
        self.count[steps] += count
        self.highest[steps] = np.fmax(self.highest[steps], np.fmax.reduce(speed, axis=1))

    def _store(self, maxima: _YearMaxima, tile: Tile) -> None:
        self._annual.raise_to(slice(maxima.year, maxima.year + 1), tile.cells, maxima.codes)


def reduce_file(grid: GridFile, convert: WindConverter, folder: Path) -> None:
    reduction = _Reduction(grid, convert, folder)
    for tile in grid.tiles():
        reduction.add_tile(tile)
    if convert.impossible > MOST_IMPOSSIBLE * len(grid.time) * len(grid.cells):
        raise DataError(
            f"{convert.impossible:,} of its {len(grid.time) * len(grid.cells):,} values are impossible. Are the units "
            f"of {grid.variables} right, and is the fill value declared?"
        )
    if len(np.unique(reduction.count[reduction.count > 0])) > 1:
        grid.notes.append("some cells have gaps that others lack, so their maxima may be too low")
    mean = reduction.total / np.where(reduction.count > 0, reduction.count, np.nan)
    Steps(grid.time, mean, reduction.highest).save(folder)
    grid.cells.save(folder / "cells.npz")
