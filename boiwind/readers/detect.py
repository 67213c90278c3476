"""Recognising a format from the content of a file."""

from collections.abc import Callable

from boiwind.config.source import Format
from boiwind.errors import DataError
from boiwind.readers import dia, knmi, table
from boiwind.readers.reading import Reading
from boiwind.readers.text import read_text, read_workbook
from boiwind.readers.unpack import Member
from boiwind.series.raw import Piece

# In the order of trying. A table is whatever is nothing else.
_TEXT_FORMATS: dict[Format, tuple[Callable[[str], object], Callable[[str, Reading], list[Piece]]]] = {
    "dia": (dia.is_dia, dia.read_dia),
    "knmi_hourly": (knmi.hourly_header, knmi.read_hourly),
    "knmi_potential": (knmi.potential_header, knmi.read_potential),
    "table": (bool, table.read_delimited),
}


def read_member(member: Member, reading: Reading) -> tuple[Format, list[Piece]]:
    """The format of a file that is not NetCDF, and what it holds."""
    named = reading.source.format
    if member.start.startswith(b"PAR1"):
        require_format(named, "table")
        return "table", table.read_parquet(member.path, reading)
    is_workbook = member.start.startswith(b"PK\x03\x04")
    text = read_workbook(member.path, reading.source.sheet) if is_workbook else read_text(member.path)
    name = named or next(name for name, (recognises, _) in _TEXT_FORMATS.items() if recognises(text))
    if name not in _TEXT_FORMATS:
        raise DataError(f"it is text, but the config says format: {name}.")
    return name, _TEXT_FORMATS[name][1](text, reading)


def require_format(named: Format | None, found: Format) -> None:
    if named not in (None, found):
        raise DataError(f"its format is {found}, but the config says format: {named}.")
