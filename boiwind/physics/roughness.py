"""Potential wind over one roughness from that over another."""

import math

LAND_ROUGHNESS = 0.03  # m; that of the potential wind which load models expect
BLENDING_HEIGHT = 60.0  # m


def to_land_roughness(roughness: float) -> float:
    """The factor from 10 m wind over `roughness` [m] to that over open land, for equal wind at the blending height.

    With a neutral, logarithmic profile it is ln(60 / z) ln(10 / 0.03) / (ln(10 / z) ln(60 / 0.03)).
    """
    own, land = (math.log(BLENDING_HEIGHT / z) / math.log(10 / z) for z in (roughness, LAND_ROUGHNESS))
    return own / land
