"""Plotting positions, at which observed extremes are set beside a fitted tail."""

import numpy as np

from boiwind.arrays import FloatArray


def gringorten(count: int) -> FloatArray:
    """Of `count` values from high to low, as probabilities of exceedance."""
    return (np.arange(1, count + 1) - 0.44) / (count + 0.12)


def plotting_frequencies(count: int, years: float) -> FloatArray:
    """The same for the peaks of so many `years`, as yearly frequencies: equation 2 of the wave paper."""
    return gringorten(count) * count / years
