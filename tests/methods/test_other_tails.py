"""The alternatives of de Valk & van den Brink (2020) as methods, on simulated records with a known truth."""

from dataclasses import replace

import numpy as np
import pytest

from boiwind.config.analysis import LevelSettings
from boiwind.config.diagnose import DiagnoseSettings
from boiwind.methods.diagnosis.analyse import diagnose
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds
from tests import toy
from tests.support import read_results, stage, write_config
from validation import fitting, sample_fraction

RATE = 8766 / 12.42
TAILS = {
    "log_gw": lambda y: np.exp(0.5 * y**0.3),
    "weibull": lambda y: y**0.6,
    "exponential": lambda y: 1 + 0.3 * y,
    "gp": lambda y: 6 - 5 * np.exp(-0.08 * y),
}


def tides(level, years, seed=1):
    count = round(years * RATE)
    time = np.datetime64("2000-01-01", "s") + np.arange(count) * np.timedelta64(44712, "s")
    return Series(time, level(np.random.default_rng(seed).exponential(size=count)), "wl", rows="high_waters")


def estimate(fit, period=10_000):
    value, spread = fit.curves[0].return_values((period,))
    return value[0, 0], spread.sd[0, 0]


def parameter(fit, name):
    return next(each.value for each in fit.parameters if each.name == name)


@pytest.mark.parametrize("thresholds", ["equal", "separate"])
@pytest.mark.parametrize("tail", TAILS)
def test_each_tail_finds_its_own_family_and_agrees_with_the_diagnosis(tail, thresholds):
    record = tides(TAILS[tail], 300)
    value, sd = estimate(fitting.fit(record, tail=tail, thresholds=thresholds, replicates=20))
    assert abs(value - TAILS[tail](np.log(RATE * 1e4))) < 3 * sd < 0.25 * value
    if thresholds == "equal" or tail in ("log_gw", "gp"):
        table = diagnose(
            record.take(slice(40_000)), LevelSettings(), DiagnoseSettings(fractions=0.012, replicates=0), Seeds(1)
        )[0]["tails"]
        row = table.query("tail == @tail and thresholds == @thresholds and return_period == 10000")
        own = fitting.fit(record.take(slice(40_000)), tail=tail, thresholds=thresholds)
        assert estimate(own)[0] == pytest.approx(row["value"].item(), abs=0.002)


def test_the_shape_of_another_tail_comes_from_the_model_and_its_scale_from_the_gauge():
    model, gauge = tides(TAILS["gp"], 1000), tides(lambda y: 2 * TAILS["gp"](y), 100, seed=2)
    both = fitting.fit(gauge, model=model, tail="gp")
    assert parameter(both, "shape") == parameter(fitting.fit(None, model=model, tail="gp"), "shape")
    assert estimate(both)[0] == pytest.approx(2 * TAILS["gp"](np.log(RATE * 1e4)), rel=0.04)
    alone = both.evidence()["model_correction"].query("frequency < 1")
    assert (alone["with_measurements"] / alone["model_alone"]).to_numpy() == pytest.approx(2, rel=0.04)


def test_separate_thresholds_narrow_the_interval():
    record = tides(lambda y: y**0.8, 100)
    equal, separate = (
        fitting.fit(record, shape_prior=None, thresholds=t, replicates=40) for t in ("equal", "separate")
    )
    assert estimate(separate)[1] < 0.7 * estimate(equal)[1]


def test_exponential_values_with_gw_intervals():
    record = tides(lambda y: y**0.7, 60)
    gw, plain, mixed = (
        fitting.fit(record, replicates=40, **keys)
        for keys in ({}, {"tail": "exponential"}, {"tail": "exponential", "interval_tail": "gw"})
    )
    assert estimate(mixed) == pytest.approx((estimate(plain)[0], estimate(gw)[1]), rel=1e-3)
    assert estimate(plain)[1] < 0.7 * estimate(mixed)[1]
    assert "interval_tail: gw" in str(plain.warnings) and "interval_tail" not in str(mixed.warnings)


def test_blocks_of_ten_years_show_the_error_of_a_climate_that_changes_by_the_decade():
    def record(seed):
        plain = tides(TAILS["exponential"], 200, seed)
        factors = 1 + 0.04 * np.random.default_rng([seed, 1]).standard_normal(21)
        return replace(plain, value=plain.value * factors[(plain.years() - 2000) // 10])

    keys = {"shape": 1, "shape_sd": 0}
    real = np.std([estimate(fitting.fit(record(seed), **keys), 1)[0] for seed in range(40)], ddof=1)
    yearly, decadal = (
        np.mean(
            [estimate(fitting.fit(record(seed), replicates=30, block_years=years, **keys), 1)[1] for seed in range(5)]
        )
        for years in (1, 10)
    )
    assert yearly < 0.75 * real and decadal == pytest.approx(real, rel=0.2)


def test_a_refined_fraction_beats_the_fixed_one_on_a_long_bent_archive():
    fixed, refined = sample_fraction.rms_errors(sample_fraction.SHAPES["Settling, -0.8"], 8000, archives=30)
    assert refined < 0.6 * fixed


def test_the_fraction_is_refined_on_a_long_bent_archive_only():
    levels = sample_fraction.quantiles(sample_fraction.SHAPES["Settling, -0.8"])
    bent = tides(lambda y: np.interp(y, sample_fraction.RARITY, levels), 4000)
    long, short = (fitting.fit(None, model=each, refine_fraction=True) for each in (bent, bent.take(slice(100_000))))
    assert parameter(long, "shape_fraction") < 0.012 == parameter(short, "shape_fraction")
    assert "refine_fraction is not applied" in str(short.warnings)


def test_another_tail_gives_tables_with_sectors_and_is_named_in_the_report(tmp_path):
    station = toy.wind_station(tmp_path, "a", 1, tail="weibull", interval_tail="gw", block_years=2)
    stage("run", write_config(tmp_path, {"bootstrap": {"replicates": 5}, "stations": {"a": station}}))
    values = read_results(tmp_path / "work").query("return_period == 10000")
    assert values[["value", "sd"]].notna().all(axis=None) and len(values) == 29
    assert "NA" not in (tmp_path / "work/tables/a_2035_wind_Wbltails_30deg.csv").read_text()
    page = (tmp_path / "work/report/station-a.html").read_text(encoding="utf-8")
    assert "one-parameter Weibull tail, with GW intervals" in page
