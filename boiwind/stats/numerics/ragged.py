"""Picking about the lowest few of each row of a table, and laying the picks out in rows again."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boiwind.arrays import FloatArray, IntArray

_TRIED = 2**12


def rising_limits(key: FloatArray, count: int) -> Iterator[float]:
    """Limits below which each row of `key` is ever likelier to have `count` values. The last is infinite.

    They come from a thinned copy, so the caller has to count. The first nearly always does.
    """
    thinned, share = key.ravel()[:: key.size // _TRIED | 1], count / key.shape[1]
    share *= 1.05 + 3 / np.sqrt(min(count, share * len(thinned)))
    while (place := int(share * len(thinned))) < len(thinned):
        yield float(np.partition(thinned, place)[place])
        share *= 1.5
    yield np.inf


def row_counts(picks: IntArray, shape: tuple[int, ...]) -> IntArray:
    """How many of these ascending flat positions lie in each row."""
    starts = picks.searchsorted(shape[1] * np.arange(shape[0] + 1))
    return starts[1:] - starts[:-1]


def in_rows(values: NDArray[Any], counts: IntArray, fill: Any, least_width: int = 0) -> NDArray[Any]:
    """So many of `values` in each row, and then `fill`."""
    if counts.min() == counts.max() >= least_width:
        return values.reshape(len(counts), -1)
    rows = np.full((len(counts), max(least_width, counts.max())), fill, dtype=values.dtype)
    rows[np.arange(rows.shape[1]) < counts[:, None]] = values
    return rows
