"""NOOS files from Rijkswaterstaat's MATROOS: a header of comments, then a time and a value a line."""

import re

from boiwind.config.source import find_zone
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column
from boiwind.readers.text.decoding import head
from boiwind.readers.text.statements import BRACKETS, remarks, stated_unit
from boiwind.readers.text.times import read_times
from boiwind.series.model import UNITS
from boiwind.series.raw import Piece

# What the header calls Unit is the quantity.
_QUANTITIES = {
    "waterlevel": "wl", "wind_speed": "wind", "wave_height": "hm0", "wave_height_hm0": "hm0", "wave_period_tp": "tp",
    "wave_period_tm02": "tm02", "wave_period_tm10": "tm10",
}  # fmt: skip
_DIRECTIONS = {"wind_direction": "wind", "wave_direction": "hm0", "wave_dir_th0": "hm0"}
_FIELD = re.compile(r'[ "]*#\s*(location|source|unit|timezone)\s*:[\s;,]*(.*?)[\s;,"]*$', re.IGNORECASE)
_ROW = re.compile(r"([0-9]{12})(?:[\s;,]+(\S+?))?[\s;,]*")


def is_noos(text: str) -> bool:
    lines = head(text)
    first = next((line.replace('"', "").strip() for line in lines if re.search(r"\w", line) and "#" not in line), "")
    fields = {field[1].lower() for field in map(_FIELD.match, lines) if field}
    return "MATROOS" in text[:2000] or fields >= {"location", "unit", "timezone"} or bool(_ROW.fullmatch(first))


def read_noos(text: str, reading: Reading) -> list[Piece]:
    blocks: list[tuple[dict[str, str], list[tuple[int, str, str]]]] = [({}, [])]
    lines = text.replace('"', "").split("\n")
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if row := _ROW.fullmatch(line):
            blocks[-1][1].append((number, row[1], row[2] or ""))
        elif field := _FIELD.match(line):
            if blocks[-1][1]:
                blocks.append(({}, []))
            blocks[-1][0][field[1].lower()] = field[2]
        elif line.strip(";,\t") and not line.startswith("#") and (blocks[0][1] or line[0].isdigit()):
            cause = "is the download truncated?" if number == len(lines) else "it should be YYYYMMDDHHMM and a value."
            raise DataError(f"line {number}, {line[:60]!r}, is not a NOOS row: {cause}")
    rows = blocks[-1][1]
    if not rows:
        raise DataError("it has a header but no rows.")
    if rows[-1][0] == len(lines) and _is_cut([value for _, _, value in rows[-20:]]):
        raise DataError(f"the last line, {len(lines)}, is cut short; is the download truncated?")
    return [_piece(fields, rows, reading) for fields, rows in blocks]


def _is_cut(values: list[str]) -> bool:
    *before, last = (len(value.partition(".")[2]) for value in values)
    return len(set(before)) == 1 and last < before[0]


def _piece(fields: dict[str, str], rows: list[tuple[int, str, str]], reading: Reading) -> Piece:
    what, source = fields.get("unit", "").lower(), reading.source
    if "astro" in what + fields.get("source", "").lower():
        raise DataError("it holds astronomical tide, which is computed and has no storms.")
    if (origin := fields.get("source")) and not re.search(r"(?i)observ|measur|meting|gemeten", origin):
        reading.doubt_measured(f"the file's source is {origin[:60]!r} and not 'observed'")
    unit = None
    if remarks(what) and (bare := BRACKETS.sub("", what).strip()) in _QUANTITIES:
        unit, what = stated_unit(fields["unit"], (), reading), bare
    if what and (_QUANTITIES | _DIRECTIONS).get(what) != reading.quantity:
        raise DataError(f"it holds {what}, but this source needs {reading.quantity}.")
    numbers, times, values = zip(*rows, strict=True)
    value = Column.of("value", values, numbers)
    return Piece(
        time=read_times([Column.of("time", times, numbers)], _zone(fields.get("timezone"), source.timezone)),
        value=value.numbers(),
        lines=value.lines,
        unit=unit,
        usual_unit=UNITS[reading.quantity],
        directions_only=what in _DIRECTIONS,
        places=(fields["location"],) if fields.get("location") else (),
    )


def _zone(stated: str | None, configured: str | None) -> str:
    if not stated:
        if configured is None:
            raise DataError("its header states no time zone. Give timezone:.")
        return configured
    try:
        zone = find_zone("UTC+1" if stated.upper() == "MET" and configured is None else stated)
    except ValueError:
        if configured is None:
            raise DataError(f"its time zone {stated!r} is not clear. Give timezone:.") from None
        return configured
    if configured is not None and find_zone(configured) != zone:
        raise DataError(f"it says that its times are in {stated}, the config says {configured}. Remove timezone:.")
    return "UTC+1" if stated.upper() == "MET" else stated
