"""NetCDF files at any path. On Windows the library can neither open nor create one whose path is not ASCII."""

import mmap
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

import netCDF4


@contextmanager
def reading(path: Path) -> Iterator[Any]:
    """Where the library fails on the path, Python maps the file, which copies nothing."""
    with ExitStack() as stack:
        try:
            dataset = netCDF4.Dataset(path)
        except (OSError, UnicodeError):
            if str(path.absolute()).isascii():
                raise
            with path.open("rb") as file:
                mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            dataset = _in_memory(mapped, stack)
        with closing(dataset):
            yield dataset


def _in_memory(mapped: mmap.mmap, stack: ExitStack) -> Any:
    if mapped[:3] == b"CDF" and len(mapped) < 2**24:  # the library reads beyond the end of a small classic file
        with mapped:
            return netCDF4.Dataset("memory", memory=mapped[:] + bytes(len(mapped) + 2**13))
    dataset = netCDF4.Dataset("memory", memory=mapped)  # type: ignore[arg-type]
    stack.callback(mapped.close)
    return dataset


@contextmanager
def writing(path: Path) -> Iterator[Any]:
    """A new file. Trying the path first would not do: the library may create it under a garbled name."""
    if str(path.absolute()).isascii():
        with netCDF4.Dataset(path, "w") as dataset:
            yield dataset
    elif tempfile.gettempdir().isascii():
        with tempfile.TemporaryDirectory(prefix="boiwind-") as folder:
            with netCDF4.Dataset(Path(folder) / "new.nc", "w") as dataset:
                yield dataset
            shutil.move(Path(folder) / "new.nc", path)
    else:
        dataset = netCDF4.Dataset("memory", "w", memory=2**16)
        try:
            yield dataset
        finally:
            content = dataset.close()
        path.write_bytes(content)
