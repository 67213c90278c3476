"""Ways to pool the fits of several sites: section 3 of the wave paper (docs/regional.md).

Axis 0 holds the estimate and its replicates. NaN is a site that has no fit.
"""

from typing import NamedTuple

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.stats.numerics.newton import minimise
from boiwind.stats.tails.conditional_weibull import ConditionalWeibull

MIN_RELATION_SITES = 4  # three coefficients would pass through three sites exactly
_MIN_VARIATION = 0.01  # the SD of a logarithm, so about 1%


class ShapeRelation(NamedTuple):
    """shape / its parameter's mean = factor * fetch^fetch_exponent * depth^depth_exponent (equation 6)."""

    factor: FloatArray
    fetch_exponent: FloatArray
    depth_exponent: FloatArray
    shapes: FloatArray  # (members, sites, parameters)


def known_mean(values: FloatArray, axis: int | tuple[int, ...]) -> FloatArray:
    """The mean of what is not NaN; NaN, without a warning, if all is."""
    count = (~np.isnan(values)).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(count > 0, count, np.nan)


def fit_shape_relation(shapes: FloatArray, fetch: FloatArray, depth: FloatArray) -> ShapeRelation:
    """Least squares on the normalised at-site `shapes` (members, sites, parameters): steps 3a to 3e.

    Where only some sites have a parameter, their mean is not the region's. It is corrected by the fitted relation,
    in turns; with every parameter at every site the correction is 1.
    """
    logs = np.log(np.stack([fetch, depth], axis=1))
    _check_identifiable(logs)
    centre, spread = logs.mean(axis=0), logs.std(axis=0)
    design = np.column_stack([np.ones(len(logs)), (logs - centre) / spread])
    present = np.where(np.isnan(shapes), np.nan, 1.0)
    means = known_mean(shapes, axis=1)
    correction = np.ones_like(means)
    coefficients: FloatArray = np.zeros((len(shapes), 3))
    for _ in range(200):
        regional_means = means / correction
        coefficients = _least_squares(shapes / regional_means[:, None, :], design, coefficients)
        relative = np.exp(coefficients @ design.T)[:, :, None]
        correction, before = known_mean(relative * present, axis=1) / relative.mean(axis=1), correction
        if not (np.abs(correction - before) > 1e-7).any():
            break
    exponents = coefficients[:, 1:] / spread
    factor = np.exp(coefficients[:, 0] - exponents @ centre)
    return ShapeRelation(factor, exponents[:, 0], exponents[:, 1], relative * regional_means[:, None, :])


def _check_identifiable(logs: FloatArray) -> None:
    if len(logs) < MIN_RELATION_SITES:
        raise FitError(f"it needs at least {MIN_RELATION_SITES} sites with a depth and a fetch, and has {len(logs)}")
    for name, spread in zip(("fetch", "depth"), logs.std(axis=0), strict=True):
        if spread < _MIN_VARIATION:
            raise FitError(f"all sites have (nearly) the same {name}, so its effect on the shape cannot be estimated")
    if np.linalg.eigvalsh(np.cov(logs.T, bias=True))[0] < _MIN_VARIATION**2:
        raise FitError("depth and fetch change in step from site to site, so their effects cannot be told apart")


def _least_squares(observed: FloatArray, design: FloatArray, start: FloatArray) -> FloatArray:
    """The coefficients with which exp(design @ coefficients) is nearest to all of a site's `observed` values."""
    count, total = (~np.isnan(observed)).sum(axis=2), np.nansum(observed, axis=2)

    def objective(points: FloatArray, members: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        fitted = np.exp(points @ design.T)
        square, cross = count[members] * fitted**2, total[members] * fitted
        hessian = np.einsum("ms,si,sj->mij", 2 * square - cross, design, design)
        return (square / 2 - cross).sum(axis=1), (square - cross) @ design, hessian

    enough = (count > 0).sum(axis=1, keepdims=True) >= MIN_RELATION_SITES
    return minimise(objective, np.where(enough, start, np.nan))


def mean_residual(at_site: FloatArray, pooled: FloatArray) -> FloatArray:
    """The criterion of section 4: the mean absolute difference of shapes, over all axes but the first."""
    return known_mean(np.abs(at_site - pooled), axis=tuple(range(1, at_site.ndim)))


def growth_curve(fits: ConditionalWeibull, index: FloatArray, frequencies: FloatArray) -> FloatArray:
    """The level, in units of each site's `index`, at which the sites' mean frequency is each of `frequencies`.

    `fits` and `index` are (members, sites), the result (members, frequencies). It is the frequencies that are
    averaged, not the levels, as table 3.3 shows; so the heaviest tail rules. NaN below any site's threshold.
    """
    scaled = ConditionalWeibull(*(field[:, :, None] for field in fits.power(1 / index, np.array(1.0))))
    lowest = np.fmax.reduce(scaled.threshold, axis=1)
    low, high = np.broadcast_arrays(lowest, np.fmax(np.fmax.reduce(scaled.level(frequencies), axis=1), lowest))
    reached = known_mean(scaled.frequency(lowest[:, None, :]), axis=1) >= frequencies
    for _ in range(45):
        middle = np.sqrt(low * high)
        above = known_mean(scaled.frequency(middle[:, None, :]), axis=1) > frequencies
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return np.where(reached, low, np.nan)
