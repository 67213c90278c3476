"""The fits of a whole grid, made in parts and kept on disk, so that no step holds them all."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.compound import CompoundSettings
from boiwind.config.grid import CellSettings, GridQuantity
from boiwind.gridstore.archive import Archive
from boiwind.gridstore.disk_array import DiskArray
from boiwind.methods.grid.fit import PARAMETERS, CellFits, Status, fit_cells
from boiwind.methods.grid.outliers import OutlierCheck, check_outliers
from boiwind.readers.grid.cells import Cells

_BLOCK_CELLS = 256
_BLOCK_FITS = 128_000  # cells times replicates


def part_of(cells: int, index: int, parts: int) -> range:
    """Parts hold whole blocks where they can, since every block costs a visit to every file."""
    size = -(-cells // (parts * _BLOCK_CELLS)) * _BLOCK_CELLS
    return range(min(cells, index * size), min(cells, (index + 1) * size))


def fit_part(
    archive: Archive, cells: range, covered: BoolArray, draws: IntArray, settings: CellSettings, folder: Path
) -> None:
    """Writes each field of `CellFits` for `cells`. Those that are `covered` by the main source are left missing."""
    size = max(1, min(_BLOCK_CELLS, _BLOCK_FITS // max(1, len(draws))))
    for start in range(cells.start, cells.stop, size):
        block = slice(start, min(start + size, cells.stop))
        record = archive.read(block)
        record.maxima[..., covered[block]] = np.nan
        fits = fit_cells(record, draws, settings, archive.has_directions)
        fits.status[..., covered[block]] = Status.covered_by_main
        for name, values in fits._asdict().items():
            stored = DiskArray.named(folder, name)
            if start == cells.start:
                stored.create((*values.shape[:-1], len(cells)), values.dtype)
            stored.write(slice(block.start - cells.start, block.stop - cells.start), values)


@dataclass(frozen=True)
class GridResults:
    """Of one source. Arrays are those of `CellFits`, with the analysed cells on their last axis."""

    source: str
    quantity: GridQuantity
    variables: str  # of the input
    cells: Cells
    years: IntArray
    periods: tuple[float, ...]
    parts: Sequence[Path]  # the folders of those that have cells, in order
    simulated: bool
    compound: CompoundSettings

    def read(self, field: str, *index: Any) -> np.ndarray[Any, Any]:
        return np.concatenate([DiskArray.named(part, field).read(*index, ...) for part in self.parts], axis=-1)

    def blocks(self, size: int) -> Iterator[tuple[slice, CellFits]]:
        offset = 0
        for part in self.parts:
            count = len(DiskArray.named(part, "outlier_day").read(...))
            for start in range(0, count, size):
                stop = min(start + size, count)
                arrays = (DiskArray.named(part, name).read(..., slice(start, stop)) for name in CellFits._fields)
                yield slice(offset + start, offset + stop), CellFits(*arrays)
            offset += count

    def return_values(self, period: float) -> FloatArray:
        """(statistics, series, cells)."""
        return self.read("estimates", len(PARAMETERS) + self.periods.index(period))

    @cached_property
    def status(self) -> IntArray:
        return self.read("status")

    def missing_cells(self) -> list[str]:
        """A warning for each reason why cells lack an estimate."""
        omni, compound = self.status[0], self.status[-1]
        total = int((omni != Status.covered_by_main).sum())
        return [
            f"{count:,} of {total:,} cells of the {self.source} source have no {what}: {reason.text}"
            for what, status in (("return values", omni), ("compound estimate", compound[omni == Status.ok]))
            for reason in Status
            if reason > Status.covered_by_main and (count := int((status == reason).sum()))
        ]

    def outlier_checks(self, separation_days: float) -> list[OutlierCheck]:
        return check_outliers(self.read("outlier_distance"), self.read("outlier_day"), separation_days)
