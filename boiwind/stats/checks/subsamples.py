"""Checks of a tail model on subsamples: de Valk & van den Brink (2020), sections 3.2 and 3.3 and appendix A."""

import numpy as np
from scipy.special import betaincinv, hyp1f1

from boiwind.arrays import FloatArray
from boiwind.stats.tails.tail_family import Model


def gumbel_positions(count: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For `count` standard Gumbel values in rising order: -ln(-ln(i / (count + 1))), and exact 95% limits of each."""
    rank = np.arange(1, count + 1)
    lower, upper = (betaincinv(rank, count + 1 - rank, share) for share in (0.025, 0.975))
    return -np.log(-np.log(rank / (count + 1))), -np.log(-np.log(lower)), -np.log(-np.log(upper))


def worst_case_ratio(model: Model, shape: float, subsample: float, whole: float, target: float) -> float:
    """The bias of the whole sample's estimate, over the mean difference of the subsamples' estimates from it.

    Eqs. 26-29 and 31, in the limit of a second-order parameter of 0. `subsample` and `whole` are the rarities (minus
    the log of the fraction of time) of the two thresholds, and `target` is that of the return value. NaN where the
    return value does not lie beyond both thresholds, or where the bias would not fall as the threshold rises.
    """
    if not 0 < subsample < whole < target:
        return float("nan")
    if model.family == "log_gw":
        shape = min(shape, 0.0)  # section A.2
    thresholds = np.array([subsample, whole])
    reach = target - thresholds if model.family == "gp" else np.log(target / thresholds)  # ln xi, or ln lambda
    # The n-th derivative of h(shape, exp(reach)) by the shape is the integral of s^n exp(shape s) up to the reach.
    h, slope, curvature = (reach ** (n + 1) / (n + 1) * hyp1f1(n + 1, n + 2, shape * reach) for n in range(3))
    if model.family == "gp":
        error = (1 + shape) * curvature / 2 - (2 + shape) * slope + h
    else:
        error = curvature if model.shape is None else slope  # an estimated shape takes up the first order
    bias = np.exp(-shape * reach) * error
    return float(bias[1] / (bias[0] - bias[1])) if bias[0] > bias[1] > 0 else float("nan")
