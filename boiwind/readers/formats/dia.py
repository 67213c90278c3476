"""Rijkswaterstaat's DIA files: blocks of one series each, in fixed UTC+1."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.arrays import TimeArray
from boiwind.errors import DataError
from boiwind.readers.formats import aquo
from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column, as_numpy
from boiwind.readers.text.decoding import in_parts
from boiwind.readers.text.times import read_times
from boiwind.readers.text.zones import to_utc
from boiwind.series.raw import Piece

_HIGH_WATER = 1
_STEP_SECONDS = {"s": 1, "sec": 1, "min": 60, "uur": 3600, "h": 3600, "d": 86400, "dag": 86400}
_NUMBER = r"[+-]?[0-9]{1,12}(?:[.,][0-9]+)?"
_QUALITY = r"(?P<quality>[0-9]{1,3})"
_TIME = r"(?P<date>[0-9]{8});(?P<time>[0-9]{4})"
_REGULAR = rf"(?P<value>{_NUMBER})/{_QUALITY}"
_EXTREME = rf"{_TIME};(?P<type>[0-9])/{_QUALITY};(?P<value>{_NUMBER})"
_IRREGULAR = rf"{_TIME};{_REGULAR}"
_FILE_START = re.compile(r"(?i)\[IDT;[^\]]*\]")

Fields = dict[str, list[str]]
Items = list[Any]  # pyarrow arrays of text: millions of Python strings would fill the memory


def is_dia(text: str) -> bool:
    return bool(re.search(r'(?mi)^[ "]*\[(IDT;|W3H\])', text[:5000]))


def read_dia(text: str, reading: Reading) -> list[Piece]:
    text = text.replace('"', "").replace("\t", ";")
    blocks = _spans(text, "W3H", 0, len(text))[1:]
    if not blocks:
        raise DataError("it is not a complete DIA file: it has no [W3H] block.")
    pieces, selection = [], aquo.Selection(reading)
    for number, block in enumerate(blocks, 1):
        try:
            description, *data = _spans(text, "WRD", *block)
            if len(data) != 1:
                raise DataError("it needs one [WRD] section; is the download truncated?")
            fields, items = _fields(text[slice(*description)]), _items(text, *data[0])
            parameter = _quantity(fields)
            codes = " ".join(_field(fields, code) for code in ("MUX", "GRP", "ANA", "WBM", "MXW;2", "MXA;2"))
            if not selection.wants(parameter, codes, _count(items)):
                continue
            piece = (
                _regular(fields, items, reading) if _field(fields, "TYP") == "TE" else _timed(fields, items, reading)
            )
        except DataError as error:
            raise DataError(f"DIA block {number}: {error}") from None
        piece.unit, piece.usual_unit = (
            _field(fields, "EHD", "MXE;2", position=1).lower() or None,
            aquo.usual_unit(reading),
        )
        piece.datum = aquo.datum(_field(fields, "HDH", "MXH;2"))
        piece.directions_only = parameter in aquo.DIRECTIONS
        pieces.append(piece)
    return selection.checked(pieces)


def _spans(text: str, section: str, start: int, end: int) -> list[tuple[int, int]]:
    """Where the parts around the marks of a section start and end."""
    marks = re.compile(rf"(?i)\[{section}\]").finditer(text, start, end)
    edges = [start, *(edge for mark in marks for edge in mark.span()), end]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _fields(description: str) -> Fields:
    """The lines of a block's header by their code; those of a channel as `MXP;2`."""
    fields: Fields = {}
    for line in description.split("\n"):
        code, *values = (part.strip() for part in line.split(";"))
        code = code.upper()
        if code.startswith("MX") and values:
            code = f"{code};{values.pop(0)}"
        if code in ("LOC", "TYD", "HDH", "EHD", "PAR", "GHD", "TYP") and fields.get(code, values) != values:
            raise DataError(f"it has more than one {code} line.")
        fields[code] = values
    return fields


def _field(fields: Fields, *codes: str, position: int = 0) -> str:
    return next((fields[code][position].upper() for code in codes if len(fields.get(code, [])) > position), "")


def _quantity(fields: Fields) -> str:
    """The .wia dialect has it in GHD or MXG, and NVT where DIA has it."""
    codes = [_field(fields, code) for code in ("GHD", "MXG;2", "PAR", "MXP;2")]
    return next((code for code in codes if code not in ("", "NVT")), "NVT" if "NVT" in codes else "")


def _items(text: str, start: int, end: int) -> Items:
    if _FILE_START.search(text, start, end):  # files may have been joined
        text = _FILE_START.sub("", text[start:end])
        start, end = 0, len(text)
    items, rest = [], ""
    for lines in in_parts(text, start, end):
        *whole, rest = (rest + "".join(re.sub(r"(?m);+$", "", lines).split())).split(":")
        items += [pa.array(whole, pa.string())] if whole else []
    if rest:
        raise DataError(f"its data end in {rest[-30:]!r} without a colon; is the download truncated?")
    if not items:
        raise DataError("it has a header but no rows.")
    return items


def _count(items: Items) -> int:
    return sum(map(len, items))


def _columns(items: Items, pattern: str) -> list[Column]:
    """A column for each group of `pattern`. This empties `items`, so that the data are in memory only once."""
    names = list(re.compile(pattern).groupindex)
    found: Items = []
    while items:
        part = items.pop(0)
        cells = pc.extract_regex(part, f"^{pattern}$")
        if cells.null_count:
            wrong = int(as_numpy(cells.is_null()).argmax())
            raise DataError(
                f"item {_count(found) + wrong + 1}, {part[wrong].as_py()[:40]!r}, is not {', '.join(names)}."
            )
        found.append(cells)
    return [Column(name, pa.chunked_array([cells.field(name) for cells in found])) for name in names]


def _period(fields: Fields) -> TimeArray:
    """The first and last time on the file's own clock."""
    axis = fields.get("TYD", [])
    if len(axis) < 4:
        raise DataError("its TYD line, which gives the period, is missing or incomplete.")
    clocks = [clock.zfill(4) for clock in axis[1:4:2]]
    return read_times([Column.of("TYD", axis[0:4:2]), Column.of("TYD", clocks)], "UTC")


def _regular(fields: Fields, items: Items, reading: Reading) -> Piece:
    first, last = _period(fields)
    size, unit = _field(fields, "TYD", position=4), _field(fields, "TYD", position=5).lower()
    if not re.fullmatch(r"0*[1-9][0-9]{0,5}", size) or unit not in _STEP_SECONDS:
        raise DataError(f"its TYD line has no readable time step: {size!r} {unit!r}.")
    step = np.timedelta64(int(size) * _STEP_SECONDS[unit], "s")
    if (expected := (last - first) // step + 1) != _count(items):
        raise DataError(f"its TYD line promises {expected} values, but it has {_count(items)}; is it truncated?")
    value, quality = _columns(items, _REGULAR)
    time = to_utc(first + step * np.arange(len(value)), reading.source.timezone or "UTC+1", value)
    return _piece(fields, time, value, quality, reading)


def _timed(fields: Fields, items: Items, reading: Reading) -> Piece:
    if _field(fields, "TYP") != "TN":
        raise DataError(f"its type is {_field(fields, 'TYP')!r}; only TE and TN can be read.")
    kind = None
    if items[0][0].as_py().count(";") == 3:
        day, clock, kind, quality, value = _columns(items, _EXTREME)
    else:
        day, clock, value, quality = _columns(items, _IRREGULAR)
    time = read_times([day, clock], "UTC")
    if "TYD" in fields and time.max() < _period(fields)[1] - np.timedelta64(1, "D"):
        raise DataError(f"its rows end on {time.max()}, before the end in its TYD line; is it truncated?")
    piece = _piece(fields, to_utc(time, reading.source.timezone or "UTC+1", day), value, quality, reading)
    if kind is None:
        return piece
    high = kind.numbers() == _HIGH_WATER
    reading.ledger.drop("not a high water", (~high).sum())
    piece.rows = "high_waters"
    return piece.take(high)


def _piece(fields: Fields, time: TimeArray, value: Column, quality: Column, reading: Reading) -> Piece:
    piece = Piece(time, value.numbers(), places=tuple(filter(None, fields.get("LOC", [])[:2])))
    return aquo.with_quality(piece, *quality.distinct(), reading)
