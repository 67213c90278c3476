"""The shape of a record without an archive, drawn towards what is known of shapes elsewhere."""

from dataclasses import dataclass

import numpy as np

from boiwind.config.tr406 import ShapePrior
from boiwind.methods.tr406.record import Record
from boiwind.stats.tails.gw import SHAPE_LIMIT, Estimator

_CLEARLY = 2.33  # SDs: by chance, one record in fifty
# Real records scatter as `Record.shape_sd` says, t / sqrt(storms), but simulated ones as (t + 1) / sqrt(storms). The
# intervals take the larger; t is 4.4 at the default fraction.
_WIDER = 5.4 / 4.4


def own_shape(estimator: Estimator) -> float:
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
        return cls(prior, own_shape(record.whole().estimator(fraction)), record.shape_sd(fraction))

    @property
    def weight(self) -> float:
        """Of the record."""
        return self.prior.sd**2 / (self.prior.sd**2 + self.own_sd**2)

    def shape(self, error: float) -> float:
        """With an `error` of the prior's size, narrowed to that of the weighted mean.

        A replicate's own shape is not used: those of a few years scatter less than records do. In simulated records
        its error is independent of that of the location and scale at a given shape.
        """
        narrowed = np.hypot(self.weight * _WIDER * self.own_sd / self.prior.sd, 1 - self.weight)
        return self.weight * self.own + (1 - self.weight) * self.prior.mean + float(narrowed) * error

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
