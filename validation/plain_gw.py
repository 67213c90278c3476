"""The GW estimator and the sector fit, written straight from their definitions, slowly."""

import math

import numpy as np
from scipy.optimize import brentq


def h(r, x):
    return np.log(x) if r == 0 else (x**r - 1) / r


def fit(descending, size, count, shape=None, clip=None):
    """(location, scale, shape, threshold)."""
    x = descending[:count]
    t = np.cumsum(1 / np.arange(size, 0, -1.0))[::-1][:count]
    e = np.array([np.mean(x[:k] - x[k]) for k in range(1, count)])
    e[e <= 0] = e[e > 0].min()

    i, j = np.tril_indices(count, -1)  # all j < i

    def w(r):
        return np.bincount(i, h(r, t[j] / t[i]))[1:] / np.arange(1, count)

    def contrast(a):
        return a[:-1].mean() - a[-1]

    def equation(r):
        return (contrast(np.log(e)) - contrast(np.log(w(r)))) / contrast(np.log(t[1:])) - r

    if shape is None:
        low, high = clip or (-2, 2)
        if clip and equation(low) * equation(high) > 0:
            shape = high if equation(high) > 0 else low
        else:
            shape = brentq(equation, low, high, xtol=1e-12)
    return x[-1], e[-1] / w(shape)[-1], shape, t[-1]


def spread_ties(descending, resolution):
    result = np.empty(len(descending))
    for value in np.unique(descending):
        ranks = np.flatnonzero(descending == value) + 1
        a, b = ranks[0] - 1, ranks[-1]
        result[ranks - 1] = value + resolution * (0.5 - np.log(ranks / (a + 0.5)) / np.log((b + 0.5) / (a + 0.5)))
    return result


def sector_fit(directions_by_rank, centre, fraction):
    size = len(directions_by_rank)
    y = -np.log(np.arange(1, size + 1) / (size + 1))
    offset = (directions_by_rank - centre + 180) % 360 - 180
    narrow, wide = (y[(offset >= -half) & (offset < half)] for half in (11.25, 22.5))
    narrow_count, wide_count = (max(20, math.ceil(round(fraction * len(s), 9))) for s in (narrow, wide))
    _, scale, shape, wide_threshold = fit(wide, len(wide), wide_count, clip=(-2, 1))
    threshold = sum(1 / i for i in range(narrow_count, len(narrow) + 1))
    scale *= (threshold / wide_threshold) ** shape
    return narrow[narrow_count - 1], min(scale, threshold) if shape == 1 else scale, shape, threshold
