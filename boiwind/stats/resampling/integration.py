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
_LOG_RANGE = 80.0  # the sum ends this far below the highest ln f
_TINY = 1e-300
_LEAST = 5e-324  # the lowest float above 0
_ALWAYS = 8.3  # above this, Phi is exactly 1 in floating point
_UNSEEN = 1e-24  # a share of a sum that lies far below its last bit


def sd_at(frequency: FloatArray, known_frequency: FloatArray, known_sd: FloatArray) -> FloatArray:
    """The SD, linear in log frequency between and beyond two or more falling `known_frequency`.

    Beyond them it never falls as levels get rarer, and it is never negative.
    """
    x, known_x = -np.log(frequency), -np.log(known_frequency)
    slopes = np.maximum(np.diff(known_sd) / np.diff(known_x), 0)
    beyond = slopes[0] * np.minimum(x - known_x[0], 0) + slopes[-1] * np.maximum(x - known_x[-1], 0)
    return np.maximum(np.interp(x, known_x, known_sd) + beyond, 0)


def integrated_frequency(
    at: FloatArray,
    levels: FloatArray,
    frequency: FloatArray,
    sd_frequency: FloatArray,
    sd: FloatArray,
    *,
    lognormal: bool,
) -> FloatArray:
    """The frequency of the levels `at`, for a curve that is linear in log `frequency` between the rising `levels`.

    The error has the SD `sd` at the frequencies `sd_frequency`. If `lognormal`, that is the SD of the level's
    logarithm, and levels of 0 or less are taken as exact.
    """
    rarity = -np.log(np.maximum(frequency, _TINY))
    top = np.interp(rarity[0] + _LOG_RANGE, rarity, levels)
    # The terms are narrow in both frequency and level, and change their width gradually.
    steps = (rarity - rarity[0]) / _LOG_STEP + _LEVEL_STEPS * (levels - levels[0]) / (top - levels[0])
    last = np.interp(top, levels, steps)
    terms = int(last + 1e-6) + 1  # `last` is usually a whole number, but for its rounding
    edges = np.interp(np.linspace(0, last, terms + 1), steps, levels)
    at_edges = np.interp(edges, levels, rarity)
    # A term holds what lies between two edges; the last holds all that lies above.
    weights, widths = -np.diff(np.exp(-at_edges), append=0), np.diff(edges, append=edges[-1])
    middles = edges + widths / 2
    spread = sd_at(np.exp(-at_edges - np.diff(at_edges, append=at_edges[-1]) / 2), sd_frequency, sd)
    # An SD under half a term's width would show the terms as steps. That floor is for the level itself: in its
    # logarithm the terms just above 0 are so wide that it would carry them into the far tail.
    floor = np.maximum(widths / 2, 1e-12)
    if lognormal:
        own = (edges > 0) & (spread * middles > floor)
        distance = np.log(np.where(own, middles, 1)) - np.log(np.maximum(at, _TINY))[:, None]
        distance[:, ~own] = middles[~own] - at[:, None]
        distance /= np.where(own, spread, floor)
    else:
        distance = (middles - at[:, None]) / np.maximum(spread, floor)
    chance = (distance > 0).astype(float)
    # The terms above a level give it at least half their weight. A term too small to show in that needs no Phi.
    unseen = _UNSEEN * (chance @ weights)
    never = -np.sqrt(-2 * np.log(np.maximum(unseen / weights.sum(), _LEAST)))
    open_ = ~((distance < never[:, None]) | (distance > _ALWAYS) | (np.abs(weights) < unseen[:, None]))
    chance[open_] = ndtr(distance[open_])
    return (chance * weights).sum(axis=1)


def held_to_total(sectors: FloatArray, total: FloatArray, plain: FloatArray) -> FloatArray:
    """Integrated `sectors` (sectors, levels), scaled to add up to the integrated `total`, as in eq. 19.

    Where the sectors add up in every replicate, so must their means. An SD for each sector does not see that what one
    gains another loses, and gives too high a sum. The scaling takes no sector below its `plain` frequency.
    """
    scaled = sectors * (total / np.maximum(sectors.sum(axis=0), _TINY))
    floor = np.minimum(plain, sectors)
    # Where another sector falls away, the scaling could raise this one or hold it level. A load model extrapolates
    # from the last rows, so it goes on falling at no less than a tenth of its own pace.
    pace = np.maximum(sectors, _TINY) ** 0.1
    return np.maximum(pace * np.minimum.accumulate(np.clip(scaled, floor, sectors) / pace, axis=1), floor)
