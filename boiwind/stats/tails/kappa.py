"""The four-parameter kappa distribution, from its L-moments: Hosking & Wallis (1997), appendix A.10."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import gammaln

from boiwind.arrays import FloatArray
from boiwind.errors import FitError
from boiwind.stats.numerics.newton import off_zero


class Kappa(NamedTuple):
    """x(F) = location + scale (1 - ((1 - F^h) / h)^k) / k. With h = 1 it is the GPD, 0 the GEV, -1 the logistic."""

    location: float
    scale: float
    k: float
    h: float

    def quantile(self, probability: FloatArray) -> FloatArray:
        reduced = -np.expm1(self.h * np.log(probability)) / self.h
        return self.location - self.scale * np.expm1(self.k * np.log(reduced)) / self.k


def fit_kappa(l_cv: float, l_skewness: float, l_kurtosis: float) -> Kappa:
    """The kappa with mean 1 and these ratios; the generalized logistic where the kurtosis is beyond any kappa's."""
    if l_kurtosis >= (1 + 5 * l_skewness**2) / 6:
        k, h = -l_skewness, -1.0
    else:
        start = np.clip([(1 - 3 * l_skewness) / (1 + l_skewness), 1.0], -0.9, 5) + 1e-3
        found = least_squares(
            lambda shapes: _ratios(*shapes) - (l_skewness, l_kurtosis), start, bounds=([-0.99, -1], [20, 20])
        )
        if np.abs(found.fun).max() > 1e-4:
            raise FitError(f"no kappa distribution has L-skewness {l_skewness:.3f} and L-kurtosis {l_kurtosis:.3f}")
        k, h = found.x
    k, h = off_zero(np.array([k, h]))
    terms = np.exp(_log_terms(k, h))
    scale = l_cv * k / (terms[0] - terms[1])
    return Kappa(1 - scale * (1 - terms[0]) / k, scale, k, h)


def _log_terms(k: float, h: float) -> FloatArray:
    """ln g_1 .. ln g_4."""
    order = np.arange(1, 5)
    if h > 0:
        ratio = gammaln(order / h) - gammaln(1 + k + order / h)
    else:
        ratio = gammaln(-k - order / h) - gammaln(1 - order / h)
    return np.log(order) + gammaln(1 + k) + ratio - (1 + k) * np.log(abs(h))


def _ratios(k: float, h: float) -> FloatArray:
    if h * k <= -1 and h < 0:  # no L-moments exist here
        return np.full(2, 10.0)
    logs = _log_terms(*off_zero(np.array([k, h])))
    _, second, third, fourth = np.expm1(logs - logs[0])
    return np.array([2 * third - 3 * second, 6 * second - 10 * third + 5 * fourth]) / second
