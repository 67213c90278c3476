"""The header of a delimited text: where it is, and what its columns are called."""

import csv
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from boiwind.errors import DataError
from boiwind.readers.text.decoding import MOST_TITLE_LINES, head
from boiwind.readers.text.statements import BRACKETS, is_unit
from boiwind.series.merge import plain_name
from boiwind.series.raw import some

DELIMITERS = ("\t", ";", ",", "|", " ")
_LAST_BRACKETS = re.compile(rf"{BRACKETS.pattern}\s*$")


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
    return [cell.strip() for cell in next(split_lines([line.strip(" ") if delimiter == " " else line], delimiter), [])]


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


def split_lines(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
