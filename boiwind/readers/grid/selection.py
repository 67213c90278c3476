"""The grid of a NetCDF file, cut down by a box, thinning and a water mask."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.grid import GridSource, WaterMask
from boiwind.errors import DataError
from boiwind.readers.grid.cells import Cells, inside_box
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.layout import Layout, find_coordinates
from boiwind.readers.netcdf.projection import mapping_attributes, projected_degrees
from boiwind.series.raw import some

_KEPT_ATTRIBUTES = ("standard_name", "long_name", "units", "axis")
_PACKING = 1e-3  # how far a stored share may be from the true one


class Selection(NamedTuple):
    cells: Cells
    rows: IntArray  # of the file, for each row of `cells`
    columns: IntArray


def select_cells(dataset: Any, variable: Any, layout: Layout, source: GridSource, mask: Path | None) -> Selection:
    if not {"y", "x"} <= layout.dimensions.keys():
        raise DataError(
            f"{variable.name} is not on a grid of two dimensions. Read single points as a station's source."
        )
    whole = _cells(dataset, (layout.dimensions["y"], layout.dimensions["x"]), layout.lat, layout.lon)
    if layout.mapping is not None:
        whole.attributes["mapping"] = mapping_attributes(layout.mapping)
    if whole.latitude is None and (degrees := projected_degrees(dataset, layout)) is not None:
        whole = replace(whole, latitude=degrees[0], longitude=degrees[1])
    in_box = inside_box(whole, source.box)
    if not in_box.any():
        raise DataError(f"no cell lies in the box: the grid is {whole.extent}.")
    analysed = in_box
    if source.mask is not None:
        water = _water(dataset, whole, source.mask) if mask is None else _water_from(mask, whole, source.mask)
        # The paper takes pseudo-wind from cells that are all water, and open-water wind from those with any.
        least = source.mask.min_water or (2 * _PACKING if source.quantity == "open_water_wind" else 1.0)
        analysed = in_box & (water >= max(least - _PACKING, _PACKING))
    rows, columns = (np.flatnonzero(in_box.any(axis=axis))[:: source.thin] for axis in (1, 0))
    cells = replace(whole, in_box=in_box, analysed=analysed).cut(rows, columns)
    if not len(cells):
        raise DataError(
            "box, thin and mask leave no cell. Is the mask land where it says water, or min_water too high?"
        )
    return Selection(cells, rows, columns)


def _cells(dataset: Any, dims: tuple[str, str], lat: Any, lon: Any) -> Cells:
    placed = lat is not None and lon is not None
    regular = placed and (lat.dimensions, lon.dimensions) == (dims[:1], dims[1:])
    axes, attributes = [], {}
    for key, dim, own, towards in zip("yx", dims, (lat, lon), ("north", "east"), strict=True):
        axis = own if regular else dataset.variables.get(dim)
        if axis is None:
            axes.append(np.arange(len(dataset.dimensions[dim]), dtype=float))
            attributes[key] = {"long_name": f"index along {dim} in the input"}
            continue
        axes.append(cf.read_values(axis))
        attributes[key] = {name: text for name in _KEPT_ATTRIBUTES if (text := cf.attribute(axis, name))}
        if regular:
            attributes[key] |= {
                "standard_name": "latitude" if key == "y" else "longitude",
                "units": f"degrees_{towards}",
            }
    places: list[Any] = [None, None]
    if regular:
        places = list(np.meshgrid(*(axis.astype(float) for axis in axes), indexing="ij"))
    elif placed and lat.dimensions == lon.dimensions == dims:
        places = [cf.read_values(place).astype(float) for place in (lat, lon)]
    if not all(np.isfinite(values).all() for values in (*axes, *places) if values is not None):
        raise DataError("its coordinates have missing values.")
    everywhere = np.ones((len(axes[0]), len(axes[1])), dtype=bool)
    return Cells(dims, axes[0], axes[1], attributes, regular, places[0], places[1], everywhere, everywhere)


def _water_from(path: Path, grid: Cells, mask: WaterMask) -> FloatArray:
    with closing(cf.open_datasets(path)) as datasets:
        name, dataset = next(datasets)
        try:
            return _water(dataset, grid, mask)
        except DataError as error:
            raise DataError(f"the mask {name}: {error}") from None


def _water(dataset: Any, grid: Cells, mask: WaterMask) -> FloatArray:
    """Each cell's share of water, at the first time if the mask has several; NaN where it has no value."""
    name = mask.land or mask.water or ""
    variable = cf.find_variable(dataset, [name])
    if variable is None or variable.ndim < 2:
        raise DataError(f"it has no map {name!r} for the mask, only {some(cf.data_variables(dataset))}.")
    dims = grid.dims if set(grid.dims) <= set(variable.dimensions) else variable.dimensions[-2:]
    lat, lon = find_coordinates(dataset, variable, dims)
    own = _cells(dataset, dims, lat, lon)
    bare = own.analysed.shape == grid.analysed.shape and lat is None and not set(dims) & set(dataset.variables)
    if not (bare or grid.same_places(own)):
        raise DataError(f"{name} is on another grid ({own.extent}) than the data ({grid.extent}).")
    share = cf.read_values(variable, tuple(cf.ALL if dim in dims else 0 for dim in variable.dimensions))
    if variable.dimensions.index(dims[0]) > variable.dimensions.index(dims[1]):
        share = share.T
    if cf.attribute(variable, "units") in ("%", "percent"):
        share = share / 100
    if ((share < -_PACKING) | (share > 1 + _PACKING)).any():
        raise DataError(f"{name} runs from {np.nanmin(share):g} to {np.nanmax(share):g}, but a mask from 0 to 1.")
    return share if mask.water else 1 - share
