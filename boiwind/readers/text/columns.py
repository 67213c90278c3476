"""Finding the header of a delimited text, and taking columns from it by name."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.readers.text.cells import Column
from boiwind.readers.text.decoding import head
from boiwind.series.merge import plain_name
from boiwind.series.raw import some

DELIMITERS = ("\t", ";", ",", "|", " ")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_SPREADSHEET_ERROR = re.compile(r"#{2,}|#[A-Z/0]+[!?]|#N/[AB]")  # in a first cell, these are no comment
MOST_GROUPS = 2000
_CHUNK = 100_000


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    line: int = 0  # from 1
    delimiter: str = ","

    def matches(self, name: str) -> list[int]:
        """The columns called `name`: exactly, else whatever the case and spaces, else without a unit in brackets."""
        spellings: tuple[Callable[[str], str], ...] = (str.strip, plain_name)
        for spell in spellings:
            if found := [index for index, own in enumerate(self.names) if spell(own) == spell(name) != ""]:
                return found
        return [i for i, own in enumerate(self.names) if plain_name(_BRACKETS.sub("", own)) == plain_name(name) != ""]

    def has(self, *names: str) -> bool:
        return all(self.matches(name) for name in names)

    def first(self, *names: str) -> str | None:
        return next((name for name in names if self.has(name)), None)

    def index(self, name: str) -> int:
        found = self.matches(name)
        if not found:
            raise DataError(f"it has no column {name!r}, only {some(filter(None, self.names), 12)}.")
        if len(found) > 1:
            raise DataError(f"it has {len(found)} columns called {name!r}. Rename or remove all but one.")
        return found[0]

    def remark(self, name: str) -> str:
        """What stands in brackets after the name of a column."""
        brackets = _BRACKETS.search(self.names[self.index(name)])
        return brackets[1].strip() if brackets else ""


def find_header(text: str, accepts: Callable[[Header], bool], hint: str = "") -> Header | None:
    """The line near the top that `accepts` takes for the header. It holds `hint`, which saves trying the others."""
    lines, found = head(text), None
    for number, line in enumerate(lines, 1):
        if len(line) > 20_000 or hint.casefold() not in line.casefold():
            continue
        for delimiter in (delimiter for delimiter in DELIMITERS if delimiter in line.strip()):
            cells = next(_split([line.strip(" ") if delimiter == " " else line], delimiter))
            names = [cell.strip() for cell in cells]
            names[0] = names[0].lstrip("#% ")
            header = Header(tuple(names[1:] if delimiter == " " and not names[0] else names), number, delimiter)
            if accepts(header):
                # A title may use the same words as the header, but only a header has numbers under it.
                header = _with_units(header, lines)
                below = next((line for line in lines[header.line :] if re.search(r"\w", line)), "0")
                if re.match(r"[^#]*\d", below) and delimiter in below:
                    return header
                found = found or header
                break
    return found


def _with_units(header: Header, lines: list[str]) -> Header:
    """The header together with the row of units that loggers write under it."""
    below = lines[header.line : header.line + 1]
    cells = [cell.strip("()[]# ") for row in _split(below, header.delimiter) for cell in row]
    if not any(map(find_unit, cells)) or any(re.match(r"[+-]?\d", cell) and not find_unit(cell) for cell in cells):
        return header
    pairs = zip_longest(header.names, cells, fillvalue="")
    names = tuple(f"{name} ({cell})" if cell and not _BRACKETS.search(name) else name for name, cell in pairs)
    return Header(names, header.line + 1, header.delimiter)


def _split(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**20)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _rows(text: str, header: Header, width: int) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row under the header, at least `width` cells."""
    lines: Iterator[str] = islice(_lines(text), header.line, None)
    if header.delimiter == " ":
        lines = (line.strip() for line in lines)
    reader = _split(lines, header.delimiter)
    names, usual, number = list(header.names), 0, header.line
    for row in reader:
        start, number = number + 1, header.line + reader.line_num
        if number > start + 20:
            raise DataError(f"line {start} opens a quote that is not closed.")
        if not row or not (row[0].strip() or "".join(row).strip()):
            continue
        if row[0].startswith("#") and not (len(row) == len(names) and _SPREADSHEET_ERROR.fullmatch(row[0])):
            continue
        if row[0].strip() == names[0] and [cell.strip() for cell in row] == names:  # files that were joined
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


def read_columns(text: str, header: Header, wanted: Mapping[str, str | None]) -> dict[str, Column]:
    """The columns that `wanted` names, under its keys. A key whose name is None is left out."""
    return read_positions(text, header, {key: header.index(name) for key, name in wanted.items() if name is not None})


def read_positions(text: str, header: Header, positions: Mapping[str, int]) -> dict[str, Column]:
    chunks: dict[str, list[pa.Array]] = {key: [] for key in positions}
    numbers = []
    rows = _rows(text, header, max(positions.values()) + 1)
    try:
        while chunk := list(islice(rows, _CHUNK)):
            numbers.append(np.array([number for number, _ in chunk], dtype=np.int32))
            for key, position in positions.items():
                chunks[key].append(pc.utf8_trim_whitespace(pa.array([row[position] for _, row in chunk], pa.string())))
    except csv.Error as error:
        raise DataError(f"a quote is not closed ({error}).") from None
    if not numbers:
        raise DataError("it has a header but no rows.")
    lines = np.concatenate(numbers)
    return {key: Column(header.names[at], pa.chunked_array(chunks[key]), lines) for key, at in positions.items()}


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
