"""A simulated hourly wind record in which the frequency of storms, not of hours, is known exactly.

The classical methods estimate how often a storm peaks above a level. Here storms come at random, each with its own
peak, above a background that never reaches the levels of interest.
"""

from dataclasses import dataclass

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.series.model import HOURS_PER_YEAR, Series
from boiwind.stats.tails.gpd import unreduced

STORMS_PER_YEAR = 25
_HOURS = np.arange(-24, 25)


@dataclass(frozen=True)
class StormClimate:
    """A peak is `base` + `scale` E^`power`, E being standard exponential: a power of 1 is the default tail's family."""

    base: float
    scale: float
    power: float
    shape: float = 0.0  # other than 0, E is a generalized Pareto variable

    def peak(self, rarity: FloatArray) -> FloatArray:
        return self.base + self.scale * unreduced(rarity, np.array(self.shape)) ** self.power

    def return_value(self, period: float) -> float:
        return float(self.peak(np.log(STORMS_PER_YEAR * period)))

    def record(self, years: int, generator: np.random.Generator) -> Series:
        """In whole m/s."""
        time = np.arange(f"{2020 - years}-01-01", "2020-01-01", 3600, dtype="datetime64[s]")
        speed = 0.8 * self.base * generator.beta(2, 2, len(time))
        storms = generator.poisson(STORMS_PER_YEAR * len(time) / HOURS_PER_YEAR)
        hours = (generator.integers(len(time), size=(storms, 1)) + _HOURS) % len(time)
        np.maximum.at(speed, hours, self.peak(generator.exponential(size=(storms, 1))) * (1 - np.abs(_HOURS) / 40))
        return Series(time, speed.round(), "wind", simulated=True)
