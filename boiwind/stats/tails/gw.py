"""The Generalized Weibull (GW) tail and its estimator: TR-406, eqs. 7-9 and appendix G.

With the N values sorted downwards, t_i = 1/i + ... + 1/N, e_i = mean(X_1..X_i) - X_(i+1),
w_i(r) = mean over j <= i of h(r, t_j / t_(i+1)), and D[a] = mean(a_1..a_(l-2)) - a_(l-1):
the shape r solves r D[ln t_(i+1)] = D[ln e] - D[ln w(r)], the location is X_l, the scale e_(l-1) / w_(l-1)(r).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import digamma

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.stats.numerics.counting import counting
from boiwind.stats.numerics.smooth_sums import SmoothSums

SHAPE_LIMIT = 2.0
_TINY = 1e-100  # stands in for a shape of 0, where the formulas have a removable singularity


def box_cox(shape: FloatArray | float, log_x: FloatArray) -> FloatArray:
    """h(r, x) = (x^r - 1) / r, from ln x."""
    shape = np.where(shape == 0, _TINY, shape)
    return np.expm1(shape * log_x) / shape


def expected_exponential(rank: FloatArray | IntArray | int, size: IntArray | int) -> FloatArray:
    """t_i: the expected value at `rank`, counted from the top, of `size` standard exponential values."""
    return digamma(size + 1) - digamma(rank)


def tail_count(fraction: float, size: int) -> int:
    """l = ceil(p N), proof against p N landing a rounding error above a whole number."""
    return math.ceil(fraction * size * (1 - 1e-12))


class Tail(NamedTuple):
    """A GW tail. A fraction exp(-`threshold`) of the values lies above `location`."""

    location: float
    scale: float
    shape: float
    threshold: float

    def level(self, rarity: FloatArray) -> FloatArray:
        """The value exceeded a fraction exp(-`rarity`) of the time, for rarity >= threshold. Eq. 9, inverted."""
        return self.location + self.scale * box_cox(self.shape, np.log(rarity / self.threshold))

    def rarity(self, level: FloatArray) -> FloatArray:
        """Minus the log of the fraction above `level` >= location; infinite beyond an end point. Eqs. 9 and 18."""
        shape = np.where(self.shape == 0, _TINY, self.shape)
        with np.errstate(divide="ignore", over="ignore"):
            return self.threshold * np.exp(
                np.log1p(np.maximum(shape * (level - self.location) / self.scale, -1)) / shape
            )


class TopSummary(NamedTuple):
    """All that the estimator needs to know of the `used` highest among `size` values."""

    used: int
    size: int
    location: float
    mean_excess: float
    log_excess_contrast: float


def summarise(top: FloatArray, size: int) -> TopSummary:
    """Reduce the highest values of a sample of `size`, sorted downwards, to the estimator's statistics."""
    spacings = top[:-1] - top[1:]
    if np.count_nonzero(spacings[:100]) < 2 and np.count_nonzero(spacings) < 2:
        raise FitError(f"the {len(top)} highest values hold fewer than 3 distinct ones, too few for a tail")
    # Summing spacings keeps the mean excess of tied values at exactly 0.
    rank = counting(len(top) - 1)
    spacings *= rank
    excess = spacings.cumsum(out=spacings)
    excess /= rank
    if excess[0] <= 0:
        tied = int(np.argmax(excess > 0))
        excess[:tied] = excess[tied:].min()
    mean_excess = float(excess[-1])
    excess *= 1 / mean_excess
    return TopSummary(len(top), size, float(top[-1]), mean_excess, _sum_of_logs(excess) / (len(top) - 2))


def _sum_of_logs(ratios: FloatArray) -> float:
    """For ratios within 1e30 of 1, with one logarithm for every eight."""
    rest = len(ratios) % 8
    return float(np.log(ratios[rest:].reshape(8, -1).prod(axis=0)).sum() + np.log(ratios[:rest].prod()))


class Estimator:
    """Shapes and scales for several summarised samples at once."""

    def __init__(self, summaries: Sequence[TopSummary]) -> None:
        count, size, self.locations, self._mean_excess, self._contrast = map(np.array, zip(*summaries, strict=True))
        self.thresholds = expected_exponential(count, size)
        self._terms = count - 2
        self._sums = SmoothSums(count - 1)
        own = expected_exponential(self._sums.index, size[:, None])
        self._log_own = np.log(own / self.thresholds[:, None])
        self._log_next = np.log((own - 1 / self._sums.index) / self.thresholds[:, None])

    def _weights(self, shapes: FloatArray) -> FloatArray:
        """w_i(r), by h(r, a / b) = (h(r, a) - h(r, b)) / b^r."""
        shape = shapes[:, None]
        mean = self._sums.running(box_cox(shape, self._log_own)) / self._sums.index
        at_next = box_cox(shape, self._log_next)
        return (mean - at_next) / (1 + shape * at_next)

    def _mismatch(self, shapes: FloatArray) -> FloatArray:
        """D[ln e] - D[ln w(r)] - r D[ln t], which falls nearly linearly in r."""
        terms = np.log(self._weights(shapes)) + shapes[:, None] * self._log_next
        return self._contrast - ((self._sums.running(terms)[:, -1] - terms[:, -1]) / self._terms - terms[:, -1])

    def shapes(self) -> FloatArray:
        """The roots; -inf or +inf for one that lies below -2 or above 2."""
        old, new = (np.full(len(self._terms), end) for end in (-SHAPE_LIMIT, SHAPE_LIMIT))
        at_old, at_new = self._mismatch(old), self._mismatch(new)
        outside = np.select([at_old < 0, at_new > 0], [-np.inf, np.inf], 0.0)
        moving = outside == 0
        for _ in range(50):
            step = np.divide(at_new * (new - old), at_new - at_old, out=np.zeros_like(new), where=moving)
            old, at_old, new = new, at_new, np.clip(new - step, -SHAPE_LIMIT, SHAPE_LIMIT)
            moving &= np.abs(step) > 1e-8
            if not moving.any():
                return new + outside
            at_new = self._mismatch(new)
        raise FitError("the search for the GW shape did not converge")

    def scales(self, shapes: FloatArray) -> FloatArray:
        return self._mean_excess / self._weights(shapes)[:, -1]

    def shape(self) -> float:
        """The root for a single sample."""
        (shape,) = self.shapes()
        if np.isinf(shape):
            side = "heavier" if shape > 0 else "lighter"
            raise FitError(f"no GW shape in [-2, 2] fits the {self._terms[0] + 2} highest values: their tail is {side}")
        return float(shape)

    def tail(self, shape: float) -> Tail:
        """The tail of a single sample, at this shape."""
        scale = self.scales(np.array([shape]))[0]
        return Tail(float(self.locations[0]), float(scale), shape, float(self.thresholds[0]))


def fit_tail(top: FloatArray, size: int, *, shape: float | None = None) -> Tail:
    """The GW tail of `top`, the highest of `size` values sorted downwards, with an estimated or imposed shape."""
    estimator = Estimator([summarise(np.asarray(top, dtype=float), size)])
    return estimator.tail(estimator.shape() if shape is None else shape)
