"""The simulated series against their stated truth, by counting alone."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from boiwind.config.simulate import SimulatedSite
from boiwind.physics.drag import charnock_wind
from boiwind.series.collocate import with_measured_wind, with_model_stress
from boiwind.series.peaks import peak_rows
from boiwind.simulate.marginals import Reference
from boiwind.simulate.site import Site
from boiwind.stats.resampling.seeds import Seeds

SITE = Site()
TRUTH = SITE.truth()


@pytest.fixture(scope="module")
def model():
    return SITE.model(3000, Seeds(1))


@pytest.fixture(scope="module")
def measured():
    return SITE.measured(300, Seeds(1))


def omni(truth, quantity, column="value"):
    return truth[(truth["quantity"] == quantity) & (truth["sectors"] == 1)].set_index("return_period")[column]


@pytest.mark.parametrize(("source", "rate"), [("model_stress", 4383), ("model_level", 705.8)])
def test_the_truth_is_exceeded_as_often_as_it_says_in_every_sector(model, source, rate):
    series = model[source]
    rows = TRUTH[(TRUTH["quantity"] == series.quantity) & (TRUTH["return_period"] <= 10)]
    high = series.take(series.value > rows["model_value"].min())
    errors = []
    for row in rows.itertuples():
        width, centre = 360 / row.sectors, 0 if row.sector == "omni" else float(row.sector)
        counted = ((high.direction - centre + width / 2) % 360 <= width) & (high.value > row.model_value)
        by_run = np.bincount(high.run[counted], minlength=len(series.run_names))
        expected = len(series) / (rate * row.return_period)
        errors.append((by_run.sum() - expected) / (by_run.std() * np.sqrt(len(by_run))))
    assert np.abs(errors).max() < 4
    assert np.sqrt(np.mean(np.square(errors))) < 1.4


def test_the_measurements_follow_the_real_truth_once_their_trend_is_gone(measured):
    wind, tides = measured["measured_wind"], measured["measured_level"]
    assert np.polyfit(tides.years(), tides.value, 1)[0] == pytest.approx(0.0025, abs=0.0001)
    level = tides.value - 0.0025 * (tides.years() - 2019)
    assert np.quantile(level, 1 - 1 / 705.8) == pytest.approx(omni(TRUTH, "wl")[1], abs=0.05)
    assert np.quantile(wind.value, 1 - 1 / 4383) == np.rint(omni(TRUTH, "wind")[1])
    direction = with_measured_wind(tides, wind).direction
    for row in TRUTH.query("quantity == 'wl' and sectors == 12 and return_period == 1").itertuples():
        in_sector = (direction - float(row.sector) + 15) % 360 < 30
        assert np.sum(in_sector & (level > row.value)) == pytest.approx(300, abs=4 * np.sqrt(300))


def test_measurements_are_rounded_like_real_ones(measured):
    wind, tides = measured["measured_wind"], measured["measured_level"]
    assert (str(wind.time[0]), str(wind.time[-1])) == ("1720-01-01T00:00:00", "2019-12-31T23:00:00")
    assert not (wind.value % 1).any()
    np.testing.assert_array_equal(np.isnan(wind.direction), wind.value == 0)
    np.testing.assert_array_equal(np.unique(wind.direction[wind.value > 0]), np.arange(0, 360, 10))
    np.testing.assert_array_equal(tides.value, tides.value.round(2))


def test_the_climate_resembles_the_dutch_coast(model):
    table_8 = [487, 536, 499, 484, 390, 360, 384, 565, 853, 1264, 964, 804, 662, 626, 588, 534]  # of TR-406
    rose = np.histogram((model["model_stress"].direction - 11.25) % 360, 16, (0, 360))[0]
    np.testing.assert_allclose(rose / rose.sum(), np.array(table_8) / 1e4, atol=0.01)
    rare = TRUTH.query("sectors == 12 and return_period == 10000").set_index(["quantity", "sector"])["value"]
    table_4 = [26.0, 26.6, 26.9, 25.7, 26.8, 29.4, 32.3, 32.8, 32.9, 31.4, 30.0, 27.6]
    np.testing.assert_allclose(rare["potwind"], table_4, atol=1.5)
    assert rare["wl", "120"] < rare["wl", "300"] - 2


def test_storms_come_in_winter_last_and_raise_the_sea_when_onshore(model):
    stress, tides = model["model_stress"], model["model_level"]
    storm, months = stress.value > np.quantile(stress.value, 0.988), stress.months()
    assert storm[months == 1].mean() > 5 * storm[months == 7].mean()
    assert storm[1:][storm[:-1]].mean() > 0.25
    onshore, offshore = (np.abs(tides.direction - centre) < 15 for centre in (310, 130))
    assert np.corrcoef(tides.value[onshore], tides.stress[onshore])[0, 1] > 0.7
    assert np.corrcoef(tides.value[offshore], tides.stress[offshore])[0, 1] < 0.4


def test_runs_start_in_all_months_and_their_high_waters_belong_to_their_stress():
    archive = SITE.model(12, Seeds(2))
    stress, tides = archive["model_stress"], archive["model_level"]
    starts = np.flatnonzero(np.diff(stress.run, prepend=-1))
    assert np.bincount(stress.months()[starts]).tolist() == [0] + [2] * 12
    assert np.corrcoef(with_model_stress(tides, stress).stress, tides.stress)[0, 1] > 0.95


def test_the_seed_alone_decides_a_series():
    both, alone = SITE.model(6, Seeds(1)), SITE.model(6, Seeds(1), ["model_level"])
    np.testing.assert_array_equal(both["model_level"].value, alone["model_level"].value)
    assert not np.array_equal(both["model_level"].value, SITE.model(6, Seeds(2))["model_level"].value)


def test_the_model_has_the_bias_that_was_set():
    np.testing.assert_allclose(omni(TRUTH, "stress"), 1.1 * omni(TRUTH, "stress", "model_value"))
    np.testing.assert_allclose(omni(TRUTH, "wl"), 1.06 * omni(TRUTH, "wl", "model_value") + 0.12)
    converted = charnock_wind(omni(TRUTH, "stress").to_numpy(), charnock=0.025, air_density=1.27)
    np.testing.assert_allclose(converted[:5], omni(TRUTH, "wind").iloc[:5], atol=0.05)


def test_a_site_with_a_reference_shares_its_ratio_of_real_to_model_levels():
    truth = Site(SimulatedSite(level={"rv10": 3.3, "rv10000": 5}), Reference(SITE.settings.level, 0.98, 0.1)).truth()
    ratio = omni(TRUTH, "wl") / omni(TRUTH, "wl", "model_value")
    np.testing.assert_allclose(omni(truth, "wl"), omni(truth, "wl", "model_value") * ratio * 0.98 + 0.1)
    np.testing.assert_allclose(omni(truth, "wl")[[10, 10_000]], [3.3, 5])


@pytest.mark.parametrize(("bend", "is_gw"), [(0, True), (0.3, False)])
def test_the_tail_is_gw_unless_it_is_bent(bend, is_gw):
    levels = omni(Site(SimulatedSite(level={"shape": 0.8, "bend": bend})).truth(), "wl")
    power = np.log(8766 / 12.42 * levels.index.to_numpy()) ** 0.8
    misfit = np.abs(np.polyval(np.polyfit(power, levels, 1), power) - levels).max()
    assert misfit < 1e-9 if is_gw else misfit > 0.05


@settings(max_examples=10)
@given(st.floats(0.2, 1.5), st.floats(-0.3, 0.3), st.floats(0, 360))
def test_any_truth_goes_through_its_anchors_rises_and_tops_its_sectors(shape, bend, direction):
    tail = {"shape": shape, "bend": bend, "direction": direction}
    truth = Site(SimulatedSite(wind=tail | {"rv10": 31}, level=tail)).truth()
    np.testing.assert_allclose(omni(truth, "potwind")[[10, 10_000]], [31, 34])
    np.testing.assert_allclose(omni(truth, "wl")[[10, 10_000]], [3, 4.6])
    values = truth["value"].to_numpy().reshape(4, 29, 8)
    assert (np.diff(values) > 0).all()
    assert (values[:, 1:] < values[:, :1]).all()


@pytest.mark.parametrize("source", ["model_stress", "model_level"])
def test_storms_of_the_archive_pass_their_truth_once_a_period(model, source):
    series = model[source]
    for period, level in omni(SITE.storm_truth(), series.quantity, "model_value").items():
        expected = 3000 / period
        assert len(peak_rows(series, 96, level)) == pytest.approx(expected, abs=3 * np.sqrt(expected))


def test_measured_storms_pass_their_truth_once_a_period_and_not_that_of_the_hours():
    """Each value is put on the edge of a class of whole m/s, where rounding changes no count."""
    counted = {}
    for name, table in {"storms": Site.storm_truth, "hours": Site.truth}.items():

        def site(rv10):
            return Site(SimulatedSite(wind={"rv10": rv10, "rv10000": rv10 + 7}))

        rv10 = brentq(lambda x, table=table: omni(table(site(x)), "wind")[1] - 24.5, 25, 30, xtol=0.005)
        winds = (site(rv10).measured(250, Seeds(seed))["measured_wind"] for seed in range(3))
        counted[name] = sum(len(peak_rows(wind, 96, 24.5)) for wind in winds)
    assert counted["storms"] == pytest.approx(750, abs=2.5 * np.sqrt(750))
    assert counted["hours"] < 750 - 4 * np.sqrt(750)
