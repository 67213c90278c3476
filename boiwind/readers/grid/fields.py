"""Which variables of a NetCDF file give the quantity asked for, and in what units."""

from collections.abc import Callable
from typing import Any, NamedTuple

from boiwind.arrays import FloatArray
from boiwind.config.grid import GridSource
from boiwind.config.units import find_unit
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf, variables
from boiwind.readers.netcdf.ensembles import is_accumulated
from boiwind.readers.netcdf.flags import Flags, find_flags
from boiwind.readers.netcdf.units import how_many, stated_unit
from boiwind.readers.reading import NotInFileError, Warn
from boiwind.series.raw import some

# The keys of `GridVariables`, in the order of `variables.Found`.
_KEYS = {
    "wind": ("speed", "direction", "u", "v"),
    "stress": ("stress", "", "stress_u", "stress_v"),
    "charnock": ("charnock", "", "", ""),
}
_NEEDS = {
    "wind": "wind (u and v, or speed)",
    "pseudo_wind": "stress (stress_u and stress_v, or stress), or else wind (u and v, or speed) with charnock",
    "open_water_wind": "both wind (u and v, or speed) and stress (stress_u and stress_v, or stress)",
}
VECTORS = (("u", "v"), ("stress_u", "stress_v"))


class Field(NamedTuple):
    variable: Any
    to_si: Callable[[FloatArray], FloatArray]
    flags: list[Flags]


def find_fields(dataset: Any, source: GridSource, warn: Warn) -> dict[str, Field]:
    """By the keys of `GridVariables`. Pseudo-wind is from the stress if there is any and no `charnock` is named."""
    stress: dict[str, Any] = {}
    if source.quantity == "open_water_wind" or (source.quantity == "pseudo_wind" and source.variables.charnock is None):
        stress = _find(dataset, source, "stress", warn)
    if source.quantity == "pseudo_wind" and "stress_u" in stress:
        found, complete = stress, True
    else:
        wind = _find(dataset, source, "wind", warn)
        if source.quantity != "pseudo_wind":
            found, complete = wind | stress, bool(wind and (stress or source.quantity == "wind"))
        elif stress:
            found, complete = (
                stress | (wind if "u" in wind else _direction(dataset, source, stress["stress"], warn)),
                True,
            )
        else:
            charnock = _find(dataset, source, "charnock", warn)
            found, complete = wind | charnock, bool(wind and charnock)
    if not complete:
        raise NotInFileError(
            f"{source.quantity} needs {_NEEDS[source.quantity]}, and it has {some(cf.data_variables(dataset))}. "
            "If some of those are meant, name them under variables."
        )
    return {
        key: Field(variable, _to_si(key, variable, warn), find_flags(dataset, variable, source.good_flags, warn))
        for key, variable in found.items()
    }


def _find(dataset: Any, source: GridSource, quantity: str, warn: Warn) -> dict[str, Any]:
    keys = _KEYS[quantity]
    named = [name for key in keys if key and (name := getattr(source.variables, key))]
    if quantity == "wind" and source.variables.direction and not source.variables.speed:
        known = variables.find_quantity(dataset, quantity, (), source.height, lambda _: None, components=False)
        if known is None:
            return {}
        named = [known.size.name, *named]
    found = variables.find_quantity(dataset, quantity, named, source.height, warn) or variables.Found()
    if found.east is not None and (getattr(source.variables, keys[0]) or source.variables.direction in named):
        found = variables.Found(found.east, found.north)  # the keys say what they are
    return {key: variable for key, variable in zip(keys, found, strict=True) if variable is not None}


def _direction(dataset: Any, source: GridSource, stress: Any, warn: Warn) -> dict[str, Any]:
    """That of the wind, for a stress that has none."""
    name = source.variables.direction
    found = variables.named_variable(dataset, name) if name else variables.find_direction(dataset, "wind", stress, warn)
    return {} if found is None else {"direction": found}


def _to_si(key: str, variable: Any, warn: Warn) -> Callable[[FloatArray], FloatArray]:
    name = stated_unit(variable)[0]
    if key == "charnock":
        if find_unit(name) is not None:
            raise DataError(f"{variable.name} is in {name!r}, but a Charnock parameter has no unit.")
        return lambda values: values
    expected = "degrees" if key == "direction" else "Pa" if key.startswith("stress") else "m/s"
    if not name:
        warn(f"{variable.name} has no units, so {expected} is assumed")
    if key == "direction":
        return variables.coming_from(variable)
    unit = find_unit(name or expected)
    per_si = how_many(name, expected) if unit is None else unit.per_si if unit.si == expected else None
    if per_si is None:
        accumulated = expected == "Pa" and is_accumulated(variable)
        hint = " Accumulated stress understates the peaks: use the instantaneous (iews, inss)." if accumulated else ""
        raise DataError(f"{variable.name} is in {name!r}, which cannot be converted to {expected}.{hint}")
    return lambda values: values if per_si == 1 else values / per_si
