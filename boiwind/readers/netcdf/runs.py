"""Forecast runs: their names, which match between a weather file and a water level file, and the months kept."""

import re
from datetime import date

import numpy as np

from boiwind.arrays import BoolArray, TimeArray
from boiwind.errors import DataError
from boiwind.readers.reading import Reading
from boiwind.series.high_waters import high_waters
from boiwind.series.model import Series
from boiwind.series.raw import Piece
from boiwind.series.screen import screen

_DATE = r"(?<!\d)((?:19|20)\d\d)-?(0[1-9]|1[0-2])(?:-?([0-3]\d)(?:00)?)?"
_DOTTED = re.compile(_DATE + r"(?:\.|[._/-](?:ens|member|mem|m)_?)(\d{1,3})(?!\d)", re.IGNORECASE)
_LOOSE = re.compile(_DATE + r"[_/](\d{1,3})(?!\d)")
_DASHED = re.compile(
    r"(?:seas|system)5.*(?<![\d-])((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?-(\d{1,3})(?!\d)", re.IGNORECASE
)
_FORECAST = re.compile(r"seas|system5|dcsm|_his\b", re.IGNORECASE)


def run_in_name(name: str) -> tuple[np.datetime64, int] | None:
    """The start and the member in a name such as seasonal_system5.19810101.03.nc."""
    # Elsewhere 19810101_03 is as likely to be an hour.
    found = _DOTTED.findall(name) or (_LOOSE.findall(name) if _FORECAST.search(name) else []) or _DASHED.findall(name)
    if not found:
        return None
    year, month, day, member = found[-1]
    try:
        return np.datetime64(date(int(year), int(month), int(day or 1)), "s"), int(member)
    except ValueError:
        return None


def run_name(start: np.datetime64, member: int) -> str:
    digits = re.sub(r"\D", "", str(start.astype("datetime64[h]")))
    return f"{digits.removesuffix('00')}.{member:02}"


def in_forecast_months(time: TimeArray, start: np.datetime64, reading: Reading, members: int = 1) -> BoolArray:
    """Which times lie in the calendar months of the run that are kept, the month of its start being 1."""
    if reading.source.forecast_months == "all":
        return np.ones(len(time), dtype=bool)
    first, last = reading.source.forecast_months
    month = start.astype("datetime64[M]")
    keep = (time >= month + np.timedelta64(first - 1, "M")) & (time < month + np.timedelta64(last, "M"))
    if not keep.any():
        raise DataError(
            f"it is read as a forecast from {start.astype('datetime64[D]')}, and has no step in months {first} to "
            f"{last} of that. Change forecast_months:, or set it to all."
        )
    reading.ledger.drop("outside forecast_months", members * (len(keep) - np.count_nonzero(keep)))
    return keep


def high_waters_of_run(piece: Piece, start: np.datetime64, reading: Reading) -> Piece:
    """Taken at once, since the full series of thousands of runs would not fit in memory."""
    if (piece.time[1:] <= piece.time[:-1]).any():
        raise DataError("its times do not ascend.")
    levels = screen(piece, "wl", reading.source, reading.ledger)
    peaks = high_waters(Series(levels.time, levels.value, "wl"))
    reading.ledger.drop("not a high water", len(levels.value) - len(peaks))
    piece = piece.take(np.searchsorted(piece.time, peaks.time))
    piece.rows = "high_waters"
    return piece.take(in_forecast_months(piece.time, start, reading))
