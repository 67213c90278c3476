"""The Gumbel distribution, G(x) = exp(-exp(-(x - location) / scale)): Caires (2009), eq. 2.1 with shape 0.

A sample lies along the last axis, with NaN as padding. One without two distinct values gets NaN parameters.
"""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.stats.tails.lmoments import l_moments, varies

_CHUNK_VALUES = 40_000  # what stays in the processor's cache
_MAX_STEPS = 100


class Gumbel(NamedTuple):
    """The parameters broadcast against the argument of each method."""

    location: FloatArray
    scale: FloatArray

    def frequency(self, level: FloatArray | float) -> FloatArray:
        """-ln G: the mean number of exceedances a block."""
        with np.errstate(over="ignore"):
            return np.exp((self.location - level) / self.scale)

    def level(self, frequency: FloatArray | float) -> FloatArray:
        """The inverse of `frequency`."""
        return self.location - self.scale * np.log(frequency)


def fit_pwm(sample: FloatArray) -> Gumbel:
    """By probability weighted moments: scale = l_2 / ln 2, location = l_1 - 0.5772 scale."""
    mean, l_scale = l_moments(sample, 2)
    scale = l_scale / np.log(2) * varies(sample)
    return Gumbel(mean - np.euler_gamma * scale, scale)


def fit_ml(sample: FloatArray) -> Gumbel:
    """By maximum likelihood, to a relative error of about 1e-8."""
    rows = np.asarray(sample).reshape(int(np.prod(np.shape(sample)[:-1])), np.shape(sample)[-1])
    fitted = np.full((2, len(rows)), np.nan)
    if rows.size:
        chunk = max(1, _CHUNK_VALUES // rows.shape[1])
        with np.errstate(all="ignore"):
            for start in range(0, len(rows), chunk):
                fitted[:, start : start + chunk] = _solve(np.array(rows[start : start + chunk].T, float, order="C"))
    return Gumbel(*fitted.reshape(2, *np.shape(sample)[:-1]))


def _solve(x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The root of 1/r - mean(x) + sum(x w) / sum(w), w = exp(-r x), r = 1 / scale, for each column of `x`.

    The function falls with r, and its derivatives are cumulants of x under the weights w, so Halley's method takes
    one exponential a step, and mostly two or three steps. `x` is overwritten.
    """
    lowest = np.fmin.reduce(x, axis=0)
    x -= lowest
    present = None
    size, total = np.full(x.shape[1], len(x)), x.sum(axis=0)
    if np.isnan(total).any():
        present = ~np.isnan(x)
        x[~present] = 0
        size, total = present.sum(axis=0), x.sum(axis=0)
    mean, squares = total / size, x * x
    rate = np.pi / np.sqrt(6 * (squares.sum(axis=0) / size - mean**2))
    location, scale = np.full((2, x.shape[1]), np.nan)
    active = np.arange(x.shape[1])
    for _ in range(_MAX_STEPS):
        weights = x * -rate
        np.exp(weights, out=weights)
        if present is not None:
            weights *= present
        total = weights.sum(axis=0)
        weights *= x
        first = weights.sum(axis=0) / total
        second = np.einsum("ij,ij->j", weights, x) / total - first**2
        third = np.einsum("ij,ij->j", weights, squares) / total - first * (3 * second + first**2)
        inverse = 1 / rate
        slope = inverse**2 + second
        newton = (inverse - mean + first) / slope
        step = newton / np.clip(1 - newton * (inverse**2 * inverse + third / 2) / slope, 0.5, 2)
        step = np.clip(step, -rate / 2, rate)
        rate = rate + step
        going = np.abs(step) > 2e-3 * rate
        log_mean = np.log(total / size) - step * (first - step * (second / 2 - step * third / 6))
        scale[active], location[active] = np.where(going, np.nan, [1 / rate, -log_mean / rate])
        if not going.any():
            break
        if 2 * going.sum() < len(going):
            active, rate, mean, size = active[going], rate[going], mean[going], size[going]
            x, squares = x[:, going], squares[:, going]
            present = None if present is None else present[:, going]
    return lowest + location, scale
