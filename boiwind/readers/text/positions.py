"""The header of a table whose columns are given by position, and which may have none."""

import re

from boiwind.readers.text.decoding import head
from boiwind.readers.text.header import DELIMITERS, Header, cells_of, header_at
from boiwind.readers.text.statements import is_unit
from boiwind.readers.text.times import looks_like_date

_DESCRIBED = re.compile(r"(?i)#\s*column\s+(\d+)[\s:=]+(.*)")


def header_by_position(text: str, time: int, width: int) -> Header | None:
    """It ends above the first row that has `width` cells or more, with a date at position `time`."""
    lines = head(text)
    for number, line in enumerate(lines):
        if line.lstrip().startswith(("#", "%")) or len(line) > 20_000:
            continue
        for delimiter in (delimiter for delimiter in DELIMITERS if delimiter in line.strip()):
            cells = cells_of(line, delimiter)
            if len(cells) >= width and looks_like_date(cells[time - 1]) and not _is_prose(cells, delimiter):
                while number and _is_row(cells_of(lines[number - 1], delimiter), len(cells)):
                    number -= 1  # its date is damaged, which reading will report
                return _above(lines, number, delimiter, len(cells))
    return None


def _is_row(cells: list[str], width: int) -> bool:
    """Mostly numbers, and not those that pandas gives to columns without a name."""
    numbers = [cell for cell in cells if re.fullmatch(r"[+-]?[\d.,]+", cell)]
    counts = any(numbers == [str(start + step) for step in range(len(numbers))] for start in (0, 1))
    return len(cells) == width and len(numbers) > width / 2 and not counts


def _is_prose(cells: list[str], delimiter: str) -> bool:
    return delimiter == " " and sum(cell.isalpha() for cell in cells) > len(cells) / 2


def _above(lines: list[str], count: int, delimiter: str, width: int) -> Header:
    """The names in the first `count` lines: a line for each column, a row as wide as the data, or none."""
    described = {int(found[1]): found[2].strip() for found in map(_DESCRIBED.match, lines[:count]) if found}
    filled = [number for number in range(count) if re.search(r"[\w-]", lines[number])][-2:]
    wide = [number for number in filled if header_at(lines, number + 1, delimiter).width == width]
    if not described and wide and wide[-1] == filled[-1]:
        under_names = len(wide) == 2 and any(
            is_unit(cell.strip("#()[]")) for cell in cells_of(lines[wide[1]], delimiter)
        )
        return header_at(lines, wide[0 if under_names else -1] + 1, delimiter).with_units(lines)
    names = tuple(described.get(position, f"column {position}") for position in range(1, width + 1))
    return Header(names, count, delimiter, tuple(line for line in lines[:count] if not _DESCRIBED.match(line)))
