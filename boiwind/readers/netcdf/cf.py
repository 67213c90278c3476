"""Opening NetCDF files, and reading their variables and attributes."""

import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.errors import DataError
from boiwind.readers.netcdf.paths import reading
from boiwind.readers.unpack import unpack
from boiwind.series.raw import some

ALL = slice(None)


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
    with ExitStack() as stack:
        with damage_as_error():
            dataset = stack.enter_context(reading(path))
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
        names = [variable.name for variable in found]
        raise DataError(f"{some(names)} are all {standard_names[0]}. Name the one to use under variables:.")
    return found[0] if found else None


def data_variables(dataset: Any) -> list[str]:
    """Those that hold numbers, and neither place nor qualify another."""
    variables = dataset.variables
    links = ("coordinates", "bounds", "ancillary_variables")
    helpers = {name for variable in variables.values() for link in links for name in attribute(variable, link).split()}
    return [
        name
        for name, variable in variables.items()
        if variable.ndim and holds_numbers(variable) and name not in helpers and name not in dataset.dimensions
    ]


def holds_numbers(variable: Any) -> bool:
    return getattr(variable.dtype, "kind", "") in ("f", "i", "u")


def read_values(variable: Any, index: Any = Ellipsis) -> FloatArray:
    """Unpacked with the variable's own scaling; NaN where missing."""
    if not holds_numbers(variable):
        raise DataError(f"its variable {variable.name} holds no numbers.")
    with damage_as_error(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes of another type than the variable
        values = variable[index]
    return np.ma.filled(np.ma.asarray(values, dtype=values.dtype if values.dtype == np.float32 else float), np.nan)


def text_dimensions(variable: Any) -> tuple[str, ...]:
    """Its dimensions, without the one along which the characters of a text lie."""
    return tuple(variable.dimensions[:-1] if variable.dtype == "S1" else variable.dimensions)


def read_texts(variable: Any) -> list[str]:
    """The values of a variable of characters, strings or numbers, flattened."""
    if holds_numbers(variable):
        return ["" if np.isnan(number) else f"{number:.15g}" for number in read_values(variable).ravel()]
    variable.set_auto_chartostring(False)
    variable.set_auto_mask(False)
    with damage_as_error():
        rows = np.asarray(variable[...])
    if rows.dtype.kind != "S":
        return [str(row).strip(" \0") for row in rows.ravel()]
    rows = np.atleast_1d(rows)
    return [row.tobytes().decode("utf-8", "replace").strip(" \0") for row in rows.reshape(-1, rows.shape[-1] or 1)]
