"""A one-line storm surge, for checking that tails of wind and water level agree."""

from boiwind.arrays import FloatArray
from boiwind.physics.drag import GRAVITY


def equilibrium_level(onshore_wind: FloatArray, *, coefficient: float = 0.06, tide: float = 1.1) -> FloatArray:
    """High water [m] under a steady `onshore_wind` [m/s] >= 0: c u^2 / g + tide.

    De Valk & van den Brink (2020), eq. 19. It has the form of the real relation; its levels are not realistic.
    """
    return coefficient * onshore_wind**2 / GRAVITY + tide
