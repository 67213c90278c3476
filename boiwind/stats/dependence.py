"""The dependence between high water levels and high winds: TR-406, section 3.3 and appendix E."""

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.stats.numerics.sorting import ascending, ascending_order

_FINE_BITS = 19  # which leaves 16 classes to a factor of 2
_CLASS_OF_1, _CLASSES = 127 * 16, 56 * 16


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


class Pairs:
    """Samples of two variables, a row each, made standard exponential: -ln(rank / (N + 1)), eq. 13.

    `first` and `second` are ranks from the top. With `repeats` they are those of the highest of so many copies. No more
    than the `most` highest pairs of a sample will be asked for, so only those are put in order.
    """

    def __init__(self, first: IntArray, second: IntArray, most: int, repeats: IntArray | None = None) -> None:
        self._repeats = repeats
        self.sizes = np.full(len(first), first.shape[1]) if repeats is None else repeats.sum(axis=1)
        # The highest sums have the lowest products of ranks, and the highest minima the lowest maxima.
        one, other = self._lowest(np.multiply(first, second, dtype=np.float32), most, first, second)
        order = ascending_order(-(one + other))[:, :most]
        self._differences = np.take_along_axis(one - other, order, axis=1)
        worse = np.maximum(first, second)
        self._minima = ascending(self._lowest(worse.astype(np.float32), most + 1, worse)[0])[:, ::-1]

    def _lowest(self, key: FloatArray, count: int, *ranks: IntArray) -> FloatArray:
        """For each of `ranks`, the exponentials of at least the `count` pairs with the lowest `key`, and then zeros."""
        if self._repeats is not None:
            with np.errstate(divide="ignore"):
                key /= self._repeats > 0
        chosen = np.flatnonzero(key <= _limit(key, count) * (1 + 1e-6))  # for its rounding
        lower: IntArray | int = 0  # than the highest copy
        if self._repeats is not None:
            copies = self._repeats.take(chosen)
            chosen, ends = np.repeat(chosen, copies), np.repeat(np.cumsum(copies), copies)
            lower = ends - 1 - np.arange(len(chosen))
        found = np.diff(np.searchsorted(chosen, key.shape[1] * np.arange(len(key) + 1)))
        is_filled, above = np.arange(max(count, found.max())) < found[:, None], np.repeat(self.sizes + 1.0, found)
        values = np.zeros((len(ranks), *is_filled.shape))
        for own, own_ranks in zip(values, ranks, strict=True):
            own[is_filled] = np.log(above / (own_ranks.take(chosen) + lower))
        return values

    def s_value(self, counts: IntArray | int) -> FloatArray:
        """For each sample, the SD of the difference over its `counts` largest sums."""
        return np.std(self._differences[:, : np.max(counts)], axis=1, ddof=1, where=_among_first(counts))

    def correlation(self, counts: IntArray | int) -> FloatArray:
        """2 m - 1, at most 1, m being the mean excess of the highest minima. It reads low at finite levels."""
        mean = self._minima[:, : np.max(counts)].mean(axis=1, where=_among_first(counts))
        return np.minimum(1.0, 2 * (mean - self._minima[np.arange(len(mean)), counts]) - 1)

    def gaussian_correlation(self, count: int) -> float:
        """At which a Gaussian copula has `count` pairs above the level where the first sample has that many."""
        level = -ndtri(np.exp(-(self._minima[0, count - 1] + self._minima[0, count]) / 2))
        low, high = -1.0, 1.0
        for _ in range(40):
            middle = (low + high) / 2
            joint = ndtr(-level) - 2 * owens_t(level, np.sqrt((1 - middle) / (1 + middle)))
            low, high = (middle, high) if joint < count / (self.sizes[0] + 1) else (low, middle)
        return (low + high) / 2


def _limit(key: FloatArray, count: int) -> FloatArray:
    """(rows, 1): a little above the `count` lowest of each row of `key`, which is float32 and at least 1.

    The leading bits of a float are a logarithmic class, and a histogram of those is quicker than a partition.
    """
    classes = np.minimum((key.view(np.int32) >> _FINE_BITS) - _CLASS_OF_1, _CLASSES - 1)
    cells = classes + np.arange(0, len(key) * _CLASSES, _CLASSES)[:, None]
    sizes = np.bincount(cells.ravel(), minlength=len(key) * _CLASSES).reshape(-1, _CLASSES)
    above = 1 + (sizes.cumsum(axis=1) < count).sum(axis=1, keepdims=True)
    return np.where(above < _CLASSES, ((above + _CLASS_OF_1) << _FINE_BITS).astype(np.int32).view(np.float32), np.inf)


def _among_first(counts: IntArray | int) -> BoolArray | bool:
    return np.arange(np.max(counts)) < np.reshape(counts, (-1, 1)) if np.ptp(counts) else True
