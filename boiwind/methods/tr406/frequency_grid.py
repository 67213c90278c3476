"""The points at which a curve is computed."""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tr406 import FrequencyGrid
from boiwind.curves.model import LOWEST_FREQUENCY

_POINTS = 400
_PAST = 1e-6  # the grid reaches just past the lowest frequency, so that this can be interpolated


class Rarities(NamedTuple):
    rarity: FloatArray  # from 0, the lowest value in the data
    first_tabled: int  # the point at `FrequencyGrid.highest`


def rarities(rate: float, grid: FrequencyGrid | None) -> Rarities:
    """`grid` is in frequencies at a constant `rate`. It goes on above `highest`: load models need all levels."""
    top = np.log(rate / LOWEST_FREQUENCY)
    if grid is None:
        return Rarities(np.linspace(0, top + _PAST, _POINTS), 0)
    start, step = np.log(rate / grid.highest), np.log(10) / grid.per_decade
    steps = np.arange(np.floor((_PAST - start) / step) + 1, np.ceil((top - _PAST - start) / step))
    return Rarities(
        np.concatenate([[0], start + step * steps, [top + _PAST]]), int((steps < 0).sum() + (start > _PAST))
    )
