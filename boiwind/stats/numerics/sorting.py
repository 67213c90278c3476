"""A stable argsort, several times quicker than numpy's on long arrays."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.numerics.class_sort import sorted_like


def ascending(values: FloatArray) -> FloatArray:
    """As `np.sort`."""
    return sorted_like(values.copy(), values)


def ascending_order(values: FloatArray, ties: np.random.Generator | None = None) -> IntArray:
    """The positions of `values` (no NaN) from low to high, along the last axis.

    Equal ones keep their order, or get a random one.
    """
    length = values.shape[-1]
    if ties is not None:
        shuffle = ties.permuted(np.broadcast_to(np.arange(length), values.shape), axis=-1)
        return np.take_along_axis(shuffle, ascending_order(np.take_along_axis(values, shuffle, -1)), -1)
    # Sorting integers is far quicker than an argsort: put each position in the lowest bits of its value.
    position_bits = (1 << length.bit_length()) - 1
    is_short = values.dtype == np.float32 and length < 2**32  # then those bits are free
    keys = np.empty(values.shape, dtype=np.int64)
    for part in chunks(length):
        if is_short:
            np.left_shift(_as_integers(values[..., part]), 32, out=keys[..., part], dtype=np.int64)
        else:
            np.bitwise_and(_as_integers(values[..., part].astype(float)), ~position_bits, out=keys[..., part])
        keys[..., part] |= np.arange(part.start, part.stop)
    keys = sorted_like(keys, values)
    keys &= position_bits
    if is_short:
        return keys
    # Values that differ only in those bits may be out of order. A merge sort mends so few in one pass.
    nearly = np.take_along_axis(values, keys, -1)
    is_sorted = (nearly[..., 1:] >= nearly[..., :-1]).all()
    return keys if is_sorted else np.take_along_axis(keys, np.argsort(nearly, kind="stable"), -1)


def _as_integers(values: FloatArray) -> IntArray:
    """Of as many bits, and in the same order."""
    bits = (values + 0).view(f"i{values.itemsize}")  # adding 0 turns -0 into 0
    bits ^= (bits >> (8 * values.itemsize - 1)) & np.iinfo(bits.dtype).max  # negative values run the other way
    return bits
