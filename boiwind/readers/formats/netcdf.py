"""Any NetCDF file: series at stations, or at points of a grid."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cache

from boiwind.readers.formats.ddlpy_netcdf import is_ddlpy, read_ddlpy
from boiwind.readers.formats.points import SeriesFile
from boiwind.readers.netcdf import cf
from boiwind.readers.reading import Reading
from boiwind.readers.unpack import Member
from boiwind.series.raw import Piece


def netcdf_reader(member: Member, readings: Sequence[Reading], stack: ExitStack) -> Callable[[Reading], list[Piece]]:
    """The file is opened once for all `readings`, and closed by `stack`."""
    opened = cache(lambda: SeriesFile(stack.enter_context(cf.open_dataset(member.path)), member.name, readings))
    return lambda reading: _netcdf(opened(), reading)


def _netcdf(file: SeriesFile, reading: Reading) -> list[Piece]:
    with cf.damage_as_error():
        return read_ddlpy(file.dataset, reading) if is_ddlpy(file.dataset) else file.read(reading)
