"""A whole grid from a CF NetCDF file, in slabs that follow its storage, so that each stored chunk is unpacked once."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.grid import GridSource
from boiwind.errors import DataError
from boiwind.readers.grid.fields import VECTORS, Field, find_fields
from boiwind.readers.grid.selection import select_cells
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.heights import check_height, counts_other_levels, height_of
from boiwind.readers.netcdf.layout import Layout, find_layout
from boiwind.readers.netcdf.variables import follows_grid, is_angle, unstated_axes
from boiwind.readers.reading import NotInFileError

SLAB_VALUES = 2_000_000  # of one variable; more only where one stored chunk is larger
_USUAL_HEIGHT = 10.0
_YEARS = np.array(["0001", "6000"], dtype="datetime64[s]")


@dataclass(frozen=True)
class Slab:
    """Some steps of a tile, as they were read."""

    steps: slice
    _fields: dict[str, Field]
    _values: dict[str, FloatArray]  # (steps, all cells of the tile)
    _wanted: IntArray | slice
    _turn: FloatArray | None  # radians anticlockwise from the east to the x axis

    def fields(self, steps: slice) -> dict[str, FloatArray]:
        """(steps, cells) by the keys of `GridVariables`: float32, in SI units, pointing east and north."""
        rows, found = slice(steps.start - self.steps.start, steps.stop - self.steps.start), {}
        for key, field in self._fields.items():
            with np.errstate(over="ignore"):
                values = np.ascontiguousarray(self._values[key][rows, self._wanted], dtype=np.float32)
            found[key] = values = field.to_si(values)
            if key == "direction":
                found[key] = np.where(is_angle(values), values, np.nan)
        for east, north in VECTORS:
            if self._turn is not None and east in found and follows_grid(self._fields[east].variable):
                cos, sin = np.cos(self._turn), np.sin(self._turn)
                found[east], found[north] = (
                    found[east] * cos - found[north] * sin,
                    found[east] * sin + found[north] * cos,
                )
        return found


class Tile(NamedTuple):
    cells: IntArray  # its analysed cells, by their number, ascending
    slabs: Iterator[Slab]  # in the order of time


class GridFile:
    def __init__(self, dataset: Any, source: GridSource, mask: Path | None = None) -> None:
        self.notes: list[str] = []
        self._fields = find_fields(dataset, source, self._note)
        self._first = next(iter(self._fields.values())).variable
        self._layouts = {key: _layout(dataset, field.variable, source) for key, field in self._fields.items()}
        self._layout = next(iter(self._layouts.values()))
        for key, layout in self._layouts.items():
            if any(layout.dimensions.get(role) != self._layout.dimensions.get(role) for role in ("step", "y", "x")):
                raise DataError(f"{self._fields[key].variable.name} and {self._first.name} are not on the same axes.")
        self.height = self._height(dataset, source)
        self.time = self._layout.time[0]
        if len(back := np.flatnonzero(self.time[1:] <= self.time[:-1])):
            raise DataError(f"its times must rise, but {self.time[back[0] + 1]} follows {self.time[back[0]]}.")
        if self.time[0] < _YEARS[0] or self.time[-1] >= _YEARS[1]:
            raise DataError(f"its times run from {self.time[0]} to {self.time[-1]}. Are their units right?")
        self.cells, self._rows, self._columns = select_cells(dataset, self._first, self._layout, source, mask)
        self._turn = self._grid_bearing()
        self.has_directions = bool({"u", "direction", "stress_u"} & self._fields.keys())
        self.simulated = cf.attribute(dataset, "simulated").lower() == "true"
        self.variables = ", ".join(_describe(dataset, f.variable, self._layouts[k]) for k, f in self._fields.items())

    def _note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _height(self, dataset: Any, source: GridSource) -> float | None:
        """Of the wind that is analysed, if that is known."""
        key = next((key for key in ("u", "speed") if key in self._fields), None)
        if key is None:
            return None
        variable, layout = self._fields[key].variable, self._layouts[key]
        check_height(dataset, variable, layout, source.height, self._note)
        if source.quantity == "pseudo_wind" and "charnock" not in self._fields:  # the wind gives only the direction
            return None
        height = source.height or height_of(dataset, variable, layout)
        if source.quantity != "wind" and height not in (None, _USUAL_HEIGHT):
            raise DataError(f"{source.quantity} is made from the wind at 10 m, but {variable.name} is at {height:g} m.")
        return height

    def _grid_bearing(self) -> FloatArray | None:
        components = [self._fields[east] for east, _ in VECTORS if east in self._fields]
        if self.cells.regular or not components:
            return None
        name, follows = components[0].variable.name, [follows_grid(field.variable) for field in components]
        if follows[0] is None:
            self._note(unstated_axes(components[0].variable))
        if not any(follows):
            return None
        if self.cells.latitude is None or len(self._columns) < 2:
            raise DataError(
                f"{name} follows the grid's axes, and it takes latitudes and two columns to turn it to north."
            )
        return self.cells.x_axis_bearing().astype(np.float32)

    def _slab_shape(self) -> tuple[int, int, int]:
        """Steps, rows and columns: whole stored chunks, as many as fit, the fastest dimension of the file first."""
        dims, chunking = self._first.dimensions, self._first.chunking()
        stored = dict(zip(dims, chunking if isinstance(chunking, list) else [1] * len(dims), strict=True))
        names = [self._layout.dimensions.get(role) for role in ("step", "y", "x")]
        spans = [len(self.time), self._rows[-1] - self._rows[0] + 1, self._columns[-1] - self._columns[0] + 1]
        shape = [stored.get(name, 1) for name in names]
        for axis in sorted(range(3), key=lambda axis: -dims.index(names[axis]) if names[axis] else 1):
            shape[axis] *= max(1, SLAB_VALUES // int(np.minimum(shape, spans).prod()))
        return shape[0], shape[1], shape[2]

    def tiles(self) -> Iterator[Tile]:
        steps, height, width = self._slab_shape()
        number = np.cumsum(self.cells.analysed).reshape(self.cells.analysed.shape) - 1
        for rows in _runs(self._rows, height):
            for columns in _runs(self._columns, width):
                y, x = np.nonzero(self.cells.analysed[rows, columns])
                if len(y):
                    y, x = y + rows.start, x + columns.start
                    turn = None if self._turn is None else self._turn[y, x]
                    yield Tile(number[y, x], self._slabs(self._rows[y], self._columns[x], turn, steps))

    def _slabs(self, rows: IntArray, columns: IntArray, turn: FloatArray | None, steps: int) -> Iterator[Slab]:
        y, x = (slice(int(index.min()), int(index.max()) + 1) for index in (rows, columns))
        size = (y.stop - y.start) * (x.stop - x.start)
        wanted = cf.ALL if len(rows) == size else (rows - y.start) * (x.stop - x.start) + columns - x.start
        for start in range(0, len(self.time), steps):
            span = slice(start, min(start + steps, len(self.time)))
            values = {key: self._read(key, span, y, x).reshape(-1, size) for key in self._fields}
            yield Slab(span, self._fields, values, wanted, turn)

    def _read(self, key: str, steps: slice, y: slice, x: slice) -> FloatArray:
        field, layout = self._fields[key], self._layouts[key]
        values = layout.read(field.variable, steps, y, x)
        for flags in field.flags:
            rejected = flags.rejected(layout.read(flags.variable, steps, y, x))
            if (rejected & ~np.isnan(values)).any():
                self._note(f"values of {field.variable.name} that {flags.variable.name} rejects are left out")
                values = np.where(rejected, np.nan, values)
        return values


def _runs(index: IntArray, size: int) -> list[slice]:
    """The ascending `index`, split where it enters the next stretch of `size`."""
    starts = np.flatnonzero(np.diff(index // size, prepend=-1)).tolist()
    return [slice(*pair) for pair in zip(starts, [*starts[1:], len(index)], strict=True)]


def _layout(dataset: Any, variable: Any, source: GridSource) -> Layout:
    try:
        layout = find_layout(dataset, variable, source.height, source.timezone)
    except DataError as error:  # it may have several heights; any other error comes again
        layout = find_layout(dataset, variable, source.height or _USUAL_HEIGHT, source.timezone)
        if any(counts_other_levels(dataset, name) for name in layout.fixed if len(dataset.dimensions[name]) > 1):
            raise error
    if len(layout.time) > 1 or len(layout.members or ()) > 1:
        raise DataError(
            f"it holds {len(layout.time)} forecast(s) of {len(layout.members or [0])} member(s), but annual maxima "
            "need one continuous record. Extract one, or analyse the ensemble at stations."
        )
    return layout


def _describe(dataset: Any, variable: Any, layout: Layout) -> str:
    levels = [
        f" at {dim} {cf.read_values(dataset[dim])[index]:g}"
        for dim, index in layout.fixed.items()
        if dim in dataset.variables
    ]
    return str(variable.name) + "".join(levels)


@contextmanager
def open_grid(path: Path, name: str, source: GridSource, mask: Path | None = None) -> Iterator[GridFile]:
    """A NetCDF file, or the one in a ZIP that has the variables. Errors carry `name`."""
    found, lacking = None, []
    with closing(cf.open_datasets(path)) as datasets:
        for member, dataset in datasets:
            try:
                grid = GridFile(dataset, source, mask)
                if found is not None:
                    raise DataError(f"it holds the variables, and so does {found}. Unpack the archive.")
                found = member
                yield grid
            except DataError as error:
                named = DataError(f"{name}{member.removeprefix(path.name)}: {error}")
                if not isinstance(error, NotInFileError):
                    raise named from None
                lacking.append(named)
    if found is None:
        raise DataError(" ".join(map(str, lacking[:3])))
