"""The shape of a record without an archive, drawn towards what is known of shapes elsewhere."""

from dataclasses import dataclass

import numpy as np

from boiwind.config.tr406 import ShapePrior
from boiwind.methods.tr406.record import Record
from boiwind.series.peaks import STORM_HOURS, peak_rows
from boiwind.stats.tails.gw import SHAPE_LIMIT, Estimator, tail_count

_CLEARLY = 2.33  # SDs: by chance, one record in fifty


def _own_shape(estimator: Estimator) -> float:
    """A tail without a root counts as one at the limit."""
    return float(np.clip(estimator.shapes()[0], -SHAPE_LIMIT, SHAPE_LIMIT))


@dataclass(frozen=True)
class DrawnShape:
    """The mean of the record's own shape and the prior, weighted by their precisions."""

    prior: ShapePrior
    own: float
    own_sd: float

    @classmethod
    def of(cls, record: Record, fraction: float, prior: ShapePrior) -> "DrawnShape":
        """From l independent values the shape has an SD of t_l / sqrt(l). Here l is the storms among those values."""
        estimator, count = record.whole().estimator(fraction), tail_count(fraction, len(record.sample))
        lowest = record.sample.values[count - 1] - 1e-8
        peaks = record.series.value[peak_rows(record.series, STORM_HOURS, lowest)]
        # Of the storms that peak in the lowest class of a rounded record, only a share is among them.
        above, tied = (record.sample.values > lowest + 2e-8).sum(), (record.sample.values > lowest).sum()
        storms = np.where(peaks > lowest + 2e-8, 1, (count - above) / (tied - above)).sum()
        return cls(prior, _own_shape(estimator), float(estimator.thresholds[0] / np.sqrt(storms)))

    @property
    def weight(self) -> float:
        """Of the record."""
        return self.prior.sd**2 / (self.prior.sd**2 + self.own_sd**2)

    def shape(self, estimator: Estimator, error: float) -> float:
        """Of the record or a replicate, with this `error` in the mean of the prior."""
        return self.weight * _own_shape(estimator) + (1 - self.weight) * (self.prior.mean + error)

    def parameters(self) -> dict[str, float]:
        return {"record_shape": self.own, "record_shape_sd": self.own_sd, "record_weight": self.weight}

    def warnings(self) -> list[str]:
        if abs(self.own - self.prior.mean) <= _CLEARLY * np.hypot(self.own_sd, self.prior.sd):
            return []
        return [
            f"the record's own shape, {self.own:.2f} with an SD of {self.own_sd:.2f}, contradicts shape_prior "
            f"({self.prior.mean:g}, SD {self.prior.sd:g}), so long return periods may read "
            f"{'high' if self.own < self.prior.mean else 'low'}. Check the highest values; away from the North Sea, "
            "give a shape_prior of your own, or null."
        ]
