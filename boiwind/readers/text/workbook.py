"""One sheet of an .xlsx file as tab-separated text, so that it is read as any other table."""

import csv
import io
import re
import warnings
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from boiwind.errors import DataError
from boiwind.series.merge import plain_name
from boiwind.series.raw import some

MOST_CELLS = 50_000_000  # of a sheet


def read_workbook(path: Path, sheet: str | None) -> str:
    """Without a `sheet`, the only one that holds data."""
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            texts = {
                page.title: _sheet_text(page)
                for page in book.worksheets
                if sheet is None or plain_name(page.title) == plain_name(sheet)
            }
        except DataError:
            raise
        except Exception as error:  # openpyxl passes on whatever its parsers raise
            raise DataError(f"it is not a readable .xlsx workbook ({error!r:.120}).") from None
    if not texts:
        raise DataError(f"it has no sheet {sheet!r}, only {some(book.sheetnames)}.")
    filled = {title: text for title, text in texts.items() if text.strip('\t\n "')}
    if len(filled) > 1:  # a sheet of notes beside the data needs no choice
        filled = {title: text for title, text in filled.items() if len(re.findall(r"\t-?\d", text[:50_000])) > 1}
    if len(filled) != 1:
        raise DataError(f"it has the sheets {some(texts)}. Pick one with sheet:." if len(texts) > 1 else "it is empty.")
    return next(iter(filled.values()))


def _sheet_text(page: Any) -> str:
    page.reset_dimensions()
    text = io.StringIO()
    rows, width = [], 0
    for row in page.iter_rows(values_only=True):
        cells = [_cell_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
        width = max(width, len(cells))
        if len(rows) * max(width, len(row), 1) > MOST_CELLS:
            raise DataError(f"sheet {page.title!r} spans more than the limit of {MOST_CELLS:,} cells. Save it as CSV.")
    if width == 1:  # a text file that was opened without splitting it into columns
        return "".join(f"{''.join(row)}\n" for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


def _cell_text(cell: Any) -> str:
    if isinstance(cell, datetime):  # stored as a fraction of a day, so a hair off the second
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if cell is None else " ".join(str(cell).splitlines())
