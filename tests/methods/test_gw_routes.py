from dataclasses import replace

import numpy as np
import pytest

from boiwind.config.analysis import WindSettings
from boiwind.curves.model import SECTOR_COLUMNS
from boiwind.errors import DataError, FitError
from boiwind.methods.analysis import analyse
from boiwind.methods.preparation import prepare_wind
from boiwind.methods.study import ReferenceFit
from boiwind.methods.tr406.clustering import winter_extremal_index
from boiwind.methods.tr406.references import with_mapped_replicates
from boiwind.methods.tr406.wind_comparison import compare_with_measured_wind
from boiwind.physics.drag import charnock_wind
from boiwind.series.observed import Observed
from boiwind.stats.resampling.seeds import Seeds
from tests import toy
from validation import fitting


def wind_fit(series, replicates=0, **settings):
    return fitting.fit(series, replicates=replicates, **settings)


def level_fit(model, measured, replicates=0, **settings):
    return fitting.fit(measured, model=model, replicates=replicates, **settings)


def through_reference(model, fit, **settings):
    reference = ReferenceFit(fit.evidence()["model_correction"], 2019, None, False)
    study = fitting.study(None, model=model, reference="r", **settings)
    return analyse(replace(study, reference=reference, sector_reference=reference))


def values(fit):
    return fit.curves[-1].return_values()[0]


def sds(fit):
    return fit.curves[-1].return_values()[1].sd


def parameter(fit, name):
    return next(p.value for p in fit.parameters if p.name == name and p.column.sector == "omni")


@pytest.fixture(scope="module")
def stress():
    wind = toy.wind(1, years=200)
    return replace(wind, value=0.002 * wind.value**2, quantity="stress")


@pytest.fixture(scope="module")
def model():
    return toy.tides(1, years=400)


def test_below_the_threshold_the_curve_is_the_data():
    wind = toy.wind(1)
    levels = np.array([5.0, 9.0, 12.0])
    frequency = wind_fit(wind, clusters_per_hour=0.5).curves[0].frequency_at(levels)
    assert frequency[0] == pytest.approx([4383 * (wind.value > x).mean() for x in levels], rel=0.01)
    west = np.abs(wind.direction - 270) < 11.25
    assert frequency[SECTOR_COLUMNS[16]][11] == pytest.approx(
        [4383 * ((wind.value > x) & west).mean() for x in levels], rel=0.03
    )


def test_every_member_falls_and_sums(model):
    curves = level_fit(model, toy.tides(2), replicates=8).curves[0]
    assert (np.diff(curves.levels) >= 0).all()
    assert (np.diff(curves.frequency) <= 0).all()
    for columns in SECTOR_COLUMNS.values():
        assert curves.frequency[:, columns].sum(axis=1) == pytest.approx(curves.frequency[:, 0], rel=1e-9, abs=0)


def test_bias_factor_multiplies_the_stress(stress):
    raised, plain = (wind_fit(stress, bias_factor=f).curves[0].return_values()[0] for f in (1.1, 1))
    assert raised == pytest.approx(1.1 * plain)


def test_scale_error_adds_its_variance(stress):
    sd, value = [], wind_fit(stress).curves[0].return_values()[0][0, 0]
    for scale_sd in (0, 0.2):
        sd.append(wind_fit(stress, 60, scale_sd=scale_sd, shape_sd=0).curves[0].return_values()[1].sd[0, 0] / value)
    assert sd[0] < 0.02
    assert sd[1] == pytest.approx(0.2, rel=0.3)


def test_model_uncertainty_is_for_model_and_imposed_shapes_only(stress):
    assert sds(wind_fit(stress, 30))[0, -1] > 1.3 * sds(wind_fit(stress, 30, shape_sd=0))[0, -1]
    measured = toy.wind(1)
    assert sds(wind_fit(measured, 10, shape_sd=0.5)) == pytest.approx(sds(wind_fit(measured, 10, shape_sd=0)))
    assert (
        sds(wind_fit(measured, 30, shape=0.5))[0, -1] > 1.3 * sds(wind_fit(measured, 30, shape=0.5, shape_sd=0))[0, -1]
    )


def test_an_estimated_extremal_index_follows_the_time_step():
    """Independent values are each a cluster of their own."""
    wind = toy.wind(1, years=60)
    curves = wind_fit(wind, clusters_per_hour="estimate").curves[0]
    level = np.quantile(wind.value, 1 - 0.5 / 1461, keepdims=True)
    assert curves.frequency_at(level)[0] == pytest.approx(0.5, rel=0.25)


def test_shape_is_the_models_and_scale_the_measurements(model):
    measured = toy.tides(2, location=2, scale=0.5)
    both = level_fit(model, measured)
    shape = parameter(level_fit(model, None), "shape")
    assert parameter(both, "shape") == shape
    assert values(both)[0] == pytest.approx(values(level_fit(None, measured, shape=shape))[0])
    assert values(level_fit(replace(model, value=3 + 2 * model.value), measured)) == pytest.approx(values(both))


def test_measurements_pull_the_sector_shares_their_way(model):
    measured = toy.tides(2, years=200)
    turned = replace(measured, direction=(measured.direction + 180) % 360)
    east = SECTOR_COLUMNS[16].start + 3
    assert values(level_fit(model, turned))[east, 1] > values(level_fit(model, measured))[east, 1] + 0.1


def test_a_copy_of_the_reference_gets_its_values_and_sds(model):
    reference = level_fit(model, toy.tides(2, location=1.2, scale=0.35), replicates=20)
    own = through_reference(model, reference, factor=0.98, offset=0.2)
    assert values(own) == pytest.approx(0.98 * values(reference) + 0.2, abs=0.003)
    mapped = with_mapped_replicates(own.curves[0], reference.curves[0])
    assert mapped.return_values()[1].sd == pytest.approx(0.98 * sds(reference), rel=0.03)


def test_sea_level_rise(model):
    fit = level_fit(model, None)
    assert values(level_fit(model, None, base_year=2019, reference_year=2035)) == pytest.approx(values(fit) + 0.048)


def test_an_empty_sector_is_missing_and_the_rest_goes_on():
    wind = toy.wind(1)
    fit = wind_fit(wind.take(np.abs(wind.direction - 90) > 11.3), replicates=5)
    missing = [str(c) for c, row in zip(fit.curves[0].columns, values(fit), strict=True) if np.isnan(row).any()]
    assert missing == ["sector 90 of 12", "sector 90 of 16"]
    assert any("sectors 90 hold fewer" in warning for warning in fit.warnings)


def test_without_directions_there_is_omni_only():
    fit = wind_fit(replace(toy.wind(1), direction=None))
    assert values(fit) == pytest.approx(values(wind_fit(toy.wind(1)))[:1])
    assert "omnidirectional results only" in fit.warnings[0]


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (toy.wind(1).take(slice(500)), "too little data"),
        (toy.wind(1, step_hours=1).take(slice(4000)), "a whole storm season"),
        (replace(toy.wind(1), value=np.minimum(toy.wind(1).value.round(), 12)), "too alike"),
        (replace(toy.wind(1), value=np.full(len(toy.wind(1)), 5.0)), "distinct"),
    ],
)
def test_hopeless_records_fail_with_their_cause(series, cause):
    with pytest.raises(FitError, match=cause):
        wind_fit(series, resolution=1 if cause == "too alike" else None)


def test_two_years_get_no_sd():
    fit = wind_fit(toy.wind(1, years=2, step_hours=1), replicates=20)
    assert np.isnan(sds(fit)).all()
    assert any("no SD" in warning for warning in fit.warnings)


def test_failed_replicates_are_counted():
    fit = level_fit(None, toy.tides(1, years=3), replicates=60, shape_prior=None)
    assert fit.failed_replicates > 0
    assert fit.curves[0].replicates + fit.failed_replicates == 60
    assert any(f"{fit.failed_replicates} of 60" in warning for warning in fit.warnings)


def test_exposure_factors_make_potential_wind():
    wind, factors = toy.wind(1), (1.0,) * 11 + (1.2,)
    corrected = prepare_wind(wind, WindSettings(exposure=factors), Seeds(1)).series
    north = (wind.direction >= 345) | (wind.direction < 15)
    assert corrected.quantity == "potwind"
    assert corrected.value == pytest.approx(wind.value * np.where(north, 1.2, 1), abs=1e-8)
    with pytest.raises(DataError, match="already"):
        prepare_wind(corrected, WindSettings(exposure=factors), Seeds(1))


def test_stress_agrees_with_the_wind_that_it_implies(stress):
    wind = charnock_wind(1.1 * stress.value, charnock=0.025, air_density=1.27)
    table = compare_with_measured_wind(
        wind_fit(stress).curves[0], replace(stress, value=wind, quantity="wind"), WindSettings(), WindSettings()
    )
    common = table[table["frequency"] > 3]
    assert len(common) > 30
    assert common["modelled"].to_numpy() == pytest.approx(common["measured"].to_numpy(), rel=0.01)


def test_the_extremal_index_is_not_thrown_by_short_winters():
    tides = toy.tides(1, years=2000)
    pairs = replace(tides, value=np.maximum(tides.value, np.roll(tides.value, 1)))  # every peak lasts two tides
    assert winter_extremal_index(pairs, Observed(pairs), np.array([0.012]))[0] == pytest.approx(0.5, abs=0.04)


def test_a_configured_resolution_is_that_of_the_measurements(model):
    measured = toy.tides(2)
    fit = level_fit(model, replace(measured, value=measured.value.round(1)), resolution=0.1)
    assert (parameter(fit, "model_resolution"), parameter(fit, "measured_resolution")) == (0, 0.1)


def test_no_mapped_replicate_is_lost_where_the_stations_face_different_ways(model):
    reference = level_fit(model, toy.tides(2), replicates=30)
    other = replace(model, direction=(model.direction + 150) % 360)
    own = through_reference(other, reference)
    assert np.isfinite(with_mapped_replicates(own.curves[0], reference.curves[0]).levels_at(np.array([1, 1e-7]))).all()


def test_a_value_that_the_tail_cannot_explain_is_warned_of():
    wind = replace(toy.wind(1), direction=None)
    assert not any("highest" in warning for warning in wind_fit(wind, shape=0.5).warnings)
    warning, _ = wind_fit(replace(wind, value=np.append(wind.value[:-1], 40.0)), shape=0.5).warnings
    assert "highest measured value, 40 m/s" in warning
