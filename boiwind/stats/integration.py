"""Integrating the uncertainty of an estimate out of its exceedance curve: TR-406, appendix H.

The level Q(f) that is exceeded with frequency f has an error s(f) Z, with one standard normal Z for all f. A level
a is then exceeded with the frequency

    integral over f of Phi((Q(f) - a) / s(f)) df    (eq. 27, times the yearly number of values)

For a log-normal error (eq. 25), Q and a are replaced by their logarithms, and s is the SD of ln Q.
"""

import numpy as np
from scipy.special import ndtr

from boiwind.arrays import FloatArray

_LOG_STEP = 0.1  # the most that ln f changes within one term of the sum
_LEVEL_STEPS = 200  # and the fewest terms over the range of Q
_NEGLIGIBLE = 1e-32
_TINY = 1e-300
_BISECTIONS = 24


def sd_at(frequency: FloatArray, known_frequency: FloatArray, known_sd: FloatArray) -> FloatArray:
    """The SD, linear in log frequency between and beyond two or more falling `known_frequency`.

    Beyond them it never falls as levels get rarer, and it is never negative.
    """
    x, known_x = -np.log(frequency), -np.log(known_frequency)
    slopes = np.maximum(np.diff(known_sd) / np.diff(known_x), 0)
    beyond = slopes[0] * np.minimum(x - known_x[0], 0) + slopes[-1] * np.maximum(x - known_x[-1], 0)
    return np.maximum(np.interp(x, known_x, known_sd) + beyond, 0)


class IntegratedCurve:
    """The curve that is linear in log `frequency` between the rising `levels`, with its error integrated out.

    The error has the SD `sd` at the frequencies `sd_frequency`. If `lognormal`, that is the SD of the level's
    logarithm, and levels of 0 or less are taken as exact.
    """

    def __init__(
        self, levels: FloatArray, frequency: FloatArray, sd_frequency: FloatArray, sd: FloatArray, *, lognormal: bool
    ) -> None:
        rarity = -np.log(np.maximum(frequency, _TINY))
        by_rarity = np.interp(np.arange(rarity[0], -np.log(_NEGLIGIBLE), _LOG_STEP), rarity, levels)
        edges = np.union1d(by_rarity, np.linspace(levels[0], by_rarity[-1], _LEVEL_STEPS + 1))
        at_edges = np.exp(-np.interp(edges, levels, rarity))
        # The last term holds all that lies above the last edge.
        self._weights = -np.diff(at_edges, append=0)
        self._lognormal, self._lowest = lognormal, float(levels[0])
        middles, widths = np.append((edges[:-1] + edges[1:]) / 2, edges[-1]), np.diff(edges, append=edges[-1])
        spread = sd_at(np.sqrt(at_edges * np.append(at_edges[1:], at_edges[-1])) + _TINY, sd_frequency, sd)
        if lognormal:
            positive = middles > widths
            spread, widths = np.where(positive, spread, 0), np.where(positive, widths / np.abs(middles + _TINY), widths)
            self._exact = ~positive
        else:
            self._exact = np.zeros(len(middles), dtype=bool)
        self._middles = middles
        # An SD under half a term's width would show the terms as steps.
        self._spread = np.maximum(np.maximum(spread, widths / 2), 1e-12)

    def frequency(self, levels: FloatArray) -> FloatArray:
        distance = self._middles - levels[:, None]
        if self._lognormal:
            ratio = np.log(np.maximum(self._middles, _TINY)) - np.log(np.maximum(levels, _TINY))[:, None]
            distance = np.where(self._exact, distance, ratio)
        return (ndtr(distance / self._spread) * self._weights).sum(axis=1)

    def level(self, frequencies: FloatArray, highest: float) -> FloatArray:
        """The level exceeded with each frequency; NaN where that is below the curve's first level or over `highest`."""
        low, high = (np.full(len(frequencies), end) for end in (self._lowest, highest))
        most, least = self.frequency(np.array([self._lowest, highest]))
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            above = self.frequency(middle) > frequencies
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return np.where((least <= frequencies) & (frequencies <= most), (low + high) / 2, np.nan)
