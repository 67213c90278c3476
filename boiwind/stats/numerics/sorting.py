"""A stable argsort, several times quicker than numpy's on long arrays."""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.numerics.chunks import chunks


def ascending_order(values: FloatArray, ties: np.random.Generator | None = None) -> IntArray:
    """The positions of `values` (no NaN) from low to high. Equal ones keep their order, or get a random one."""
    if ties is not None:
        shuffle = ties.permutation(len(values))
        return shuffle[ascending_order(values[shuffle])]
    # Sorting integers is far quicker than an argsort: put each position in the lowest bits of its value.
    position_bits = (1 << len(values).bit_length()) - 1
    keys = np.empty(len(values), dtype=np.int64)
    for part in chunks(len(values)):
        bits = np.add(values[part], 0.0, dtype=np.float64).view(np.int64)  # adding 0 turns -0 into 0
        bits ^= (bits >> 63) & (2**63 - 1)  # negative values run the other way
        bits &= ~position_bits
        np.bitwise_or(bits, np.arange(part.start, part.stop), out=keys[part])
    keys.sort()
    keys &= position_bits
    if values.dtype == np.float32 and position_bits < 2**29:
        return keys  # those bits were empty
    # Values that differ only in those bits may be out of order. A merge sort mends so few in one pass.
    nearly = values[keys]
    return keys[np.argsort(nearly, kind="stable")] if (nearly[1:] < nearly[:-1]).any() else keys
