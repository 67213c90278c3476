"""The units that files and configs may name."""

import math
import re
from functools import lru_cache
from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    si: str
    per_si: float  # Values are divided by this, so that 123 cm is exactly the number that 1.23 m is.


_SPELLINGS = {
    Unit("m", "m", 1): "meter meters metre metres",
    Unit("dm", "m", 10): "0.1m",
    Unit("cm", "m", 100): "0.01m centimeter centimeters centimetre centimetres",
    Unit("mm", "m", 1000): "0.001m millimeter millimeters millimetre millimetres",
    Unit("ft", "m", 1 / 0.3048): "feet foot",
    Unit("inch", "m", 1 / 0.0254): "inches",
    Unit("m/s", "m/s", 1): "ms-1 m/sec mps meter/second meterspersecond metrespersecond",
    Unit("0.1 m/s", "m/s", 10): "dm/s",
    Unit("cm/s", "m/s", 100): "0.01m/s cms-1",
    Unit("knots", "m/s", 3600 / 1852): "knot kn kt kts knoop knopen",
    Unit("km/h", "m/s", 3.6): "kmh-1 km/u kph kmh km/hr km/uur",
    Unit("mph", "m/s", 1 / 0.44704): "",
    Unit("Pa", "Pa", 1): "n/m2 nm-2 pascal",
    Unit("s", "s", 1): "sec second seconds",
}


def _plain(name: str) -> str:
    return re.sub(r"[\s*^]", "", name.casefold().replace("²", "2").replace("⁻¹", "-1").replace(",", "."))


_UNITS = {_plain(spelling): unit for unit, others in _SPELLINGS.items() for spelling in (unit.name, *others.split())}


@lru_cache(maxsize=256)
def find_unit(name: str) -> Unit | None:
    return _UNITS.get(_plain(name))


def unit_of_size(si: str, size: float) -> Unit | None:
    """The unit that is `size` times `si`."""
    return next((unit for unit in _SPELLINGS if unit.si == si and math.isclose(size * unit.per_si, 1)), None)


def known_units() -> str:
    return ", ".join(unit.name for unit in _SPELLINGS)
