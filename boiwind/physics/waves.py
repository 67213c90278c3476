"""Relations between wave parameters."""

import numpy as np

from boiwind.arrays import FloatArray


def steepness(height: FloatArray, period: FloatArray, *, gravity: float = 9.81) -> FloatArray:
    """Wave height [m] over the deep-water length of waves with this period [s]: 2 pi H / (g T^2)."""
    return 2 * np.pi * height / (gravity * period**2)
