"""Discordancy and heterogeneity of a region: Hosking & Wallis (1997), sections 3.2 and 4.3.

`ratios` has L-CV, L-skewness and L-kurtosis on its last axis, and the sites on the one before.
"""

import numpy as np
from scipy.special import fdtri

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.stats.tails.kappa import fit_kappa
from boiwind.stats.tails.lmoments import l_moments

MIN_DISCORDANCY_SITES = 5  # with four, every site's discordancy is 1


def l_ratios(sample: FloatArray) -> FloatArray:
    mean, scale, third, fourth = l_moments(sample)
    return np.stack([scale / mean, third / scale, fourth / scale], axis=-1)


def discordancy(ratios: FloatArray) -> FloatArray:
    """D_i = N/3 (u_i - mean u)' A^-1 (u_i - mean u), A being the sum of squares and products of the deviations."""
    if len(ratios) < MIN_DISCORDANCY_SITES:
        raise FitError(f"it needs at least {MIN_DISCORDANCY_SITES} sites, and has {len(ratios)}")
    left, singular, _ = np.linalg.svd(ratios - ratios.mean(axis=0), full_matrices=False)
    if singular[-1] < 1e-9:
        raise FitError("the L-moment ratios of the sites do not vary independently; do some sites share their data?")
    return len(ratios) / 3 * (left**2).sum(axis=1)


def critical_discordancy(sites: int) -> float:
    """Above this a site is discordant: a 10% test over all sites, and 3 from 15 sites on."""
    point = fdtri(3, sites - 4, 1 - 0.1 / sites)
    return min(3.0, float((sites - 1) * point / (sites - 4 + 3 * point)))


def regional_ratios(ratios: FloatArray, sizes: IntArray) -> FloatArray:
    """The mean over the sites, weighted by their sample sizes."""
    return np.average(ratios, axis=-2, weights=sizes)


def heterogeneity(ratios: FloatArray, sizes: IntArray, simulations: int, rng: np.random.Generator) -> FloatArray:
    """H1, H2, H3: by how many SDs the ratios vary more than among independent sites with one kappa distribution."""
    kappa = fit_kappa(*regional_ratios(ratios, sizes))
    samples = (kappa.quantile(rng.uniform(1e-15, 1, (simulations, size))) for size in sizes)
    simulated = _dispersion(np.stack([l_ratios(sample) for sample in samples], axis=1), sizes)
    return (_dispersion(ratios, sizes) - simulated.mean(axis=0)) / simulated.std(axis=0, ddof=1)


def _dispersion(ratios: FloatArray, sizes: IntArray) -> FloatArray:
    """V1, V2, V3 on the last axis."""
    cv, skewness, kurtosis = np.moveaxis(ratios - regional_ratios(ratios, sizes)[..., None, :], -1, 0)
    first, second, third = np.average([cv**2, np.hypot(cv, skewness), np.hypot(skewness, kurtosis)], -1, sizes)
    return np.stack([np.sqrt(first), second, third], axis=-1)
