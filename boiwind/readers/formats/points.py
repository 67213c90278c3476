"""Series at points of a NetCDF grid: SEAS5, ERA5 and other CF files."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from boiwind.arrays import FloatArray, TimeArray
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.nearest import Cell, Grid, read_cells
from boiwind.readers.netcdf.runs import in_forecast_months, run_in_name, run_name
from boiwind.readers.reading import NotInFileError, Reading
from boiwind.series.model import Quantity
from boiwind.series.raw import Piece, some

# One variable, or the east and north components: their usual names, and then their CF standard names.
_VARIABLES: dict[Quantity, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "stress": (
        ("iews inss", "avg_iews avg_inss", "metss mntss", "tauu tauv", "ewss nsss"),
        (
            "surface_downward_eastward_stress surface_downward_northward_stress",
            "surface_downward_x_stress surface_downward_y_stress",
            "magnitude_of_surface_downward_stress",
        ),
    ),
    "wind": (
        ("u10 v10", "10u 10v", "uas vas", "si10"),
        ("eastward_wind northward_wind", "wind_speed", "x_wind y_wind"),
    ),
    "wl": (("waterlevel",), ("sea_surface_height", "sea_surface_height_above_mean_sea_level")),
    "hm0": (("swh", "VHM0", "hm0"), ("sea_surface_wave_significant_height",)),
    "tp": (("pp1d", "VTPK"), ("sea_surface_wave_period_at_variance_spectral_density_maximum",)),
    "tm02": (("mp2", "VTM02", "tm02"), ()),
    "tm10": (("mwp", "VTM10", "tm10"), ()),
}
_DIRECTIONS = {"wind": ((), ("wind_from_direction",)), "hm0": (("mwd", "VMDR"), ("sea_surface_wave_from_direction",))}
_ACCUMULATED = ("nm-2s", "pas", "n/m2s", "nsm-2")
LONGEST_RUN = np.timedelta64(400, "D")

Run = tuple[np.datetime64 | None, list[str]]  # the start, and the name of the run of each member


@dataclass(frozen=True)
class _Plan:
    variables: tuple[Any, ...]
    grid: Grid
    cell: Cell


class GridFile:
    """One open file, from which the points of all `readings` are taken in one pass."""

    def __init__(self, dataset: Any, name: str, readings: Sequence[Reading]) -> None:
        self.dataset, self.name, self.readings = dataset, name, readings
        self._grids: dict[Any, tuple[tuple[Any, ...], Grid]] = {}
        self._plans: dict[int, _Plan] = {}
        self._values: dict[tuple[Grid, str], dict[Cell, FloatArray]] = {}
        self._times: dict[tuple[Grid, int, bytes], TimeArray] = {}

    def read(self, reading: Reading) -> list[Piece]:
        plan = self._plan(reading)
        layout, label = plan.grid.layout, plan.grid.label(plan.cell)
        values = [self._at_cell(plan, variable) for variable in plan.variables]
        if np.isnan(values[0]).all():
            raise DataError(f"{plan.variables[0].name} has no data in the cell at {label}. Is it land? Move point:.")
        runs = self._runs(layout, reading)
        unit = cf.attribute(plan.variables[0], "units")
        if unit.lower().translate(str.maketrans("", "", " *^")) in _ACCUMULATED or plan.variables[0].name == "ewss":
            values, unit = [_rates(totals, layout, runs, reading) for totals in values], "Pa"
        value, direction = _polar(plan, values)
        pieces = []
        for index, (start, names) in enumerate(runs):
            time, members = layout.time[index], value.shape[1]
            keep = np.ones(len(time), bool) if start is None else in_forecast_months(time, start, reading, members)
            # Over an archive the times would weigh as much as the values, so all points share them.
            key = plan.grid, index, keep.tobytes()
            time = self._times.setdefault(key, np.tile(time[keep], members))
            piece = Piece(time, value[index][:, keep].ravel(), unit=unit or None, cell=label, run_names=tuple(names))
            piece.direction = None if direction is None else direction[index][:, keep].ravel()
            if names:
                piece.run = np.broadcast_to(
                    np.arange(members, dtype=np.int32)[:, None], (members, int(keep.sum()))
                ).reshape(-1)
            pieces.append(piece)
        return pieces

    def _plan(self, reading: Reading) -> _Plan:
        source = reading.source
        if id(reading) not in self._plans:
            key = reading.quantity, source.variables, source.height
            if key not in self._grids:
                variables = find_variables(self.dataset, reading)
                select = {} if source.height is None else {"height": source.height}
                self._grids[key] = variables, Grid(self.dataset, cf.find_layout(self.dataset, variables[0], select))
            variables, grid = self._grids[key]
            self._plans[id(reading)] = _Plan(variables, grid, grid.find(source.point))
        return self._plans[id(reading)]

    def _at_cell(self, plan: _Plan, variable: Any) -> FloatArray:
        if (plan.grid, variable.name) not in self._values:
            for reading in self.readings:
                with suppress(DataError):  # raised again when it is that reading's turn
                    self._plan(reading)
            cells = [other.cell for other in self._plans.values() if other.grid is plan.grid]
            self._values[plan.grid, variable.name] = read_cells(plan.grid.layout, variable, cells)
        return self._values[plan.grid, variable.name][plan.cell]

    def _runs(self, layout: cf.Layout, reading: Reading) -> list[Run]:
        """What the file states about its runs, else what its name does. A reanalysis has none."""
        named = run_in_name(self.name)
        members = layout.members or (named[1] if named else 0,)
        starts = list(layout.starts) if layout.starts is not None else [named[0]] if named else None
        if starts is None and layout.members is not None:  # the old Copernicus layout
            if reading.source.forecast_months == "all":
                return [(None, [f"{member:02}" for member in members])]
            if np.ptp(layout.time) > LONGEST_RUN:
                raise DataError(
                    "it has ensemble members over more than one forecast, and does not say where each starts. "
                    "Download one start date a file, or give forecast_months: all if it is no forecast."
                )
            starts = [layout.time.min().astype("datetime64[M]").astype("datetime64[s]")]
        if starts is None:
            return [(None, [])]
        return [(start, [run_name(start, member) for member in members]) for start in starts]


def find_variables(dataset: Any, reading: Reading) -> tuple[Any, ...]:
    """The size; or the size and the direction; or the east and north components."""
    usual, standard = (
        ((" ".join(reading.source.variables),), ()) if reading.source.variables else _VARIABLES[reading.quantity]
    )
    for spelling in (*usual, *standard):
        if spelling in usual:
            found = [cf.find_variable(dataset, [name]) for name in spelling.split()]
        else:
            found = [cf.find_variable(dataset, (), [name]) for name in spelling.split()]
        if all(variable is not None for variable in found):
            if len(found) == 1 and not reading.source.variables and reading.quantity in _DIRECTIONS:
                found.append(cf.find_variable(dataset, *_DIRECTIONS[reading.quantity]))
            return tuple(variable for variable in found if variable is not None)
    raise NotInFileError(
        f"it has no {reading.quantity} ({usual[0].replace(' ', ' and ')}), only {some(cf.data_variables(dataset))}. "
        "If one of those is meant, name it with variables:."
    )


def _polar(plan: _Plan, values: list[FloatArray]) -> tuple[FloatArray, FloatArray | None]:
    """The size, and the direction that it comes from."""
    if len(values) == 1:
        return values[0], None
    first, second = plan.variables
    if cf.attribute(second, "units").lower().startswith("deg"):
        towards = "_to_direction" in cf.attribute(second, "standard_name")
        return values[0], np.where(values[1] <= 360, (values[1] + 180) % 360, np.nan) if towards else values[1]
    if cf.attribute(first, "units") != cf.attribute(second, "units"):
        raise DataError(f"{first.name} and {second.name} have different units, so they are not two components.")
    standard = cf.attribute(first, "standard_name")
    if "northward" in standard or standard.startswith("y_") or first.name in ("v10", "v100", "inss", "nsss"):
        raise DataError(f"{first.name} is the north component. The order of variables: is east, north.")
    turn = plan.grid.rotation(plan.cell) if standard.startswith(("x_", "surface_downward_x_", "grid_")) else 0.0
    size = np.hypot(*values)
    direction = (np.degrees(np.arctan2(*values)) + (540 + turn)) % 360
    return size.astype(np.float32), np.where(size > 0, direction, np.nan).astype(np.float32)


def _rates(totals: FloatArray, layout: cf.Layout, runs: list[Run], reading: Reading) -> FloatArray:
    """Stress from its sum over time: over the past hour in ERA5, since the start in a forecast."""
    steps = np.diff(layout.time[0]) / np.timedelta64(1, "h")
    hours = float(np.median(steps)) if len(steps) else 1.0
    if runs[0][0] is None and hours < 24:
        return totals / 3600
    if hours > 6 and not reading.source.accept_daily_means:
        raise DataError(
            f"its stress is accumulated over steps of {hours:g} hours, and such means understate the peaks. Use "
            "instantaneous stress (iews, inss), or give accept_daily_means: true."
        )
    if runs[0][0] is None:
        raise DataError("its stress is accumulated, but it does not say from when. Name it <name>.<date>.<member>.nc.")
    starts = np.array([start for start, _ in runs])[:, None]
    seconds = np.diff(layout.time, prepend=starts) / np.timedelta64(1, "s")
    seconds[(seconds <= 0) | (seconds > 3600 * hours)] = np.nan  # the first step of a download that starts late
    return np.diff(totals.astype(float), prepend=0) / seconds[:, None]
