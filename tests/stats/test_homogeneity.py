import numpy as np
import pandas as pd
import pytest
from scipy import stats

from boiwind.errors import FitError
from boiwind.stats.checks.homogeneity import critical_discordancy, discordancy, heterogeneity, l_ratios, regional_ratios
from boiwind.stats.tails.kappa import fit_kappa

CASCADES = "0.60 1.02 0.38 0.23 0.93 2.63 2.12 0.45 0.11 1.61 2.08 1.52 0.31 1.30 1.58 0.29 1.04 0.43 0.38"


def test_hosking_and_wallis_cascades(shared_data):
    sites = pd.read_csv(shared_data / "classic" / "cascades_lmoments.csv")
    ratios, sizes = sites[["t", "t_3", "t_4"]].to_numpy(), sites["n"].to_numpy()
    assert [f"{measure:.2f}" for measure in discordancy(ratios)] == CASCADES.split()
    assert regional_ratios(ratios, sizes).round(4).tolist() == [0.1103, 0.0279, 0.1366]
    assert heterogeneity(ratios, sizes, 4000, np.random.default_rng(1))[0] == pytest.approx(0.6, abs=0.07)


def test_discordancy_is_the_scaled_mahalanobis_distance():
    ratios = np.random.default_rng(1).normal(0.2, 0.05, (8, 3))
    deviations = ratios - ratios.mean(axis=0)
    plain = [8 / 3 * row @ np.linalg.inv(deviations.T @ deviations) @ row for row in deviations]
    np.testing.assert_allclose(discordancy(ratios), plain)
    with pytest.raises(FitError, match="at least 5 sites"):
        discordancy(ratios[:4])
    with pytest.raises(FitError, match="share their data"):
        discordancy(ratios[[0, 0, 1, 1, 2]])


@pytest.mark.parametrize("sites", [6, 10])
def test_one_region_in_ten_has_a_discordant_site_by_chance(sites):
    regions = np.random.default_rng(1).normal(size=(4000, sites, 3))
    share = np.mean([discordancy(region).max() > critical_discordancy(sites) for region in regions])
    assert share == pytest.approx(0.1, abs=0.015)
    assert critical_discordancy(19) == 3


@pytest.mark.parametrize("ratios", [(0.11, 0.028, 0.137), (0.09, 1 / 3, 1 / 6), (0.1, 0.25, 0.05), (0.2, 0.1, 0.17)])
def test_the_kappa_has_the_ratios_that_it_was_fitted_to(ratios):
    kappa, probability = fit_kappa(*ratios), (np.arange(200_000) + 0.5) / 200_000
    values = kappa.quantile(probability)
    np.testing.assert_allclose([values.mean(), *l_ratios(values)], [1, *ratios], atol=2e-4)
    scipys = stats.kappa4(kappa.h, kappa.k, kappa.location, kappa.scale).ppf(probability[::1000])
    np.testing.assert_allclose(values[::1000], scipys, rtol=1e-6)


def test_above_the_logistic_line_the_logistic_is_taken():
    assert fit_kappa(0.1, 0.1, 0.3)[2:] == (-0.1, -1)


def test_heterogeneity_is_standardised_for_like_sites_and_large_for_unlike_ones():
    rng, sizes = np.random.default_rng(1), np.full(9, 100)

    def measures(scales):
        return heterogeneity(l_ratios(3 + scales * rng.exponential(size=(9, 100))), sizes, 100, rng)

    alike = np.array([measures(0.7) for _ in range(60)])
    np.testing.assert_allclose(alike.mean(axis=0), 0, atol=0.4)
    np.testing.assert_allclose(alike.std(axis=0), 1, atol=0.3)
    assert measures(np.linspace(0.4, 1.2, 9)[:, None])[0] > 4
