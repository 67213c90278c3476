"""The generalized Pareto distribution of excesses over a threshold: Caires (2009), eq. 2.3.

A positive shape is a heavy tail, as in scipy's `genpareto`. A sample of excesses lies along the last axis, with NaN
as padding. A sample that cannot be fitted gets NaN parameters, which the caller must report.
"""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.numerics.newton import minimise, off_zero
from boiwind.stats.tails.lmoments import l_moments, varies


def reduced(standard: FloatArray, shape: FloatArray) -> FloatArray:
    """ln(1 + shape z) / shape, which is z at shape 0 and infinite beyond an end point."""
    shape = np.where(shape == 0, 1e-100, shape)
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(shape * standard, -1)) / shape


def unreduced(variate: FloatArray, shape: FloatArray) -> FloatArray:
    """The inverse of `reduced`: (exp(shape y) - 1) / shape."""
    shape = np.where(shape == 0, 1e-100, shape)
    with np.errstate(over="ignore"):
        return np.expm1(shape * variate) / shape


class Gpd(NamedTuple):
    """The parameters broadcast against the argument of each method."""

    scale: FloatArray
    shape: FloatArray

    def survival(self, excess: FloatArray | float) -> FloatArray:
        return np.exp(-reduced(np.maximum(excess, 0) / self.scale, self.shape))

    def excess(self, survival: FloatArray | float) -> FloatArray:
        """The inverse of `survival`. Eq. 2.4 is the threshold plus the excess of 1 / (rate m)."""
        return self.scale * unreduced(-np.log(survival), self.shape)


def fit_exponential(excesses: FloatArray) -> Gpd:
    """Shape 0. The mean excess is the scale by moments and by maximum likelihood alike."""
    size = np.maximum((~np.isnan(excesses)).sum(axis=-1), 1)
    scale = np.nansum(excesses, axis=-1, dtype=float) / size * varies(excesses)
    return Gpd(scale, 0 * scale)


def fit_pwm(excesses: FloatArray) -> Gpd:
    """By unbiased probability weighted moments: shape = 2 - l_1 / l_2, scale = (1 - shape) l_1. For shapes below 1."""
    mean, l_scale = l_moments(excesses, 2)
    shape = 2 - mean / (l_scale * varies(excesses))
    shape = np.where(shape < 1, shape, np.nan)
    return Gpd((1 - shape) * mean, shape)


def fit_ml(excesses: FloatArray) -> Gpd:
    """By maximum likelihood; NaN where the likelihood has no maximum at a shape above -1.

    Given the ratio shape / scale, the best shape is mean(ln(1 + ratio y)), so only that ratio is searched, as
    ln(1 + ratio max(y)), which takes any real value.
    """
    excesses = np.asarray(excesses, dtype=float)
    rows = excesses.reshape(int(np.prod(excesses.shape[:-1])), excesses.shape[-1])
    size, highest = (~np.isnan(rows)).sum(axis=1), np.fmax.reduce(rows, axis=1, initial=0) * varies(rows)
    scaled = np.nan_to_num(rows / highest[:, None], copy=False)  # an excess of 0 adds nothing to any sum below

    def profile(points: FloatArray, which: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        ratio, y, count = off_zero(np.expm1(points[:, 0])), scaled[which], size[which]
        terms = y * ratio[:, None]
        shape = np.log1p(terms).sum(axis=1) / count
        terms += 1
        y /= terms
        shape_1, shape_2 = y.sum(axis=1) / count, -np.einsum("ij,ij->i", y, y) / count
        scale = shape / ratio
        scale_1 = (shape_1 - scale) / ratio
        scale_2 = (shape_2 - 2 * scale_1) / ratio
        slope = (scale_1 / scale + shape_1) * (1 + ratio)
        curvature = (scale_2 / scale - (scale_1 / scale) ** 2 + shape_2) * (1 + ratio) ** 2 + slope
        return np.where(shape > -1, np.log(scale) + shape, np.nan), slope[:, None], curvature[:, None, None]

    moments = fit_pwm(rows)
    start = np.log1p(np.clip(np.nan_to_num(moments.shape / moments.scale) * highest, -0.6, 20))
    ratio = np.expm1(minimise(profile, start[:, None], max_step=0.7))
    scale = reduced(scaled, ratio).sum(axis=1) / np.where(size > 0, size, np.nan)
    return Gpd((scale * highest).reshape(excesses.shape[:-1]), (scale * ratio[:, 0]).reshape(excesses.shape[:-1]))
