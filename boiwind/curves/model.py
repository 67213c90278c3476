"""The exceedance curves of one station and quantity."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.series.model import UNITS, Quantity
from boiwind.stats.directions import centres
from boiwind.stats.resampling.intervals import NORMAL_95, IntervalKind, Spread, spread

RETURN_PERIODS = tuple(10**power for power in range(8))
LOWEST_FREQUENCY = 1e-8
_ORDINARY_FREQUENCY = 10.0  # a year: about where a tail starts


class Column(NamedTuple):
    """Omnidirectional (1, "omni"), or a sector: how many there are, and its centre as text."""

    sectors: int
    sector: str

    def __str__(self) -> str:
        return "omni" if self.sectors == 1 else f"sector {self.sector} of {self.sectors}"


OMNI = Column(1, "omni")
COLUMNS = (OMNI, *(Column(count, f"{centre:g}") for count in (12, 16) for centre in centres(count)))
SECTOR_COLUMNS = {12: slice(1, 13), 16: slice(13, 29)}


@dataclass(frozen=True)
class Curves:
    """The yearly frequency with which each level is exceeded.

    Member 0 is the estimate and the others are its bootstrap replicates. Each member has its own grid of rising
    levels, from the lowest value in the data up to a frequency of `LOWEST_FREQUENCY` or less. The columns are
    `COLUMNS`, or only the first where there are no directions. A frequency never rises with the level; it may
    reach 0; a column that could not be estimated is NaN throughout.
    """

    station: str
    quantity: Quantity
    method: str
    levels: FloatArray  # (members, grid)
    frequency: FloatArray  # (members, columns, grid)
    direction_probability: FloatArray | None = None  # (columns,): the share of the time in each; 1 for omni
    datum: str | None = None
    reference_year: int | None = None
    simulated: bool = False
    interval: IntervalKind = "normal"
    skewed: bool = False  # a `normal` interval is then that of the log of the rise above an ordinary level
    tabled: bool = True  # False for curves that go to results/ only
    whole_range: bool = True  # False if the data hold extremes only, so that nothing is known below the grid
    first_tabled: int = 0  # the point of the grid below which the 12-hour tables may be extended

    @property
    def unit(self) -> str:
        return UNITS[self.quantity]

    @property
    def columns(self) -> tuple[Column, ...]:
        return COLUMNS[: self.frequency.shape[1]]

    @property
    def has_sectors(self) -> bool:
        return self.frequency.shape[1] > 1

    @property
    def replicates(self) -> int:
        return len(self.levels) - 1

    def estimate(self) -> "Curves":
        return replace(self, levels=self.levels[:1], frequency=self.frequency[:1])

    def levels_at(self, frequencies: FloatArray) -> FloatArray:
        """The level exceeded with each yearly frequency: (members, columns, frequencies). NaN beyond a curve's ends."""
        return np.stack([level_at(self.levels, self.frequency, float(target)) for target in frequencies], axis=-1)

    def return_values(self, periods: tuple[float, ...] = RETURN_PERIODS) -> tuple[FloatArray, Spread]:
        """The estimated return values, (columns, periods), and their SD and 95% interval."""
        values = self.levels_at(1 / np.array(periods, dtype=float))
        value, found = values[0], spread(values[0], values[1:], self.interval)
        if not self.skewed:
            return value, found
        # The error is a share of that rise, so a value that came out low has an SD that came out low.
        rise = np.fmax(value - self.estimate().levels_at(np.array([_ORDINARY_FREQUENCY]))[0], 3 * found.sd)
        factor = np.exp(NORMAL_95 * found.sd / np.maximum(rise, 1e-12))
        return value, Spread(found.sd, value + rise * (1 / factor - 1), value + rise * (factor - 1))

    def frequency_at(self, levels: FloatArray, member: int = 0) -> FloatArray:
        """The frequency of each level: (columns, levels). Constant below the grid, NaN above it."""
        grid = self.levels[member]
        logs = [np.interp(levels, grid, column, right=np.nan) for column in log_frequency(self.frequency[member])]
        return np.exp(np.array(logs))


def log_frequency(frequency: FloatArray) -> FloatArray:
    """The logarithm, with 0 taken as 1e-300 so that it can be interpolated."""
    return np.log(np.maximum(frequency.astype(float), 1e-300))


def level_at(levels: FloatArray, frequency: FloatArray, target: float) -> FloatArray:
    """Where each curve falls through `target`, linear in log frequency: (members, columns)."""
    target *= 1 - 1e-12  # so that a grid point at the target itself counts as reaching it
    above = (frequency >= target).sum(axis=-1, keepdims=True, dtype=np.int32)
    inside = (above > 0) & (above < frequency.shape[-1])
    pair = np.clip(above, 1, frequency.shape[-1] - 1) + np.array([-1, 0])
    logs = log_frequency(np.take_along_axis(frequency, pair, axis=-1))
    ends = np.take_along_axis(levels[:, None, :], pair, axis=-1)
    fall = np.where(inside[..., 0], logs[..., 0] - logs[..., 1], np.nan)
    return ends[..., 0] + (ends[..., 1] - ends[..., 0]) * (logs[..., 0] - np.log(target)) / fall
