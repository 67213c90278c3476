"""A column of a table, and the numbers in it however they are spelled."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.errors import DataError
from boiwind.series.joining import natural_order

_MISSING = ["", "-", "--", "---", ".", "?", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nvt", "#n/a", "#n/b"]
_NUMBER = r"^[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?|inf)$"
_GROUPED = r"^[+-]?\d{1,3}[.,]\d{3}$"
_SHOWS_THE_MARK = r"\d{4}|[.,]\d{1,2}$|\..*,|,.*\."
_AS_DATE = r"^(\d\d?[-/. ]+[a-z]{3}|[a-z]{3}[-/. ]+\d\d|\d{4}-\d\d-\d\d.*|\d\d?[-/]\d\d?[-/]\d{4})$"


@dataclass(frozen=True)
class Column:
    name: str
    cells: Any  # a pyarrow array: text, or what a Parquet file holds
    lines: IntArray | None = None
    is_trimmed: bool = False  # text without spaces around it

    @classmethod
    def of(cls, name: str, texts: Sequence[str], lines: Sequence[int] | None = None) -> "Column":
        return cls(name, pa.array(texts, pa.string()), None if lines is None else np.array(lines))

    def __len__(self) -> int:
        return len(self.cells)

    def take(self, rows: IntArray) -> "Column":
        return replace(self, cells=self.cells.take(rows), lines=rows + 1 if self.lines is None else self.lines[rows])

    def refuse(self, row: int | np.integer, problem: str) -> NoReturn:
        where = f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"
        raise DataError(f"{where}: {str(self.cells[int(row)].as_py())[:40]!r} in column {self.name!r} {problem}")

    def refuse_any(self, wrong: BoolArray, problem: str) -> None:
        if wrong.any():
            self.refuse(wrong.argmax(), problem)

    def texts(self) -> Any:
        if self.is_trimmed:
            return self.cells
        text = self.cells.cast(pa.string())
        return pc.utf8_trim_whitespace(pc.fill_null(text, "") if text.null_count else text)

    def labels(self) -> tuple[IntArray, list[str]]:
        """The distinct cells as texts, in natural order, and which of them each row has."""
        cells = self.cells if pa.types.is_integer(self.cells.type) and not self.cells.null_count else self.texts()
        ordered = pa.array(sorted(pc.unique(cells).to_pylist(), key=lambda cell: natural_order(str(cell))), cells.type)
        return as_numpy(pc.index_in(cells, ordered)), [str(cell) for cell in ordered.to_pylist()]

    def distinct(self) -> tuple[IntArray, list[str]]:
        """The same in any order, which is quicker."""
        return distinct(self.texts())

    def numbers(self, may_be_thousands: bool = False) -> FloatArray:
        """The cells as numbers, NaN where blank. Anything else is an error."""
        kind = self.cells.type
        if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
            return as_numpy(self.cells if kind == pa.float32() else self.cells.cast(pa.float64(), safe=False))
        if pa.types.is_string(kind) and _repeats(self.cells):
            codes, cells = _encoded(self.cells)
            with suppress(DataError):  # which line is to blame shows from the whole column
                return Column(self.name, cells)._parsed(may_be_thousands)[codes]
        return self._parsed(may_be_thousands)

    def _parsed(self, may_be_thousands: bool) -> FloatArray:
        text = pc.replace_substring(pc.utf8_lower(self.texts()), "\N{MINUS SIGN}", "-")
        text = pc.if_else(pc.is_in(text, pa.array(_MISSING)), None, text)
        if may_be_thousands and matching(text, _GROUPED).any() and not matching(text, _SHOWS_THE_MARK).any():
            self.refuse(matching(text, _GROUPED).argmax(), "may have a thousands separator. Save the file without.")
        if _not_numbers(text).any():
            text = self._with_decimal_points(text)
            wrong = _not_numbers(text)
            if wrong.any() and matching(text, _AS_DATE)[wrong.argmax()]:
                self.refuse(wrong.argmax(), "is not a number: a spreadsheet may have made it a date. Use the original.")
            self.refuse_any(wrong, "is not a number.")
        return as_numpy(pc.utf8_ltrim(text, "+").cast(pa.float64()))

    def _with_decimal_points(self, text: Any) -> Any:
        if matching(text, r"[., '].*[.,]|\d[ ']\d").any():
            text = self._without_groups(text)
        commas = matching(text, ",")
        if not commas.any():
            return text
        if (points := matching(text, r"\.")).any():
            rarer = commas if commas.sum() <= points.sum() else points
            self.refuse(rarer.argmax(), "makes the column mix points and commas. Use one decimal mark, and no other.")
        return pc.replace_substring(text, ",", ".")

    def _without_groups(self, text: Any) -> Any:
        """1.100,5 shows which mark groups the digits. 1.100.123 is no value of ours, unless it is a sentinel."""
        text = pc.replace_substring_regex(text, r"^([+-]?)9{1,3}([., ']999){2,}([.,]0+)?$", r"\1999999999")
        self.refuse_any(
            matching(text, r"^[+-]?\d{1,3}([., ']\d{3}){2,}$") & ~matching(text, r"\..*,|,.*\.|[ '].*[.,]"),
            "has lost its decimal mark in a spreadsheet that expects the other one. Use the original file.",
        )
        for group, mark in ((".", ","), (",", "."), (" ", ".,"), ("'", ".,")):
            grouped = rf"^[+-]?[1-9]\d{{0,2}}([{group}]\d{{3}})+"
            if group in " '" or matching(text, rf"{grouped}[{mark}]\d+$").any():
                rows = matching(text, rf"{grouped}([{mark}]\d+)?$")
                text = pc.if_else(pa.array(rows), pc.replace_substring(text, group, ""), text)
        return text


def _not_numbers(text: Any) -> BoolArray:
    return ~matching(text, _NUMBER) & as_numpy(pc.is_valid(text))


def _repeats(cells: Any) -> bool:
    """Whether it pays to read each distinct cell only once, as it does for rounded values."""
    sample = cells[:100_000]
    return len(pc.unique(sample)) < len(sample) / 2


def _encoded(cells: Any) -> tuple[IntArray, Any]:
    encoded = pc.dictionary_encode(cells, null_encoding="encode")
    encoded = encoded.combine_chunks() if isinstance(encoded, pa.ChunkedArray) else encoded
    return as_numpy(encoded.indices), encoded.dictionary


def distinct(text: Any) -> tuple[IntArray, list[str]]:
    """Which of the distinct cells each row has, and those cells in the order in which they first come."""
    codes, texts = _encoded(text)
    return codes, texts.to_pylist()


def as_numpy(cells: Any) -> Any:
    return cells.to_numpy(zero_copy_only=False)


def matching(text: Any, pattern: str) -> BoolArray:
    return as_numpy(pc.fill_null(pc.match_substring_regex(text, pattern), False))
