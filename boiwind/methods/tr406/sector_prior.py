"""The sector shapes of a record without an archive, drawn towards a prior.

A sector whose tail is a multiple of the omnidirectional one has a shape of 1 in the limit, and none can have more. At
the thresholds in use the simulated climate has 0.92 to 0.94 for wind and 0.77 to 0.95 for level. The prior's SD is
TR-406's for the error in a sector's shape (section 3.2), and each replicate draws that error anew.
"""

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.tr406 import ShapePrior
from boiwind.methods.tr406.prior import DrawnShape
from boiwind.series.model import Series
from boiwind.series.peaks import storms_among_highest
from boiwind.stats.directions import Arc
from boiwind.stats.tails.gw import SHAPE_LIMIT, expected_exponential
from boiwind.stats.tails.sector_tails import SectorTails

SECTOR_PRIOR = ShapePrior(mean=0.9, sd=0.1)


class DrawnSectorShapes:
    """The weights are those of the whole record, also in its replicates. A sector without a tail has none."""

    def __init__(self, series: Series, tails: SectorTails) -> None:
        own = tails.shapes(highest=SHAPE_LIMIT)
        self.by_sector = {
            sector: DrawnShape(SECTOR_PRIOR, float(own[sector]), _shape_sd(series, arc, count))
            for sector, (arc, count) in tails.shape_samples.items()
        }
        self._weights = np.array([self.by_sector[s].weight if s in self.by_sector else 0 for s in range(len(own))])

    def shapes(self, tails: SectorTails, normals: FloatArray) -> FloatArray:
        """Of the record or a replicate. `normals` are the errors of the prior's mean, in its SDs."""
        prior = SECTOR_PRIOR.mean + SECTOR_PRIOR.sd * normals
        return self._weights * tails.shapes(highest=SHAPE_LIMIT) + (1 - self._weights) * prior


def _shape_sd(series: Series, arc: Arc, count: int) -> float:
    """Of the shape from the `count` highest values in `arc`: (t + 1) / sqrt(storms), t being their threshold.

    The shape rests on ln(1 + E / t) of an exponential excess E, which is nearer 1 / (t + 1) than the limit 1 / t.
    """
    assert series.direction is not None
    inside = arc.holds(series.direction)
    storms = storms_among_highest(series.take(inside), count)
    return float((expected_exponential(count, int(inside.sum())) + 1) / np.sqrt(storms))
