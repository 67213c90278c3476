"""Recognising a format from the content of a file."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial

from boiwind.config.source import Format
from boiwind.errors import DataError
from boiwind.readers.formats import dia, knmi, knmi_archive, noos, table, waterinfo
from boiwind.readers.formats.netcdf import netcdf_reader
from boiwind.readers.netcdf import cf
from boiwind.readers.reading import NotDataError, Reading
from boiwind.readers.text.decoding import read_text
from boiwind.readers.text.workbook import read_workbook
from boiwind.readers.unpack import Member
from boiwind.series.raw import Piece

Reader = Callable[[Reading], tuple[Format, list[Piece]]]

# In the order of trying. A table is whatever is nothing else.
_TEXT_FORMATS: dict[Format, tuple[Callable[[str], object], Callable[[str, Reading], list[Piece]]]] = {
    "dia": (dia.is_dia, dia.read_dia),
    "knmi_hourly": (knmi.hourly_header, knmi.read_hourly),
    "knmi_daily": (knmi.daily_header, knmi.read_daily),
    "knmi_potential": (knmi.potential_header, knmi.read_potential),
    "waterinfo": (waterinfo.header_of, waterinfo.read_waterinfo),
    "noos": (noos.is_noos, noos.read_noos),
    "knmi_high_waters": (knmi_archive.is_high_waters, knmi_archive.read_high_waters),
    "table": (bool, table.read_delimited),
}


def reader_of(member: Member, readings: Sequence[Reading], stack: ExitStack) -> Reader:
    """What reads `member` for each of `readings`. A NetCDF file is opened once, and closed by `stack`."""
    if cf.is_netcdf(member.start):
        return partial(_binary, "netcdf", netcdf_reader(member, readings, stack))
    if member.is_parquet:
        return partial(_binary, "table", partial(table.read_parquet, member.path))
    if knmi_archive.is_rdata(member.start):
        return partial(_binary, "rdata", partial(knmi_archive.read_rdata, member.path))
    return partial(_text, member)


def _binary(found: Format, read: Callable[[Reading], list[Piece]], reading: Reading) -> tuple[Format, list[Piece]]:
    if reading.source.format not in (None, found):
        raise DataError(f"its format is {found}, but the config says format: {reading.source.format}.")
    return found, read(reading)


def _text(member: Member, reading: Reading) -> tuple[Format, list[Piece]]:
    source = reading.source
    try:
        text = read_workbook(member.path, source.sheet) if member.is_workbook else read_text(member.path)
    except DataError as error:
        raise NotDataError(str(error)) from None
    if member.is_workbook:
        reading.applied.add("sheet")
    name = source.format or next(name for name, (recognises, _) in _TEXT_FORMATS.items() if recognises(text))
    if name not in _TEXT_FORMATS:
        raise DataError(f"it is text, but the config says format: {name}.")
    # These two are known by the look of their rows alone, which a table with the columns asked for may share.
    if source.format is None and name in ("noos", "knmi_high_waters") and table.header_of(text, source):
        name = "table"
    return name, _TEXT_FORMATS[name][1](text, reading)
