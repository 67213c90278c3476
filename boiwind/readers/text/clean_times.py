"""The quick ways to read times that are all written alike.

Arrow parses ISO 8601. Other times are split, since a long record has few distinct dates and clock times.
"""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.arrays import IntArray
from boiwind.readers.text.cells import Column, distinct

Distinct = tuple[IntArray, list[str]]

_DATE = re.compile(r"[0-9./-]+")
_DATE_ALONE = re.compile(r"[0-9]{8}|[0-9]{1,4}[./-][0-9]{1,2}[./-][0-9]{1,4}")
_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}[ -~]*")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d)?(?P<offset>Z|[+-][\d:]+)?")


def as_timestamps(column: Column) -> Column:
    """Parsed if every cell is in ISO 8601, all with an offset or all without. Otherwise as it is."""
    first = _ISO.fullmatch(column.cells[0].as_py() or "") if pa.types.is_string(column.cells.type) else None
    if first is None:
        return column
    kind = pa.timestamp("s", "UTC" if first["offset"] else None)
    try:
        return Column(column.name, column.cells.cast(kind), column.lines)
    except pa.ArrowInvalid:
        return column


def split_clean_times(text: Any) -> tuple[Distinct, Distinct] | None:
    """The dates and the clock times, or None if any cell needs a closer look."""
    return split_alike(text) or _split_compact(text) or _dates_alone(text)


def split_alike(text: Any, separators: str = " T") -> tuple[Distinct, Distinct] | None:
    """If each cell is a date in digits, one and the same separator, and H:MM."""
    first = re.match(rf"{_DATE.pattern}([{separators}])", text[0].as_py()) if len(text) else None
    if first is None:
        return None
    parts = _at_position(text, first.start(1), first[1]) or _at_separator(text, first[1])
    if parts is None:
        return None
    dates, clocks = parts
    if not (all(map(_DATE.fullmatch, dates[1])) and all(map(_CLOCK.fullmatch, clocks[1]))):
        return None
    return dates, (clocks[0], [clock.lower() for clock in clocks[1]])


def _at_position(text: Any, position: int, separator: str) -> tuple[Distinct, Distinct] | None:
    raw = text.cast(pa.binary())
    if not pc.all(pc.equal(pc.binary_slice(raw, position, position + 1), separator.encode())).as_py():
        return None
    dates, clocks = pc.binary_slice(raw, 0, position), pc.binary_slice(raw, position + 1, 2**31 - 1)
    return distinct(dates.cast(pa.string())), distinct(clocks.cast(pa.string()))


def _at_separator(text: Any, separator: str) -> tuple[Distinct, Distinct] | None:
    """Slower, for dates without leading zeros."""
    parts = pc.split_pattern(text, separator, max_splits=1)
    if pc.min(pc.list_value_length(parts)).as_py() < 2:
        return None
    return distinct(pc.list_element(parts, 0)), distinct(pc.list_element(parts, 1))


def _split_compact(text: Any) -> tuple[Distinct, Distinct] | None:
    """If each cell is YYYYMMDDHH, with or without minutes and seconds."""
    if not pc.all(pc.ascii_is_decimal(text)).as_py():
        return None
    if not set(pc.unique(pc.binary_length(text)).to_pylist()) <= {10, 12, 14}:
        return None
    codes, clocks = distinct(pc.utf8_slice_codeunits(text, 8, 14))
    clocks = [":".join(re.findall("..", clock.ljust(4, "0"))) for clock in clocks]
    return distinct(pc.utf8_slice_codeunits(text, 0, 8)), (codes, clocks)


def _dates_alone(text: Any) -> tuple[Distinct, Distinct] | None:
    if not (len(text) and _DATE_ALONE.fullmatch(text[0].as_py())):
        return None
    dates = distinct(text)
    return (dates, (np.zeros(len(text), np.int8), [""])) if all(map(_DATE_ALONE.fullmatch, dates[1])) else None
