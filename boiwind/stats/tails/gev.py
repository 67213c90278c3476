"""The generalized extreme value distribution: Caires (2009), eq. 2.1.

A positive shape is a heavy tail: the opposite of scipy's `genextreme`. A sample lies along the last axis, with NaN as
padding. A sample that cannot be fitted gets NaN parameters, which the caller must report.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.numerics.newton import minimise, off_zero
from boiwind.stats.tails import gumbel
from boiwind.stats.tails.gpd import reduced, unreduced
from boiwind.stats.tails.lmoments import l_moments, varies


class Gev(NamedTuple):
    """The parameters broadcast against the argument of each method."""

    location: FloatArray
    scale: FloatArray
    shape: FloatArray

    def frequency(self, level: FloatArray | float) -> FloatArray:
        """-ln G: the mean number of exceedances a block."""
        with np.errstate(over="ignore"):
            return np.exp(-reduced((level - self.location) / self.scale, self.shape))

    def level(self, frequency: FloatArray | float) -> FloatArray:
        """The inverse of `frequency`. Eq. 2.2 is the level at -ln(1 - 1/m)."""
        return self.location + self.scale * unreduced(-np.log(frequency), self.shape)


def from_l_moments(mean: FloatArray, l_scale: FloatArray, l_skewness: FloatArray) -> Gev:
    """The GEV with these L-moments. The shape solves (3^shape - 1) / (2^shape - 1) = (3 + L-skewness) / 2."""
    target = (3 + np.where(np.abs(l_skewness) < 1 - 1e-9, l_skewness, np.nan)) / 2
    guess = 1 / target - np.log(2) / np.log(3)
    shape = -7.8590 * guess - 2.9554 * guess**2  # Hosking, Wallis & Wood (1985); refined by Newton's method

    def ratio(shape: FloatArray) -> FloatArray:
        return unreduced(np.log(3), shape) / unreduced(np.log(2), shape)

    for _ in range(30):
        step = (ratio(shape) - target) * 2e-4 / (ratio(shape + 1e-4) - ratio(shape - 1e-4))
        shape = shape - step
        if not (np.abs(step) > 1e-10).any():
            break
    log_gamma = gammaln(1 - off_zero(shape))
    scale = l_scale / (unreduced(np.log(2), shape) * np.exp(log_gamma))
    return Gev(mean - scale * np.expm1(log_gamma) / off_zero(shape), scale, shape)


def fit_pwm(sample: FloatArray) -> Gev:
    """By unbiased probability weighted moments. For shapes below 1."""
    mean, l_scale, third = l_moments(sample, 3)
    return from_l_moments(mean, l_scale, third / (l_scale * varies(sample)))


def fit_ml(sample: FloatArray) -> Gev:
    """By maximum likelihood, uphill from the Gumbel fit; NaN where there is no maximum at a shape within (-1, 2)."""
    sample = np.asarray(sample, dtype=float)
    rows = sample.reshape(int(np.prod(sample.shape[:-1])), sample.shape[-1])
    start = gumbel.fit_ml(rows)
    standard = (rows - start.location[:, None]) / start.scale[:, None]
    present = ~np.isnan(rows)
    weights = present / np.maximum(present.sum(axis=1, keepdims=True), 1)

    def objective(points: FloatArray, which: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        return _negative_log_likelihood(points, standard[which], weights[which])

    location, log_scale, shape = minimise(objective, np.zeros((len(rows), 3)) * start.scale[:, None], max_step=0.25).T
    fitted = start.location + start.scale * location, start.scale * np.exp(log_scale), shape
    return Gev(*(parameter.reshape(sample.shape[:-1]) for parameter in fitted))


def _negative_log_likelihood(
    points: FloatArray, sample: FloatArray, weights: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The mean of ln(scale) + (1 + shape) y + exp(-y), y being `reduced`, and its derivatives.

    The columns of `points` are the location, ln(scale) and the shape.
    """
    scale, shape = np.exp(points[:, 1:2]), off_zero(points[:, 2:])
    z = np.where(weights > 0, (sample - points[:, :1]) / scale, 0)
    y, inverse = np.log1p(shape * z) / shape, 1 / (1 + shape * z)
    by_shape, square = (z * inverse - y) / shape, inverse**2
    first = [-inverse / scale, -z * inverse, by_shape]
    second = {
        (0, 0): -shape * square / scale**2, (0, 1): square / scale, (0, 2): z * square / scale,
        (1, 1): z * square, (1, 2): z * z * square, (2, 2): -(z * z * square + 2 * by_shape) / shape,
    }  # fmt: skip
    bend = weights * np.exp(-y)
    pull = weights * (1 + shape) - bend

    def total(*factors: FloatArray) -> FloatArray:
        return np.einsum(",".join(["ij"] * len(factors)) + "->i", *factors)

    mean_y = total(weights, y)
    value = points[:, 1] + (1 + shape[:, 0]) * mean_y + total(bend)
    gradient = np.stack([total(pull, first[0]), total(pull, first[1]) + 1, total(pull, first[2]) + mean_y], axis=1)
    hessian = np.empty((len(points), 3, 3))
    for (i, j), term in second.items():
        through_shape = ((i == 2) + (j == 2)) * total(weights, first[i])
        hessian[:, i, j] = hessian[:, j, i] = total(pull, term) + total(bend, first[i], first[j]) + through_shape
    return np.where((shape[:, 0] > -1) & (shape[:, 0] < 2), value, np.nan), gradient, hessian
