"""CF times in UTC, whatever their unit, zone and calendar."""

import re
from datetime import UTC, timedelta, tzinfo
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from boiwind.arrays import IntArray, TimeArray
from boiwind.config.source import find_zone
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.units import how_many
from boiwind.series.raw import stamp

_DAY = 86400
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": _DAY}  # these need no UDUNITS
_SINCE = re.compile(r"\s+(?:since|after|from|ref|@)\s+", re.IGNORECASE)
_ORIGINS = (
    re.compile(r"(\d{4})(\d\d)(\d\d)(?:[T\s]*(\d\d):?(\d\d)?:?(\d\d(?:\.\d*)?)?)?(.*)"),
    re.compile(r"(-?\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?(?:[T_\s]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?(.*)"),
)
_REAL = ("standard", "gregorian", "proleptic_gregorian", "julian")
_MODELS = ("noleap", "365_day", "all_leap", "366_day", "360_day")


def is_dated(variable: Any) -> bool:
    return bool(_SINCE.search(cf.attribute(variable, "units")))


def read_time(variable: Any, zone: str | None = None) -> TimeArray:
    """In UTC. `zone` is that of the config."""
    return _to_utc(read_clock(variable), _zone(variable, zone), variable.name)


def read_clock(variable: Any) -> TimeArray:
    """As written, on the real calendar."""
    calendar = cf.attribute(variable, "calendar").lower() or "standard"
    if calendar not in (*_REAL, *_MODELS):
        raise DataError(f"the calendar of {variable.name}, {calendar!r}, has no dates that can be placed in a year.")
    seconds = read_seconds(variable, _origin(_since(variable)[0], calendar))
    return (seconds if calendar in _REAL else _on_real_days(seconds, calendar)).astype("datetime64[s]")


def read_seconds(variable: Any, origin: float = 0) -> IntArray:
    unit = _SINCE.split(cf.attribute(variable, "units"))[0]
    word = unit.lower().removesuffix("s")
    per_second = None if word in _SECONDS else how_many(unit, "s") or how_many(word, "s")
    size = _SECONDS.get(word) or (float(f"{1 / per_second:.12g}") if per_second else np.inf)
    if size > 7 * _DAY:  # the month and the year of UDUNITS are not those of a calendar
        raise DataError(f"{variable.name} is in {cf.attribute(variable, 'units')!r}, not in seconds, hours or days.")
    counts = cf.read_values(variable)
    seconds = counts.astype(float) * size + origin
    if not (np.abs(seconds) < 3e12).all():
        raise DataError(f"{variable.name} has missing or impossible times.")
    step = 60 if counts.dtype == np.float32 else 1
    return np.asarray(np.round(seconds / step).astype(np.int64) * step)


def _since(variable: Any) -> tuple[tuple[str | None, ...], str]:
    """The year to the second of the origin, and whatever follows them, which cftime would ignore."""
    _, *since = _SINCE.split(cf.attribute(variable, "units"), maxsplit=1)
    if not since:
        raise DataError(f"{variable.name} has no units such as 'hours since 1900-01-01'.")
    found = _ORIGINS[0].fullmatch(since[0]) or _ORIGINS[1].fullmatch(since[0])
    if found is None or re.match(r"[\d/.:]|-\d+-", found[7]):
        raise DataError(f"its times count from {since[0]!r}, which is not a date with the year first.")
    return found.groups()[:6], found[7].strip()


@lru_cache(maxsize=64)
def _origin(parts: tuple[str | None, ...], calendar: str) -> float:
    """Seconds from 1970 to the time from which a file counts."""
    import cftime

    year, month, day = (int(part or 1) for part in parts[:3])
    hour, minute, second = (float(part or 0) for part in parts[3:])
    try:
        date = cftime.datetime(year, month, day, calendar=calendar)
    except (ValueError, OverflowError):
        raise DataError(f"its times count from {year}-{month:02}-{day:02}, which is not a date.") from None
    epoch = cftime.datetime(1970, 1, 1, calendar="standard" if calendar in _REAL else calendar)
    return float((date.toordinal() - epoch.toordinal()) * _DAY + 3600 * hour + 60 * minute + second)


def _on_real_days(seconds: IntArray, calendar: str) -> IntArray:
    """Each day of a model's calendar gets a real day in the same year, and keeps its hours."""
    import cftime

    days, index = np.unique(seconds // _DAY, return_inverse=True)
    dates = cftime.num2date(days, "days since 1970-01-01", calendar)
    year, month, day = np.array([(date.year - 1970, date.month - 1, date.day - 1) for date in dates]).T
    if calendar == "360_day":
        first, following = ((year + n).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64) for n in (0, 1))
        real = first + (2 * (30 * month + day) + 1) * (following - first) // 720
    else:
        months = (12 * year + month).astype("datetime64[M]")
        placed = months.astype("datetime64[D]") + day.astype("timedelta64[D]")
        if (absent := placed.astype("datetime64[M]") != months).any():
            raise DataError(f"its calendar {calendar!r} has days that do not exist, such as {months[absent][0]}-29.")
        real = placed.astype(np.int64)
    return np.asarray(real[index].reshape(seconds.shape) * _DAY + seconds % _DAY)


def _zone(variable: Any, given: str | None) -> tzinfo:
    owners = (variable, variable.group())
    texts = [_since(variable)[1], *(cf.attribute(owner, key) for owner in owners for key in ("time_zone", "timezone"))]
    stated = next(filter(None, texts), "")
    fixed = _fixed_zone(stated)
    if fixed is None:
        if stated and given is None:
            raise DataError(
                f"{variable.name} states the zone {stated!r}, which is no fixed offset from UTC. Say what it means, "
                "as in timezone: UTC+1, or timezone: Europe/Amsterdam for clock time."
            )
        return UTC if given is None else find_zone(given)
    if given is not None and find_zone(given).utcoffset(None) != fixed.utcoffset(None):
        raise DataError(f"{variable.name} states the zone {stated!r}, the config says {given}. Remove timezone:.")
    return fixed


def _fixed_zone(text: str) -> tzinfo | None:
    text = re.sub(r"(?<=\d)\s*(UTC|GMT|Z)$", "", text.strip("()[] "))
    try:
        zone = find_zone("+" + text if text[:1].isdigit() else text)
    except ValueError:
        return None
    return None if zone.utcoffset(None) is None else zone


def _to_utc(clock: TimeArray, zone: tzinfo, name: str) -> TimeArray:
    if (offset := zone.utcoffset(None)) is not None:
        return clock - np.timedelta64(offset // timedelta(seconds=1), "s")
    index = pd.DatetimeIndex(clock.ravel())
    local = index.tz_localize(zone, ambiguous=~index.duplicated(), nonexistent="NaT")
    if local.hasnans:
        raise DataError(
            f"{name} has {stamp(clock.ravel()[local.isna()][0])}, in the hour that {zone} skips when summer time "
            "starts. If the file has no summer time, give a fixed zone, such as timezone: UTC+1."
        )
    return local.tz_convert(None).to_numpy("datetime64[s]").reshape(clock.shape)
