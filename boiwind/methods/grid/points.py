"""The exceedance curves of one grid cell, for the BOI tables."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.grid import PointSettings
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS, Curves
from boiwind.errors import FitError
from boiwind.methods.grid.fit import SERIES, Status, fit_members, status_of
from boiwind.methods.grid.record import Record
from boiwind.methods.grid.storms import compound_factor
from boiwind.methods.grid.wind import SECTORS
from boiwind.series.model import HOURS_PER_YEAR
from boiwind.stats.tails.gumbel import Gumbel

_LEVELS = 300
_LOWEST_FREQUENCY = 1e-10


def point_curves(
    name: str, record: Record, draws: IntArray, settings: PointSettings, has_directions: bool
) -> tuple[Curves, list[str]]:
    """The curves of one cell, and warnings. The omnidirectional one is the compound of the 12 sectors.

    The frequency is -ln G. Annual maxima say little of levels that are passed more than once a year: there it is
    at most the share of the daily sample above the level times the number of clusters a year, as in TR-406.
    """
    fits = fit_members(record.maxima, draws, settings)
    status = [Status(code) for code in status_of(record, fits, settings, has_directions)[:, 0]]
    if status[0] != Status.ok:
        raise FitError(f"its cell has no return values: {status[0].text}")
    fitted = np.isfinite(fits.scale[0, :, 0])
    fits = Gumbel(*(parameter[:, fitted] for parameter in fits))  # (series, members, 1)

    levels = np.nanmax(fits.level(_LOWEST_FREQUENCY), axis=0) * np.linspace(0, 1, _LEVELS)
    tail, warnings = fits.frequency(levels), []
    if status[-1] == Status.ok:
        factor = np.broadcast_to(compound_factor(record, draws, settings), (len(fitted), 1))[fitted]
        sectors = tail[SERIES["directional"]]
        tail[0] = np.maximum(sectors.sum(axis=0) / factor, sectors.max(axis=0))
    elif has_directions:
        warnings.append("a sector has no fit, so the omnidirectional column is the direct fit and not the compound")
    share, rose = _sample_shares(record, levels)
    # Kept just above 1, so that the Weibull curve of the tables is fitted to the Gumbel part alone.
    body = np.maximum(share * settings.clusters_per_hour * HOURS_PER_YEAR, 1 + 1e-9)

    columns = len(COLUMNS) if has_directions else 1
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
