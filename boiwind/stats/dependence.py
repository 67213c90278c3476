"""The dependence between high water levels and high winds: TR-406, section 3.3 and appendix E."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.numerics.sorting import ascending_order


def to_exponential(values: FloatArray, ties: np.random.Generator | None = None) -> FloatArray:
    """-ln(rank / (N + 1)), ranks counted from the top (eq. 13). With a generator, ties take a random order."""
    result = np.empty(len(values))
    result[ascending_order(values, ties)] = _exponentials(len(values))
    return result


def repeated_exponentials(values: FloatArray, repeats: IntArray) -> Iterator[FloatArray]:
    """`to_exponential(np.repeat(values, row))` for each row of `repeats`, from one sort."""
    order = ascending_order(values)
    for row in repeats:
        shift = np.empty(len(values), dtype=np.intp)  # from the place of a copy to its rank
        shift[order] = np.cumsum(row[order])
        shift = np.repeat(shift - np.cumsum(row), row)
        yield _exponentials(len(shift))[shift + np.arange(len(shift))]


@lru_cache(maxsize=1)
def _exponentials(size: int) -> FloatArray:
    return np.log((size + 1) / np.arange(size, 0, -1.0))


class Pairs:
    """Two standard exponential variables, of which no more than the `most` highest pairs will be asked for."""

    def __init__(self, first: FloatArray, second: FloatArray, most: int) -> None:
        self.size = len(first)
        total = first + second
        highest = np.argpartition(total, self.size - most)[-most:]
        highest = highest[np.lexsort((highest, -total[highest]))]
        self._differences = first[highest] - second[highest]
        self._minima = np.sort(np.partition(np.minimum(first, second), self.size - most - 1)[-most - 1 :])[::-1]

    def s_value(self, count: int) -> float:
        """The SD of the difference over the `count` largest sums."""
        return float(np.std(self._differences[:count], ddof=1))

    def correlation(self, count: int) -> float:
        """2 m - 1, at most 1, m being the mean excess of the `count` highest minima. It reads low at finite levels."""
        return min(1.0, float(2 * (self._minima[:count].mean() - self._minima[count]) - 1))

    def gaussian_correlation(self, count: int) -> float:
        """The correlation at which a Gaussian copula has `count` pairs above the level where these have that many."""
        level = -ndtri(np.exp(-(self._minima[count - 1] + self._minima[count]) / 2))
        low, high = -1.0, 1.0
        for _ in range(40):
            middle = (low + high) / 2
            joint = ndtr(-level) - 2 * owens_t(level, np.sqrt((1 - middle) / (1 + middle)))
            low, high = (middle, high) if joint < count / (self.size + 1) else (low, middle)
        return (low + high) / 2
