"""Text in whatever encoding and line ends it was saved."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from boiwind.errors import DataError

MOST_TEXT_BYTES = 2**30
MOST_LINE_LENGTH = 100_000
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
