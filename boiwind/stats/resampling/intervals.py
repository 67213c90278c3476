"""Standard deviations and 95% intervals from bootstrap replicates."""

from typing import Literal, NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray

IntervalKind = Literal["normal", "percentile", "adjusted"]
NORMAL_95 = 1.959963984540054
_TINY = 1e-9


class Spread(NamedTuple):
    sd: FloatArray
    lower: FloatArray
    upper: FloatArray


def adjust(estimate: FloatArray | float, replicates: FloatArray, *, positive: bool = False) -> FloatArray:
    """The replicates of a parameter, along axis 0, moved so that their mean is its estimate.

    This is the adjusted bootstrap of Coles & Simiu, as in Caires (2009), section 2.4: resamples have lighter tails
    than the sample. A `positive` parameter is moved by a factor. NaN stays NaN.
    """
    known = np.isfinite(replicates)
    count = known.sum(axis=0)
    mean = np.where(known, replicates, 0).sum(axis=0) / np.where(count > 0, count, np.nan)
    return replicates * (estimate / mean) if positive else replicates + (estimate - mean)


def reflected(members: FloatArray) -> FloatArray:
    """Positive replicates, mirrored by ratio in the estimate, which is row 0: the basic bootstrap of the logarithm."""
    return members[0] * (members[0] / members)


def studentised(misses: FloatArray, error: FloatArray, own_errors: FloatArray) -> FloatArray:
    """How far replicates miss the estimate, rescaled from their own standard errors to that of the estimate."""
    return misses * (error + _TINY) / (own_errors + _TINY)


def spread(estimate: FloatArray, replicates: FloatArray, kind: IntervalKind) -> Spread:
    """The SD and 95% interval of `estimate`, from `replicates` along axis 0.

    `normal` is the estimate plus and minus 1.96 SD; `percentile` the replicates' 2.5 and 97.5% points;
    `adjusted` those points after `adjust`. That is for parameters and what is linear in them. A return value with a
    free shape is skewed, and to centre it would pull its upper limit down: adjust the parameters and use `percentile`.
    Replicates that are NaN are left out; where half of them or more are, the result is NaN.
    """
    estimate = np.asarray(estimate, dtype=float)
    usable = np.isfinite(replicates).sum(axis=0)
    known = np.isfinite(estimate) & (usable >= 2) & (2 * usable > len(replicates))
    sd, lower, upper = (np.full(estimate.shape, np.nan) for _ in range(3))
    if known.any():
        draws, centre = replicates[:, known], estimate[known]
        draws = np.where(np.isfinite(draws), draws, np.nan)
        sd[known] = np.nanstd(draws, axis=0, ddof=1)
        if kind == "normal":
            lower[known], upper[known] = centre - NORMAL_95 * sd[known], centre + NORMAL_95 * sd[known]
        else:
            draws = adjust(centre, draws) if kind == "adjusted" else draws
            draws.sort(axis=0)
            lower[known], upper[known] = (_quantile(draws, usable[known], share) for share in (0.025, 0.975))
    return Spread(sd, lower, upper)


def _quantile(ordered: FloatArray, counts: IntArray, share: float) -> FloatArray:
    """Of the first `counts` rows of each column. numpy's `nanquantile` does this in a Python loop over the columns."""
    position, columns = share * (counts - 1), np.arange(len(counts))
    below = position.astype(int)
    low, high = ordered[below, columns], ordered[below + 1, columns]
    return low + (high - low) * (position - below)
