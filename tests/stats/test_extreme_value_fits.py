from itertools import combinations
from math import comb

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from boiwind.stats.resampling.intervals import adjust, spread
from boiwind.stats.tails import gev, gpd, gumbel
from boiwind.stats.tails.lmoments import l_moments

FITS = [gumbel.fit_pwm, gumbel.fit_ml, gev.fit_pwm, gev.fit_ml, gpd.fit_exponential, gpd.fit_pwm, gpd.fit_ml]
each_fit = pytest.mark.parametrize("fit", FITS, ids=lambda fit: f"{fit.__module__[14:]}.{fit.__name__}")


def test_port_pirie_as_in_coles(shared_data):
    levels = pd.read_csv(shared_data / "classic/portpirie.csv")["SeaLevel"].to_numpy()
    fit = gev.fit_ml(levels)
    assert (f"{fit.location:.2f}", f"{fit.scale:.3f}", f"{fit.shape:.3f}") == ("3.87", "0.198", "-0.050")
    log_likelihood = stats.genextreme.logpdf(levels, -fit.shape, fit.location, fit.scale).sum()
    assert (f"{log_likelihood:.2f}", f"{fit.level(-np.log(0.99)):.2f}") == ("4.34", "4.69")


def test_rain_as_in_coles(shared_data):
    rain = pd.read_csv(shared_data / "classic/rain.csv.gz")["Rainfall"].to_numpy()
    excesses = rain[rain > 30] - 30
    fit = gpd.fit_ml(excesses)
    assert (len(excesses), f"{fit.scale:.2f}", f"{fit.shape:.3f}") == (152, "7.44", "0.184")
    assert f"{30 + fit.excess(len(rain) / 365 / 152 / 100):.1f}" == "106.3"


@given(st.lists(st.floats(-50, 50), min_size=4, max_size=9))
def test_l_moments_are_means_over_all_subsamples(values):
    def plain(r):
        weights = [(-1) ** k * comb(r - 1, k) for k in range(r)]
        return np.mean([np.dot(weights, subset) / r for subset in combinations(sorted(values)[::-1], r)])

    assert l_moments(np.array(values)) == pytest.approx([plain(r) for r in (1, 2, 3, 4)], abs=1e-9)


@pytest.mark.parametrize("shape", [-0.3, 0, 0.3])
def test_distributions_agree_with_scipy(shape):
    x, p = np.linspace(-10, 30, 81), np.linspace(0.001, 0.999, 20)
    pairs = [
        (gev.Gev(3.0, 2.0, shape), stats.genextreme(-shape, 3, 2)),
        (gumbel.Gumbel(3.0, 2.0), stats.gumbel_r(3, 2)),
    ]
    for ours, theirs in pairs:
        assert -np.expm1(-ours.frequency(x)) == pytest.approx(theirs.sf(x), rel=1e-9)
        assert ours.level(-np.log(p)) == pytest.approx(theirs.ppf(p), rel=1e-9)
    ours, theirs = gpd.Gpd(2.0, shape), stats.genpareto(shape, 0, 2)
    assert ours.survival(x) == pytest.approx(theirs.sf(x), rel=1e-9)
    assert ours.excess(p) == pytest.approx(theirs.isf(p), rel=1e-9)


@pytest.mark.parametrize("shape", [-0.3, -0.1, 0, 0.1, 0.4])
def test_maximum_likelihood_agrees_with_scipy(shape):
    for seed in range(3):
        maxima = stats.genextreme.rvs(-shape, 20, 2, size=80, random_state=seed)
        assert gumbel.fit_ml(maxima) == pytest.approx(stats.gumbel_r.fit(maxima), rel=1e-7)

        c, location, scale = stats.genextreme.fit(maxima, -shape, loc=20, scale=2)
        ours = gev.fit_ml(maxima)
        assert np.array(ours) == pytest.approx([location, scale, -c], abs=5e-4)
        own = stats.genextreme.nnlf((-ours.shape, ours.location, ours.scale), maxima)
        assert 0 <= stats.genextreme.nnlf((c, location, scale), maxima) - own < 1e-5

        excesses = stats.genpareto.rvs(shape, 0, 2, size=150, random_state=seed)
        c, _, scale = stats.genpareto.fit(excesses, floc=0)
        ours = gpd.fit_ml(excesses)
        assert np.array(ours) == pytest.approx([scale, c], abs=5e-4)
        own = stats.genpareto.nnlf((ours.shape, 0, ours.scale), excesses)
        assert 0 <= stats.genpareto.nnlf((c, 0, scale), excesses) - own < 1e-5
        assert gpd.fit_exponential(excesses).scale == pytest.approx(stats.expon.fit(excesses, floc=0)[1])


@pytest.mark.parametrize("shape", [-0.6, -0.1, 0, 0.3])
def test_moment_fits_recover_the_parameters(shape):
    p = (np.arange(200_000) + 0.5) / 200_000
    assert np.array(gev.fit_pwm(stats.genextreme.ppf(p, -shape, 20, 2))) == pytest.approx([20, 2, shape], abs=1e-3)
    assert np.array(gpd.fit_pwm(stats.genpareto.ppf(p, shape, 0, 2))) == pytest.approx([2, shape], abs=1e-3)
    assert gumbel.fit_pwm(stats.gumbel_r.ppf(p, 20, 2)) == pytest.approx((20, 2), abs=1e-3)


@given(st.integers(0, 10**6), st.integers(2, 200), st.sampled_from([0.2, 1, 6]), st.sampled_from([-1, 1]))
def test_gumbel_likelihood_equation_is_solved_for_any_sample(seed, size, power, sign):
    x = sign * np.random.default_rng(seed).exponential(size=(20, size)) ** power
    location, scale = gumbel.fit_ml(x)
    z = (x - location[:, None]) / scale[:, None]
    assert np.exp(-z).mean(axis=1) == pytest.approx(1, abs=1e-6)
    assert (z * -np.expm1(-z)).mean(axis=1) == pytest.approx(1, abs=1e-6)


@each_fit
def test_padded_samples_in_one_array_are_fitted_as_on_their_own(fit):
    generator = np.random.default_rng(1)
    samples = generator.exponential(2, (2, 3, 90))
    samples[generator.random(samples.shape) < 0.3] = np.nan
    together = np.array(fit(samples))
    for index in np.ndindex(2, 3):
        alone = samples[index][~np.isnan(samples[index])]
        assert together[:, *index] == pytest.approx(np.array(fit(alone)), rel=1e-6)


@each_fit
def test_the_unit_does_not_matter(fit):
    sample = np.random.default_rng(2).exponential(2, 60)
    small, large = (
        one.excess(1e-3) if isinstance(one, gpd.Gpd) else one.level(1e-3) for one in (fit(sample), fit(sample * 1e4))
    )
    assert large == pytest.approx(small * 1e4, rel=1e-7)


@each_fit
@pytest.mark.filterwarnings("error")
def test_a_sample_that_does_not_vary_has_no_fit(fit):
    samples = np.array([[0.1] * 7, [np.nan] * 7, [3.0] + [np.nan] * 6])
    assert np.isnan(np.array(fit(samples))).all()


def test_a_likelihood_without_a_maximum_gives_no_fit():
    crowded_at_the_top = np.linspace(0.05, 1, 30) ** 0.2
    assert np.isnan(gpd.fit_ml(crowded_at_the_top).shape)
    assert np.isnan(gev.fit_ml(1 - np.linspace(0, 1, 30) ** 5).shape)


def test_the_adjustment_centres_the_replicates_on_the_estimate():
    replicates = np.array([1.0, 2.0, np.nan, 9.0])
    assert adjust(1.0, replicates) == pytest.approx([-2, -1, np.nan, 6], nan_ok=True)
    assert adjust(1.0, replicates, positive=True) == pytest.approx([0.25, 0.5, np.nan, 2.25], nan_ok=True)
    interval = spread(np.zeros(1), np.random.default_rng(3).normal(-0.5, 1, (100_000, 1)), "adjusted")
    assert [interval.lower[0], interval.upper[0]] == pytest.approx([-1.96, 1.96], abs=0.03)
