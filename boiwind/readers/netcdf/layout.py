"""What the axes of a variable mean.

layout = find_layout(dataset, variable, height=10)
block = layout.read(variable, steps=slice(0, 24))  # (start, member, step, y, x), NaN where missing
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from boiwind.arrays import FloatArray, TimeArray
from boiwind.errors import DataError
from boiwind.readers.netcdf import cf
from boiwind.readers.netcdf.cf import ALL
from boiwind.readers.netcdf.times import is_dated, read_clock, read_seconds, read_time
from boiwind.series.raw import some

MEMBERS = ("number", "member", "realization", "ensemble", "ensemble_member", "ens")
_ORDER = ("start", "member", "step", "expver", "y", "x")
_LEADS = ("forecast_period", "step", "leadtime", "lead_time")
_STATIONS = re.compile(r"(n|num|nr)?_?(stations?|stat|sites?|locations?|locaties?|timeseries)(_?id)?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """The axes of a variable. One that it lacks has length 1, and a list of stations lies along x."""

    dimensions: Mapping[str, str]  # the file's name for each of start, member, step, expver, y and x
    fixed: Mapping[str, int]  # the index taken on any other dimension
    time: TimeArray  # (start, step), UTC
    starts: TimeArray | None  # of the forecasts, if the file states them
    members: tuple[int, ...] | None  # the ensemble members, if the file has that axis or is a forecast of one
    lat: Any  # the variables, 1-D or 2-D, or None; `cf.read_values` reads them
    lon: Any
    shape: tuple[int, int]  # y, x
    mapping: Any  # the variable that describes the projection, or None

    def read(self, variable: Any, steps: slice = ALL, y: slice = ALL, x: slice = ALL) -> FloatArray:
        """Values on the axes (start, member, step, y, x). ERA5's final and preliminary slices are joined."""
        roles = {dimension: role for role, dimension in self.dimensions.items()}
        wanted = {"step": steps, "y": y, "x": x}
        index = tuple(
            wanted.get(roles[name], ALL) if name in roles else self.fixed[name] for name in variable.dimensions
        )
        present = [roles[name] for name in variable.dimensions if name in roles]
        values = cf.read_values(variable, index).transpose([present.index(role) for role in _ORDER if role in present])
        values = values[tuple(ALL if role in present else None for role in _ORDER)]
        joined = values[:, :, :, 0]
        for version in range(1, values.shape[3]):
            joined = np.where(np.isnan(joined), values[:, :, :, version], joined)
        return joined


def find_layout(dataset: Any, variable: Any, height: float | None = None, zone: str | None = None) -> Layout:
    """`height` is the coordinate to take on a further dimension, and `zone` the config's time zone."""
    own = variable.dimensions
    if 0 in variable.shape:
        raise DataError("it has a header but no values.")
    stations = _station_axis(dataset, own)
    lat, lon = find_coordinates(dataset, variable, [stations] if stations else own)
    roles = {"x": stations} if stations else _space(dataset, own, lat, lon)
    for role, names in (("member", MEMBERS), ("expver", ("expver",))):
        if found := [name for name in own if name.lower() in names]:
            roles[role] = found[0]
    time, starts = _times(dataset, [name for name in own if name not in roles.values()], roles, zone)
    number = cf.find_variable(dataset, [roles["member"]] if "member" in roles else MEMBERS)
    members = None
    if "member" in roles or (starts is not None and number is not None and number.size == 1):
        labels = np.arange(len(dataset.dimensions[roles["member"]])) if number is None else cf.read_values(number)
        members = tuple(int(label) for label in np.nan_to_num(np.ravel(labels)))
    y, x = (len(dataset.dimensions[roles[role]]) if role in roles else 1 for role in "yx")
    fixed = {name: _level(dataset, name, height) for name in own if name not in roles.values()}
    mapping = dataset.variables.get(cf.attribute(variable, "grid_mapping").partition(":")[0])
    return Layout(roles, fixed, time, starts, members, lat, lon, (y, x), mapping)


def _station_axis(dataset: Any, own: Sequence[str]) -> str | None:
    for name, other in dataset.variables.items():
        if name == "station_name" or cf.attribute(other, "cf_role") == "timeseries_id":
            axes = cf.text_dimensions(other)
            if len(axes) == 1 and axes[0] in own and axes[0] not in _time_axes(dataset):
                return axes[0]
    return next((name for name in own if _STATIONS.fullmatch(name)), None)


def _time_axes(dataset: Any) -> set[str]:
    return {each.dimensions[0] for each in dataset.variables.values() if each.ndim == 1 and is_dated(each)}


def find_coordinates(dataset: Any, variable: Any, dimensions: Sequence[str]) -> tuple[Any, Any]:
    """The latitude and the longitude on `dimensions`, by their name, standard name or units (CF 4.1, 4.2)."""
    linked, free = cf.attribute(variable, "coordinates").split(), set(dimensions) - _time_axes(dataset)
    candidates = [
        other
        for other in dataset.variables.values()
        if set(other.dimensions) <= free
        and other.name not in ("rlat", "rlon")
        and not cf.attribute(other, "standard_name").startswith("grid_")
    ]

    def best(word: str, towards: str) -> Any:
        ranked = [
            ((other.ndim > 0, other.name in linked, *signs), other)
            for other in candidates
            if any(
                signs := (
                    other.name.lower() in (word, word[:3], f"nav_{word[:3]}"),
                    cf.attribute(other, "standard_name") == word,
                    bool(re.fullmatch(f"degrees?_?({towards}|{towards[0]})", cf.attribute(other, "units").lower())),
                )
            )
        ]
        return max(ranked, key=lambda pair: pair[0])[1] if ranked else None

    return best("latitude", "north"), best("longitude", "east")


def _space(dataset: Any, own: Sequence[str], lat: Any, lon: Any) -> dict[str, str]:
    if lat is not None and lon is not None and lat.ndim == lon.ndim <= 2:
        if lat.ndim == 2:
            return dict(zip("yx", lat.dimensions, strict=True))
        return dict(
            zip("x" if lat.dimensions == lon.dimensions else "yx", lat.dimensions + lon.dimensions, strict=False)
        )
    roles = {}
    for name in own:
        axis = dataset.variables.get(name)
        signs = {
            name.lower(),
            *(cf.attribute(axis, key).lower() for key in ("standard_name", "axis") if axis is not None),
        }
        for role, others in (("y", ("rlat", "grid_latitude")), ("x", ("rlon", "grid_longitude"))):
            if signs & {role, f"projection_{role}_coordinate", *others}:
                roles[role] = name
        if axis is not None and not cf.holds_numbers(axis) and name.lower() not in (*MEMBERS, "expver", "time"):
            roles.setdefault("x", name)  # labelled by names
    return roles


def _times(
    dataset: Any, free: list[str], roles: dict[str, str], zone: str | None
) -> tuple[TimeArray, TimeArray | None]:
    """The time of each step of each forecast, and the starts. Adds their dimensions to `roles`."""
    variables = dataset.variables
    dated = [name for name in free if name in variables and is_dated(variables[name])]
    lead = next((name for name in free if name in _LEADS and name in variables), None)
    reference = cf.find_variable(dataset, ["forecast_reference_time", "reftime"], ["forecast_reference_time"])
    if lead is not None:
        reference = variables[dated[0]] if dated else variables.get("time") if reference is None else reference
        if reference is None or (reference.size > 1 and not dated):
            raise DataError(f"it has forecast steps ({lead}) but no start time.")
        roles |= {"step": lead} | ({"start": dated[0]} if dated else {})
        leads = read_seconds(variables[lead]).astype("timedelta64[s]")
        return read_time(reference, zone).reshape(-1, 1) + leads, _starts(reference, zone)
    if "forecastMonth" in free:
        raise DataError("it holds monthly means, which have no storms. Download the 6-hourly data.")
    axis = next((variables[name] for name in dated if reference is None or name != reference.name), None)
    if axis is None:
        named = cf.find_variable(dataset, ["valid_time", "time"], ["time"])
        others = (
            other for other in variables.values() if other.ndim == 1 and is_dated(other) and other is not reference
        )
        axis = next((each for each in (named, *others) if each is not None and set(each.dimensions) <= set(free)), None)
    if axis is None or axis.ndim > 1:
        raise DataError(f"it has no time axis among {some(free) or 'its dimensions'}.")
    roles |= dict(zip(["step"], axis.dimensions, strict=False))
    known = reference is not None and reference.size == 1 and reference.name != axis.name
    return read_time(axis, zone).reshape(1, -1), _starts(reference, zone) if known else None


def _starts(reference: Any, zone: str | None) -> TimeArray:
    """They name the runs and count their months, so the config's zone does not move them to the month before."""
    return (read_clock(reference) if zone else read_time(reference)).ravel()


def _level(dataset: Any, name: str, height: float | None) -> int:
    size = len(dataset.dimensions[name])
    if size == 1 and (height is None or name not in dataset.variables):
        return 0
    levels = cf.read_values(dataset.variables[name]) if name in dataset.variables else np.arange(size)
    if height is None or not np.isclose(levels, height).any():
        asked = "Give the one to use as height:." if height is None else f"There is no {height:g} for height:."
        raise DataError(f"it has values at {name} = {some(f'{level:g}' for level in levels)}. {asked}")
    return int(np.isclose(levels, height).argmax())
