"""Trends in extremes: Mann-Kendall, and the non-homogeneous Poisson process of Caires (2009), section 2.5."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import stats
from scipy.optimize import brentq

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.stats.checks.type_one import Outcome
from boiwind.stats.numerics.newton import minimise, off_zero
from boiwind.stats.tails.gev import Gev

# The degrees in time of location and scale, from stationary to eq. 2.10. Each model adds the term that names it.
MODELS = {
    "stationary": (0, 0), "location_1": (1, 0), "scale_1": (1, 1), "location_2": (2, 1), "scale_2": (2, 2),
}  # fmt: skip
_STEP = 1e-5


def mann_kendall(time: FloatArray, values: FloatArray) -> Outcome:
    """Kendall's tau-b of `values` with time, and its two-sided p-value, which allows for ties."""
    if np.ptp(values) == 0:
        raise FitError(f"all {len(values)} values are equal")
    result = stats.kendalltau(time, values)
    return Outcome(float(result.statistic), float(result.pvalue))


class Points(NamedTuple):
    """Extremes at their times, and where they were looked for: above `floor`, for `duration` years at `floor_time`."""

    time: FloatArray
    value: FloatArray
    floor_time: FloatArray
    floor: FloatArray
    duration: FloatArray

    @classmethod
    def of_peaks(
        cls, time: FloatArray, peaks: FloatArray, threshold: float, years: FloatArray, observed: FloatArray
    ) -> "Points":
        """All peaks over `threshold`, in `years` of which the shares `observed` were."""
        return cls(time, peaks, years, np.full(len(years), threshold), observed)

    @classmethod
    def of_maxima(cls, time: FloatArray, maxima: FloatArray) -> "Points":
        """An annual maximum is a point with none above it in its year, which makes the likelihood that of the GEV."""
        return cls(time, maxima, time, maxima, np.ones(len(time)))


class TrendFit(NamedTuple):
    """Eq. 2.10. `location` and `scale` hold the coefficients of 1, t and t^2, as far as the model has them."""

    location: FloatArray
    scale: FloatArray
    shape: float
    log_likelihood: float

    def parameters(self) -> dict[str, float]:
        polynomials = {"location": self.location, "scale": self.scale}
        named = {f"{name}_{power}": float(c) for name, own in polynomials.items() for power, c in enumerate(own)}
        return named | {"shape": self.shape}

    def _at(self, time: FloatArray) -> Gev:
        location, scale = Polynomial(self.location)(time), Polynomial(self.scale)(time)
        return Gev(location, np.where(scale > 0, scale, np.nan), np.array(self.shape))

    def level_at(self, time: float, period: float) -> float:
        """Eq. 2.9: the return value if the climate stayed as it is at `time`. NaN where the scale has run out."""
        return float(self._at(np.array(time)).level(1 / period))

    def level_from(self, time: float, period: int) -> float:
        """Eq. 2.8: the level that is exceeded once, on average, in `period` years of which `time` is the first.

        The report prints the exponent of the intensity, eq. 2.7; that of the number of exceedances is -1 / shape.
        """
        years = self._at(time + np.arange(period))
        own = years.level(1 / period)  # the lowest of these is exceeded too often, and the highest too seldom
        if not np.ptp(own) > 1e-9:
            return float(own.mean())
        return float(brentq(lambda level: min(years.frequency(level).sum(), 2.0) - 1, own.min(), own.max()))


def likelihood_ratio(simpler: TrendFit, richer: TrendFit, points: Points) -> Outcome:
    """For models that differ by one term: the deviance, and its p-value by chi-squared with one degree of freedom.

    The deviance of a few dozen points runs high, and would reject up to twice too often. For the p-value it is
    therefore scaled by (points - parameters) / points, as a residual variance is.
    """
    deviance = max(0.0, 2 * (richer.log_likelihood - simpler.log_likelihood))
    scaled = deviance * (1 - len(richer.parameters()) / len(points.value))
    return Outcome(deviance, float(stats.chi2.sf(scaled, 1)))


def fit_models(points: Points) -> Iterator[tuple[str, TrendFit]]:
    """Each of `MODELS` by maximum likelihood, uphill from the one before. FitError at the first without a maximum."""
    span = [float(points.floor_time.min()), float(points.floor_time.max())]
    unit = float(points.value.std())
    if not unit > 0 or span[0] == span[1]:
        raise FitError("the extremes do not vary, or lie in one year")
    # Start from the Gumbel tail with this spread that has the observed number of points.
    lowest = float(points.floor.min())
    origin = lowest + unit * np.log(len(points.value) / (points.duration @ np.exp((lowest - points.floor) / unit)))
    time, floor_time = (np.interp(times, span, [-1, 1]) for times in (points.time, points.floor_time))
    standard = Points(time, (points.value - origin) / unit, floor_time, (points.floor - origin) / unit, points.duration)

    best = np.array([0.0, 0, 0, 1, 0, 0, 0])  # three coefficients of the location, three of the scale, the shape
    for name, (of_location, of_scale) in MODELS.items():
        free = np.r_[: of_location + 1, 3 : 4 + of_scale, 6]
        best = _uphill(standard, best, free)
        if np.isnan(best).any():
            raise FitError(f"the likelihood of the model {name} has no maximum")
        location, scale = (
            np.append((shift + unit * Polynomial(own, domain=span)).convert().coef, [0, 0])[: degree + 1]
            for shift, own, degree in ((origin, best[:3], of_location), (0, best[3:6], of_scale))
        )
        log_likelihood = -_negative_log_likelihood(standard, best[None])[0][0] - len(time) * np.log(unit)
        yield name, TrendFit(location.astype(float), scale.astype(float), float(best[6]), float(log_likelihood))


def _uphill(points: Points, start: FloatArray, free: IntArray) -> FloatArray:
    """The nearest maximum over the `free` parameters. The Hessian is a central difference of the gradient."""
    embed = np.eye(len(start))[free]
    offsets = _STEP * np.vstack([0 * start, embed, -embed])

    def objective(at: FloatArray, _: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        value, gradient = (a / len(points.value) for a in _negative_log_likelihood(points, at @ embed + offsets))
        hessian = (gradient[1 : len(free) + 1] - gradient[len(free) + 1 :])[:, free] / (2 * _STEP)
        return value[:1], gradient[:1, free], ((hessian + hessian.T) / 2)[None]

    return minimise(objective, start[None, free], max_step=0.3)[0] @ embed


def _negative_log_likelihood(points: Points, parameters: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Of eq. 2.7, with its gradient, for each row of `parameters`; NaN outside the domain.

    With y = ln(1 + shape (x - location) / scale) / shape, a point adds ln(scale) + (1 + shape) y, and a floor adds
    duration exp(-y), the number of points expected above it.
    """
    count, shape = len(points.value), off_zero(parameters[:, 6:])
    basis = np.append(points.time, points.floor_time) ** np.arange(3)[:, None]
    scale = parameters[:, 3:6] @ basis
    z = (np.append(points.value, points.floor) - parameters[:, :3] @ basis) / scale
    is_point = np.arange(z.shape[1]) < count
    above_end = ~is_point & (shape < 0) & (shape * z <= -1)  # nothing is expected above such a floor
    z = np.where(above_end, 0, z)
    y, inverse = np.log1p(shape * z) / shape, 1 / (1 + shape * z)
    expected = np.where(above_end, 0, np.append(np.zeros(count), points.duration) * np.exp(-y))
    value = (is_point * (np.log(scale) + (1 + shape) * y) + expected).sum(axis=1)
    by_y = is_point * (1 + shape) - expected
    by_location = -by_y * inverse / scale
    by_shape = (by_y * (z * inverse - y) / shape + is_point * y).sum(axis=1, keepdims=True)
    gradient = np.hstack([by_location @ basis.T, (by_location * z + is_point / scale) @ basis.T, by_shape])
    return np.where((shape[:, 0] > -1) & (shape[:, 0] < 2), value, np.nan), gradient
