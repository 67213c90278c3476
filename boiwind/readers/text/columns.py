"""Finding the header of a delimited text, and taking columns from it by name."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.arrays import IntArray
from boiwind.errors import DataError
from boiwind.readers.text.cells import Column
from boiwind.readers.text.clean_rows import split_clean
from boiwind.readers.text.decoding import MOST_TITLE_LINES, head, in_parts
from boiwind.readers.text.statements import BRACKETS, is_unit
from boiwind.readers.text.times import looks_like_date
from boiwind.series.merge import plain_name
from boiwind.series.raw import Ledger, some

DELIMITERS = ("\t", ";", ",", "|", " ")
_LAST_BRACKETS = re.compile(rf"{BRACKETS.pattern}\s*$")
_TOTAL = re.compile(r"(?i)(grand |eind)?(totaa?l|som|sum|gemiddelde?|average|mean|(max|min)(imum)?|aantal|count)\W*")
MOST_FOOTER_LINES = 30
_SPREADSHEET_ERROR = re.compile(r"#{2,}|#[A-Z/0]+[!?]|#N/[AB]")  # in a first cell, these are no comment
MOST_GROUPS = 2000
_CHUNK = 100_000


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    line: int = 0  # from 1
    delimiter: str = ","
    above: tuple[str, ...] = ()  # the lines before it
    rows: tuple[tuple[str, ...], ...] = ()  # its own cells, which come again where files were joined

    @property
    def width(self) -> int:
        return len(self.names)

    def matches(self, name: str) -> list[int]:
        """The columns called `name`: exactly, else whatever the case and spaces, else without what is in brackets.

        A number that is no name is a position.
        """
        plain = plain_name(name)
        if found := [index for index, own in enumerate(self.names) if own.strip() == name.strip() != ""]:
            return found
        for shorten in (str, lambda own: _LAST_BRACKETS.sub("", own), lambda own: BRACKETS.sub("", own)):
            short = [shorten(own).strip() for own in self.names]
            if found := [index for index, own in enumerate(short) if plain_name(own) == plain != ""]:
                return [index for index in found if short[index] == name.strip("#% ")] or found
        return [int(name) - 1] if re.fullmatch(r"[1-9][0-9]{0,2}", name) and int(name) <= self.width else []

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

    def with_units(self, lines: list[str]) -> "Header":
        """Together with the rows of units that loggers write under it."""
        header = self
        for line in lines[self.line : self.line + 3]:
            row = cells_of(line, self.delimiter)
            cells = [cell.strip("()[]# ") for cell in (row[1:] if self.delimiter == " " and row[:1] == ["#"] else row)]
            if not _is_row_of_units(cells, header, line):
                break
            pairs = zip_longest(header.names, cells, fillvalue="")
            names = tuple(f"{name} ({cell})" if cell.strip("-") else name for name, cell in pairs)
            header = replace(header, names=names, line=header.line + 1, rows=(*header.rows, tuple(row)))
        return header


def _is_row_of_units(cells: list[str], header: Header, line: str) -> bool:
    if any(re.match(r"[+-]?\d|.*\d{4}", cell) and not is_unit(cell) for cell in cells):
        return False
    if any(map(is_unit, cells)):
        return True
    repeats = {plain_name(cell) for cell in cells} & set(map(plain_name, header.names)) - {""}
    return len(cells) == header.width and any(cells) and not line.startswith("#") and not repeats


def cells_of(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(_split([line.strip(" ") if delimiter == " " else line], delimiter), [])]


def header_at(lines: list[str], number: int, delimiter: str) -> Header:
    """Line `number`, from 1, as a header."""
    cells = cells_of(lines[number - 1], delimiter)
    names = [cells[0].lstrip("#% "), *cells[1:]]
    if delimiter == " ":  # brackets belong to the name before them
        names = re.findall(r"[^\0]+(?:\0[(\[][^)\]]*[)\]])*", "\0".join(names))
        names = [name.replace("\0", " ") for name in names]
    return Header(tuple(names), number, delimiter, tuple(lines[: number - 1]), (tuple(cells),))


def find_header(text: str, accepts: Callable[[Header], bool], hint: str = "") -> Header | None:
    """The line near the top that `accepts` takes for the header. It holds `hint`, which saves trying the others."""
    lines, found = head(text), None
    for number, line in enumerate(lines[: MOST_TITLE_LINES + 1], 1):
        if len(line) > 20_000 or hint.casefold() not in line.casefold():
            continue
        for delimiter in (delimiter for delimiter in DELIMITERS if delimiter in line.strip()):
            header = header_at(lines, number, delimiter)
            if accepts(header):
                # A title may use the same words as the header, but only a header has numbers under it.
                header = header.with_units(lines)
                below = next((line for line in lines[header.line :] if re.search(r"\w", line)), "0")
                if re.match(r"[^#]*\d", below) and delimiter in below:
                    return header
                found = found or header
                break
    return found


def _split(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _rows(text: str, header: Header, width: int) -> Iterator[tuple[int, list[str]]]:
    """The line number and the cells of each row under the header, at least `width` cells."""
    lines: Iterator[str] = (line for part in in_parts(text, 0, len(text)) for line in part.split("\n"))
    lines = islice(lines, header.line, None)
    if header.delimiter == " ":
        lines = (line.strip() for line in lines)
    reader = _split(lines, header.delimiter)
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
