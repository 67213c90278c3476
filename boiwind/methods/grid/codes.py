"""Winds packed into integers. 0 is missing and the larger code is the higher wind, so they merge by `np.maximum`."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray, TimeArray

_LAST_MINUTE = 2**31 - 1  # counted from 1970: the year 6053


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
