"""Relations between wave parameters."""

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.physics.drag import GRAVITY


def steepness(height: FloatArray, period: FloatArray) -> FloatArray:
    """Wave height [m] over the deep-water length of waves with this period [s]: 2 pi H / (g T^2)."""
    return 2 * np.pi * height / (GRAVITY * period**2)
