"""Delft3D-FM history files, as DCSM writes them: water levels at named stations."""

from typing import Any

import numpy as np

from boiwind.errors import DataError
from boiwind.readers.formats.points import find_variables
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.runs import in_forecast_months, run_in_name, run_name
from boiwind.readers.reading import Reading
from boiwind.series.high_waters import high_waters
from boiwind.series.merge import is_called
from boiwind.series.model import Series
from boiwind.series.raw import Piece, some
from boiwind.series.screen import screen


def is_history(dataset: Any) -> bool:
    names = dataset.variables.get("station_name")
    return names is not None and names.ndim == (1 if names.dtype is str else 2)


def read_history(dataset: Any, name: str, reading: Reading) -> list[Piece]:
    """The levels of one station; of a file that is named after its run, the high waters."""
    variable, axis = find_variables(dataset, reading)[0], dataset.variables["station_name"].dimensions[0]
    clock = next((dataset.variables.get(other) for other in variable.dimensions if other != axis), None)
    if variable.ndim != 2 or axis not in variable.dimensions or clock is None:
        raise DataError(f"{variable.name} is not on the axes time and {axis}.")
    column, station = _station(dataset, reading.source.location)
    level = cf.read_values(variable, tuple(column if other == axis else cf.ALL for other in variable.dimensions))
    level[level == -999] = np.nan
    if np.isnan(level).all():
        raise DataError(f"{variable.name} has no data at {station}.")
    piece = Piece(cf.read_time(clock), level, unit=cf.attribute(variable, "units") or None, usual_unit="m", file=name)
    piece.places, piece.format = (station,), "netcdf"
    if (run := run_in_name(name)) is None:
        return [piece]
    if reading.quantity == "wl":
        piece = _high_waters(piece, reading)
    piece.run, piece.run_names = np.zeros(len(piece.time), dtype=np.int32), (run_name(*run),)
    return [piece.take(in_forecast_months(piece.time, run[0], reading))]


def _station(dataset: Any, location: str | None) -> tuple[int, str]:
    variable = dataset.variables["station_name"]
    variable.set_auto_chartostring(False)
    variable.set_auto_mask(False)
    with cf.damage_as_error():
        rows = variable[:]
    names = [(row if isinstance(row, str) else row.tobytes().decode("utf-8", "replace")).strip(" \0") for row in rows]
    if location is None and len(names) != 1:
        raise DataError(f"it holds the stations {some(names)}. Pick one with location:.")
    exact = [index for index, name in enumerate(names) if location in (None, name)]
    found = exact or [index for index, name in enumerate(names) if is_called([name], location or "")]
    if len(found) != 1:
        raise DataError(f"it has {len(found) or 'no'} stations called {location!r}. It holds {some(names, 20)}.")
    return found[0], names[found[0]]


def _high_waters(piece: Piece, reading: Reading) -> Piece:
    """Taken at once, since the full series of thousands of runs would not fit in memory."""
    if (piece.time[1:] <= piece.time[:-1]).any():
        raise DataError("its times do not ascend.")
    levels = screen(piece, "wl", reading.source, reading.ledger)
    peaks = high_waters(Series(levels.time, levels.value, "wl"))
    reading.ledger.drop("not a high water", len(levels.value) - len(peaks))
    piece.rows = "high_waters"
    return piece.take(np.searchsorted(piece.time, peaks.time))
