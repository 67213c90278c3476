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
        if cells is None or not all(map(_start_with_digits, cells[date])):
            return None
        for at in positions:
            chunks[at] += cells[at]
    columns, first = {at: pa.chunked_array(chunks[at]) for at in positions}, above[0].count("\n") + 1
    return columns, np.arange(first, first + len(columns[date]), dtype=np.int32)


def _is_plain(lines: str, delimiter: str) -> bool:
    """No comments, and quotes only around a whole cell: on the rest, CSV parsers differ."""
    if "#" in lines and matching(pa.array([lines]), r'(?m)^[ "]*#').any():
        return False
    cell = rf'(?:"[^"\n]*"|[^"\n{delimiter}]*)'
    return '"' not in lines or bool(matching(pa.array([lines]), rf"^{cell}(?:[\n{delimiter}]{cell})*$").all())


def _cells(lines: str, delimiter: str, width: int, positions: set[int]) -> dict[int, list[pa.Array]] | None:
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
    return {at: [_trimmed(cells) for cells in table[str(at)].chunks] for at in positions}


def _trimmed(cells: Any) -> Any:
    """To look at the ends of the cells costs far less than to trim them."""
    content, edges = _as_bytes(cells)
    ends = np.concatenate([edges[:-1], edges[1:] - 1])
    is_bare = not len(content) or content.min() > ord(" ") or content.take(ends, mode="clip").min() > ord(" ")
    return cells if is_bare else pc.utf8_trim_whitespace(cells)


def _start_with_digits(cells: Any) -> bool:
    content, edges = _as_bytes(cells)
    if not np.diff(edges).all():
        return False
    first = content.take(edges[:-1])
    return bool(first.min() >= ord("0") and first.max() <= ord("9"))


def _as_bytes(cells: Any) -> tuple[IntArray, IntArray]:
    """The bytes of all cells, negative beyond ASCII, and the positions between the cells."""
    _, offsets, content = cells.buffers()
    edges = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    return np.frombuffer(content or b"", np.int8, edges[-1]), edges
