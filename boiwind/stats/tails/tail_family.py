"""The five tails of de Valk & van den Brink (2020), section 2, fitted to the highest values of one sample."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.errors import FitError
from boiwind.stats.tails import gpd
from boiwind.stats.tails.gw import Estimator, Tail, expected_exponential, summarise


class Model(NamedTuple):
    """`family` is gw, log_gw (the GW tail of the logarithms) or gp. A `shape` of None is estimated."""

    family: str
    shape: float | None = None


MODELS = {
    "gw": Model("gw"),
    "log_gw": Model("log_gw"),
    "weibull": Model("log_gw", 0.0),
    "exponential": Model("gw", 1.0),
    "gp": Model("gp"),
}


class FittedTail(NamedTuple):
    """A fraction exp(-`threshold`) of the values lies above `location`. The scale of log_gw is that of logarithms."""

    family: str
    location: float
    scale: float
    shape: float
    threshold: float

    def level(self, rarity: FloatArray) -> FloatArray:
        """The value exceeded a fraction exp(-`rarity`) of the time: eqs. 12-16."""
        if self.family == "gp":
            return self.location + self.scale * gpd.unreduced(rarity - self.threshold, np.array(self.shape))
        rise = Tail(0, self.scale, self.shape, self.threshold).level(rarity)
        with np.errstate(over="ignore"):
            return self.location * np.exp(rise) if self.family == "log_gw" else self.location + rise

    def rarity(self, level: FloatArray) -> FloatArray:
        """The inverse of `level`; infinite beyond an end point."""
        rise = np.log(level / self.location) if self.family == "log_gw" else level - self.location
        if self.family == "gp":
            return self.threshold + gpd.reduced(rise / self.scale, np.array(self.shape))
        return Tail(0, self.scale, self.shape, self.threshold).rarity(rise)


def shape_count(count: int, size: int, sigma: float) -> int:
    """With separate thresholds, how many values give the shape: the root k of k = l (1 + t_k / sigma)^2, rounded up."""

    def surplus(k: int) -> float:
        return k - count * (1 + float(expected_exponential(k, size)) / sigma) ** 2

    return bisect_left(range(size), 0.0, count, key=surplus)


class TailFitter:
    """Fits to `top`, the highest of `size` values sorted downwards. Models that need one statistic share it."""

    def __init__(self, top: FloatArray, size: int) -> None:
        @cache
        def estimator(family: str, count: int) -> Estimator:
            if family == "log_gw" and top[count - 1] <= 0:
                raise FitError("it takes logarithms, and not all values that it uses are above 0")
            return Estimator([summarise(np.log(top[:count]) if family == "log_gw" else top[:count], size)])

        self.estimator: Callable[[str, int], Estimator] = estimator
        self.top, self.size = top, size

    def fit(self, model: Model, count: int, for_shape: int) -> FittedTail:
        """Location and scale from the `count` highest values, at the shape of the `for_shape` highest."""
        if for_shape > len(self.top):
            raise FitError("the sample has too few values")
        if model.family == "gp":
            scale, shape = (
                (np.nan, model.shape) if model.shape is not None else map(float, gpd.fit_ml(self._excesses(for_shape)))
            )
            if np.isnan(shape):
                raise FitError("the likelihood has no maximum")
            if for_shape != count or model.shape is not None:
                scale = _gp_scale(self._excesses(count), shape)
        else:
            shape = self.estimator(model.family, for_shape).shape() if model.shape is None else model.shape
            scale = self.estimator(model.family, count).tail(shape).scale
        threshold = float(expected_exponential(count, self.size))
        return FittedTail(model.family, float(self.top[count - 1]), scale, shape, threshold)

    def _excesses(self, count: int) -> FloatArray:
        return self.top[: count - 1] - self.top[count - 1]


def _gp_scale(excesses: FloatArray, shape: float) -> float:
    """By maximum likelihood at a given shape above -1: the root of mean((1 + shape) y / (scale + shape y)) = 1."""
    from scipy.optimize import brentq  # slow to import, and few fits need it

    def score(scale: float) -> float:
        return (1 + shape) * float(np.mean(excesses / (scale + shape * excesses))) - 1

    highest = float(excesses.max())
    lowest = (max(0.0, -shape) + 1e-12) * highest
    if not highest > 0 or score(lowest) <= 0:
        raise FitError("the likelihood has no maximum")
    return float(brentq(score, lowest, 2 * highest, xtol=1e-10 * highest))
