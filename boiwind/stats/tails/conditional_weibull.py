"""The conditional Weibull frequency distribution of storm peaks, and its maximum likelihood fit."""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, FloatArray

LOWEST_SHAPE, HIGHEST_SHAPE = 0.05, 50.0  # towards shape 0 the tail becomes a power law


class ConditionalWeibull(NamedTuple):
    """frequency(x) = rate exp((threshold / scale)^shape - (x / scale)^shape) a year, for x above the threshold.

    Equation 1 of the wave paper (docs/regional.md). The fields broadcast against each other and the argument.
    """

    shape: FloatArray
    scale: FloatArray
    threshold: FloatArray
    rate: FloatArray

    def frequency(self, level: FloatArray) -> FloatArray:
        """NaN below the threshold."""
        exponent = (self.threshold / self.scale) ** self.shape - (level / self.scale) ** self.shape
        return self.rate * np.exp(np.where(level >= self.threshold, exponent, np.nan))

    def level(self, frequency: FloatArray) -> FloatArray:
        """NaN for a frequency above the rate."""
        drop = np.log(np.where(self.rate >= frequency, self.rate / frequency, np.nan))
        return self.scale * ((self.threshold / self.scale) ** self.shape + drop) ** (1 / self.shape)

    def power(self, factor: FloatArray, exponent: FloatArray) -> "ConditionalWeibull":
        """The distribution of factor X^exponent, for a positive exponent (equations 4 and 5)."""
        return ConditionalWeibull(
            self.shape / exponent, factor * self.scale**exponent, factor * self.threshold**exponent, self.rate
        )


def fit_scale(peaks: FloatArray, threshold: float, weights: FloatArray, shape: FloatArray) -> FloatArray:
    """The most likely scale for each row of `weights`: scale^shape = mean(x^shape) - threshold^shape."""
    excess = np.expm1(shape[:, None] * np.log(peaks / threshold))
    return threshold * ((weights * excess).sum(axis=1) / weights.sum(axis=1)) ** (1 / shape)


def fit_shape(peaks: FloatArray, threshold: float, weights: FloatArray) -> FloatArray:
    """The most likely shape within its bounds, for each row of `weights`; NaN for a row of NaN.

    With z = ln(x / threshold) and the scale fitted, the mean log-likelihood is, but for a constant,
    shape mean(z) - ln mean((exp(shape z) - 1) / shape). That is concave, so its slope has one root at most.
    """
    logs = np.log(peaks / threshold)
    shares = weights / weights.sum(axis=1, keepdims=True)
    mean_log = (shares * logs).sum(axis=1)

    def slope_and_curvature(shape: FloatArray) -> tuple[FloatArray, FloatArray]:
        grown = shares * np.exp(shape[:, None] * logs)
        excess = grown.sum(axis=1) - 1
        first, second = (grown * logs).sum(axis=1) / excess, (grown * logs**2).sum(axis=1) / excess
        return mean_log - first + 1 / shape, first**2 - second - 1 / shape**2

    low, high = np.full(len(shares), LOWEST_SHAPE), np.full(len(shares), HIGHEST_SHAPE)
    high = np.where(slope_and_curvature(low)[0] <= 0, low, high)
    low = np.where(slope_and_curvature(high)[0] >= 0, high, low)
    shape = np.where(np.isnan(mean_log), np.nan, np.clip(3.0, low, high))
    for _ in range(60):  # Newton's method, with bisection where it would leave the bracket
        slope, curvature = slope_and_curvature(shape)
        low, high = np.where(slope > 0, shape, low), np.where(slope < 0, shape, high)
        step = -slope / curvature
        inside = np.isnan(shape) | ((shape + step >= low) & (shape + step <= high))
        shape, before = np.where(inside, shape + step, (low + high) / 2), shape
        if not (np.abs(shape - before) > 1e-7).any():
            break
    return shape


def shape_influence(peaks: FloatArray, threshold: float, weights: FloatArray, shape: FloatArray) -> FloatArray:
    """How each peak moves the fitted `shape` of each row: its derivative by the peak's share of the weights."""
    logs, shares = np.log(peaks / threshold), weights / weights.sum(axis=1, keepdims=True)
    shape = shape[:, None]
    grown = np.exp(shape * logs)
    mean_log, excess, first, second = (
        (shares * terms).sum(axis=1, keepdims=True) for terms in (logs, grown - 1, grown * logs, grown * logs**2)
    )
    pull = logs - mean_log - (grown * logs - first / excess * (grown - 1)) / excess
    return pull / (second / excess - (first / excess) ** 2 + 1 / shape**2)


def at_bound(shape: FloatArray) -> BoolArray:
    """Where the likelihood has no maximum among the Weibull distributions."""
    return (shape <= LOWEST_SHAPE) | (shape >= HIGHEST_SHAPE)
