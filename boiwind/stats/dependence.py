"""The dependence between high water levels and high winds: TR-406, section 3.3 and appendix E."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.stats.numerics.ragged import in_rows, rising_limits, row_counts
from boiwind.stats.numerics.sorting import ascending, ascending_order
from boiwind.stats.pair_ranks import ROUNDING


class Pairs:
    """Samples of two variables, a row each, made standard exponential: -ln(rank / (N + 1)), eq. 13.

    `first` and `second` are ranks from the top. With `repeats` they are those of the highest of so many copies. No more
    than the `most` highest pairs of a sample will be asked for, so only those are put in order. The ranks may
    therefore be the `contending_ranks` of samples of `size`.
    """

    def __init__(
        self, first: IntArray, second: IntArray, most: int, repeats: IntArray | None = None, size: int | None = None
    ) -> None:
        self._repeats = repeats
        self.sizes = np.full(len(first), size or first.shape[1]) if repeats is None else repeats.sum(axis=1)
        # The highest sums have the lowest products of ranks, and the highest minima the lowest maxima.
        one, other = self._lowest(_product, most, first, second)
        order = ascending_order(-(one + other))[:, :most]
        self._differences = np.take_along_axis(one - other, order, axis=1)
        self._minima = ascending(self._lowest(np.asarray, most + 1, np.maximum(first, second))[0])[:, ::-1]

    def _lowest(self, key_of: Callable[..., FloatArray], count: int, *ranks: IntArray) -> list[FloatArray]:
        """For each of `ranks`, the exponentials of at least the `count` pairs with the lowest key, and then zeros."""
        key = key_of(*ranks)
        for limit in rising_limits(key, count):
            chosen = np.flatnonzero(key <= limit * ROUNDING)
            lower: IntArray | int = 0  # than the highest copy
            if self._repeats is not None:
                copies = self._repeats.take(chosen)
                chosen, ends = np.repeat(chosen, copies), np.repeat(np.cumsum(copies), copies)
                lower = ends - 1 - np.arange(len(chosen))
            own_ranks = [own.take(chosen) + lower for own in ranks]
            if row_counts(chosen.compress(key_of(*own_ranks) <= limit), key.shape).min() >= count:
                break
        found = row_counts(chosen, key.shape)
        above = np.repeat(self.sizes + 1.0, found)
        return [in_rows(np.log(above / own), found, 0, count) for own in own_ranks]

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


def _product(first: IntArray, second: IntArray) -> FloatArray:
    return np.multiply(first, second, dtype=np.float32)


def _among_first(counts: IntArray | int) -> BoolArray | bool:
    return np.arange(np.max(counts)) < np.reshape(counts, (-1, 1)) if np.ptp(counts) else True
