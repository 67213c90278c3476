"""Which columns of a table hold what, by their names."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from boiwind.config.source import SourceName
from boiwind.readers.text.decoding import head, read_text
from boiwind.readers.text.header import find_header
from boiwind.readers.text.workbook import read_workbook
from boiwind.readers.unpack import Member

_WHEN = (
    ("date_?time|timestamp|datum_?tijd|valid_time|tijdstip",),
    ("date|datum", "time|tijd|hour|uur|hh"),
    ("date|datum|time|tijd|dt",),
    ("year|jaar|yyyy", "month|maand|mm", "day|dag|dd", "hour|uur|hh", "minute|minuut|min"),
    ("year|jaar|yyyy", "month|maand|mm", "day|dag|dd", "hour|uur|hh"),
    ("year|jaar|yyyy", "month|maand|mm", "day|dag|dd"),
    ("year|jaar",),
)
_WHAT: dict[SourceName, str] = {
    "measured_wind": r"wind_?(speed|snelheid)(_.*)?|wind|speed|snelheid|wspd|ws|ff|fh",
    "measured_level": r"((water|sea)_?)?level(_.*)?|water_?(stand|hoogte)(_.*)?|stand|hoogwater|wl|slev",
    "hm0": r"hm0|hs|swh|wvht|(significant_?)?wave_?height|golfhoogte",
    "model_stress": r"stress",
}
# A column with such a word may be meant, but that is for the user to say.
_NOT_THE_RECORD = re.compile(
    r"(?i)gust|stoot|astro|predict|forecast|verwacht|voorspel|berekend|surge|opzet|resid|anomal"
    r"|(?<![a-z])(max(imum)?|minimum|std|stdev|sd)(?![a-z])"
)
_DIRECTION = r"(wind_?)?(direction|richting|dir)(_.*)?|wdir|wd|dd"


def column_names(member: Member) -> tuple[str, ...]:
    """Of the first line that names a time; none if there is no such line."""
    if member.is_parquet:
        import pyarrow.parquet as pq

        return tuple(pq.read_schema(member.path).names)
    text = _text(member)
    if (header := find_header(text, lambda header: _could_be_columns(header.names))) is None:
        return ()
    below = next((line for line in head(text)[header.line :] if re.search(r"\w", line)), "")
    return header.names if re.match(r"[^#]*\d", below) else ()  # else it is a sentence about a date


def _could_be_columns(names: Sequence[str]) -> bool:
    return len(names) > 1 and bool(_time(names)) and not any(name.isdigit() for name in names)


def _text(member: Member) -> str:
    return read_workbook(member.path, None) if member.is_workbook else read_text(member.path)


def has_rows_of_numbers(member: Member) -> bool:
    """Whether it ends as a series does, whatever its header."""
    if member.is_parquet:
        return True
    lines = _text(member)[-20_000:].split("\n")[1:]
    return sum(bool(re.match(r"\W*\d.*[\s,;|]\W*\d", line)) for line in lines) > max(10, 0.8 * len(lines))


def components(names: Sequence[str]) -> list[str]:
    found = _called(names, "u10") + _called(names, "v10")
    return found if len(found) == 2 else []


def _called(names: Sequence[str], pattern: str) -> list[str]:
    def bare(name: str) -> str:
        return re.sub(r"[\W_]+", "_", re.sub(r"[(\[].*", "", name.lower())).strip("_")

    return [name for name in names if re.fullmatch(pattern, bare(name))]


def _time(names: Sequence[str]) -> list[str]:
    for parts in _WHEN:
        if all(len(_called(names, part)) == 1 for part in parts):
            return [_called(names, part)[0] for part in parts]
    return []


def guesses(names: Sequence[str]) -> Iterator[tuple[SourceName | None, dict[str, Any]]]:
    """Each quantity with its `columns`. One whose column is in doubt lacks `value`."""
    time = _time(names)
    rest = [name for name in names if name and name not in time]
    directions = _called(rest, _DIRECTION)
    found = {source: own for source, pattern in _WHAT.items() if (own := _called(rest, pattern))}
    if components(rest) and "measured_wind" not in found:
        yield "measured_wind", {"time": time}
        if not found:
            return
    if "measured_level" in found or _called(rest, "value"):
        found.pop("model_stress", None)  # it goes with the level
    others = _called(rest, "value|waarde") or [name for name in rest if name not in directions]
    for source, values in found.items() or [(None, others)]:
        is_clear = len(values) == 1 and not _NOT_THE_RECORD.search(values[0])
        columns: dict[str, Any] = {"time": time} | ({"value": values[0]} if is_clear else {})
        if len(directions) == 1 and source in ("measured_wind", "model_stress", None):
            columns["direction"] = directions[0]
        yield source, columns
