"""At what height a file has its wind."""

import re
from typing import Any

import numpy as np

from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.layout import Layout
from boiwind.readers.netcdf.units import how_many, stated_unit
from boiwind.readers.reading import Warn


def stated_height(dataset: Any, variable: Any) -> float | None:
    """By a scalar coordinate, or by a name such as u10."""
    for name in cf.attribute(variable, "coordinates").split():
        other = dataset.variables.get(name)
        if other is not None and not other.ndim and "height" in (name, cf.attribute(other, "standard_name")):
            return float(cf.read_values(other))
    found = re.fullmatch(r"(?:u|v|si|wdir)(\d+)|(\d+)[uv]", variable.name.lower())
    return float(found[1] or found[2]) if found else None


def check_height(dataset: Any, variable: Any, layout: Layout, height: float | None, warn: Warn) -> None:
    """For a variable without an axis on which `height` has picked a level."""
    if height is None or any(name in dataset.variables or len(dataset.dimensions[name]) > 1 for name in layout.fixed):
        return
    if (own := stated_height(dataset, variable)) is None:
        warn(f"height: does nothing, since {variable.name} has no levels and does not state its height")
    elif not np.isclose(own, height):
        raise DataError(f"{variable.name} is at {own:g} m, the config says {height:g}. Change or remove height:.")


def height_of(dataset: Any, variable: Any, layout: Layout) -> float | None:
    """The level that `layout` takes on an axis of heights, else the one that is stated. 0 only means the surface."""
    for name, index in layout.fixed.items():
        axis = dataset.variables.get(name)
        if axis is not None and (_is_in_metres(axis) or (name == "height" and not stated_unit(axis)[0])):
            return float(cf.read_values(axis)[index]) or stated_height(dataset, variable) or None
    return stated_height(dataset, variable) or None


def counts_other_levels(dataset: Any, name: str) -> bool:
    """Whether an axis holds pressures or the numbers of levels, so that 10 on it is not 10 m."""
    if (axis := dataset.variables.get(name)) is None:
        return True
    if _is_in_metres(axis):
        return False
    unit = stated_unit(axis)[0]
    return bool((unit and how_many(unit, "Pa")) or (np.abs(np.diff(cf.read_values(axis))) == 1).all())


def _is_in_metres(axis: Any) -> bool:
    return find_unit(stated_unit(axis)[0]) == find_unit("m")
