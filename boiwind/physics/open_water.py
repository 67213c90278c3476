"""Wind over open water from a weather model's fields: van den Brink & Caires (2015), sections 2.3 and 2.4.

All assume a neutral, logarithmic profile. Arrays of float32 stay float32.
"""

import math

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.physics.drag import GRAVITY, charnock_wind

CHARNOCK = 0.0185
AIR_DENSITY = 1.21
KARMAN = 0.41
_CALM = 1e-6  # m/s; keeps the logarithms finite


def pseudo_wind(
    stress: FloatArray, *, charnock: float = CHARNOCK, air_density: float = AIR_DENSITY, karman: float = KARMAN
) -> FloatArray:
    """Neutral 10 m wind [m/s] that exerts `stress` [Pa] on open water. Eqs. 2.2-2.5."""
    return charnock_wind(stress, charnock=charnock, air_density=air_density, karman=karman)


def friction_velocity(
    wind: FloatArray, charnock: FloatArray | float, *, height: float = 10.0, karman: float = KARMAN
) -> FloatArray:
    """u* [m/s] over water under `wind` [m/s] at `height` [m]: where the iteration of eqs. 2.3, 2.4 and 2.11 ends.

    L = kappa U / u* solves L - 2 ln L = ln(g z / (alpha kappa^2 U^2)). NaN where the right side is below 1, near
    the end of the relation: at 10 m that takes 107 m/s with a Charnock parameter of 0.0185, and 46 m/s with 0.1.
    """
    scaled = karman * np.maximum(wind, _CALM)
    with np.errstate(invalid="ignore", divide="ignore"):
        target = np.log(GRAVITY * height / (charnock * scaled * scaled))
        target = np.where(target >= 1, target, np.nan)
        ratio = target + 2 * np.log(1.3 * target + 2.2)
        for _ in range(2):  # Newton's method, which takes this start to within 1e-6
            ratio = ratio * (target - 2 + 2 * np.log(ratio)) / (ratio - 2)
    return scaled / ratio


def pseudo_wind_from_wind(
    wind: FloatArray, model_charnock: FloatArray, *, charnock: float = CHARNOCK, karman: float = KARMAN
) -> FloatArray:
    """Pseudo-wind [m/s] from a model's 10 m `wind` [m/s] and its own Charnock parameter. Section 2.4."""
    friction = friction_velocity(wind, model_charnock, karman=karman)
    return charnock_wind(friction * friction, charnock=charnock, air_density=1.0, karman=karman)


def open_water_wind(
    wind: FloatArray,
    stress: FloatArray,
    *,
    charnock: float = CHARNOCK,
    air_density: float = AIR_DENSITY,
    karman: float = KARMAN,
    blending_height: float = 60.0,
) -> FloatArray:
    """10 m wind [m/s] over the water in a cell whose mean `wind` [m/s] and `stress` [Pa] include land. Eqs. 2.6-2.10.

    Between 10 m and the blending height the wind gains u* ln(height / 10) / kappa: go up with the cell's u*, and
    down with that of water.
    """
    gain = math.log(blending_height / 10) / karman
    aloft = wind + gain * np.sqrt(stress / air_density)
    return np.maximum(aloft - gain * friction_velocity(aloft, charnock, height=blending_height, karman=karman), 0)
