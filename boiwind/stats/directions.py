"""Direction sectors. A direction is where the wind comes from, in degrees; NaN is calm, variable or unknown."""

from functools import cache
from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.stats.numerics.chunks import chunks

SECTOR_COUNTS = (12, 16)


def centres(sectors: int) -> FloatArray:
    """Sector centres in ascending order; north comes last and is 360."""
    return 360.0 / sectors * np.arange(1, sectors + 1)


def within_circle(degrees: FloatArray) -> FloatArray:
    """`degrees % 360`, in a third of the time if none is more than a turn off."""
    if np.fmin.reduce(degrees, None, initial=0) < -360 or np.fmax.reduce(degrees, None, initial=0) >= 720:
        return degrees % 360
    return degrees + np.subtract(degrees < 0, degrees >= 360, dtype=np.int16) * np.int16(360)


class Arc(NamedTuple):
    """The directions [centre - width/2, centre + width/2)."""

    centre: float
    width: float

    def holds(self, direction: FloatArray) -> BoolArray:
        return within_circle(direction.astype(float) - self.centre + self.width / 2) < self.width


@cache
def sector_arcs(sectors: int) -> tuple[Arc, ...]:
    return tuple(Arc(centre, 360 / sectors) for centre in centres(sectors).tolist())


def direction_bin(direction: FloatArray, bins: int, start: float) -> IntArray:
    """Index of the bin [start + i w, start + (i + 1) w) of each direction, w = 360 / bins; `bins` for NaN."""
    flat = np.ravel(direction)
    result = np.empty(len(flat), dtype=np.int16)
    # Where all edges lie on quarters of a degree, small integers are as exact and quicker.
    is_on_quarters = 1440 % bins == 0 and start % 0.25 == 0
    for part in chunks(len(flat)):
        own = flat[part]
        if is_on_quarters and np.fmin.reduce(own) >= 0 and np.fmax.reduce(own) <= 360:
            with np.errstate(invalid="ignore"):
                index = ((own * 4).astype(np.int16) - int(4 * start) % 1440) // (1440 // bins)
            np.subtract(index, bins * (index // bins), out=result[part])
            result[part][np.isnan(own)] = bins
        else:
            index = np.floor((own.astype(float) - start) / (360.0 / bins))
            index -= bins * np.floor(index / bins)
            result[part] = np.fmin(index, bins)  # fmin turns NaN into `bins`
    return result.reshape(np.shape(direction))


def sector_index(direction: FloatArray, sectors: int) -> IntArray:
    """Index into `centres` of the sector [centre - width/2, centre + width/2) of each direction; `sectors` for NaN."""
    return direction_bin(direction, sectors, 180.0 / sectors)


def sector_probabilities(direction: FloatArray, sectors: int, weights: FloatArray | None = None) -> FloatArray:
    """The share of the known directions that lies in each sector."""
    counts = np.bincount(sector_index(direction, sectors), weights, minlength=sectors + 1)[:sectors]
    return counts / counts.sum()


def wind_rose(direction: FloatArray, weights: FloatArray | None = None) -> FloatArray:
    """1 for omni, then the probabilities of 12 and of 16 sectors. Both are counted, as in TR-406, tables 7 and 8."""
    return np.concatenate([[1.0], *(sector_probabilities(direction, count, weights) for count in SECTOR_COUNTS)])


def sixteen_to_twelve(values: FloatArray) -> FloatArray:
    """Frequencies of 30 degree sectors from those of 22.5 degree sectors, on axis 0. TR-406, eq. 4.

    A missing (NaN) sector makes only the sectors that it overlaps missing.
    """
    distance = np.abs((centres(12)[:, None] - centres(16) + 180) % 360 - 180)
    overlap = np.clip((30 + 22.5) / 2 - distance, 0, 22.5) / 22.5
    return np.array([sum(row[i] * values[i] for i in np.flatnonzero(row)) for row in overlap])


def direction_step(direction: FloatArray) -> float:
    """The step in which directions are recorded (10 for KNMI), or 0 if it is finer than a degree."""
    if len(np.unique(direction[:: max(1, len(direction) // 5000)])) > 362:
        return 0.0
    thousandths = np.rint(within_circle(direction[np.isfinite(direction)]) * 1000)
    distinct = np.flatnonzero(np.bincount(thousandths.astype(np.intp))).astype(thousandths.dtype) / 1000
    if len(distinct) < 8:
        return 0.0
    gaps = np.diff(distinct)
    step = float(np.median(gaps))
    on_lattice = np.abs(gaps / step - np.round(gaps / step)) < 0.05
    return step if 1 <= step <= 45 and on_lattice.mean() > 0.75 else 0.0


def spread_directions(direction: FloatArray, step: float, generator: np.random.Generator) -> FloatArray:
    """Each direction drawn evenly from the `step` degrees that it stands for, so that no sector is favoured."""
    return within_circle(direction + step * (generator.random(len(direction)) - 0.5))
