"""Gumbel distributions of annual maxima by sector, smoothed and compounded: van den Brink & Caires (2015), 3.1.

Sectors are on axis 0, in their order round the compass.
"""

import math

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.stats.tails.gumbel import Gumbel


def reduced_variate(period: float) -> float:
    """-ln(-ln(1 - 1/T)) for a return period T > 1 year."""
    return -math.log(-math.log1p(-1 / period))


def return_value(fit: Gumbel, period: float) -> FloatArray:
    """The level that an annual maximum exceeds with probability 1 / `period`. Eq. 3.2."""
    return fit.location + fit.scale * reduced_variate(period)


def smooth_sectors(sectors: Gumbel, weight: float = 0.25) -> Gumbel:
    """Each sector mixed with `weight` of either neighbour. Eq. 3.6.

    The paper smooths two return values and draws a line through them. Return values are linear in the parameters,
    so that is the same as smoothing those. A missing sector stays missing, and its neighbours keep its weight.
    """

    def smooth(values: FloatArray) -> FloatArray:
        pulls = (np.roll(values, shift, axis=0) - values for shift in (1, -1))
        return values + weight * sum(np.where(np.isnan(pull), 0, pull) for pull in pulls)

    return Gumbel(smooth(sectors.location), smooth(sectors.scale))


def compound_return_value(sectors: Gumbel, period: float, factor: FloatArray | float = 1.0) -> FloatArray:
    """The return value of the product of the sectors' distributions; NaN if one is missing. Eq. 3.5.

    The product is raised to the power 1 / `factor`, for storms that count in that many sectors. The value is never
    below that of a sector. From the highest of those, Newton's method rises monotonically to a root above it, because
    the logarithm of the summed frequencies is convex in the level.
    """
    rate, variate = 1 / sectors.scale, reduced_variate(period) - np.log(factor)
    level = lowest = return_value(sectors, period).max(axis=0)
    tolerance = math.sqrt(np.finfo(level.dtype).eps)  # the step after one this small is lost in rounding
    for _ in range(50):
        shares = np.exp((sectors.location - level) * rate + variate)
        total = shares.sum(axis=0)
        step = np.log(total) * total / (shares * rate).sum(axis=0)
        level = np.maximum(level + step, lowest)
        if not (step > tolerance * np.abs(level)).any():
            break
    return level


def line_through(periods: tuple[float, float], low: FloatArray, high: FloatArray) -> Gumbel:
    """The Gumbel distribution with return values `low` and `high` at two `periods`. Section 3.1.5."""
    first, second = map(reduced_variate, periods)
    scale = (high - low) / (second - first)
    return Gumbel(low - scale * first, scale)
