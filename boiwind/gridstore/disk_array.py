"""Arrays that are too large to hold."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from boiwind.arrays import IntArray


class DiskArray(NamedTuple):
    """A .npy file with the cells on its last axis. It is mapped anew at each use, so that it never stays in memory."""

    path: Path

    @classmethod
    def named(cls, folder: Path, name: str) -> "DiskArray":
        return cls(folder / f"{name}.npy")

    def create(self, shape: tuple[int, ...], dtype: DTypeLike) -> "DiskArray":
        np.lib.format.open_memmap(self.path, mode="w+", dtype=dtype, shape=shape)
        return self

    def raise_to(self, rows: slice, cells: IntArray, codes: IntArray) -> None:
        stored = np.load(self.path, mmap_mode="r+")[rows]
        where = slice(cells[0], cells[-1] + 1) if cells[-1] - cells[0] + 1 == len(cells) else cells
        stored[..., where] = np.maximum(stored[..., where], codes)

    def write(self, cells: slice, values: np.ndarray[Any, Any]) -> None:
        np.load(self.path, mmap_mode="r+")[..., cells] = values

    def read(self, *index: Any) -> np.ndarray[Any, Any]:
        return np.array(np.load(self.path, mmap_mode="r")[index])
