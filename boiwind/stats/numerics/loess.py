"""Local regression with tricube weights: Cleveland (1979)."""

import numpy as np

from boiwind.arrays import FloatArray


def local_value(offset: FloatArray, values: FloatArray, reach: float, degree: int) -> float:
    """The value at offset 0 of a polynomial through the points that lie less than `reach` away."""
    weights = np.maximum(1 - np.abs(offset / reach) ** 3, 0) ** 3
    return float(np.polyfit(offset, values, degree, w=np.sqrt(weights))[-1])


def loess(x: FloatArray, y: FloatArray, at: FloatArray, *, span: float, degree: int) -> FloatArray:
    """At each point, the weights fall to 0 at the farthest of the nearest share `span` of `x`."""
    farthest = int(span * len(x)) - 1
    return np.array([local_value(x - point, y, np.sort(np.abs(x - point))[farthest], degree) for point in at])
