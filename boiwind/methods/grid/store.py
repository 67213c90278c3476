"""What is kept of one grid file: a small share of its size, and all that a refit needs.

    cells.npz    the grid
    steps.npz    for each time step the mean and the highest wind, by which overlapping files are compared
    annual.npy   (years, 13, cells): the maximum in each sector, and last of the wind that has none
    daily.npy    (days, cells): the maximum of each day
    sample.npy   (days, cells): one value a day, with its sector

In the last three 0 is missing, and the larger of two codes is the higher wind, so files merge by `np.maximum`.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from boiwind.arrays import FloatArray, IntArray, TimeArray

_LAST_MINUTE = 2**31 - 1  # counted from 1970: the year 6053


class Steps(NamedTuple):
    time: TimeArray
    mean: FloatArray  # NaN for a step without data
    highest: FloatArray

    def save(self, folder: Path) -> None:
        np.savez(folder / "steps.npz", **self._asdict())

    @classmethod
    def load(cls, folder: Path) -> "Steps":
        with np.load(folder / "steps.npz") as stored:
            return cls(**stored)


def years_of(time: TimeArray) -> IntArray:
    return time.astype("datetime64[Y]").astype(np.int64) + 1970


def days_of(time: TimeArray) -> IntArray:
    return time.astype("datetime64[D]").astype(np.int64)


def pack_maxima(speed: FloatArray, time: TimeArray) -> IntArray:
    """A float32 speed >= 0 and its time in one integer that grows with the speed; of equal speeds the first wins."""
    earliness = _LAST_MINUTE - time.astype("datetime64[m]").astype(np.int64)
    return np.abs(speed).view(np.uint32).astype(np.int64) << 32 | earliness


def unpack_maxima(codes: IntArray) -> tuple[FloatArray, TimeArray]:
    speed = (codes >> 32).astype(np.uint32).view(np.float32)
    time = (_LAST_MINUTE - (codes & 0xFFFFFFFF)).astype("datetime64[m]")
    return np.where(codes > 0, speed, np.nan), np.where(codes > 0, time, np.datetime64("NaT", "m"))


def pack_speed(speed: FloatArray) -> IntArray:
    """In whole cm/s, plus one."""
    return np.fmax(speed * 100 + 1.5, 0).astype(np.uint16)


def unpack_speed(codes: IntArray) -> FloatArray:
    return np.where(codes > 0, (codes.astype(np.float32) - 1) / 100, np.nan)


def pack_sample(speed: FloatArray, sector: IntArray) -> IntArray:
    return np.where(np.isnan(speed), 0, pack_speed(speed).astype(np.uint32) << 8 | sector)


def unpack_sample(codes: IntArray) -> tuple[FloatArray, IntArray]:
    return unpack_speed(codes >> 8), (codes & 0xFF).astype(np.uint8)


class DiskArray(NamedTuple):
    """A .npy file with the cells on its last axis. It is mapped anew at each use, so that it never stays in memory."""

    path: Path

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
