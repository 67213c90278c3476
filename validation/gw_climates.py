"""Simulated records whose tail is exactly GW, with a chosen shape, and whose storms can be counted.

The weather is an autoregressive normal process. Its upcrossings give the frequency of storms at long return periods,
so the truth owes nothing to an assumed extremal index.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.signal import lfilter
from scipy.special import log_ndtr, ndtr

from boiwind.series.model import HOURS_PER_YEAR, TIDE_HOURS, Series

_THRESHOLD = -np.log(0.012)
# Step in hours, correlation between steps, value at the threshold, GW scale, resolution: about as on the Dutch coast.
_CLIMATES = {"wind": (1.0, 0.95, 16.0, 7.0, 1.0), "wl": (TIDE_HOURS, 0.5, 1.9, 1.1, 0.01)}


def storm_frequency(normal: float, correlation: float, steps_a_year: float) -> float:
    """Of storms above a high value of the process: the chance of a step above it whose successors all stay below.

    Near the level the process is a random walk with drift, for which that chance is the sum below.
    """
    drift = normal * np.sqrt((1 - correlation) / (1 + correlation))
    steps = np.arange(1, 5000)
    return steps_a_year * ndtr(-normal) * np.exp(-2 * (ndtr(-drift * np.sqrt(steps)) / steps).sum())


def gw_climate(quantity: str, shape: float, years: int, generator: np.random.Generator) -> tuple[Series, Callable]:
    """A rounded record, and the true value of a return period."""
    hours, correlation, location, scale, resolution = _CLIMATES[quantity]

    def value(normal):
        ratio = -log_ndtr(-normal) / _THRESHOLD
        tail = location + scale * (ratio**shape - 1) / shape
        return np.where(ratio > 1, tail, location * ratio ** (scale / location))

    def truth(period: float) -> float:
        steps = HOURS_PER_YEAR / hours
        return float(value(brentq(lambda z: np.log(storm_frequency(z, correlation, steps) * period), 2, 9)))

    time = np.arange(f"{2020 - years}-01-01", "2020-01-01", round(3600 * hours), dtype="datetime64[s]")
    noise = generator.standard_normal(len(time) + 200)
    weather = lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], noise)[200:]
    rounded = np.round(value(weather) / resolution) * resolution
    return Series(time, rounded, quantity, rows="high_waters" if quantity == "wl" else "regular", simulated=True), truth
