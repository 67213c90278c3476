"""Whether the highest values of all cells together fit a distribution: van den Brink & Caires (2015), section 3.1.2."""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.methods.grid.fit import DISTRIBUTIONS
from boiwind.stats.checks.outliers import independent_outliers, kolmogorov_smirnov


class OutlierCheck(NamedTuple):
    distribution: str
    cells: int
    distances: FloatArray  # one a storm, ascending
    kolmogorov_smirnov: float

    @property
    def critical_value(self) -> float:
        """Which the statistic exceeds in 5% of samples from the standard Gumbel distribution."""
        from scipy.stats import kstwo

        return float(kstwo.ppf(0.95, len(self.distances))) if len(self.distances) else float("nan")


def check_outliers(distances: FloatArray, day: FloatArray, separation_days: float) -> list[OutlierCheck]:
    """One for each distribution, from the `outlier_distance` and `outlier_day` of `CellFits`."""
    checks = []
    for name, distance in zip(DISTRIBUTIONS, distances, strict=True):
        storms = independent_outliers(distance, day, separation_days)
        checks.append(OutlierCheck(name, int((~np.isnan(distance)).sum()), storms, kolmogorov_smirnov(storms)))
    return checks
