"""What is kept of one grid file: a small share of its size, and all that a refit needs.

cells.npz                            the grid
steps.npz                            its `Steps`, by which overlapping files are compared
annual.npy, daily.npy, sample.npy    its `Codes`
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from boiwind.errors import DataError
from boiwind.gridstore.disk_array import DiskArray
from boiwind.methods.grid.maxima import Reduction
from boiwind.methods.grid.record import Codes, Steps
from boiwind.methods.grid.wind import WindConverter
from boiwind.readers.grid.cells import Cells
from boiwind.readers.grid.file import GridFile
from boiwind.series.screen import MOST_IMPOSSIBLE

_CELLS, _STEPS = "cells.npz", "steps.npz"


class ReducedFile(NamedTuple):
    name: str
    folder: Path
    has_directions: bool
    variables: str
    simulated: bool
    impossible: int  # values left out
    notes: list[str]
    height: float | None = None  # of the wind, if known

    def read_cells(self) -> Cells:
        return Cells.load(self.folder / _CELLS)

    def read_steps(self) -> Steps:
        with np.load(self.folder / _STEPS) as stored:
            return Steps(**stored)

    def read_codes(self, cells: slice) -> Codes:
        return Codes(*(DiskArray.named(self.folder, name).read(..., cells) for name in Codes._fields))


def reduce_file(grid: GridFile, convert: WindConverter, folder: Path) -> None:
    reduction = Reduction(grid.time, grid.has_directions, convert)
    one_cell = Codes.missing(len(reduction.years), len(reduction.days), 1)
    stored = {
        name: DiskArray.named(folder, name).create((*codes.shape[:-1], len(grid.cells)), codes.dtype)
        for name, codes in one_cell._asdict().items()
    }
    for tile in grid.tiles():
        for name, rows, codes in reduction.of_tile(len(tile.cells), tile.slabs):
            stored[name].raise_to(rows, tile.cells, codes)
    if convert.impossible > MOST_IMPOSSIBLE * len(grid.time) * len(grid.cells):
        raise DataError(
            f"{convert.impossible:,} of its {len(grid.time) * len(grid.cells):,} values are impossible. Are the units "
            f"of {grid.variables} right, and is the fill value declared?"
        )
    if reduction.has_uneven_gaps:
        grid.notes.append("some cells have gaps that others lack, so their maxima may be too low")
    np.savez(folder / _STEPS, **reduction.steps._asdict())
    grid.cells.save(folder / _CELLS)
