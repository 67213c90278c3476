from itertools import islice, pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from boiwind.errors import FitError
from boiwind.stats.checks.trends import MODELS, Points, fit_models, likelihood_ratio, mann_kendall

YEARS = np.arange(1.0, 40)


def peaks(rng, observed=1.0, trend=0.0, rate=4.0):
    """Over 17, with a scale of 2 and a location that moves by `trend` a year."""
    observed = observed * np.ones(len(YEARS))
    time = np.repeat(YEARS, rng.poisson(observed * rate * np.exp(trend * (YEARS - 20) / 2)))
    return Points.of_peaks(time, 17 + rng.exponential(2, len(time)), 17, YEARS, observed)


def maxima(rng):
    return Points.of_maxima(YEARS, rng.gumbel(22, 2, len(YEARS)))


def test_mann_kendall_equals_its_definition_with_ties():
    values = (np.random.default_rng(1).gumbel(20, 2, 39) + 0.05 * YEARS).round()
    score = np.triu(np.sign(values[None] - values[:, None])).sum()
    ties = np.unique(values, return_counts=True)[1]
    variance = (39 * 38 * 83 - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    tau = score / np.sqrt(741 * (741 - (ties * (ties - 1)).sum() / 2))
    assert mann_kendall(YEARS, values) == pytest.approx((tau, 2 * stats.norm.sf(abs(score) / variance**0.5)))


def test_mann_kendall_rejects_5_percent_of_rounded_stationary_records():
    records = np.random.default_rng(2).gumbel(20, 2, (1000, 39)).round()
    assert 0.035 < np.mean([mann_kendall(YEARS, record).p_value <= 0.05 for record in records]) < 0.065


def test_fremantle(shared_data):
    """Coles (2001), section 6.3.1."""
    table = pd.read_csv(shared_data / "classic" / "fremantle.csv", encoding="utf-8-sig")
    points = Points.of_maxima(table["Year"].to_numpy() - 1896.0, table["SeaLevel"].to_numpy())
    fits = dict(fit_models(points))
    fit = fits["location_1"]
    assert [round(fit.location[0], 2), round(fit.location[1], 5)] == [1.38, 0.00203]
    assert [round(fit.scale[0], 3), round(fit.shape, 3), round(fit.log_likelihood, 1)] == [0.124, -0.125, 49.9]
    assert likelihood_ratio(fits["stationary"], fit, points).p_value < 0.001


def test_stationary_fits_equal_scipy():
    rng = np.random.default_rng(3)
    points = maxima(rng)
    _, fit = next(fit_models(points))
    assert [-fit.shape, *fit.location, *fit.scale] == pytest.approx(stats.genextreme.fit(points.value, 0), abs=2e-4)

    points = peaks(rng, observed=rng.uniform(0.2, 1, 39))
    _, fit = next(fit_models(points))
    shape, _, scale = stats.genpareto.fit(points.value - 17, floc=0)
    assert [fit.shape, *(fit.scale + fit.shape * (17 - fit.location))] == pytest.approx([shape, scale], abs=2e-4)
    rate = -stats.genextreme.logcdf(17, -fit.shape, fit.location[0], fit.scale[0])
    assert rate == pytest.approx(len(points.value) / points.duration.sum())


def test_every_model_is_at_the_maximum_of_its_likelihood():
    rng = np.random.default_rng(4)
    points = peaks(rng, observed=rng.uniform(0.2, 1, 39), trend=0.05)

    def log_likelihood(location, scale, shape):
        def at(time):
            return stats.genextreme(-shape, np.polyval(location[::-1], time), np.polyval(scale[::-1], time))

        intensity = at(points.time).logpdf(points.value) - at(points.time).logcdf(points.value)
        return intensity.sum() + points.duration @ at(YEARS).logcdf(17)

    fits = dict(fit_models(points))
    assert {name: (len(fit.location) - 1, len(fit.scale) - 1) for name, fit in fits.items()} == MODELS
    for fit in fits.values():
        assert log_likelihood(*fit[:3]) == pytest.approx(fit.log_likelihood)
        for _ in range(5):
            nudged = [each * (1 + 1e-3 * rng.standard_normal(np.shape(each))) for each in fit[:3]]
            assert log_likelihood(*nudged) < fit.log_likelihood


def test_a_known_trend_is_found():
    points = peaks(np.random.default_rng(5), trend=-0.06, rate=50)
    (_, stationary), (_, fit) = islice(fit_models(points), 2)
    assert fit.location[1] == pytest.approx(-0.06, abs=0.012)
    assert likelihood_ratio(stationary, fit, points).p_value < 1e-9


@pytest.mark.parametrize("make", [maxima, lambda rng: peaks(rng, observed=np.linspace(0.2, 1, 39))])
def test_likelihood_ratios_reject_5_percent_of_stationary_records(make):
    """The peaks' record grows ever more complete, which is no trend."""
    rng, rejected = np.random.default_rng(6), []
    for _ in range(150):
        points = make(rng)
        try:
            for (_, simpler), (_, richer) in pairwise(fit_models(points)):
                rejected.append(likelihood_ratio(simpler, richer, points).p_value <= 0.05)
        except FitError:
            continue
    assert len(rejected) > 570
    assert 0.03 < np.mean(rejected) < 0.075


@given(st.floats(-100, 100), st.floats(0.01, 100), st.integers(0, 2000))
def test_unit_and_first_year_do_not_matter(shift, factor, first):
    points = maxima(np.random.default_rng(7))
    moved = Points.of_maxima(points.time + first, shift + factor * points.value)
    fit, other = (dict(islice(fit_models(each), 2))["location_1"] for each in (points, moved))
    assert [other.location[1] / factor, other.shape] == pytest.approx([fit.location[1], fit.shape], abs=1e-6)


def test_constant_values_are_refused():
    with pytest.raises(FitError, match="equal"):
        mann_kendall(YEARS, np.ones(39))
    with pytest.raises(FitError, match="do not vary"):
        next(fit_models(Points.of_maxima(YEARS, np.ones(39))))
