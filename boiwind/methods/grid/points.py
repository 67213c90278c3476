"""The exceedance curves of one grid cell, for the BOI tables."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.grid import GridSettings
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS, Curves
from boiwind.errors import DataError, FitError
from boiwind.methods.grid.archive import Archive, Record
from boiwind.methods.grid.fit import SERIES, Status, fit_cells, fit_members
from boiwind.methods.grid.wind import SECTORS
from boiwind.readers.grid.cells import Cells
from boiwind.series.model import HOURS_PER_YEAR
from boiwind.stats.tails.gumbel import Gumbel

_LEVELS = 300
_LOWEST_FREQUENCY = 1e-10


class Place(NamedTuple):
    source: str
    cell: int  # among the analysed ones
    latitude: float
    longitude: float


def find_point(point: tuple[float, float], grids: Mapping[str, Cells]) -> Place:
    """The cell that holds `point`, in the first of `grids` that reaches it."""
    for source, cells in grids.items():
        index = int(cells.locate(np.array(point[:1]), np.array(point[1:]))[0])
        if index < 0:
            continue
        if not cells.analysed.flat[index]:
            latitude, longitude = (place[cells.analysed] for place in cells.degrees)
            east = ((longitude - point[1] + 180) % 360 - 180) * np.cos(np.radians(point[0]))
            nearest = np.argmin(np.hypot(latitude - point[0], east))
            raise DataError(
                f"the mask leaves out the cell at {list(point)}. The nearest cell that is analysed is at "
                f"[{latitude[nearest]:.4f}, {longitude[nearest]:.4f}]."
            )
        cell = int(cells.analysed.ravel()[:index].sum())
        return Place(source, cell, *(float(place.flat[index]) for place in cells.degrees))
    raise DataError(f"{list(point)} is outside the grid, or outside its box. Give [latitude, longitude].")


def point_curves(
    name: str, archive: Archive, cell: int, draws: IntArray, settings: GridSettings
) -> tuple[Curves, list[str]]:
    """The curves and their warnings. The omnidirectional one is the compound, the sum of the 12 sectors.

    The frequency is -ln G. Annual maxima say little of levels that are passed more than once a year: there it is
    at most the share of the daily sample above the level times the number of clusters a year, as in TR-406.
    """
    record = archive.read(slice(cell, cell + 1))
    status = [Status(code) for code in fit_cells(record, draws[:0], settings, archive.has_directions).status[:, 0]]
    if status[0] != Status.ok:
        raise FitError(f"its cell has no return values: {status[0].text}")
    fits = fit_members(record.maxima, draws, settings)
    fits = Gumbel(*(parameter[:, np.isfinite(fits.scale[0, :, 0])] for parameter in fits))  # (series, members, 1)

    levels = np.nanmax(fits.level(_LOWEST_FREQUENCY), axis=0) * np.linspace(0, 1, _LEVELS)
    tail, warnings = fits.frequency(levels), []
    if status[-1] == Status.ok:
        tail[0] = tail[SERIES["directional"]].sum(axis=0)
    elif archive.has_directions:
        warnings.append("a sector has no fit, so the omnidirectional column is the direct fit and not the compound")
    share, rose = _sample_shares(record, levels)
    # Kept just above 1, so that the Weibull curve of the tables is fitted to the Gumbel part alone.
    body = np.maximum(share * settings.clusters_per_hour * HOURS_PER_YEAR, 1 + 1e-9)

    columns = len(COLUMNS) if archive.has_directions else 1
    known = min(columns, SECTOR_COLUMNS[SECTORS].stop)
    frequency, probability = np.full((len(levels), columns, _LEVELS), np.nan), np.full(columns, np.nan)
    frequency[:, :known] = np.moveaxis(np.minimum(tail, body), 0, 1)[:, :known]
    probability[:known] = rose[:known]
    return Curves(name, "wind", "grid", levels, frequency, probability, interval="adjusted"), warnings


def _sample_shares(record: Record, levels: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each series, the share of the time that it is above `levels`, and the share of the known directions."""
    known = np.isfinite(record.sample[:, 0])
    speed, sector = record.sample[known, 0], record.sample_sector[known, 0]
    if not len(speed):
        raise FitError("its cell has too few values for the distribution of ordinary winds")
    samples = [np.sort(speed), *(np.sort(speed[sector == index]) for index in range(SECTORS))]
    above = np.array([len(sample) - np.searchsorted(sample, levels, side="right") for sample in samples])
    sizes = np.array([len(sample) for sample in samples[1:]])
    return above / len(speed), np.append(1, sizes / max(1, sizes.sum()))
