"""The tidy CSV files of results/."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.curves.model import RETURN_PERIODS, Curves
from boiwind.methods.result import Parameter

# Before 3.1, pandas gets the last digit of a number wrong unless told otherwise.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if _OLD_PANDAS else {}

# Where a spreadsheet may start a cell: a Dutch one splits lines at semicolons. Text that has apostrophes there already
# gets one more, so that taking one off gives any text back.
_CELL_START, _FORMULA = r"(?:^|(?<=[;\t\r\n]))", r"(?='* *[=+@-])"
_UNMARKED, _MARKED = re.compile(_CELL_START + _FORMULA), re.compile(f"{_CELL_START}'{_FORMULA}")
_HARMLESS = re.compile(r"-|[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def as_text(text: str) -> str:
    """With an apostrophe before what a spreadsheet would take for a formula. A signed number stays as it is.

    That also goes for text after a semicolon, where a Dutch Excel starts a new cell.
    """
    return text if _HARMLESS.fullmatch(text) else _UNMARKED.sub("'", text)


def _with_texts(frame: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    def changed(cell: Any) -> Any:
        return change(cell) if isinstance(cell, str) else cell

    frame = frame.rename(columns=changed)
    for position in (position for position, dtype in enumerate(frame.dtypes) if dtype.kind == "O"):
        column = frame.iloc[:, position]
        if any(isinstance(cell, str) and change(cell) != cell for cell in column.unique().tolist()):
            frame.isetitem(position, column.map(changed).array)
    return frame


def write_tidy(frame: pd.DataFrame, path: Path) -> None:
    """Unrounded numbers, an empty field for a missing one, LF line ends, and no formulas."""
    _with_texts(frame, as_text).to_csv(path, index=False, lineterminator="\n")


def read_tidy(path: Path) -> pd.DataFrame:
    """The inverse of `write_tidy`. Labels stay text, whatever they look like."""
    labels = {"station": str, "sector": str, "run": str}
    content = path.read_bytes()
    frame = pd.read_csv(io.BytesIO(content), dtype=labels, keep_default_na=False, na_values=[""], **_EXACT_FLOATS)
    return _with_texts(frame, lambda text: _MARKED.sub("", text)) if b"'" in content else frame


def read_cells(path: Path) -> list[dict[str, str]]:
    """The rows of a tidy file as they are written, to change a few numbers in a tenth of the time of `read_tidy`."""
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_cells(rows: Sequence[Mapping[str, str]], path: Path) -> None:
    """The inverse of `read_cells`, for one row or more."""
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([rows[0].keys(), *(row.values() for row in rows)])


def number_cell(value: float) -> str:
    """As `write_tidy` writes it."""
    return "" if math.isnan(value) else repr(float(value))


def rows_by_period(curves: Curves, **numbers: FloatArray) -> pd.DataFrame:
    """A row for each column of `curves` and return period. Each of `numbers` is (columns, periods)."""
    about = (curves.station, curves.quantity, curves.method)
    labels = [(*about, *column, period) for column in curves.columns for period in RETURN_PERIODS]
    table = pd.DataFrame(labels, columns=["station", "quantity", "method", "sectors", "sector", "return_period"])
    return table.assign(**{name: values.ravel() for name, values in numbers.items()})


def return_value_rows(curves: Curves) -> pd.DataFrame:
    values, spread = curves.return_values()
    return rows_by_period(curves, value=values, **spread._asdict())


def parameter_rows(station: str, parameters: Iterable[Parameter]) -> pd.DataFrame:
    rows = [(station, p.quantity, p.method, *p.column, p.name, float(p.value)) for p in parameters]
    return pd.DataFrame(rows, columns=["station", "quantity", "method", "sectors", "sector", "parameter", "value"])
