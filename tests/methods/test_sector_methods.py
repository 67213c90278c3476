"""`sector_method: direct`, and the prior of the sector shapes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS
from boiwind.methods.analysis import analyse
from boiwind.methods.study import ReferenceFit
from boiwind.methods.tr406.recipe import Recipe
from boiwind.methods.tr406.record import Record
from boiwind.series.collocate import with_measured_wind
from boiwind.simulate.site import Site
from boiwind.stats.resampling.blocks import draw_counts
from boiwind.stats.resampling.ranked import RankedSample
from boiwind.stats.resampling.resample import resamples
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.sector_tails import Pooling, SectorTails
from validation import fitting, sector_prior
from validation import plain_gw as plain
from validation.sector_bias import method_bias

SITE = Site()
DIRECT = {"sector_method": "direct"}


@pytest.fixture(scope="module")
def model():
    return SITE.model(300, Seeds(1), ["model_level"])["model_level"]


@pytest.fixture(scope="module")
def measured():
    wind, tides = SITE.measured(15, Seeds(1)).values()
    wind = sector_prior.spread(wind)
    return {"wind": wind, "wl": with_measured_wind(tides, wind)}


def parameters(fit):
    rows = [(*p.column, p.name, p.value) for p in fit.parameters if p.column.sectors > 1]
    return pd.DataFrame(rows).pivot_table(index=[0, 1], columns=2, values=3)


def assert_sum_to_omni(fit):
    frequency = fit.curves[0].frequency
    for part in SECTOR_COLUMNS.values():
        np.testing.assert_allclose(frequency[:, part].sum(axis=1), frequency[:, 0], rtol=1e-6)
    assert (np.diff(frequency) <= 0).all()


@pytest.fixture(scope="module")
def bias():
    return {method: method_bias(method=method) for method in ("direct", "published")}


def test_the_direct_method_has_next_to_no_bias_in_any_sector(bias):
    def worst(method):
        rows = bias[method].query("return_period <= 10000")
        return rows["bias"].abs().groupby(rows["quantity"]).max()

    direct, published = worst("direct"), worst("published")
    assert direct["wl"] < 0.05 < 0.2 < published["wl"] < 0.3
    assert direct[["potwind", "wind"]].max() < 0.15 < 0.5 < published["potwind"] < 0.7


def test_on_a_long_archive_the_estimator_has_the_bias_that_was_computed_without_it(bias):
    archive = SITE.model(16_000, Seeds(1), ["model_level"])["model_level"]
    expected = bias["direct"].query("quantity == 'wl' and return_period == 10000")
    errors = {}
    for method in ("direct", "published"):
        fit = fitting.fit(None, model=archive, shape=0.9, sector_method=method)
        values = fit.curves[0].levels_at(np.array([1e-4]))[0, 1:, 0]
        errors[method] = values - expected.eval("model_value + model_bias").to_numpy()
    assert np.sqrt(np.mean(errors["direct"] ** 2)) < 0.03
    assert np.abs(errors["direct"]).max() < 0.08 < 0.15 < errors["published"].max()


@pytest.mark.parametrize("sectors", [12, 16])
def test_a_replicate_of_sectors_on_their_own_equals_copying_and_refitting(sectors):
    rng, size = np.random.default_rng(3), 24_000
    direction, blocks = rng.uniform(0, 360, size), np.sort(rng.integers(20, size=size))
    values = rng.weibull(2, size) * (8 + 2 * np.cos(np.radians(direction - 280)))
    sample = RankedSample(values, blocks, direction, block_count=20, resolution=0, generator=rng)
    counts = draw_counts(20, Seeds(1), range(2))
    for drawn, resample in zip(counts, resamples(sample, counts), strict=True):
        rows = np.repeat(np.arange(size), drawn[blocks])
        rows = rows[np.argsort(-values[rows])]
        y = -np.log(np.arange(1, len(rows) + 1) / (len(rows) + 1))
        # Enough for the scale in the sector itself, and for the shape not even in 45 degrees.
        found = SectorTails(resample, fraction=0.1, min_values=20, sectors=sectors, pooling=Pooling(1000, 50))
        for sector, tail in enumerate(found.tails(found.shapes())):
            offset = (direction[rows] - 360 / sectors * (sector + 1) + 180) % 360 - 180
            own, wide = (y[np.abs(offset) < half] for half in (180 / sectors, 22.5))
            shape = plain.fit(wide, len(wide), -(-len(wide) // 10), clip=(-2, 1))[2]
            location, scale, _, threshold = plain.fit(own, len(own), -(-len(own) // 10), shape)
            scale = min(scale, threshold) if shape == 1 else scale
            assert tail == pytest.approx((location, scale, shape, threshold), abs=1e-7)
            assert resample.sector_knot_counts(sectors)[sector, -1] == len(own)


def test_a_sector_is_widened_only_until_it_holds_enough(model):
    table = parameters(fitting.fit(None, model=model, **DIRECT))
    assert len(table) == 28
    assert table["scale_width"].nunique() == 4
    for (count, sector), row in table.iterrows():
        offset = np.abs((model.direction - float(sector) + 180) % 360 - 180)
        assert row["values_used"] >= 200 or row["scale_width"] == 45
        assert row["scale_width"] == 360 / count or 0.012 * (offset < (row["scale_width"] - 7.5) / 2).sum() < 200


def test_every_route_sums_to_omni_in_both_widths_and_leaves_omni_alone(model, measured):
    for series, archive in ((measured["wind"], None), (measured["wl"], None), (None, model), (measured["wl"], model)):
        direct, published = (fitting.fit(series, model=archive, replicates=3, **keys) for keys in (DIRECT, {}))
        assert_sum_to_omni(direct)
        np.testing.assert_array_equal(direct.curves[0].levels, published.curves[0].levels)
        assert set(direct.evidence()["sector_shares"]["sectors"]) == {12, 16}


def test_measurements_and_references_of_either_method_correct_the_30_degree_sectors(model, measured):
    def twelve(fit):
        return fit.curves[0].levels_at(np.array([1.0]))[0, SECTOR_COLUMNS[12], 0]

    def through(reference, **keys):
        study = fitting.study(None, model=model, reference="r", **keys)
        source = ReferenceFit(reference.evidence()["model_correction"], 2019, None, False)
        return analyse(replace(study, reference=source, sector_reference=source))

    veered = replace(measured["wl"], direction=(measured["wl"].direction + 30) % 360)
    direct, published = (fitting.fit(veered, model=model, **keys) for keys in (DIRECT, {}))
    uncorrected = twelve(fitting.fit(replace(veered, direction=None), model=model, **DIRECT))
    change = twelve(direct) - uncorrected
    assert change[0] > 0.02 > -0.02 > change[7]  # towards 30 degrees, away from 240
    assert twelve(through(direct, **DIRECT)) == pytest.approx(twelve(direct), abs=0.005)
    mixed = through(published, **DIRECT)
    assert np.linalg.norm(twelve(mixed) - twelve(direct)) < 0.4 * np.linalg.norm(change)
    assert_sum_to_omni(mixed)
    assert_sum_to_omni(through(direct))


def test_a_sector_without_values_is_missing_alone(measured):
    wind = measured["wind"]
    fit = fitting.fit(wind.take(np.abs(wind.direction - 90) > 15), replicates=2, **DIRECT)
    missing = np.isnan(fit.curves[0].frequency).all(axis=(0, 2))
    assert [str(COLUMNS[c]) for c in np.flatnonzero(missing)] == ["sector 90 of 12", "sector 90 of 16"]
    assert "sectors 90 of 12 hold fewer than 40 values: they are missing" in fit.warnings


@pytest.fixture(scope="module")
def short_records():
    records = (SITE.measured(15, Seeds(seed)).values() for seed in range(8))
    return [with_measured_wind(tides, sector_prior.spread(wind)) for wind, tides in records]


@pytest.mark.parametrize("keys", [{}, DIRECT])
def test_the_prior_lessens_the_scatter_of_sector_values_between_short_records(short_records, keys):
    def scatter():
        values = [fitting.fit(each, **keys).curves[0].levels_at(np.array([1e-4]))[0, 1:] for each in short_records]
        return np.std(values, axis=0).mean()

    with sector_prior.free_sector_shapes():
        free = scatter()
    assert scatter() < 0.85 * free


def test_sector_shapes_take_their_weight_from_the_record_and_their_error_from_their_own_prior(measured):
    few, many = (fitting.fit(measured["wl"], replicates=count) for count in (0, 20))
    pd.testing.assert_frame_equal(parameters(few), parameters(many))
    assert parameters(few)["record_weight"].between(0.001, 0.1).all()
    assert "record_weight" not in parameters(fitting.fit(measured["wl"], shape=0.9))

    for sd in (0.05, 0.4):
        study = fitting.study(measured["wl"], shape_prior={"sd": sd})
        records = {"measured": Record("measured", measured["wl"], study.choices.analysis, Seeds(1))}
        recipe = Recipe(records, study.choices.route, study.choices.analysis, Seeds(1))
        lower = recipe.member(recipe.whole, np.full(17, -sd))
        shapes = [[tail.shape for tail in each.sectors[16].fit.tails] for each in (recipe.estimate, lower)]
        assert np.subtract(*shapes) == pytest.approx(0.1, abs=0.01)


def test_the_weight_of_a_sector_rests_on_the_real_scatter_of_its_shape():
    table = sector_prior.shape_scatter(15, 8)
    assert (table["found"] / table["assumed"]).between(0.7, 1.3).all(), table


def test_on_real_wind_the_priors_do_better_on_years_left_out(shared_data):
    (_, _, century), scatter = sector_prior.real_scores({}, (330,))
    (_, _, free_century), free_scatter = sector_prior.real_scores({"shape_prior": None}, (330,))
    assert century < free_century
    assert scatter < free_scatter
