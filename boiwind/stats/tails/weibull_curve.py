"""The conditional Weibull curve in which the BOI tables give a tail: TR-406, eq. 5."""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.errors import FitError

_SHAPES = (0.01, 10.0)
_MIN_POINTS = 4


class WeibullCurve(NamedTuple):
    """frequency(x) = reffreq exp(-(x / scale)^(1 / shape)), per year."""

    shape: float
    scale: float
    reffreq: float

    def frequency(self, level: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return np.exp(np.log(self.reffreq) - (np.maximum(level, 0) / self.scale) ** (1 / self.shape))

    def level(self, frequency: FloatArray) -> FloatArray:
        """NaN for a frequency above `reffreq`."""
        with np.errstate(invalid="ignore"):
            return self.scale * (np.log(self.reffreq) - np.log(frequency)) ** self.shape


def fit_weibull_curve(
    levels: FloatArray, frequencies: FloatArray, *, reach: float = 1.0, shapes: FloatArray | None = None
) -> WeibullCurve:
    """Least squares in log frequency, among the curves that have a level for every frequency up to `reach`.

    At a given shape the problem is linear, so only the shape is searched: among `shapes`, if those are given.
    """
    if len(np.unique(levels)) < _MIN_POINTS:
        raise FitError(f"fewer than {_MIN_POINTS} points of the curve lie in the range of the Weibull fit")
    if levels.min() <= 0:
        raise FitError("the Weibull curve of the tables needs levels above 0, but these reach below the datum")
    log_level, log_frequency = np.log(levels / levels.max()), np.log(frequencies)
    centred = log_frequency - log_frequency.mean()
    low, high = np.log(_SHAPES)
    for _ in range(8 if shapes is None else 1):
        tried = np.exp(np.linspace(low, high, 21)) if shapes is None else shapes
        powers = np.exp(log_level / tried[:, None])
        deviations = powers - powers.mean(axis=1, keepdims=True)
        slopes = (deviations * centred).sum(axis=1) / (deviations**2).sum(axis=1)
        intercepts = log_frequency.mean() - slopes * powers.mean(axis=1)
        misfit = ((centred - slopes[:, None] * deviations) ** 2).sum(axis=1)
        usable = (intercepts > np.log(reach) + 1e-4) & (intercepts < 700) & (slopes < 0)
        if not usable.any():
            raise FitError("no Weibull curve describes this tail")
        best = int(np.argmin(np.where(usable, misfit, np.inf)))
        low, high = np.log(tried[[max(best - 1, 0), min(best + 1, len(tried) - 1)]])
    shape = float(tried[best])
    return WeibullCurve(shape, float(levels.max() * (-slopes[best]) ** -shape), float(np.exp(intercepts[best])))
