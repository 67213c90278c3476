"""Text in whatever encoding and line ends it was saved, and workbooks as text."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from boiwind.errors import DataError
from boiwind.series.merge import plain_name
from boiwind.series.raw import some

MOST_TEXT_BYTES = 2**30
MOST_LINE_LENGTH = 100_000
MOST_CELLS = 50_000_000  # of a sheet
MOST_TITLE_LINES = 500
PART_LENGTH = 2**20
HEAD_LINES = MOST_TITLE_LINES + 5  # with the header, its units and a row

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FILES = {
    b"GRIB": "a GRIB file. Download the data as NetCDF",
    b"%PDF": "a PDF document, not a data file",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as .xlsx or CSV",
}


def read_text(path: Path) -> str:
    """The text of a file, with LF line ends."""
    if path.stat().st_size > MOST_TEXT_BYTES:
        raise DataError(
            f"it is larger than {MOST_TEXT_BYTES // 2**20:,} MB, the limit for text. Split it, or use Parquet."
        )
    text = _decode(path.read_bytes())
    if "\r" in text:
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text.replace("\r\r\n", "\n"), final=True)
    text = text.replace("\ufeff", "").replace("\xa0", " ").removesuffix("\x1a")
    if not text or text.isspace():
        raise DataError("it is empty.")
    if "\0" in text:
        raise DataError("it is neither text nor a known binary format; is the download damaged?")
    if page := re.match(r"\s*(<(!doctype|html|head|body|\?xml)|\{\s*\")", text, re.IGNORECASE):
        kind = "JSON" if "{" in page[1] else "a web page (HTML or XML)"
        raise DataError(f"it is {kind}, not a data file; perhaps the error page of a failed download.")
    _check_line_length(text)
    return _without_padding(text)


def _without_padding(text: str) -> str:
    """Dutch Excel keeps a line with commas in one cell, quoted if need be, and adds semicolons for empty cells."""
    last = text[-5000:].split("\n")[1:][-20:]
    if sum(bool(re.fullmatch(r"[^;,]*,[^;]*;+", line)) for line in last) > len(last) / 2:
        text = re.sub(r"(?m)(?<!;);+$", "", text)
        last = [line.rstrip(";") for line in last]
    if sum(bool(re.fullmatch(r'"(?=.*[,;\t])([^"]|"")*"', line)) for line in last) > len(last) / 2:
        text = re.sub(r'(?m)^"((?:[^"\n]|"")*)"$', lambda line: line[1].replace('""', '"'), text)
    return text


def _decode(raw: bytes) -> str:
    for magic, what in _OTHER_FILES.items():
        if raw.startswith(magic):
            raise DataError(f"it is {what}.")
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    if encoding is None and len(sample := raw[:400]) > 8:
        even, odd = (sample[start::2].count(0) > 0.4 * len(sample) for start in (0, 1))
        encoding = None if even == odd else "utf-16-be" if even else "utf-16-le"
    try:
        return raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise DataError(f"it is not valid {encoding.upper()}; is the download truncated?") from None
        # Digits and signs are the same in every code page: only a name could come out wrong.
        return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _check_line_length(text: str) -> None:
    start = 0
    while len(text) - start > MOST_LINE_LENGTH:
        end = text.rfind("\n", start, start + MOST_LINE_LENGTH + 1)
        if end < 0:
            line = text.count("\n", 0, start) + 1
            raise DataError(f"line {line} is longer than the limit of {MOST_LINE_LENGTH:,} characters.")
        start = end + 1


def head(text: str) -> list[str]:
    """The first lines."""
    return text[: 4 * MOST_LINE_LENGTH].split("\n", HEAD_LINES)[:HEAD_LINES]


def in_parts(text: str, start: int, end: int) -> Iterator[str]:
    """A long text in parts of whole lines, without the line ends between the parts."""
    while start < end:
        stop = text.find("\n", start + PART_LENGTH, end)
        stop = end if stop < 0 else stop
        yield text[start:stop]
        start = stop + 1


def read_workbook(path: Path, sheet: str | None) -> str:
    """One sheet of an .xlsx file as tab-separated text, so that it is read as any other table."""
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
