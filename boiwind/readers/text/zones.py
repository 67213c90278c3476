"""Which time zone a file is in, and from the clock of that zone to UTC."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from boiwind.arrays import TimeArray
from boiwind.config.source import find_zone
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column
from boiwind.readers.text.statements import remarks

DUTCH = "Europe/Amsterdam"
NAMED = r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc)/[A-Za-z_/]+(?:[+-]\d+)?"
_OFFSET = r"[+-] ?\d\d?(?::?\d\d)?(?![\d.,]\d|\d)"
_CLEAR = re.compile(rf"\b{NAMED}|\b(?:UTC|GMT|UT)(?: ?{_OFFSET}| ?[+-] ?\d[\d.,]*|\b)", re.IGNORECASE)
_WINTER, _SUMMER = r"\b(CET|MET|MEZ)\b", r"\b(CEST|MEZT|MESZ|MEST)\b|(?i:zomertijd)"
_LOCAL = r"(?i:\b(local|lokale|plaatselijke|standard|summer|winter) ?(standard )?(time|tijd)|ortszeit)|\b(LST|LDT)\b"
_KEYED = re.compile(r"(?i)^\W*(?:time[ _]?zone|tijd[ _]?zone|zeitzone|tz)(?: hours)?\b[\s:=;,\"]*(.*?)[\s;,\"]*$")
_FROM_UTC = re.compile(
    r"(?i)(?:(?:UTC|GMT)[ _]?offset|offset (?:from|to) (?:UTC|GMT))[ _(]*[a-z]*[\s):=;,]+([+-]?)(\d{1,5}(?:\.\d+)?)"
    r"(?::(\d\d))?"
)
_STAMP = re.compile(r"\d:\d\d(:\d\d)?(\.\d+)? ?\(?[A-Z]{1,4}\b([+-][\d:]+)?")  # when the file was made, say
# What else stands in brackets after a time: how it is written, or which moment of its interval it is.
_LAYOUT = re.compile(
    r"(?i)([ymdhsjutnif]+|iso|8601|\d\d?|yr|mo|hr|min|sec|am|pm|(year|month|day|hour|minute|second|date|time)s?|jaar"
    r"|maand|dag|uur|datum|tijd|unix|excel|epoch|start|begin|end|eind|of|interval|[\W_])"
)


class Stated(NamedTuple):
    """What a file says of its zone."""

    text: str
    zone: str | None = None  # None where the text could mean several


def zone_in(text: str) -> Stated | None:
    """The zone that `text` names, if any."""
    zones = {_offsets(name): name for name in _CLEAR.findall(text) if _is_zone(name)}
    winter, summer = re.search(_WINTER, text), re.search(_SUMMER, text)
    if re.search(r"(?i)\b(NL|Nederlandse|Dutch|Amsterdam)[ -]?(klok)?(tijd|time)", text):
        zones = zones or {_offsets(DUTCH): DUTCH}
    if not zones and (winter or re.search("(?i)wintertijd", text)):
        if winter and re.search(r"\b(CEST|MEZT|MESZ|MEST)\b", text):
            return Stated(text, DUTCH)
        return Stated(text, "UTC+1" if re.search("(?i)winter ?ti", text) and not summer else None)
    if len(zones) == 1 and _fits(text, name := next(iter(zones.values()))):
        return Stated(text, name)
    return Stated(text) if _CLEAR.search(text) or summer or re.search(_LOCAL, text) else None


def zone_of_columns(names: Iterable[str]) -> Stated | None:
    """The zone in the names of time columns. Brackets that are not understood may hold one."""
    said = []
    for name in dict.fromkeys(names):
        text = name if re.search(NAMED, name) else name.replace("_", " ").upper()
        for remark in remarks(name):
            if re.fullmatch(rf"{_OFFSET}|Z", remark):
                text += " UTC" + remark.strip("Z")
        words = [word for remark in remarks(name) for word in re.findall(r"[^\W\d_]+|\d+", remark)]
        unclear = re.search(r"(?i)\b(local|lokaal|lokale)\b", text) or not all(map(_is_layout, words))
        if found := zone_in(text) or (Stated(text) if unclear else None):
            said.append(Stated(name, found.zone))
    return _agreed(said)


def _is_layout(word: str) -> bool:
    return bool(_LAYOUT.fullmatch(word)) and not re.fullmatch(r"(?!.*(DD|MM))[A-Z]{1,4}T", word)  # such as MST


def zone_above(lines: Iterable[str]) -> Stated | None:
    """The zone in the lines above a header."""
    said = []
    for line in lines:
        text = _STAMP.sub("", line)
        if not re.search(r"(?i)tijd|time|zeit|zone", text):
            text = re.sub(r"\b(MET|UT)\b", "", text)  # these are words too
        found = zone_in(_FROM_UTC.sub(_as_zone, text))
        if found is None and re.search(r"(?i:times?|tijd(en)?)( are| is| zijn)?( in| ?[:(]) ?[A-Z]{1,4}T\b", text):
            found = Stated(line)
        if found is None and (keyed := _KEYED.match(line)) and keyed[1]:
            hours = re.fullmatch(r"([+-]?)(\d\d?(?::\d\d)?)(?:\.0+)?", keyed[1])
            zone = f"UTC{hours[1] or '+'}{hours[2]}" if hours else keyed[1]
            found = Stated(line, zone if _is_zone(zone) else None)
        if found:
            said.append(Stated(line.strip('#;,"\t '), found.zone))
    return _agreed(said)


def _as_zone(offset: re.Match[str]) -> str:
    size = float(offset[2]) + int(offset[3] or 0) / 60
    minutes = round(size / 60 if size > 840 else size if size > 14 else size * 60)  # seconds, minutes or hours
    return f"UTC{offset[1] or '+'}{minutes // 60}:{minutes % 60:02}"


def _agreed(said: list[Stated]) -> Stated | None:
    clear = {_offsets(one.zone): one for one in said if one.zone}
    text = "; ".join(one.text for one in said)
    if len(clear) == 1 and _fits(text, (only := next(iter(clear.values()))).zone or ""):
        return only
    return Stated(text) if said else None


def _is_zone(name: str) -> bool:
    try:
        find_zone(name)
    except ValueError:
        return False
    return True


def _offsets(zone: str) -> tuple[timedelta | None, ...]:
    """In winter and in summer."""
    return tuple(find_zone(zone).utcoffset(datetime(2020, month, 15)) for month in (1, 7))


def _fits(text: str, zone: str) -> bool:
    """Whether `zone` can be what a text means by CET or CEST."""
    winter, summer = _offsets(zone)
    if re.search(_WINTER, text):
        return winter == timedelta(hours=1)
    return summer == timedelta(hours=2) or not re.search(r"\b(CEST|MEZT|MESZ|MEST)\b", text)


@dataclass(frozen=True)
class Zone:
    """The zone of the times that have no offset of their own: as the file states, else the config, else the format."""

    reading: Reading
    stated: Stated | None = None
    usual: str | None = None

    def name(self, has_hours: bool = True) -> str:
        configured = self.reading.source.timezone
        if self.stated is None:
            if not (configured or self.usual) and has_hours:
                self.reading.ledger.warn(
                    "neither the file nor the config gives a time zone, so UTC is assumed. "
                    "Give timezone: to confirm it."
                )
            return configured or self.usual or "UTC"
        text, zone = self.stated.text[:120], self.stated.zone
        words = text.replace("_", " ").upper() if len(text) < 25 else text
        if configured is not None:
            if _offsets(zone) != _offsets(configured) if zone else not _fits(words, configured):
                advice = "Remove timezone:" if zone else "Give timezone: UTC+1, or Europe/Amsterdam for clock time"
                raise DataError(f"it says that its times are in {text!r}, the config says {configured}. {advice}.")
            return configured
        if zone is None and self.usual and re.search(_WINTER, words) and _fits(words, self.usual):
            return self.usual
        if zone is None:
            raise DataError(
                f"its times are in {text!r}, which is not one clear zone. Give timezone:, such as UTC+1, or "
                "Europe/Amsterdam for clock time."
            )
        return zone


def to_utc(clock: TimeArray, zone: str, column: Column) -> TimeArray:
    """Where summer time ends, the first row with a doubled time is summer time and the next is winter time."""
    rules = find_zone(zone)
    if (offset := rules.utcoffset(None)) is not None:
        return clock - np.timedelta64(int(offset.total_seconds()), "s") if offset else clock
    outside = (clock < np.datetime64("1700-01-01")) | (clock > np.datetime64("2200-01-01"))
    column.refuse_any(outside, f"is outside the years for which {zone} is known.")
    index = pd.DatetimeIndex(clock)
    summer = ~index.duplicated(keep="last" if clock[0] > clock[-1] else "first")
    utc = index.tz_localize(rules, ambiguous=summer, nonexistent="NaT").tz_convert(None).to_numpy("datetime64[s]")
    column.refuse_any(
        np.isnat(utc),
        f"falls in the hour that {zone} skips when summer time starts. If the file has no summer time, "
        "give a fixed zone, such as timezone: UTC+1.",
    )
    return utc
