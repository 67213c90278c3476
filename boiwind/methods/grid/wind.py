"""From a model's fields to the wind that is analysed, and the sector that it comes from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.grid import ConversionSettings, GridQuantity
from boiwind.physics.open_water import open_water_wind, pseudo_wind, pseudo_wind_from_wind
from boiwind.series.screen import BOUNDS
from boiwind.stats.directions import sector_index

SECTORS = 12
_LIMITS = {"wind": BOUNDS["wind"].highest, "stress": BOUNDS["stress"].highest, "charnock": 1.0}
_TAN_15, _TAN_75 = math.tan(math.radians(15)), math.tan(math.radians(75))

Fields = Mapping[str, FloatArray]  # by the keys of `GridVariables`, in SI units; vectors point east and north


@dataclass
class WindConverter:
    quantity: GridQuantity
    settings: ConversionSettings
    impossible: int = 0  # values left out so far

    def __call__(self, fields: Fields) -> FloatArray:
        """The speed [m/s]; NaN where it is unknown."""
        constants = self.settings.model_dump()
        if self.quantity == "open_water_wind":
            return self._possible(open_water_wind(self._wind(fields), self._stress(fields), **constants), "wind")
        if self.quantity == "wind":
            return self._wind(fields)
        del constants["blending_height"]
        if "charnock" not in fields:
            return self._possible(pseudo_wind(self._stress(fields), **constants), "wind")
        del constants["air_density"]
        wind, charnock = self._wind(fields), self._possible(fields["charnock"], "charnock")
        speed = pseudo_wind_from_wind(wind, np.maximum(charnock, 1e-6), **constants)
        if np.isnan(speed.max()):
            self.impossible += int((np.isnan(speed) & ~np.isnan(wind + charnock)).sum())
        return self._possible(speed, "wind")

    def _wind(self, fields: Fields) -> FloatArray:
        return self._possible(_size(fields["u"], fields["v"]) if "u" in fields else fields["speed"], "wind")

    def _stress(self, fields: Fields) -> FloatArray:
        size = _size(fields["stress_u"], fields["stress_v"]) if "stress_u" in fields else fields["stress"]
        return self._possible(size, "stress")

    def _possible(self, values: FloatArray, kind: str) -> FloatArray:
        if values.min() >= 0 and values.max() <= _LIMITS[kind]:
            return values
        wrong = (values < 0) | (values > _LIMITS[kind])
        self.impossible += int(np.count_nonzero(wrong))
        return np.where(wrong, np.nan, values)


def _size(east: FloatArray, north: FloatArray) -> FloatArray:
    with np.errstate(over="ignore"):
        squares = east * east
        squares += north * north
    return np.sqrt(squares, out=squares)


def sector_of(fields: Fields, speed: FloatArray) -> IntArray:
    """The sector that the wind, or else the stress, comes from; `SECTORS` for calm or no direction."""
    if "u" in fields:
        return vector_sector(fields["u"], fields["v"])
    if "direction" in fields:
        return sector_index(np.where(speed > 0, fields["direction"], np.nan), SECTORS).astype(np.uint8)
    if "stress_u" in fields:
        return vector_sector(fields["stress_u"], fields["stress_v"])
    return np.full(speed.shape, SECTORS, dtype=np.uint8)


def vector_sector(east: FloatArray, north: FloatArray) -> IntArray:
    """`sector_index` of the direction that a vector comes from, by comparisons: an arctangent costs 20 times more."""
    across, along = np.abs(east), np.abs(north)
    northwards = north > 0
    clockwise = (east > 0) == northwards  # in these two quadrants the direction grows with `across`
    with np.errstate(over="ignore"):
        edges_passed = (across > _TAN_15 * along).view(np.uint8) + (across > _TAN_75 * along)
    edges_passed += (across > along) | ((across == along) & clockwise)
    # In steps of 30 degrees from the nearer of north and south; a negative count wraps round in uint8.
    sector = edges_passed * (clockwise.view(np.uint8) * np.uint8(2) - np.uint8(1))
    sector += northwards.view(np.uint8) * np.uint8(6) - np.uint8(1)
    sector += (sector > 127).view(np.uint8) * np.uint8(SECTORS)
    across += along
    if not across.min(initial=1) > 0:
        sector[~(across > 0)] = SECTORS
    return sector
