"""The quick way to split a table, for one whose every line is a dated row as wide as the header."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from boiwind.arrays import IntArray
from boiwind.readers.text.cells import matching
from boiwind.readers.text.decoding import in_parts

_BLANKS_AND_COMMENTS = r'(?:(?: *|#|# [^"\n]*)\n){0,100}'


def split_clean(
    text: str, header_lines: int, delimiter: str, width: int, positions: set[int], date: int
) -> tuple[dict[int, Any], IntArray] | None:
    """The cells at `positions` and the line of each row, or None if any line needs a closer look.

    In a clean table the cell at `date`, which is one of `positions`, starts with a digit.
    """
    above = re.match(rf"(?:.*\n){{{header_lines}}}{_BLANKS_AND_COMMENTS}", text)
    end = len(text) - len(text[-100:]) + len(text[-100:].rstrip("\n"))
    if delimiter == " " or above is None or above.end() >= end:
        return None
    chunks: dict[int, list[pa.Array]] = {at: [] for at in positions}
    for lines in in_parts(text, above.end(), end):
        cells = _cells(f"{lines}\n", delimiter, width, positions) if _is_plain(lines, delimiter) else None
        if cells is None or not pc.all(pc.ascii_is_decimal(pc.utf8_slice_codeunits(cells[date], 0, 1))).as_py():
            return None
        for at in positions:
            chunks[at] += cells[at].chunks
    columns, first = {at: pa.chunked_array(chunks[at]) for at in positions}, above[0].count("\n") + 1
    return columns, np.arange(first, first + len(columns[date]), dtype=np.int32)


def _is_plain(lines: str, delimiter: str) -> bool:
    """No comments, and quotes only around a whole cell: on the rest, CSV parsers differ."""
    if "#" in lines and matching(pa.array([lines]), r'(?m)^[ "]*#').any():
        return False
    cell = rf'(?:"[^"\n]*"|[^"\n{delimiter}]*)'
    return '"' not in lines or bool(matching(pa.array([lines]), rf"^{cell}(?:[\n{delimiter}]{cell})*$").all())


def _cells(lines: str, delimiter: str, width: int, positions: set[int]) -> dict[int, Any] | None:
    raw, types = lines.encode(), {str(at): pa.string() for at in positions}
    try:
        table = csv.read_csv(
            pa.py_buffer(raw),
            csv.ReadOptions(use_threads=False, block_size=len(raw), column_names=[str(at) for at in range(width)]),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=types, include_columns=list(types), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return {at: pc.utf8_trim_whitespace(table[str(at)]) for at in positions}
