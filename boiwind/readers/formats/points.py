"""Series from a CF NetCDF file: at a point of a grid, at a station, or the only one that it has."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, TimeArray
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf, variables
from boiwind.readers.netcdf.ensembles import find_runs, is_accumulated, rates
from boiwind.readers.netcdf.flags import Flags, find_flags
from boiwind.readers.netcdf.heights import check_height
from boiwind.readers.netcdf.layout import find_layout
from boiwind.readers.netcdf.nearest import Cell, Grid, read_cells
from boiwind.readers.netcdf.runs import high_waters_of_run, in_forecast_months
from boiwind.readers.netcdf.stations import find_stations
from boiwind.readers.netcdf.units import how_many, is_unit, stated_unit
from boiwind.readers.reading import NotInFileError, Reading
from boiwind.series.merge import is_called
from boiwind.series.model import UNITS
from boiwind.series.raw import Piece, some

_DRY = -999  # Delft3D-FM's fill value, which it does not always declare


@dataclass(frozen=True)
class _Plan:
    found: variables.Found
    grid: Grid
    cell: Cell
    places: tuple[str, ...] = ()  # the names of the station, if it is one
    steps: BoolArray | slice | None = None  # those of the station in a ragged array


class SeriesFile:
    """One open file, from which the places of all `readings` are taken in one pass."""

    def __init__(self, dataset: Any, name: str, readings: Sequence[Reading]) -> None:
        self.dataset, self.name, self.readings = dataset, name, readings
        self._grids: dict[Any, Grid] = {}
        self._plans: dict[int, _Plan] = {}
        self._values: dict[tuple[Grid, str], dict[Cell, FloatArray]] = {}
        self._times: dict[tuple[Grid, int, bytes], TimeArray] = {}

    def read(self, reading: Reading) -> list[Piece]:
        plan = self._plan(reading)
        layout, first = plan.grid.layout, plan.found.variables[0]
        label = None if plan.places else plan.grid.label(plan.cell, reading.source.point)
        parts = [
            self._at_cell(plan, variable) for variable in plan.found.variables if variable is not plan.found.direction
        ]
        if missing := (*reading.source.missing, *([_DRY] if plan.places and reading.quantity == "wl" else [])):
            parts = [np.where(np.isin(part, np.array(missing, part.dtype)), np.nan, part) for part in parts]
        if np.isnan(parts[0]).all() and label and reading.source.point:
            raise DataError(f"{first.name} has no data in the cell at {label}. Is it land? Move point:.")
        if np.isnan(parts[0]).all() and plan.places and reading.name.startswith("model"):  # a gauge may be out
            raise DataError(f"{first.name} has no data at {plan.places[0]}.")
        runs = find_runs(self.dataset, self.name, layout, first, reading)
        unit: str | None
        if is_accumulated(first) and reading.quantity == "stress":
            parts, unit = [rates(totals, self.dataset, first, layout, runs, reading) for totals in parts], "Pa"
        else:
            parts, unit = _in_known_unit(parts, plan.found, reading)
        value, direction = self._polar(plan, parts, reading)
        rejected = self._rejected(plan, plan.found.variables[: len(parts)], reading)
        template = Piece(layout.time[0], value, unit=unit, cell=label, places=plan.places, file=self.name)
        template.format, template.datum = "netcdf", stated_unit(first)[1]
        template.usual_unit = "m" if first.name == "waterlevel" else None
        pieces = []
        for index, (start, names) in enumerate(runs):
            time, members = layout.time[index], value.shape[1]
            # The tide that spans the end of a month is found before the month is cut.
            tidal = start is not None and bool(plan.places) and reading.quantity == "wl" and members == 1
            keep = np.zeros(len(time), bool)
            keep[cf.ALL if plan.steps is None else plan.steps] = True
            if start is not None and not tidal:
                keep &= in_forecast_months(time, start, reading, members)
            # Over an archive the times would weigh as much as the values, so all points share them.
            time = self._times.setdefault((plan.grid, index, keep.tobytes()), np.tile(time[keep], members))
            columns = {"value": value, "direction": direction, "rejected": rejected}
            rows: dict[str, Any] = {k: c[index][:, keep].ravel() for k, c in columns.items() if c is not None}
            piece = replace(template, time=time, run_names=tuple(names), **rows)
            if names:
                numbers = np.arange(members, dtype=np.int32)[:, None]
                piece.run = np.broadcast_to(numbers, (members, int(keep.sum()))).reshape(-1)
            pieces.append(high_waters_of_run(piece, start, reading) if tidal and start is not None else piece)
        return pieces

    def _plan(self, reading: Reading) -> _Plan:
        source = reading.source
        if id(reading) not in self._plans:
            found, own = self._variables(reading)
            first = found.variables[0]
            for other in found.variables[1:]:
                if set(other.dimensions) != set(first.dimensions):
                    raise DataError(f"{other.name} is not on the same axes as {first.name}, which goes with it.")
            if (key := (first.name, source.height, source.timezone)) not in self._grids:
                self._grids[key] = Grid(self.dataset, find_layout(self.dataset, first, source.height, source.timezone))
            grid = self._grids[key]
            check_height(self.dataset, first, grid.layout, source.height, reading.ledger.warn)
            self._plans[id(reading)] = (
                _Plan(found, grid, (0, 0), (first.name,)) if own else _placed(found, grid, reading)
            )
        return self._plans[id(reading)]

    def _variables(self, reading: Reading) -> tuple[variables.Found, bool]:
        """And whether the variable is itself a station."""
        source, quantity = reading.source, reading.quantity
        found = variables.find_quantity(self.dataset, quantity, source.variables, source.height, reading.ledger.warn)
        if found is not None:
            size = found.size
            return found, size is not None and size.ndim == 1 and is_called([size.name], source.location or "")
        names = cf.data_variables(self.dataset)
        series = [name for name in names if self.dataset.variables[name].ndim == 1]
        if len(own := [name for name in series if is_called([name], source.location or "")]) == 1:
            return variables.Found(self.dataset.variables[own[0]]), True
        advice = "If one of those is meant, name it with variables:" if names else ""
        advice += ", or with location: if it is a station" if names and series == names else ""
        raise NotInFileError(
            f"it has no {quantity} ({variables.usual_names(quantity)})"
            + (f", only {some(names)}. {advice}." if names else ", nor any other series of numbers.")
        )

    def _at_cell(self, plan: _Plan, variable: Any) -> FloatArray:
        if (plan.grid, variable.name) not in self._values:
            for reading in self.readings:
                with suppress(DataError):  # raised again when it is that reading's turn
                    self._plan(reading)
            cells = [other.cell for other in self._plans.values() if other.grid is plan.grid]
            self._values[plan.grid, variable.name] = read_cells(plan.grid.layout, variable, cells)
        return self._values[plan.grid, variable.name][plan.cell]

    def _rejected(self, plan: _Plan, owners: Sequence[Any], reading: Reading) -> BoolArray | None:
        """Where the flags of any of these variables say so."""
        good, warn = reading.source.good_flags, reading.ledger.warn
        flags: list[Flags] = [each for owner in owners for each in find_flags(self.dataset, owner, good, warn)]
        if not flags:
            if good and owners[0] is not plan.found.direction:
                warn(f"good_flags: does nothing in {self.name}, since {owners[0].name} has no flags", kind="no flags")
            return None
        rejected = np.zeros(self._at_cell(plan, owners[0]).shape, dtype=bool)
        for each in flags:
            rejected |= each.rejected(self._at_cell(plan, each.variable))
        return rejected

    def _polar(self, plan: _Plan, parts: list[FloatArray], reading: Reading) -> tuple[FloatArray, FloatArray | None]:
        """The size, and the direction that it comes from."""
        if len(parts) == 2:
            size = np.hypot(*parts)
            direction = (np.degrees(np.arctan2(*parts)) + (540 + _turn(plan, reading))) % 360
            return size.astype(np.float32), np.where(size > 0, direction, np.nan).astype(np.float32)
        if (variable := plan.found.direction) is None:
            return parts[0], None
        degrees = variables.coming_from(variable)(self._at_cell(plan, variable))
        rejected = self._rejected(plan, [variable], reading)
        return parts[0], degrees if rejected is None else np.where(rejected, np.nan, degrees)


def _placed(found: variables.Found, grid: Grid, reading: Reading) -> _Plan:
    location, point, warn = reading.source.location, reading.source.point, reading.ledger.warn
    stations = find_stations(grid.dataset, grid.layout)
    if stations is None or (location is None and point is not None and grid.in_degrees and stations.owner is None):
        cell = grid.find(point)
        if location is not None:
            warn("location: does nothing in a NetCDF file that names no stations")
        return _Plan(found, grid, cell)
    index = stations.find(location)
    if point is not None:
        warn(f"point: does nothing here: the station {stations.names[index][0]} is read")
    places = stations.names[index] + (
        (location,) if location and not is_called(stations.names[index], location) else ()
    )
    return _Plan(found, grid, (0, index if stations.owner is None else 0), places, stations.steps(index))


def _turn(plan: _Plan, reading: Reading) -> float:
    """Degrees by which the components are turned from the east and the north."""
    follows = variables.follows_grid(plan.found.east)
    if "y" not in plan.grid.layout.dimensions:
        if follows:
            reading.ledger.warn(f"{plan.found.east.name} follows the x axis of its model, which is taken as east")
        return 0.0
    if follows is None and not plan.grid.is_regular:
        reading.ledger.warn(variables.unstated_axes(plan.found.east))
    return plan.grid.rotation(plan.cell) if follows else 0.0


def _in_known_unit(
    parts: list[FloatArray], found: variables.Found, reading: Reading
) -> tuple[list[FloatArray], str | None]:
    """The values in a unit that a config could name, and that name."""
    converted = [_known(part, variable, reading) for part, variable in zip(parts, found.variables, strict=False)]
    if len({unit and find_unit(unit) for _, unit in converted}) > 1:
        raise DataError(
            f"{found.east.name} and {found.north.name} have different units, so they are not two components."
        )
    return [part for part, _ in converted], converted[0][1]


def _known(values: FloatArray, variable: Any, reading: Reading) -> tuple[FloatArray, str | None]:
    text, si, given = stated_unit(variable)[0], UNITS[reading.quantity], reading.source.unit
    if not text or find_unit(text) is not None:
        return values, text or None
    if (factor := how_many(text, si)) is not None:
        if given and (unit := find_unit(given)) and unit.si == si and np.isclose(unit.per_si, factor):
            return values, given
        return values / factor, si
    if is_unit(text):
        raise DataError(f"{variable.name} is in {text!r}, which cannot be converted to {si}.")
    if given is None:
        raise DataError(f"{variable.name} is in {text!r}, which is no known unit. Say what it means with unit:.")
    reading.ledger.warn(f"{variable.name} is in {text!r}, which is read as the config's {given}")
    return values, None
