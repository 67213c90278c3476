"""Opening NetCDF files, and finding what the axes of a variable mean.

for name, dataset in open_datasets(path):  # one file, or each in a ZIP
    variable = find_variable(dataset, ["u10"], ["eastward_wind"])
    layout = find_layout(dataset, variable, {"height": 10})
    block = layout.read(variable, steps=slice(0, 24))  # (start, member, step, y, x), NaN where missing
"""

import re
import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from math import prod
from pathlib import Path
from typing import Any

import cftime
import netCDF4
import numpy as np

from boiwind.arrays import FloatArray, TimeArray
from boiwind.errors import DataError
from boiwind.readers.unpack import unpack
from boiwind.series.raw import some

ALL = slice(None)
_ORDER = ("start", "member", "step", "expver", "y", "x")
_SECONDS = {"s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60, "h": 3600, "hr": 3600, "hour": 3600, "d": 86400,
            "day": 86400, "millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}  # fmt: skip
_MEMBERS = ("number", "member", "realization", "ensemble", "ensemble_member", "ens")
_LEADS = ("forecast_period", "step", "leadtime", "lead_time")
_LATITUDE = ("lat", "latitude", "nav_lat"), ("latitude",)
_LONGITUDE = ("lon", "longitude", "nav_lon"), ("longitude",)


def is_netcdf(start: bytes) -> bool:
    return start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n"))


@contextmanager
def damage_as_error() -> Iterator[None]:
    """Turns what the NetCDF library raises on a damaged file into a DataError."""
    try:
        yield
    except (OSError, RuntimeError, UnicodeError, AttributeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise DataError(f"it is not a readable NetCDF file; is the download truncated? ({cause})") from None


@contextmanager
def open_dataset(path: Path) -> Iterator[Any]:
    """One plain NetCDF file. Errors do not name it."""
    with damage_as_error():
        dataset = netCDF4.Dataset(path)
    with closing(dataset):
        with damage_as_error():
            # The library reads zeros beyond the end of a classic file.
            if dataset.file_format.startswith("NETCDF3") and path.stat().st_size < _classic_size(dataset):
                raise DataError("it is shorter than its header says; is the download truncated?")
        yield dataset


def open_datasets(path: Path) -> Generator[tuple[str, Any], None, None]:
    """The name and the open dataset of a NetCDF file, or of each one in a ZIP. Each is closed before the next."""
    with closing(unpack(path, path.name)) as members:
        for member in members:
            try:
                if not is_netcdf(member.start):
                    raise DataError(f"it is not a NetCDF file: it starts with {member.start[:20]!r}.")
                with open_dataset(member.path) as dataset:
                    yield member.name, dataset
            except DataError as error:
                raise DataError(f"{member.name}: {error}") from None


def _classic_size(dataset: Any) -> int:
    """The least size of a classic file with this header, by the NetCDF format specification."""

    def padded(size: int) -> int:
        return -(-size // 4) * 4

    def attributes(owner: Any) -> int:
        values = {name: owner.getncattr(name) for name in owner.ncattrs()}
        return 8 + sum(
            12 + padded(len(name)) + padded(len(value) if isinstance(value, str | bytes) else np.asarray(value).nbytes)
            for name, value in values.items()
        )

    size = 24 + attributes(dataset) + sum(8 + padded(len(name)) for name in dataset.dimensions)
    offset = 4 if dataset.file_format == "NETCDF3_CLASSIC" else 8
    records = [v for v in dataset.variables.values() if v.ndim and dataset.dimensions[v.dimensions[0]].isunlimited()]
    for name, variable in dataset.variables.items():
        size += 16 + offset + padded(len(name)) + 4 * variable.ndim + attributes(variable)
        if len(records) > 1 and variable in records:
            size += variable.shape[0] * padded(prod(variable.shape[1:]) * variable.dtype.itemsize)
        else:
            size += prod(variable.shape) * variable.dtype.itemsize
    return size - 3


def attribute(variable: Any, name: str) -> str:
    return str(variable.getncattr(name)).strip() if name in variable.ncattrs() else ""


def find_variable(dataset: Any, names: Sequence[str], standard_names: Sequence[str] = ()) -> Any:
    """The variable with the first of `names` that is there, else the only one with a standard name; or None."""
    variables = dataset.variables
    lowered = {name.lower(): variable for name, variable in variables.items()}
    for name in names:
        if name in variables or name.lower() in lowered:
            return variables[name] if name in variables else lowered[name.lower()]
    if not standard_names:
        return None
    found = [variable for variable in variables.values() if attribute(variable, "standard_name") in standard_names]
    if len(found) > 1:
        raise DataError(
            f"{some(variable.name for variable in found)} are all {standard_names[0]}. Name the one to use."
        )
    return found[0] if found else None


def data_variables(dataset: Any) -> list[str]:
    return [name for name, variable in dataset.variables.items() if variable.ndim > 1]


def read_values(variable: Any, index: Any = Ellipsis) -> FloatArray:
    """Unpacked with the variable's own scaling; NaN where missing."""
    if getattr(variable.dtype, "kind", "") not in ("f", "i", "u"):
        raise DataError(f"its variable {variable.name} holds no numbers.")
    with damage_as_error(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes of another type than the variable
        values = variable[index]
    return np.ma.filled(np.ma.asarray(values, dtype=values.dtype if values.dtype == np.float32 else float), np.nan)


def _unit_seconds(variable: Any) -> float:
    word = attribute(variable, "units").lower().partition(" ")[0]
    if (seconds := _SECONDS.get(word) or _SECONDS.get(word.removesuffix("s"))) is None:
        raise DataError(f"{variable.name} is in {attribute(variable, 'units')!r}, not in seconds, hours or days.")
    return seconds


@lru_cache(maxsize=64)
def _origin(since: str, calendar: str) -> float:
    """Seconds from 1970 to the time from which a file counts."""
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise DataError(f"its calendar is {calendar!r}. Convert it to the standard calendar.")
    since = re.sub(r"([+-])(\d)(:\d\d)?$", r"\g<1>0\2\3", since) if ":" in since else since  # +1:00 would be ignored
    try:
        return -float(cftime.date2num(datetime(1970, 1, 1), f"seconds since {since}", calendar))
    except (ValueError, TypeError, OverflowError):
        raise DataError(f"its times count from {since!r}, which is not a date.") from None


def _seconds(variable: Any, origin: float = 0) -> Any:
    counts = read_values(variable)
    seconds = counts.astype(float) * _unit_seconds(variable) + origin
    if not (np.abs(seconds) < 3e12).all():
        raise DataError(f"{variable.name} has missing or impossible times.")
    step = 60 if counts.dtype == np.float32 else 1
    return np.round(seconds / step).astype(np.int64) * step


def read_time(variable: Any) -> TimeArray:
    """A CF time variable, in UTC."""
    _, found, since = attribute(variable, "units").partition(" since ")
    if not found:
        raise DataError(f"{variable.name} has no units such as 'hours since 1900-01-01'.")
    origin = _origin(since.strip(), attribute(variable, "calendar").lower() or "standard")
    return np.asarray(_seconds(variable, origin)).astype("datetime64[s]")


@dataclass(frozen=True)
class Layout:
    """The axes of a variable. One that it lacks has length 1."""

    dimensions: Mapping[str, str]  # the file's name for each of start, member, step, expver, y and x
    fixed: Mapping[str, int]  # the index taken on any other dimension
    time: TimeArray  # (start, step), UTC
    starts: TimeArray | None  # of the forecasts, if the file states them
    members: tuple[int, ...] | None  # the ensemble members, if the file has that axis or is a forecast of one
    lat: Any  # the variables, 1-D or 2-D, or None; `read_values` reads them
    lon: Any
    shape: tuple[int, int]  # y, x

    def read(self, variable: Any, steps: slice = ALL, y: slice = ALL, x: slice = ALL) -> FloatArray:
        """Values on the axes (start, member, step, y, x). ERA5's final and preliminary slices are joined."""
        if set(variable.dimensions) != {*self.dimensions.values(), *self.fixed}:
            raise DataError(f"{variable.name} is not on the same axes as the variable that goes with it.")
        roles = {dimension: role for role, dimension in self.dimensions.items()}
        wanted = {"step": steps, "y": y, "x": x}
        index = tuple(
            wanted.get(roles[name], ALL) if name in roles else self.fixed[name] for name in variable.dimensions
        )
        present = [roles[name] for name in variable.dimensions if name in roles]
        values = read_values(variable, index).transpose([present.index(role) for role in _ORDER if role in present])
        values = values[tuple(ALL if role in present else None for role in _ORDER)]
        joined = values[:, :, :, 0]
        for version in range(1, values.shape[3]):
            joined = np.where(np.isnan(joined), values[:, :, :, version], joined)
        return joined


def find_layout(dataset: Any, variable: Any, select: Mapping[str, float] | None = None) -> Layout:
    """`select` gives the coordinate to take on a further dimension, by its name or as "height"."""
    own = variable.dimensions
    if 0 in variable.shape:
        raise DataError("it has a header but no values.")
    lat, lon = (_within(find_variable(dataset, *names), own) for names in (_LATITUDE, _LONGITUDE))
    roles = _space(dataset, own, lat, lon)
    for role, names in (("member", _MEMBERS), ("expver", ("expver",))):
        if found := [name for name in own if name.lower() in names]:
            roles[role] = found[0]
    time, starts = _times(dataset, [name for name in own if name not in roles.values()], roles)
    others = [name for name in own if name not in roles.values()]
    number = find_variable(dataset, [roles["member"]] if "member" in roles else _MEMBERS)
    members = None
    if "member" in roles or (starts is not None and number is not None and number.size == 1):
        labels = np.arange(len(dataset.dimensions[roles["member"]])) if number is None else read_values(number)
        members = tuple(int(label) for label in np.nan_to_num(np.ravel(labels)))
    y, x = (len(dataset.dimensions[roles[role]]) if role in roles else 1 for role in "yx")
    fixed = {name: _level(dataset, name, select or {}) for name in others}
    return Layout(roles, fixed, time, starts, members, lat, lon, (y, x))


def _within(coordinate: Any, dimensions: Sequence[str]) -> Any:
    return coordinate if coordinate is not None and set(coordinate.dimensions) <= set(dimensions) else None


def _space(dataset: Any, own: Sequence[str], lat: Any, lon: Any) -> dict[str, str]:
    if lat is not None and lon is not None and lat.ndim == lon.ndim <= 2:
        if lat.ndim == 2:
            return dict(zip("yx", lat.dimensions, strict=True))
        return dict(
            zip("x" if lat.dimensions == lon.dimensions else "yx", lat.dimensions + lon.dimensions, strict=False)
        )
    roles = {}
    for name in own:
        standard = attribute(dataset.variables[name], "standard_name") if name in dataset.variables else ""
        for role, others in (("y", ("rlat", "grid_latitude")), ("x", ("rlon", "grid_longitude"))):
            if {name.lower(), standard} & {role, f"projection_{role}_coordinate", *others}:
                roles[role] = name
    return roles


def _times(dataset: Any, free: list[str], roles: dict[str, str]) -> tuple[TimeArray, TimeArray | None]:
    """The time of each step of each forecast, and the starts. Adds their dimensions to `roles`."""
    variables = dataset.variables
    dated = [name for name in free if name in variables and " since " in attribute(variables[name], "units")]
    lead = next((name for name in free if name in _LEADS and name in variables), None)
    reference = find_variable(dataset, ["forecast_reference_time", "reftime"], ["forecast_reference_time"])
    if lead is not None:
        reference = variables[dated[0]] if dated else variables.get("time") if reference is None else reference
        if reference is None or (reference.size > 1 and not dated):
            raise DataError(f"it has forecast steps ({lead}) but no start time.")
        roles |= {"step": lead} | ({"start": dated[0]} if dated else {})
        starts = read_time(reference).ravel()
        return starts[:, None] + _seconds(variables[lead]).astype("timedelta64[s]"), starts
    if "forecastMonth" in free:
        raise DataError("it holds monthly means, which have no storms. Download the 6-hourly data.")
    axis = next((variables[name] for name in dated if reference is None or name != reference.name), None)
    if axis is None:
        axis = _within(find_variable(dataset, ["valid_time", "time"], ["time"]), free)
    if axis is None or axis.ndim > 1:
        raise DataError(f"it has no time axis among {some(free) or 'its dimensions'}.")
    roles |= dict(zip(["step"], axis.dimensions, strict=False))
    known = reference is not None and reference.size == 1 and reference.name != axis.name
    return read_time(axis).reshape(1, -1), read_time(reference).ravel() if known else None


def _level(dataset: Any, name: str, select: Mapping[str, float]) -> int:
    size, wanted = len(dataset.dimensions[name]), select.get(name, select.get("height"))
    if size == 1 and (wanted is None or name not in dataset.variables):
        return 0
    levels = read_values(dataset.variables[name]) if name in dataset.variables else np.arange(size)
    if wanted is None or not np.isclose(levels, wanted).any():
        asked = "Say which to use (height: or select:)." if wanted is None else f"There is no {wanted:g}."
        raise DataError(f"it has values at {name} = {some(f'{level:g}' for level in levels)}. {asked}")
    return int(np.isclose(levels, wanted).argmax())
