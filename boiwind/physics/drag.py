"""Between stress and wind over water, as in de Valk & van den Brink (2023), KNMI TR-406."""

import numpy as np

from boiwind.arrays import FloatArray

KARMAN = 0.4
GRAVITY = 9.81


def wu_drag(wind: FloatArray, *, intercept: float = 0.8, slope: float = 0.065) -> FloatArray:
    """Drag coefficient [-] at a 10 m `wind` [m/s]: 0.001 (a + b u). TR-406, eq. 3, without a cap."""
    return 0.001 * (intercept + slope * wind)


def wu_wind(
    stress: FloatArray, *, air_density: float = 1.27, intercept: float = 0.8, slope: float = 0.065
) -> FloatArray:
    """The 10 m wind [m/s] over water that exerts `stress` [Pa] >= 0: the root of TR-406, eqs. 2 and 3."""
    target = np.maximum(stress, 0) / (0.001 * air_density)
    # Newton's method falls monotonically to the root of this convex cubic from the zero-slope solution.
    wind = np.sqrt(target / intercept) + 1e-12
    for _ in range(12):
        wind = wind - (wind**2 * (intercept + slope * wind) - target) / (wind * (2 * intercept + 3 * slope * wind))
    return np.where(target == 0, 0.0, wind)


def potential_wind(
    stress: FloatArray,
    *,
    air_density: float = 1.27,
    intercept: float = 0.8,
    slope: float = 0.065,
    karman: float = KARMAN,
    blending_height: float = 60.0,
    land_roughness: float = 0.03,
) -> FloatArray:
    """Potential wind [m/s] from which the BOI load models compute `stress` [Pa] >= 0. TR-406, eqs. 1-3, inverted.

    u10 / upot = ln(60/0.03) ln(10/z0) / (ln(10/0.03) ln(60/z0)), with z0 = 10 exp(-kappa / sqrt(Cd)).
    """
    wind = wu_wind(stress, air_density=air_density, intercept=intercept, slope=slope)
    over_water = karman / np.sqrt(wu_drag(wind, intercept=intercept, slope=slope))
    over_land = np.log(10 / land_roughness)
    rise = np.log(blending_height / 10)
    return wind * (1 + rise / over_water) / (1 + rise / over_land)


def charnock_wind(stress: FloatArray, *, charnock: float, air_density: float, karman: float = KARMAN) -> FloatArray:
    """Neutral 10 m wind [m/s] that exerts `stress` [Pa] on open water: u*/kappa ln(10/z0), z0 = alpha u*^2 / g.

    TR-406, section 3.1.2. It rises with the stress while z0 < 1.3 m, far beyond any storm.
    """
    friction_squared = np.maximum(stress, 1e-30) / air_density
    return np.sqrt(friction_squared) / karman * np.log(10 * GRAVITY / (charnock * friction_squared))
