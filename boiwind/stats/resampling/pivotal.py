"""A pivotal parametric bootstrap of the GPD and the GEV.

An ordinary bootstrap asks what else could have been estimated if the estimate were true. An interval must say what
else could be true, given the estimate. So each replicate draws the random numbers of a new sample, and is the set of
parameters with which those numbers give exactly the estimate. At a fixed shape the percentiles of any quantile are
then exact at every sample size; with a free shape they are nearly so.
"""

from collections.abc import Callable, Sequence

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.stats.tails.gpd import unreduced

Estimator = Callable[[FloatArray], Sequence[FloatArray]]  # (location,) scale and shape of each row
_TOLERANCE = 0.003  # in the shape, whose SD is 0.015 even at 5,000 peaks
_MAX_STEPS = 12
_LONGEST_STEP = 0.5
_HEAVIEST = 0.5


def pivotal_replicates(estimator: Estimator, estimate: FloatArray, variates: FloatArray) -> FloatArray:
    """(parameters, replicates), NaN where one has no solution.

    `variates` (replicates, values) are standard exponential for a GPD, and standard Gumbel for a GEV.
    """
    shape, standard = _matching_shapes(estimator, float(estimate[-1]), variates)
    scale = estimate[-2] / standard[-2]
    location = [estimate[0] - scale * standard[0]] if len(estimate) == 3 else []
    return np.array([*location, scale, np.where(np.isnan(scale), np.nan, shape)])


def _matching_shapes(estimator: Estimator, target: float, variates: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The true shape at which each row is estimated to have `target`, by secants; and that fit, at a true scale of 1.

    A shape stops at 0.5, or just above an estimate near that. Beyond it a storm has no finite variance, and a few
    such replicates would make up the whole SD of a return value.
    """
    highest, shape = max(_HEAVIEST, target + _HEAVIEST / 2), np.full(len(variates), target)
    fits = np.array(estimator(unreduced(variates, shape[:, None])))
    slope, active = np.ones(len(shape)), np.arange(len(shape))
    for _ in range(_MAX_STEPS):
        miss = target - fits[-1, active]
        # A likelihood mostly lacks a maximum because the sample ends abruptly, so a failed fit tries a heavier tail.
        step = np.clip(np.nan_to_num(miss / slope[active], nan=0.2), -_LONGEST_STEP, _LONGEST_STEP)
        step = np.minimum(step, highest - shape[active])
        going = ~(np.abs(miss) <= _TOLERANCE) & (np.abs(step) > 1e-9)
        if not going.any():
            break
        active, step = active[going], step[going]
        before = fits[-1, active]
        shape[active] += step
        fits[:, active] = estimator(unreduced(variates[active], shape[active, None]))
        slope[active] = np.clip(np.nan_to_num((fits[-1, active] - before) / step, nan=2.0), 0.1, 5)
    return shape, fits
