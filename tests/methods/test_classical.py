"""The methods `pot` and `annual_maxima`, on simulated wind unless a test names its data."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy import signal, stats

from boiwind.config.analysis import WindSettings
from boiwind.config.tables import TableSettings
from boiwind.curves.model import COLUMNS, OMNI, RETURN_PERIODS, SECTOR_COLUMNS, Column
from boiwind.errors import FitError
from boiwind.outputs.load_curves import fit_load_curves
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails import gpd
from validation import fitting

pytestmark = pytest.mark.filterwarnings("error")

PERIODS = np.array(RETURN_PERIODS, dtype=float)
RECIPES = [
    {"method": "pot"},
    {"method": "pot", "distribution": "gpd"},
    {"method": "pot", "distribution": "gpd", "estimator": "ml", "power": 2},
    {"method": "annual_maxima", "estimator": "ml", "power": "weibull"},
    {"method": "annual_maxima", "distribution": "gev"},
]
each_recipe = pytest.mark.parametrize("keys", RECIPES, ids=lambda keys: "-".join(map(str, keys.values())))
each_method = pytest.mark.parametrize("method", ["pot", "annual_maxima"])


def times(count, hours):
    return np.datetime64("1980-01-01", "s") + np.arange(count) * np.timedelta64(round(hours * 3600), "s")


@cache
def wind():
    """30 years of 3-hourly Rayleigh wind that persists for a day or so."""
    noise = np.random.default_rng(1).standard_normal((2, 30 * 2922))
    east, north = 5 * signal.lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], noise)
    direction = np.degrees(np.arctan2(east, north)) % 360
    return Series(times(len(east), 3), np.hypot(east, north), "wind", direction, simulated=True)


def omni_wind():
    return replace(wind(), direction=None)


def storms(seed, years=40):
    """One Gumbel value in five days: the level x is exceeded 73.05 exp(-(x - 10) / 2) times a year."""
    values = np.random.default_rng(seed).gumbel(10, 2, round(years * 73.05))
    return Series(times(len(values), 120), values, "wind")


def true_level(period):
    return 10 + 2 * np.log(73.05 * period)


def analyse(series, replicates=0, seed=1, **keys):
    return fitting.fit(series, seeds=Seeds(seed), replicates=replicates, **keys)


def parameters(fit, column=OMNI):
    return {each.name: each.value for each in fit.parameters if each.column == column}


def omni_values(fit):
    return fit.curves[0].return_values()[0][0]


@each_recipe
def test_return_values_are_those_of_the_closed_form_in_every_sector(keys):
    fit = analyse(wind(), **keys)
    values, power = fit.curves[0].return_values()[0], parameters(fit)["power"]
    for column, found in zip(COLUMNS, values, strict=True):
        own = parameters(fit, column)
        if keys["method"] == "pot":
            fitted = PERIODS * own["rate"] >= 1
            tail = stats.genpareto(own["shape"], own["threshold"] ** power, own["scale"])
            expected = tail.isf(1 / (own["rate"] * PERIODS[fitted]))
        else:
            fitted = PERIODS > 0
            expected = stats.genextreme.isf(-np.expm1(-1 / PERIODS), -own["shape"], own["location"], own["scale"])
        assert found[fitted] == pytest.approx(expected ** (1 / power), abs=1e-4)


@each_recipe
def test_curves_fall_from_the_lowest_value_to_1e_8_and_the_sum_is_that_of_twelve_sectors(keys):
    rounded = replace(wind(), value=wind().value.round())
    curves, total = analyse(rounded, 20, **keys).curves
    assert (np.diff(curves.levels) > 0).all()
    assert curves.levels[:, 0] == pytest.approx(0)
    assert np.isfinite(curves.frequency[0]).all()
    assert np.nanmax(np.diff(curves.frequency)) <= 0
    assert max(np.nanmax(each.frequency[..., -1]) for each in (curves, total)) <= 1e-8
    assert (total.method, total.tabled, total.simulated) == (f"{keys['method']}_sector_sum", False, True)
    assert total.frequency[0, 0] == pytest.approx(curves.frequency[0, SECTOR_COLUMNS[12]].sum(axis=0), rel=1e-6)


@each_method
def test_the_12_hour_table_gives_back_the_observed_winter_maxima(method):
    series, levels = wind(), np.array([4.0, 6, 8, 10])
    curves = analyse(series, method=method).curves[0]
    table = fit_load_curves(curves, TableSettings()).twelve_hour_probabilities(levels, curves.direction_probability)
    frame = pd.DataFrame({"speed": series.value, "direction": series.direction}, pd.DatetimeIndex(series.time))
    frame = frame[frame.index.month.isin([10, 11, 12, 1, 2, 3])]
    maxima = frame.loc[frame.groupby(frame.index.floor("12h"))["speed"].idxmax()]
    west = maxima[maxima["direction"].between(255, 285)]
    for column, sample in ((OMNI, maxima), (Column(12, "270"), west)):
        observed = [(sample["speed"] > level).mean() for level in levels]
        assert table[COLUMNS.index(column)] == pytest.approx(observed, abs=0.005)


def test_the_interval_is_that_of_a_plain_adjusted_bootstrap():
    series, generator = storms(1), np.random.default_rng(1)
    curves = analyse(series, 4000, method="pot", distribution="gpd", threshold=16.5, interval="paper").curves[0]
    excesses = series.value[series.value > 16.5] - 16.5
    estimate, (scale, shape) = gpd.fit_pwm(excesses), gpd.fit_pwm(generator.choice(excesses, (20_000, len(excesses))))
    scale, shape = scale * estimate.scale / scale.mean(), shape + estimate.shape - shape.mean()
    rate = generator.poisson(len(excesses), 20_000) / 40
    _, interval = curves.return_values((1, 10_000))
    for index, period in enumerate((1, 10_000)):
        values = stats.genpareto.isf(1 / (rate * period), shape, 16.5, scale)
        below = [(values < limit[0, index]).mean() for limit in (interval.lower, interval.upper)]
        assert below == pytest.approx([0.025, 0.975], abs=0.008)  # three standard errors


def test_the_interval_covers_the_truth_at_a_fixed_threshold():
    inside, truth = [], true_level(np.array([1, 10_000]))
    for seed in range(400):
        curves = analyse(storms(seed), 200, seed, method="pot", threshold=16.5).curves[0]
        _, interval = curves.return_values((1, 10_000))
        inside.append((interval.lower[0] < truth) & (truth < interval.upper[0]))
    assert np.mean(inside, axis=0) == pytest.approx([0.95, 0.95], abs=0.033)  # three standard errors


def test_the_interval_of_a_few_gumbel_maxima_covers_the_truth():
    """The paper's covers about 80% here."""
    inside = []
    for seed in range(300):
        _, interval = analyse(storms(seed, 8), 200, seed, method="annual_maxima").curves[0].return_values((10_000,))
        inside.append(interval.lower[0, 0] < true_level(10_000) < interval.upper[0, 0])
    assert np.mean(inside) == pytest.approx(0.95, abs=0.038)  # three standard errors


def test_a_free_shape_on_few_years_warns_of_its_sd():
    for distribution, warned in (("gev", True), ("gumbel", False)):
        fit = analyse(storms(1, 12), 200, method="annual_maxima", distribution=distribution)
        assert any("lopsided" in warning for warning in fit.warnings) == warned


@each_method
def test_omni_can_be_raised_to_the_highest_sector(method):
    plain, raised = (analyse(wind(), 30, method=method, raise_omni=setting) for setting in (False, True))
    before, after = (fit.curves[0].levels_at(1 / PERIODS) for fit in (plain, raised))
    assert after[0, 0] == pytest.approx(np.nanmax(before[0], axis=0), abs=1e-4)
    assert np.array_equal(after[:, 1:], before[:, 1:], equal_nan=True)
    assert (after[:, 0, 1:] >= before[:, 0, 1:] - 1e-4).all()
    assert parameters(raised)["raised_by"] == pytest.approx(after[0, 0, 4] - before[0, 0, 4])
    assert parameters(raised)["raised_by"] > 0.1
    for fit, words in ((plain, "raise_omni: true"), (raised, "omni is raised to")):
        assert any(words in warning for warning in fit.warnings)


def test_the_sd_of_a_gumbel_return_value_is_the_asymptotic_one():
    curves = analyse(storms(1, 1000), 400, method="annual_maxima", estimator="ml").curves[0]
    value, interval = curves.return_values((10_000,))
    y = np.log(10_000)
    sd = 2 * np.sqrt((1.1087 + 0.5140 * y + 0.6079 * y**2) / 1000)
    assert interval.sd[0, 0] == pytest.approx(sd, rel=0.12)
    assert value[0, 0] == pytest.approx(true_level(10_000), abs=3 * sd)


def test_short_return_periods_of_a_long_record_come_from_its_storms():
    fit = analyse(storms(2, 4000), 100, method="pot")
    value, interval = fit.curves[0].return_values((1, 10))
    assert parameters(fit)["rate"] < 0.1
    assert value[0] == pytest.approx(true_level(np.array([1, 10])), abs=0.2)
    assert interval.sd[0] == pytest.approx(2 / np.sqrt([4000, 400]), rel=0.35)


def test_rounding_does_not_bias_the_gpd():
    series = storms(3, 400)
    keys = {"method": "pot", "distribution": "gpd", "threshold": 17.5}
    exact, rounded = (analyse(each, **keys) for each in (series, replace(series, value=series.value.round())))
    assert parameters(rounded)["shape"] == pytest.approx(parameters(exact)["shape"], abs=0.02)
    peaks = rounded.evidence()["peaks"]
    tied = peaks.loc[peaks["value"] == 18, "fitted"]
    assert tied.between(17.5, 18.5).all()
    assert abs(stats.spearmanr(tied.index, tied).statistic) < 0.2


def test_sectors_are_split_before_storms_are_counted():
    series = wind()
    value, direction = series.value.copy(), series.direction.copy()
    value[[1000, 1002]], direction[[1000, 1002]] = (40, 39), (240, 300)
    peaks = analyse(replace(series, value=value, direction=direction), method="pot").evidence()["peaks"]
    storm = peaks[(peaks["value"] > 38) & (peaks["sectors"] < 16)]
    assert storm[["sector", "time", "value"]].to_numpy().tolist() == [
        ["omni", "1980-05-05T00:00:00Z", 40],
        ["240", "1980-05-05T00:00:00Z", 40],
        ["300", "1980-05-05T06:00:00Z", 39],
    ]


def test_a_sector_above_the_omnidirectional_result_is_named():
    series = wind()
    gusty = (series.direction >= 75) & (series.direction < 105)
    value = np.where(gusty, series.value**2 / 22, series.value)
    fit = analyse(replace(series, value=value), method="annual_maxima")
    values = fit.curves[0].return_values()[0]
    named = next(warning for warning in fit.warnings if "exceed the omnidirectional" in warning).split(" of 12")[0]
    above = [c.sector for c, row in zip(COLUMNS, values, strict=True) if c.sectors == 12 and (row > values[0]).any()]
    assert "90" in above
    assert named.split(maxsplit=2)[2].split(", ") == above


def test_a_threshold_can_be_set_by_sector():
    fit = analyse(wind(), method="pot", threshold={"omni": 16, 0: 13, "22.5": 12.5})
    given = {OMNI: 16, Column(12, "360"): 13, Column(16, "360"): 13, Column(16, "22.5"): 12.5}
    automatic = analyse(wind(), method="pot")
    for column in COLUMNS:
        assert parameters(fit, column)["threshold"] == given.get(column, parameters(automatic, column)["threshold"])


def test_the_transform_keeps_the_threshold_and_k_is_the_weibull_shape():
    plain, transformed = (parameters(analyse(omni_wind(), method="pot", power=power)) for power in (1, "weibull"))
    assert transformed["threshold"] == plain["threshold"]
    assert transformed["power"] == pytest.approx(stats.weibull_min.fit(wind().value, floc=0)[0], abs=1e-3)


def test_seasons_and_periods_filter():
    fit = analyse(omni_wind(), method="pot", months=[1, 2], period=[1984, 2003])
    when = pd.to_datetime(fit.evidence()["peaks"]["time"])
    assert set(when.dt.month) == {1, 2}
    assert when.dt.year.between(1984, 2003).all()
    assert parameters(fit)["years"] == pytest.approx(20)
    assert parameters(analyse(omni_wind(), method="annual_maxima", months=7, period=[1984, 2003]))["maxima"] == 20


@each_method
def test_years_without_directions_do_not_count_for_the_sectors(method):
    series, late = wind(), wind().years() >= 1995
    partly = analyse(replace(series, direction=np.where(late, series.direction, np.nan)), method=method)
    west = Column(12, "270")
    assert parameters(partly, west) == pytest.approx(parameters(analyse(series.take(late), method=method), west))


def test_a_sliver_is_no_year_and_a_new_year_storm_counts_once():
    series = omni_wind().take(wind().time < np.datetime64("2000-01-02"))
    value, new_year = series.value.copy(), int(np.searchsorted(series.time, np.datetime64("1990-01-01")))
    value[[new_year - 2, new_year + 2]] = 39, 40
    fit = analyse(replace(series, value=value), method="annual_maxima")
    maxima = fit.evidence()["maxima"]
    assert list(pd.to_datetime(maxima["time"]).dt.year) == list(range(1980, 2000))
    assert list(maxima.loc[maxima["value"] > 30, "time"]) == ["1990-01-01T06:00:00Z"]
    assert "no annual maximum for 2000: not at least 50% complete" in fit.warnings


@each_method
def test_an_archive_of_runs_is_as_the_record_that_it_was_cut_from(method):
    series = omni_wind()
    run = (series.years() - 1980) * 2 + (series.months() > 6)
    archive = replace(series, run=run, run_names=tuple(f"run {index}" for index in range(60)))
    keys = {"method": method, "threshold": 17} if method == "pot" else {"method": method}
    fit = analyse(archive, **keys)
    assert omni_values(fit) == pytest.approx(omni_values(analyse(series, **keys)), rel=0.01)
    assert next(iter(fit.evidence().values()))["run"].str.startswith("run ").all()


def test_high_waters_are_counted_by_the_tide():
    values = np.random.default_rng(4).gumbel(-0.5, 0.25, 30 * 706)
    tides = Series(times(len(values), 12.42), values, "wl", datum="NAP", rows="high_waters")
    fit = analyse(tides, method="pot", threshold=0.8)
    assert (parameters(fit)["years"], fit.curves[0].datum) == (pytest.approx(30, abs=0.03), "NAP")
    assert omni_values(fit)[1] == pytest.approx(-0.5 + 0.25 * np.log(7058), abs=0.2)
    with pytest.raises(FitError, match="needs values of 0 or more"):
        analyse(tides, method="pot", power="weibull")


@each_method
def test_an_empty_sector_is_missing_with_a_reason(method):
    series = wind()
    fit = analyse(series.take((series.direction < 70) | (series.direction > 110)), 5, method=method)
    missing = [c for c, row in zip(COLUMNS, fit.curves[0].frequency[0], strict=True) if np.isnan(row).any()]
    assert missing == [Column(12, "90"), Column(16, "90")]
    assert any(warning.startswith("no estimate for sector 90 of 12 and sector 90 of 16: ") for warning in fit.warnings)
    assert any("sector_sum is missing" in warning for warning in fit.warnings)


def test_failed_replicates_are_counted_and_the_seed_decides_the_rest():
    keys = {"method": "annual_maxima", "distribution": "gev", "estimator": "ml", "interval": "paper"}
    first, again, other = (analyse(storms(5, 12), 200, seed, **keys) for seed in (1, 1, 2))
    assert first.failed_replicates > 4
    assert first.curves[0].replicates == 200 - first.failed_replicates
    assert any("have no fit" in warning for warning in first.warnings)
    assert np.array_equal(first.curves[0].frequency, again.curves[0].frequency)
    assert not np.array_equal(first.curves[0].levels[1:20], other.curves[0].levels[1:20])
    assert omni_values(first) == pytest.approx(omni_values(analyse(storms(5, 12), **keys)))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "pot", "threshold": 60}, "fewer than 10 peaks exceed the threshold of 60"),
        ({"method": "pot", "threshold": 0.5}, "lies below all storm peaks"),
        ({"method": "pot", "period": [1900, 1950]}, "outside the record, 1980-2009"),
        ({"method": "annual_maxima", "period": [1980, 1982]}, "3 years .* 5 are needed"),
    ],
)
def test_what_the_data_cannot_support_is_refused(keys, message):
    with pytest.raises(FitError, match=message):
        analyse(omni_wind(), **keys)


@each_method
def test_a_constant_record_is_refused(method):
    with pytest.raises(FitError):
        analyse(replace(storms(1), value=np.full(2922, 7.0)), method=method)


def test_a_record_that_lacks_part_of_the_storm_season_is_pointed_out():
    late = omni_wind().take(np.isin(wind().months(), [1, 2, 3]))
    assert "Set months" in analyse(late, method="pot").warnings[0]
    assert "Set months" not in str(analyse(late, method="pot", months=[1, 2, 3]).warnings)


def test_a_threshold_in_ordinary_weather_is_pointed_out():
    assert "probably read high" in analyse(storms(1), method="pot", threshold=9).warnings[1]
    assert "keeps 2" in analyse(storms(1, 10), method="pot", threshold_peaks=[200, 290]).warnings[1]
    assert "threshold" not in str(analyse(storms(1), method="pot", threshold=16.5).warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "annual_maxima", "threshold": 15}, "threshold goes with method pot"),
        ({"method": "pot", "distribution": "gev"}, "takes distribution exponential or gpd"),
        ({"method": "pot", "threshold": {100: 15}}, "neither omni nor the centre"),
        ({"method": "pot", "threshold": {0: 15, 360: 16}}, "given twice"),
        ({"method": "pot", "period": [2008, 1970]}, "lowest first"),
    ],
)
def test_settings_that_contradict_each_other_are_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        WindSettings(**keys)


def test_port_pirie_and_the_rain_of_coles_through_the_whole_method(shared_data):
    pirie = pd.read_csv(shared_data / "classic/portpirie.csv")
    series = Series(np.array([f"{year}-07-01" for year in pirie.iloc[:, 0]], "M8[s]"), pirie["SeaLevel"].values, "wl")
    assert (
        f"{omni_values(analyse(series, method='annual_maxima', distribution='gev', estimator='ml'))[2]:.2f}" == "4.69"
    )

    rain = pd.read_csv(shared_data / "classic/rain.csv.gz")
    series = Series(rain["Date"].to_numpy("M8[s]"), rain["Rainfall"].to_numpy(), "wind")
    keys = {"distribution": "gpd", "estimator": "ml", "threshold": 30, "decluster_hours": 1, "resolution": 0}
    assert omni_values(analyse(series, method="pot", **keys))[2] == pytest.approx(106.3, abs=0.1)


@settings(max_examples=60)
@given(
    keys=st.sampled_from(RECIPES),
    rows=st.sampled_from([1, 2, 40, 400, 3000, 16_000, 20_000]),
    step=st.sampled_from([0.001, 1, 5, 40]),
    directed=st.sampled_from([0, 1, 300, 20_000]),
    months=st.sampled_from([None, [7], [12, 1]]),
)
def test_any_record_gives_falling_curves_or_a_clear_refusal(keys, rows, step, directed, months):
    series = wind().take(slice(rows))
    direction = np.where(np.arange(rows) < directed, series.direction, np.nan)
    series = replace(series, value=(series.value / step).round() * step, direction=direction)
    try:
        fit = analyse(series, 5, months=months, **keys)
    except FitError:
        assert rows < 16_000 or step > 1 or "distribution" in keys or months
        return
    curves = fit.curves[0]
    assert np.isfinite(curves.frequency[:, 0]).all()
    assert (np.diff(curves.levels) > 0).all()
    assert np.nanmax(np.diff(curves.frequency)) <= 0
    assert np.nanmax(curves.frequency[..., -1]) <= 1e-8
    assert len(fit.evidence()["observed"])


def test_a_period_gives_the_same_as_a_record_cut_to_it():
    late = omni_wind().years() >= 1998
    mixed = replace(omni_wind(), value=np.where(late, omni_wind().value.round(), omni_wind().value.round(1)))
    selected, cut = analyse(mixed, method="pot", period=[1998, 2020]), analyse(mixed.take(late), method="pot")
    assert selected.curves[0].return_values()[0] == pytest.approx(cut.curves[0].return_values()[0])


def test_a_season_of_one_month_has_a_maximum_for_each_year_of_a_long_run():
    runs = replace(omni_wind(), run=((omni_wind().years() - 1980) // 5).astype(np.int32))
    of_runs, whole = (analyse(series, method="annual_maxima", months=[1]) for series in (runs, omni_wind()))
    assert len(of_runs.evidence()["maxima"]) == 30
    assert of_runs.curves[0].return_values()[0] == pytest.approx(whole.curves[0].return_values()[0])
