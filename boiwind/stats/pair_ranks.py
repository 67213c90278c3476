"""Ranks from the top, for samples of two variables, a row each. Of equal values the later is the higher."""

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.stats.numerics.ragged import in_rows, rising_limits, row_counts
from boiwind.stats.numerics.sorting import ascending_order

ROUNDING = 1 + 1e-6  # covers that of a product of ranks in float32
_MOST_CLASSES = 2**17  # a larger table falls out of the processor's cache


def ranks_from_top(values: FloatArray, ties: np.random.Generator | None = None) -> IntArray:
    """From 1, within each row of `values`. With a generator, ties take a random order."""
    order = ascending_order(values, ties)
    order[1:] += values.shape[1] * np.arange(1, len(values))[:, None]
    ranks = np.empty(values.size, dtype=np.int32)
    ranks[order] = np.arange(values.shape[1], 0, -1, dtype=np.int32)
    return ranks.reshape(values.shape)


def repeated_ranks(ranks: IntArray, repeats: IntArray) -> IntArray:
    """The rank of the highest copy of each value, in samples that hold it `repeats[sample, value]` times."""
    order = np.empty(len(ranks), dtype=np.intp)
    order[ranks - 1] = np.arange(len(ranks))
    return np.cumsum(repeats.take(order, axis=1), axis=1, dtype=np.int32).take(ranks - 1, axis=1) - repeats + 1


def contending_ranks(first: FloatArray, second: FloatArray, most: int) -> tuple[IntArray, IntArray]:
    """`ranks_from_top` of some of the pairs, in their order. Rows are filled up with the rank after the last.

    Among those pairs are the `most` with the lowest product of ranks, and the `most` + 1 with the lowest worse rank.
    A histogram gives each value the best rank that it can have, which rules out most pairs without a sort.
    """
    histograms = _Histogram(first), _Histogram(second)
    best = [histogram.best_ranks() for histogram in histograms]
    product, worse = np.multiply(*best), np.maximum(*best)
    for by_product, by_worse in zip(rising_limits(product, most + 1), rising_limits(worse, most + 1), strict=True):
        is_chosen = (product <= by_product * ROUNDING**2) | (worse <= by_worse * ROUNDING**2)
        chosen = np.flatnonzero(is_chosen)
        counts = row_counts(chosen, first.shape)
        one, other = (in_rows(each.ranks(chosen, is_chosen), counts, first.shape[1] + 1) for each in histograms)
        passed = np.multiply(one, other, dtype=float) <= by_product, np.maximum(one, other) <= by_worse
        if min(np.count_nonzero(each, axis=1).min() for each in passed) > most:
            break
    return one, other


class _Histogram:
    """Of each row of `values`, in equal classes from the top down."""

    def __init__(self, values: FloatArray) -> None:
        self._values, self._lowest, (samples, size) = values, values.min(), values.shape
        classes, highest = min(size // 2 + 2, _MOST_CLASSES), values.max()
        below = highest - values
        below *= (classes - 2) / max(float(highest) - float(self._lowest), 1e-30)
        self._cells = below.astype(np.intp)
        self._cells[1:] += classes * np.arange(1, samples)[:, None]
        self._sizes = np.bincount(self._cells.ravel(), minlength=samples * classes).reshape(samples, classes)

    def best_ranks(self) -> FloatArray:
        best = np.cumsum(self._sizes, axis=1) - self._sizes + 1
        return best.astype(np.float32).take(self._cells, mode="wrap")

    def ranks(self, chosen: IntArray, is_chosen: BoolArray) -> IntArray:
        """At these flat positions, by sorting only the classes that hold one."""
        cells, is_sorted = self._cells.take(chosen), np.zeros(self._sizes.shape, dtype=bool)
        is_sorted.ravel()[cells] = True
        members = np.flatnonzero(is_sorted.take(self._cells, mode="wrap"))
        counts, wanted = row_counts(members, self._values.shape), is_chosen.take(members)
        ranks = ranks_from_top(in_rows(self._values.take(members), counts, np.nextafter(self._lowest, -np.inf)))
        skipped = np.cumsum(self._sizes * ~is_sorted, axis=1)
        return ranks.compress(in_rows(wanted, counts, False).ravel()) + skipped.take(cells)
