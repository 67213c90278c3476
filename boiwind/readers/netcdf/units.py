"""Units as NetCDF files write them. UDUNITS is asked only about the spellings that a config does not know."""

import math
import re
from functools import lru_cache
from typing import Any

from boiwind.readers.netcdf import cf

_UNSTATED = ("", "-", "1", "~", "unknown", "none", "numeric", "n/a")
_DATUM = re.compile(r"\s*[\s+(_]\s*(?:(?:above|boven|t\.?o\.?v\.?|\+)\s*)?(NAP|MSL|LAT|TAW)\)?$", re.IGNORECASE)


def stated_unit(variable: Any) -> tuple[str, str | None]:
    """The unit, or "" if there is none, and the datum that follows it in `m NAP`."""
    text = cf.attribute(variable, "units")
    if found := _DATUM.search(text):
        return text[: found.start()], found[1].upper()
    return "" if text.lower() in _UNSTATED else text, None


@lru_cache(maxsize=256)
def _parsed(text: str) -> Any:
    import cf_units

    for spelling in (text, text.lower()):
        try:
            with cf_units.suppress_errors():
                return cf_units.Unit(spelling)
        except ValueError:
            continue
    return None


def is_unit(text: str) -> bool:
    return _parsed(text) is not None


@lru_cache(maxsize=256)
def how_many(text: str, per: str) -> float | None:
    """How many of the unit `text` go into one `per`; None if no factor converts them."""
    unit = _parsed(text)
    if unit is None or not unit.is_convertible(_parsed(per)) or unit.is_time_reference():
        return None
    zero, one, two = (float(unit.convert(number, _parsed(per))) for number in (0.0, 1.0, 2.0))
    return float(f"{1 / one:.15g}") if zero == 0 and one > 0 and math.isclose(two, 2 * one) else None


def per_degree(text: str) -> float | None:
    """The same for an angle. To UDUNITS any bare number is one, in radians."""
    if re.match(r"deg(ree)?s?(?![a-z])(?![ _]?[cfk]\b|[ _]celsius)|degrees?t|gra(den|ad)$|°$", text, re.IGNORECASE):
        return 1.0
    return how_many(text, "degree") if text and "rad" in str(getattr(_parsed(text), "definition", "")) else None
