"""The cell of a grid that holds a point, and reading a few cells without the rest."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.errors import DataError
from boiwind.readers.netcdf.cf import read_values
from boiwind.readers.netcdf.layout import Layout
from boiwind.readers.netcdf.projection import projected_degrees

Cell = tuple[int, int]  # y, x
LONE_CELL_DEGREES = 0.5  # the width of a cell that has no neighbour to tell it
_TILE = 16  # cells this close together are cheaper to read in one call
_VALUES_AT_ONCE = 2_000_000


def _wrapped(degrees: Any) -> Any:
    return (degrees + 180) % 360 - 180


class Grid:
    """Where the cells of a layout lie: in degrees, or in the file's own y and x if it gives no way to those."""

    def __init__(self, dataset: Any, layout: Layout, *, own_axes: bool = False) -> None:
        self.dataset, self.layout = dataset, layout
        listed = layout.lat is not None and layout.lon is not None
        self._projected = None if listed or own_axes else projected_degrees(dataset, layout)
        self.in_degrees = listed or self._projected is not None
        self._order = "[latitude, longitude]" if self.in_degrees else "[y, x]"
        self._own = None if self._projected is None else Grid(dataset, layout, own_axes=True)

    @property
    def is_regular(self) -> bool:
        """Its axes point east and north."""
        return self.in_degrees and self._coordinates[0].ndim == 1

    def _axis(self, role: str) -> FloatArray:
        name = self.layout.dimensions.get(role)
        if name not in self.dataset.variables:
            raise DataError(f"it has no latitudes and longitudes, and no {role} coordinate.")
        return read_values(self.dataset.variables[name])

    @cached_property
    def _coordinates(self) -> tuple[FloatArray, FloatArray]:
        if self._projected is not None:
            return self._projected
        if not self.in_degrees:
            return self._axis("y"), self._axis("x")
        north, east = (np.atleast_1d(read_values(axis)).astype(float) for axis in (self.layout.lat, self.layout.lon))
        if np.isnan(north).all() or np.isnan(east).all():
            raise DataError("its latitudes or longitudes are missing values.")
        return (north, east) if "y" in self.layout.dimensions else (north[None], east[None])

    def position(self, cell: Cell) -> tuple[float, float]:
        north, east = self._coordinates
        return (north[cell], east[cell]) if north.ndim == 2 else (north[cell[0]], east[cell[1]])

    def label(self, cell: Cell, point: tuple[float, float] | None) -> str | None:
        if not self.in_degrees and "y" not in self.layout.dimensions:
            return None
        if self._own is not None and point is not None and max(map(abs, point)) > 360:
            return self._own.label(cell, point)
        north, east = self.position(cell)
        return f"{north:.3f} N, {_wrapped(east):.3f} E" if self.in_degrees else f"y {north:.7g}, x {east:.7g}"

    def find(self, point: tuple[float, float] | None) -> Cell:
        """The point is in degrees, or else in the grid's own coordinates if the file lists no latitudes."""
        if point is None:
            if self.layout.shape != (1, 1):
                raise DataError(f"it holds a grid ({self._extent()}). Give point: {self._order}.")
            return 0, 0
        if not self.in_degrees and "y" not in self.layout.dimensions:
            raise DataError("it holds one series, and does not say where that is. Remove point:.")
        cell = self._holding(point) or (self._own._holding(point) if self._own else None)
        if cell is not None:
            return cell
        if not self.in_degrees and max(map(abs, point)) <= 360:
            raise DataError(f"it has no latitudes and longitudes. Give point: as [y, x] within {self._extent()}.")
        raise DataError(
            f"the point [{point[0]:g}, {point[1]:g}] lies outside its grid ({self._extent()}). "
            f"The order is {self._order}" + (f", or [y, x] within {self._own._extent()}." if self._own else ".")
        )

    def _holding(self, point: tuple[float, float]) -> Cell | None:
        if self._coordinates[0].ndim == 2:
            return self._on_mesh(point) if abs(point[0]) <= 90 else None
        # Small numbers are degrees, unless the grid's own are as small, as with a rotated pole.
        in_metres = not self.in_degrees and max(np.abs(axis).max() for axis in self._coordinates) > 360
        return None if in_metres and max(map(abs, point)) <= 360 else self._on_axes(point)

    def _extent(self) -> str:
        north, east = self._coordinates
        east = _wrapped(east) if self.in_degrees and np.ptp(_wrapped(east)) < np.ptp(east) else east
        names = ("latitude", "longitude") if self.in_degrees else ("y", "x")
        spans = zip(names, (north, east), strict=True)
        return ", ".join(f"{name} {np.nanmin(axis):.7g} to {np.nanmax(axis):.7g}" for name, axis in spans)

    def _on_axes(self, point: tuple[float, float]) -> Cell | None:
        cell = []
        for axis, wanted in zip(self._coordinates, point, strict=True):
            away = _wrapped(axis - wanted) if self.in_degrees and abs(wanted) <= 360 else axis - wanted
            nearest = int(np.lexsort((away, np.abs(away).round(5)))[0])  # a tie goes south or west, in any order
            gaps = np.abs(np.diff(away[max(nearest - 1, 0) : nearest + 2]))
            width = min(gaps.max(), 1.5 * gaps.min()) if len(gaps) else LONE_CELL_DEGREES
            if not abs(away[nearest]) <= 0.5001 * width:
                return None
            cell.append(nearest)
        return cell[0], cell[1]

    def _on_mesh(self, point: tuple[float, float]) -> Cell | None:
        north, east = self._coordinates
        away = (north - point[0]) * 1j + _wrapped(east - point[1]) * np.cos(np.radians(point[0]))
        y, x = (int(index) for index in np.unravel_index(np.nanargmin(np.abs(away)), away.shape))
        if min(away.shape) == 1:  # a list of points
            return (y, x) if abs(away[y, x]) <= LONE_CELL_DEGREES / 2 else None
        sides = (away[y - 1 if y else 1, x] - away[y, x], away[y, x - 1 if x else 1] - away[y, x])
        inside = all(abs((away[y, x] * side.conjugate()).real) <= 0.55 * abs(side) ** 2 for side in sides)
        return (y, x) if inside else None

    def rotation(self, cell: Cell) -> float:
        """The compass direction of the grid's y axis, in degrees."""
        if self.is_regular:
            return 0.0
        if not self.in_degrees or self.layout.shape[0] < 2:
            raise DataError("its components follow the grid's axes, and it has no latitudes to turn them to north by.")
        rows = max(cell[0] - 1, 0), min(cell[0] + 1, self.layout.shape[0] - 1)
        (south, west), (north, east) = (self.position((row, cell[1])) for row in rows)
        bearing = np.degrees(np.arctan2(_wrapped(east - west) * np.cos(np.radians((north + south) / 2)), north - south))
        return float(bearing if abs(bearing) <= 90 else bearing + 180)  # the rows may run southwards


def read_cells(layout: Layout, variable: Any, cells: Iterable[Cell]) -> dict[Cell, FloatArray]:
    """Each cell's values as (start, member, step). Cells that share a stored chunk are read together, in slabs."""
    chunking = variable.chunking()
    chunks = dict(zip(variable.dimensions, chunking, strict=True)) if isinstance(chunking, list) else {}
    tile_y, tile_x = (chunks.get(layout.dimensions.get(role), _TILE) for role in "yx")
    tiles: dict[Cell, list[Cell]] = {}
    for cell in dict.fromkeys(cells):
        tiles.setdefault((cell[0] // tile_y, cell[1] // tile_x), []).append(cell)
    starts, steps = layout.time.shape
    parts: dict[Cell, list[FloatArray]] = {cell: [] for tile in tiles.values() for cell in tile}
    for tile in tiles.values():
        y, x = (slice(min(indices), max(indices) + 1) for indices in zip(*tile, strict=True))
        per_step = starts * len(layout.members or [0]) * (y.stop - y.start) * (x.stop - x.start)
        slab = max(1, _VALUES_AT_ONCE // per_step)
        for first in range(0, steps, slab):
            block = layout.read(variable, slice(first, first + slab), y, x)
            if variable.ndim < len(layout.dimensions) + len(layout.fixed):  # a flag may hold for all cells
                spans = min(slab, steps - first), y.stop - y.start, x.stop - x.start
                block = np.broadcast_to(block, (starts, len(layout.members or [0]), *spans))
            for cell in tile:
                parts[cell].append(block[..., cell[0] - y.start, cell[1] - x.start].copy())
    return {cell: np.concatenate(blocks, axis=-1) for cell, blocks in parts.items()}
