"""Standard deviations and 95% intervals from bootstrap replicates."""

from typing import Literal, NamedTuple

import numpy as np

from boiwind.arrays import FloatArray

IntervalKind = Literal["normal", "percentile", "adjusted"]
NORMAL_95 = 1.959963984540054


class Spread(NamedTuple):
    sd: FloatArray
    lower: FloatArray
    upper: FloatArray


def spread(estimate: FloatArray, replicates: FloatArray, kind: IntervalKind) -> Spread:
    """The SD and 95% interval of `estimate`, from `replicates` along axis 0.

    `normal` is the estimate plus and minus 1.96 SD; `percentile` the replicates' 2.5 and 97.5% points;
    `adjusted` those points after the replicates are moved so that their mean is the estimate.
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
            shift = centre - np.nanmean(draws, axis=0) if kind == "adjusted" else 0.0
            quantile = np.nanquantile if np.isnan(draws).any() else np.quantile
            lower[known], upper[known] = quantile(draws, [0.025, 0.975], axis=0) + shift
    return Spread(sd, lower, upper)
