"""What the regional analysis takes and gives."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.waves import SiteTraits, WaveQuantity
from boiwind.curves.model import RETURN_PERIODS
from boiwind.methods.regional.storms import Storms
from boiwind.stats.resampling.intervals import Spread, spread

PERIODS = np.union1d(RETURN_PERIODS, [0.15, 0.3, 3, 30, 300, 3000]).astype(float)  # the extra ones are for plots
REGION = ""  # in place of a station or quantity, for a figure that belongs to all of them


class Site(NamedTuple):
    settings: SiteTraits
    storms: dict[WaveQuantity, Storms]


class Key(NamedTuple):
    station: str
    quantity: str
    method: str


class Estimate(NamedTuple):
    value: FloatArray
    spread: Spread

    @classmethod
    def of(cls, members: FloatArray | float) -> "Estimate":
        """From the estimate and its replicates along axis 0, or from one number that has none."""
        rows = np.atleast_1d(np.asarray(members, dtype=float))
        rows = rows.reshape(len(rows), -1)
        return cls(rows[0], spread(rows[0], rows[1:], "percentile"))


@dataclass
class RegionalResult:
    levels: dict[Key, Estimate] = field(default_factory=dict)  # at `PERIODS`
    parameters: dict[Key, dict[str, Estimate]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, key: Key, **parameters: FloatArray | float) -> None:
        self.parameters.setdefault(key, {}).update({name: Estimate.of(value) for name, value in parameters.items()})

    def value(self, key: Key, name: str) -> float:
        """One parameter's estimate; NaN if there is none."""
        estimate = self.parameters.get(key, {}).get(name)
        return float("nan") if estimate is None else float(estimate.value[0])
