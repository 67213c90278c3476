"""Which variables of a NetCDF file give the quantity asked for, and in what units."""

from typing import Any, NamedTuple

from boiwind.config.grid import GridSource, GridVariables
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.reading import NotInFileError
from boiwind.series.raw import some

# By the keys of `GridVariables`: the usual names, and the CF standard names.
_KNOWN = {
    "u": ("u10 10u uas", "eastward_wind x_wind grid_eastward_wind"),
    "v": ("v10 10v vas", "northward_wind y_wind grid_northward_wind"),
    "speed": ("si10 wspeed sfcWind", "wind_speed"),
    "direction": ("wdir", "wind_from_direction wind_to_direction"),
    "stress_u": ("iews avg_iews metss tauu ewss", "surface_downward_eastward_stress surface_downward_x_stress"),
    "stress_v": ("inss avg_inss mntss tauv nsss", "surface_downward_northward_stress surface_downward_y_stress"),
    "stress": ("", "magnitude_of_surface_downward_stress"),
    "charnock": ("chnk charnock", "charnock_coefficient_for_surface_roughness_length_for_momentum_in_air"),
}
_NEEDS = {
    "wind": "wind (u and v, or speed)",
    "pseudo_wind": "stress (stress_u and stress_v, or stress), or else wind (u and v, or speed) with charnock",
    "open_water_wind": "both wind (u and v, or speed) and stress (stress_u and stress_v, or stress)",
}
VECTORS = (("u", "v"), ("stress_u", "stress_v"))


class Field(NamedTuple):
    variable: Any
    per_si: float = 1.0

    @property
    def standard_name(self) -> str:
        return cf.attribute(self.variable, "standard_name")

    @property
    def follows_grid(self) -> bool:
        """A component along an axis of the grid, not towards the east or the north."""
        return self.standard_name.startswith(("x_", "y_", "grid_")) or self.standard_name.endswith(
            ("_x_stress", "_y_stress")
        )


def find_fields(dataset: Any, source: GridSource, notes: list[str]) -> dict[str, Field]:
    """By the keys of `GridVariables`. Pseudo-wind is from the stress if there is any and no `charnock` is named."""
    named = source.variables
    stress: dict[str, Any] = {}
    if source.quantity == "open_water_wind" or (source.quantity == "pseudo_wind" and named.charnock is None):
        stress = _vector(dataset, named, "stress_u", "stress_v", "stress")
    if source.quantity == "pseudo_wind" and "stress_u" in stress:
        found, complete = stress, True
    else:
        wind = _vector(dataset, named, "u", "v", "speed")
        direction = {} if "u" in wind else _find(dataset, named, "direction")
        if source.quantity != "pseudo_wind":
            found, complete = wind | stress | direction, bool(wind and (stress or source.quantity == "wind"))
        elif stress:
            found, complete = stress | (wind if "u" in wind else direction), True
        else:
            charnock = _find(dataset, named, "charnock")
            found, complete = wind | charnock | direction, bool(wind and charnock)
    if not complete:
        raise NotInFileError(
            f"{source.quantity} needs {_NEEDS[source.quantity]}, and it has {some(cf.data_variables(dataset))}. "
            "If some of those are meant, name them under variables."
        )
    fields = {key: Field(variable, _per_si(key, variable, notes)) for key, variable in found.items()}
    for east, _ in VECTORS:
        if east in fields and _is_northward(fields[east]):
            raise DataError(f"{fields[east].variable.name} is the north component, but is named as variables.{east}.")
    return fields


def _is_northward(field: Field) -> bool:
    known = " ".join([*_KNOWN["v"], *_KNOWN["stress_v"], "v100"]).split()
    return field.standard_name in known or field.variable.name in known


def _find(dataset: Any, named: GridVariables, key: str) -> dict[str, Any]:
    name, (usual, standard) = getattr(named, key), _KNOWN[key]
    variable = cf.find_variable(dataset, [name]) if name else cf.find_variable(dataset, usual.split(), standard.split())
    if name and variable is None:
        raise NotInFileError(f"it has no variable {name!r} (variables.{key}), only {some(cf.data_variables(dataset))}.")
    return {} if variable is None else {key: variable}


def _vector(dataset: Any, named: GridVariables, east: str, north: str, size: str) -> dict[str, Any]:
    """Both components, or else the size, or nothing."""
    if getattr(named, size) is None and (size != "speed" or named.direction is None):
        pair = _find(dataset, named, east) | _find(dataset, named, north)
        if len(pair) == 2:
            return pair
    return _find(dataset, named, size)


def _per_si(key: str, variable: Any, notes: list[str]) -> float:
    name = cf.attribute(variable, "units")
    if key == "charnock":
        if find_unit(name) is not None:
            raise DataError(f"{variable.name} is in {name!r}, but a Charnock parameter has no unit.")
        return 1.0
    expected = "degrees" if key == "direction" else "Pa" if key.startswith("stress") else "m/s"
    if not name:
        notes.append(f"{variable.name} has no units, so {expected} is assumed")
        return 1.0
    if key == "direction" and name.lower().startswith("deg"):
        return 1.0
    unit = find_unit(name)
    if unit is None or unit.si != expected:
        accumulated = expected == "Pa" and name.rstrip().endswith("s")
        hint = " Accumulated stress understates the peaks: use the instantaneous (iews, inss)." if accumulated else ""
        raise DataError(f"{variable.name} is in {name!r}, which cannot be converted to {expected}.{hint}")
    return unit.per_si
