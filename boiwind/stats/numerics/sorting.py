"""A stable argsort, several times quicker than numpy's on long arrays."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray


def ascending_order(values: FloatArray, ties: np.random.Generator | None = None) -> IntArray:
    """The positions of `values` (no NaN) from low to high. Equal ones keep their order, or get a random one."""
    if ties is not None:
        shuffle = ties.permutation(len(values))
        return shuffle[ascending_order(values[shuffle])]
    # Sorting integers is far quicker than an argsort: put each position in the lowest bits of its value.
    position_bits = (1 << len(values).bit_length()) - 1
    keys = np.add(values, 0.0, dtype=np.float64).view(np.int64)  # adding 0 turns -0 into 0
    np.bitwise_xor(keys, np.iinfo(np.int64).max, out=keys, where=keys < 0)
    keys &= ~position_bits
    keys |= np.arange(len(values), dtype=np.min_scalar_type(-len(values) - 1))
    keys.sort()
    keys &= position_bits
    if values.dtype == np.float32 and position_bits < 2**29:
        return keys  # those bits were empty
    # Values that differ only in those bits may be out of order. A merge sort mends so few in one pass.
    nearly = values[keys]
    return keys[np.argsort(nearly, kind="stable")] if (nearly[1:] < nearly[:-1]).any() else keys
