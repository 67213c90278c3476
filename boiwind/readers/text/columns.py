"""Taking columns from the rows under a header."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.arrays import IntArray
from boiwind.errors import DataError
from boiwind.readers.text.cells import Column
from boiwind.readers.text.clean_rows import split_clean
from boiwind.readers.text.decoding import in_parts
from boiwind.readers.text.header import Header, cells_of, split_lines
from boiwind.readers.text.times import looks_like_date
from boiwind.series.raw import Ledger, some

MOST_FOOTER_LINES = 30
MOST_GROUPS = 2000
_TOTAL = re.compile(r"(?i)(grand |eind)?(totaa?l|som|sum|gemiddelde?|average|mean|(max|min)(imum)?|aantal|count)\W*")
_SPREADSHEET_ERROR = re.compile(r"#{2,}|#[A-Z/0]+[!?]|#N/[AB]")  # in a first cell, these are no comment
_CHUNK = 100_000


def _rows(text: str, header: Header, width: int) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row under the header, at least `width` cells."""
    lines: Iterator[str] = (line for part in in_parts(text, 0, len(text)) for line in part.split("\n"))
    lines = islice(lines, header.line, None)
    if header.delimiter == " ":
        lines = (line.strip() for line in lines)
    reader = split_lines(lines, header.delimiter)
    names, usual, number = list(header.names), 0, header.line
    starts = {row[0] for row in header.rows if row}
    for row in reader:
        start, number = number + 1, header.line + reader.line_num
        if number > start + 20:
            raise DataError(f"line {start} opens a quote that is not closed.")
        if not row or not (row[0].strip() or "".join(row).strip()):
            continue
        if row[0].startswith("#") and not (len(row) == len(names) and _SPREADSHEET_ERROR.fullmatch(row[0])):
            continue
        if row[0].strip() in starts and tuple(cell.strip() for cell in row) in header.rows:
            continue
        if len(row) > len(names) and "".join(row[len(names) :]).strip():
            raise DataError(
                f"line {start} has {len(row)} fields, the header {len(names)}. "
                "Does a decimal comma or a text hold the separator?"
            )
        if len(row) < usual and not text.endswith("\n") and number > text.count("\n"):
            raise DataError(f"the last line, {start}, is cut short; is the download truncated?")
        if header.delimiter == " " and len(row) < len(names):
            raise DataError(f"line {start} has {len(row)} fields, the header {len(names)}.")
        usual = len(row)
        yield start, row if usual >= width else row + [""] * (width - usual)


def _is_dated(row: list[str], at: int) -> bool:
    return len(row) > at and looks_like_date(row[at]) and not _TOTAL.fullmatch(row[0])


def _without_footer(text: str, header: Header, at: int, ledger: Ledger) -> str:
    """Totals and notes under the last row: they start with a word or a rule, and have no date where rows do."""
    lines = text[-20_000:].rstrip().split("\n")[1:][-MOST_FOOTER_LINES - 1 :]
    rows = [cells_of(line, header.delimiter) for line in lines]
    dated = [number for number, row in enumerate(rows) if _is_dated(row, at)]
    if not dated:
        return text
    under, last_row = lines[dated[-1] + 1 :], rows[dated[-1]]
    notes = [row for row in rows[dated[-1] + 1 :] if any(row) and not row[0].startswith("#")]
    starts = [next(filter(None, row)) for row in notes if tuple(row) not in header.rows]
    if not starts or starts[0] in last_row or not re.match(r"[^\W\d]|[*(©=_`]|--", starts[0]):
        return text
    first = next(line for line in under if starts[0][:3] in line).strip()
    kept = text.rstrip().rsplit("\n", len(under))[0] + "\n"
    number = kept.count("\n") + 1 + [line.strip() for line in under].index(first)
    ledger.warn(f"{len(starts)} line(s) under the last row are left out, from line {number}: {first[:60]!r}", "footer")
    ledger.drop("footer", len(starts), [first[:60]])
    return kept


def read_columns(text: str, header: Header, wanted: Mapping[str, str | None], ledger: Ledger) -> dict[str, Column]:
    """The columns that `wanted` names, under its keys. A key whose name is None is left out."""
    positions = {key: header.index(name) for key, name in wanted.items() if name is not None}
    return read_positions(text, header, positions, ledger)


def read_positions(text: str, header: Header, positions: Mapping[str, int], ledger: Ledger) -> dict[str, Column]:
    """The same by position. The date has the key `date` or `time0`."""
    date, wanted = positions.get("date", positions.get("time0", 0)), set(positions.values())
    text, clean = _without_footer(text, header, date, ledger), None
    if not any(cell[:1].isdigit() for row in header.rows for cell in row[date : date + 1]):  # or it passes for a row
        clean = split_clean(text, header.line, header.delimiter, header.width, wanted | {date}, date)
    cells, lines = clean or _split_with_care(text, header, wanted)
    return {key: Column(header.names[at], cells[at], lines, is_trimmed=True) for key, at in positions.items()}


def _split_with_care(text: str, header: Header, positions: set[int]) -> tuple[dict[int, Any], IntArray]:
    chunks: dict[int, list[pa.Array]] = {at: [] for at in positions}
    numbers = []
    rows = _rows(text, header, max(positions) + 1)
    try:
        while chunk := list(islice(rows, _CHUNK)):
            numbers.append(np.array([number for number, _ in chunk], dtype=np.int32))
            for at in positions:
                chunks[at].append(pc.utf8_trim_whitespace(pa.array([row[at] for _, row in chunk], pa.string())))
    except csv.Error as error:
        raise DataError(f"a quote is not closed ({error}).") from None
    if not numbers:
        raise DataError("it has a header but no rows.")
    return {at: pa.chunked_array(chunks[at]) for at in positions}, np.concatenate(numbers)


def groups(columns: Mapping[str, Column], keys: Sequence[str]) -> Iterator[tuple[dict[str, str], dict[str, Column]]]:
    """The rows split by their texts in those of the columns `keys` that are there: the texts, and all columns."""
    labels = {key: columns[key].labels() for key in keys if key in columns}
    if all(len(texts) == 1 for _, texts in labels.values()):
        yield {key: texts[0] for key, (_, texts) in labels.items()}, dict(columns)
        return
    order = np.lexsort([codes for codes, _ in labels.values()])
    changes = np.any([np.diff(codes[order]) != 0 for codes, _ in labels.values()], axis=0)
    if changes.sum() >= MOST_GROUPS:
        raise DataError(
            f"its columns {some(columns[key].name for key in labels)} split it into over {MOST_GROUPS} series."
        )
    for rows in np.split(order, np.flatnonzero(changes) + 1):
        texts = {key: texts[codes[rows[0]]] for key, (codes, texts) in labels.items()}
        yield texts, {key: column.take(rows) for key, column in columns.items()}
