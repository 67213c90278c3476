"""The estimate and its replicates, for `pot` and `annual_maxima`. Each is an array (parameters, 1 + replicates, 1)."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import gammaincinv

from boiwind.arrays import FloatArray
from boiwind.errors import FitError
from boiwind.stats.resampling.intervals import adjust
from boiwind.stats.resampling.pivotal import Estimator, pivotal_replicates
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails import gpd
from boiwind.stats.tails.threshold import Search, chosen_scale_ranks

_CHUNK_VALUES = 50_000


def _estimate(estimator: Estimator, sample: FloatArray) -> FloatArray:
    fit = np.array(estimator(sample[None]))
    if not np.isfinite(fit).all():
        if np.ptp(sample) == 0:
            raise FitError(f"all {len(sample)} values are equal")
        raise FitError(f"the estimator has no solution for these {len(sample)} values. Try another, or shape 0.")
    return fit


def _chunks(replicates: int, size: int) -> Iterator[tuple[int, int]]:
    chunk = max(1, _CHUNK_VALUES // size)
    return ((min(chunk, replicates - start), size) for start in range(0, replicates, chunk))


def adjusted_bootstrap(estimator: Estimator, sample: FloatArray, replicates: int, seeds: Seeds) -> FloatArray:
    """Resamples, whose parameters are moved until their mean is the estimate: Caires (2009), section 2.4."""
    fits, generator = [_estimate(estimator, sample)], seeds.generator("resamples")
    for shape in _chunks(replicates, len(sample)):
        fits.append(np.array(estimator(sample[(generator.random(shape) * len(sample)).astype(np.intp)])))
    members = np.hstack(fits)
    for index, parameter in enumerate(members):
        parameter[1:] = adjust(parameter[0], parameter[1:], positive=index == len(members) - 2)
    return members[..., None]


def pivotal_bootstrap(
    estimator: Estimator, sample: FloatArray, replicates: int, draw: Callable[..., FloatArray]
) -> FloatArray:
    """`draw(size=...)` gives the standard variates of the family."""
    fit = _estimate(estimator, sample)
    others = [pivotal_replicates(estimator, fit[:, 0], draw(size=size)) for size in _chunks(replicates, len(sample))]
    return np.hstack([fit, *others])[..., None]


def exponential_bootstrap(excesses: FloatArray, replicates: int, search: Search | None, seeds: Seeds) -> FloatArray:
    """The pivot, the sum of the excesses over the true scale, is a gamma variable if the threshold was given.

    A `search` for the threshold favours samples whose scale stands out. That adds 10 to 15% to the scatter of the
    scale, so each replicate repeats it.
    """
    fit, generator = _estimate(gpd.fit_exponential, excesses), seeds.generator("pivots")
    ranks: list[FloatArray]
    if search is None:
        ranks = [generator.random(replicates)]
    else:
        sizes = _chunks(replicates, search.sizes[1])
        ranks = [chosen_scale_ranks(generator.standard_exponential(size), search) for size in sizes]
    scale = np.concatenate([fit[0], *(excesses.sum() / gammaincinv(len(excesses), each) for each in ranks)])
    return np.array([scale, 0 * scale])[..., None]
