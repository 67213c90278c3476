"""Which variables give a quantity, at a station and on a grid alike: two components, or a size and its direction."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, FloatArray
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.heights import stated_height
from boiwind.readers.netcdf.units import per_degree, stated_unit
from boiwind.readers.reading import NotInFileError, Warn
from boiwind.series.raw import some

# In the order of preference: a size, or the east and north components. A CF standard name starts with a colon.
_FORMS = {
    "wind": (
        "u10 v10", "10u 10v", "uas vas", "si10", ":eastward_wind :northward_wind", "windx windy", "ff", "wspeed",
        "sfcWind", "WSPD", ":wind_speed", ":x_wind :y_wind", ":grid_eastward_wind :grid_northward_wind",
    ),
    "stress": (
        "iews inss", "avg_iews avg_inss", "metss mntss", "tauu tauv", "ewss nsss",
        ":surface_downward_eastward_stress :surface_downward_northward_stress",
        ":surface_downward_x_stress :surface_downward_y_stress", ":magnitude_of_surface_downward_stress",
    ),
    "charnock": ("chnk", "charnock", ":charnock_coefficient_for_surface_roughness_length_for_momentum_in_air"),
    "wl": (
        "waterlevel", "SLEV", ":sea_surface_height", ":sea_surface_height_above_mean_sea_level",
        ":water_surface_height_above_reference_datum", ":sea_surface_height_above_geoid",
        ":sea_surface_height_above_geopotential_datum",
    ),
    "hm0": ("swh", "VHM0", "hm0", ":sea_surface_wave_significant_height"),
    "tp": ("pp1d", "VTPK", ":sea_surface_wave_period_at_variance_spectral_density_maximum"),
    "tm02": (
        "mp2", "VTM02", "tm02", ":sea_surface_wave_mean_period_from_variance_spectral_density_second_frequency_moment",
    ),
    "tm10": (
        "mwp", "VTM10", "tm10", ":sea_surface_wave_mean_period_from_variance_spectral_density_inverse_frequency_moment",
    ),
}  # fmt: skip
_DIRECTIONS = {
    "wind": ("wdir10", "dd", "wdir", ":wind_from_direction", ":wind_to_direction"),
    "hm0": ("mwd", "VMDR", ":sea_surface_wave_from_direction", ":sea_surface_wave_to_direction"),
}
_PAIRS = [form.split() for forms in _FORMS.values() for form in forms if " " in form]


class Found(NamedTuple):
    size: Any = None
    direction: Any = None
    east: Any = None
    north: Any = None

    @property
    def variables(self) -> list[Any]:
        """The first has the unit."""
        return [variable for variable in self if variable is not None]


def find_quantity(
    dataset: Any, quantity: str, named: Sequence[str], height: float | None, warn: Warn, *, components: bool = True
) -> Found | None:
    """`named` is [size], [size, direction] or [east, north]. Without it, None if no known variable is there."""
    variables = [named_variable(dataset, name) for name in named] or _known(dataset, quantity, height, components)
    if not variables:
        return None
    first, *rest = variables
    if _is_direction(first):
        raise DataError(f"{first.name} is a direction. The order of variables: is size, direction.")
    if not rest or _is_direction(rest[0]):
        if _component(first) is not None:
            raise DataError(f"{first.name} is one component, not the size. Name the east and north ones in variables:.")
        return Found(first, rest[0] if rest else find_direction(dataset, quantity, first, warn))
    if quantity not in ("wind", "stress") or _is(first, [form for form in _FORMS[quantity] if " " not in form]):
        if stated_unit(rest[0])[0]:
            raise DataError(f"{first.name} is no component, and {rest[0].name} no direction. Check variables:.")
        return Found(first, rest[0])
    for variable, wrong, side in ((first, 1, "north"), (rest[0], 0, "east")):
        if _component(variable) == wrong:
            raise DataError(f"{variable.name} is the {side} component. Check the order of variables:, east then north.")
    return Found(east=first, north=rest[0])


def named_variable(dataset: Any, name: str) -> Any:
    if (variable := cf.find_variable(dataset, [name])) is None:
        raise NotInFileError(f"it has no variable {name!r} for variables:, only {some(cf.data_variables(dataset))}.")
    return variable


def usual_names(quantity: str) -> str:
    return _FORMS[quantity][0].replace(" ", " and ")


def _known(dataset: Any, quantity: str, height: float | None, components: bool) -> list[Any]:
    at_height = (f"u{height:g} v{height:g}", f"si{height:g}") if height and quantity == "wind" else ()
    for form in (*at_height, *_FORMS[quantity]):
        if " " in form and not components:
            continue
        found = [
            cf.find_variable(dataset, (), [name[1:]]) if name[0] == ":" else cf.find_variable(dataset, [name])
            for name in form.split()
        ]
        if all(variable is not None for variable in found):
            return found
    return []


def _is(variable: Any, names: Sequence[str]) -> bool:
    own = variable.name.lower(), ":" + cf.attribute(variable, "standard_name")
    return any(name.lower() in own for name in names)


def _component(variable: Any) -> int | None:
    """0 for an east component, 1 for a north one."""
    for side, letter in enumerate("uv"):
        if _is(variable, [pair[side] for pair in _PAIRS]) or re.fullmatch(rf"{letter}\d+n?", variable.name.lower()):
            return side
    return None


def _is_direction(variable: Any) -> bool:
    known = _is(variable, [name for names in _DIRECTIONS.values() for name in names])
    unit = stated_unit(variable)[0]
    return known or (bool(re.match(r"(arc_?|angular_)?(deg|rad)|gra|°", unit.lower())) and per_degree(unit) is not None)


def find_direction(dataset: Any, quantity: str, size: Any, warn: Warn) -> Any:
    """The direction on the axes of `size` and at its height. One that cannot be told is named in a warning."""
    if quantity not in _DIRECTIONS:
        return None
    level = stated_height(dataset, size)
    beside = [
        other
        for other in dataset.variables.values()
        if other is not size
        and set(other.dimensions) == set(size.dimensions)
        and (level is None or stated_height(dataset, other) in (None, level))
    ]
    for name in (*([f"wdir{level:g}"] if level else []), *_DIRECTIONS[quantity]):
        if len(found := [other for other in beside if _is(other, [name])]) == 1:
            return found[0]
    others = [other for other in dataset.variables.values() if other.ndim and _is_direction(other)]
    foreign = [name for kind, names in _DIRECTIONS.items() if kind != quantity for name in names]
    if names := [
        other.name
        for other in others
        if not _is(other, foreign) and (_is(other, _DIRECTIONS[quantity]) or other.dimensions == size.dimensions)
    ]:
        warn(f"{size.name} is read without a direction. If {some(names)} is its direction, name it under variables:.")
    return None


def follows_grid(variable: Any) -> bool | None:
    """Whether a component lies along an axis of the grid, not towards the east or the north. None if not stated."""
    standard = cf.attribute(variable, "standard_name")
    if cf.attribute(variable, "GRIB_uvRelativeToGrid") == "1" or re.match(r"(.*_)?[xy]_|grid_", standard):
        return True
    return False if re.search("eastward|northward", standard) else None


def unstated_axes(variable: Any) -> str:
    return f"{variable.name} has no standard_name that says whether it follows the grid; it is taken as eastward"


def is_angle(degrees: FloatArray) -> BoolArray:
    """Beyond these bounds lie codes, such as 990 for variable wind."""
    return (degrees >= -180) & (degrees <= 450)


def coming_from(variable: Any) -> Callable[[FloatArray], FloatArray]:
    """From the values of a direction to the degrees that it comes from. Codes stay as they are."""
    unit = stated_unit(variable)[0]
    factor = per_degree(unit) if unit else 1.0
    if factor is None:
        raise DataError(f"{variable.name} is in {unit!r}, but a direction is in degrees or radians.")
    towards = "_to_direction" in cf.attribute(variable, "standard_name")

    def convert(values: FloatArray) -> FloatArray:
        degrees = values if factor == 1 else values / factor
        return np.where(is_angle(degrees), (degrees + 180) % 360, degrees) if towards else degrees

    return convert
