"""Unbiased sample probability weighted moments and L-moments: Hosking & Wallis (1997), section 2.6.

A sample lies along the last axis, in any order. NaN is padding, so samples of different sizes share one array.
"""

from math import comb

import numpy as np

from boiwind.arrays import FloatArray


def probability_weighted_moments(sample: FloatArray, count: int) -> FloatArray:
    """b_0 .. b_(count-1) on axis 0, b_r estimating E[X F(X)^r]. b_r is NaN for a sample of r values or fewer."""
    ordered = np.sort(np.asarray(sample, dtype=float), axis=-1)
    below = np.arange(ordered.shape[-1], dtype=float)
    size: FloatArray = np.full(ordered.shape[:-1], float(len(below)))
    if np.isnan(ordered[..., -1:]).any():
        padding = np.isnan(ordered)
        size, ordered = size - padding.sum(axis=-1), np.where(padding, 0, ordered)
    moments, weights, total = [], np.ones_like(below), size
    for order in range(count):
        moments.append(ordered @ weights / np.where(total > 0, total, np.nan))
        weights, total = weights * (below - order), total * (size - order - 1)
    return np.array(moments)


def l_moments(sample: FloatArray, count: int = 4) -> FloatArray:
    """l_1 .. l_count on axis 0."""
    pwm = probability_weighted_moments(sample, count)
    return np.array(
        [sum((-1) ** (r - k) * comb(r, k) * comb(r + k, k) * pwm[k] for k in range(r + 1)) for r in range(count)]
    )


def varies(sample: FloatArray) -> FloatArray:
    """1 for a sample with two distinct values or more, else NaN: a factor that marks what cannot be fitted."""
    highest, lowest = np.fmax.reduce(sample, axis=-1, initial=-np.inf), np.fmin.reduce(sample, axis=-1, initial=np.inf)
    return np.where(highest > lowest, 1.0, np.nan)
