"""The regional methods on simulated sites with a known truth."""

from dataclasses import replace

import numpy as np
import pytest

from boiwind.config.waves import RegionalSettings, WaveSite
from boiwind.errors import FitError
from boiwind.methods.regional.analyse import analyse_region
from boiwind.methods.regional.result import PERIODS, REGION, Key, Site
from boiwind.methods.regional.storms import pair_with_height, select_storms
from boiwind.series.model import Series
from boiwind.simulate.region import PERIOD_LAWS, STORMS_PER_YEAR, coast, simulate_region
from boiwind.stats.resampling.blocks import draw_counts
from boiwind.stats.resampling.seeds import Seeds
from validation.regional import trials

SETTINGS = RegionalSettings(simulations=100)
TRUTH = coast(6)
RECORDS = simulate_region(TRUTH, 24, Seeds(1), quantities=("hm0", "tp"))
HEIGHTS, PEAK_PERIODS = RECORDS["site1"]["hm0"], RECORDS["site1"]["tp"]


def storms(series, threshold=None, **settings):
    return select_storms(series, SETTINGS.model_copy(update=settings), threshold)[0]


def region(count=6):
    return {
        name: Site(WaveSite(depth=site.depth, fetch=site.fetch), {"hm0": storms(RECORDS[name]["hm0"])})
        for name, site in list(TRUTH.items())[:count]
    }


def analyse(sites, replicates=0, **settings):
    return analyse_region(sites, SETTINGS.model_copy(update=settings), replicates, Seeds(1))


def methods(result):
    return {key.method for key in result.levels}


def test_the_highest_peaks_are_those_over_the_next_one():
    found = storms(HEIGHTS)
    values = HEIGHTS.value
    tops = np.sort(values[1:-1][(values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])])
    assert (sorted(found.peaks), found.threshold) == (tops[-200:].tolist(), tops[-201])
    np.testing.assert_array_equal(storms(HEIGHTS, found.threshold).peaks, found.peaks)
    assert found.rate == pytest.approx(200 / 24)


def test_only_gaps_that_can_hide_a_storm_shorten_the_record():
    rows, year, month = np.arange(len(HEIGHTS)), HEIGHTS.years(), HEIGHTS.months()
    kept_and_years = [
        ((year < 1985) | (year > 1988), 20),
        ((year != 1990) | (month > 3), 24 - 90 / 243.25),
        (~np.isin(month, (7, 8)), 24),
        (rows % 7 > 0, 24),
        ((year > 1988) | (rows % 2 == 0), 24),
    ]
    for kept, years in kept_and_years:
        assert storms(HEIGHTS.take(kept)).years == pytest.approx(years, abs=0.005)
    assert storms(HEIGHTS.take(~np.isin(month, (7, 8))), summer_months=()).years == pytest.approx(24 * 303.25 / 365.25)


@pytest.mark.parametrize(
    ("series", "threshold", "message"),
    [
        (HEIGHTS.take(slice(3000)), None, "too few to take the 200 highest"),
        (HEIGHTS, 20.0, "0 peaks"),
        (replace(HEIGHTS, value=3 * np.round(HEIGHTS.value / 3)), 4.0, "peaks, with [12] different values"),
        (HEIGHTS.take(HEIGHTS.months() == 7), 2.0, "too little for a yearly rate"),
    ],
)
def test_a_record_that_cannot_be_fitted(series, threshold, message):
    with pytest.raises(FitError, match=message):
        storms(series, threshold)


def test_a_long_record_gives_the_truth():
    truth = coast(5)
    records = simulate_region(truth, 250, Seeds(2))
    sites = {
        name: Site(WaveSite(depth=site.depth, fetch=site.fetch), {"hm0": storms(records[name]["hm0"], site.lowest)})
        for name, site in truth.items()
    }
    result = analyse(sites, 60, methods=("at_site", "modified"))
    for key, (value, spread) in result.levels.items():
        assert (np.abs(value - truth[key.station].return_value("hm0", PERIODS)) < 3.5 * spread.sd).all()
        assert (spread.sd[PERIODS == 100] < 0.025 * value[PERIODS == 100]).all()
        assert result.value(key, "rate") == pytest.approx(STORMS_PER_YEAR, rel=0.05)
    assert result.value(Key(REGION, REGION, "modified"), "fetch_exponent") == pytest.approx(0.9, abs=0.25)


def root_mean_square(errors):
    return {method: np.sqrt(np.nanmean(found[..., 0] ** 2)) for method, found in errors.items()}


def test_pooling_beats_the_at_site_error():
    alike = root_mean_square(trials(coast(9, 0, 0), 10, 0))
    assert alike["simplified"] < 0.7 * alike["at_site"]
    unlike = root_mean_square(trials(coast(), 20, 0))
    assert unlike["modified"] < 0.8 * unlike["at_site"]
    assert unlike["modified"] < unlike["simplified"]


def test_a_replicate_is_the_whole_analysis_of_the_drawn_years():
    sites, years = region(4), np.arange(1979, 2003)
    sites["site1"].storms["hm0"] = storms(HEIGHTS.take(HEIGHTS.years() > 1984), peaks=150)

    def redrawn(found, counts):
        times, lasting = counts[found.peak_years - 1979], counts[found.calendar_years - 1979] * found.observed
        peaks, peak_years = np.repeat(found.peaks, times), np.repeat(found.peak_years, times)
        return replace(found, peaks=peaks, peak_years=peak_years, observed=lasting)

    plain = [
        analyse(
            {name: Site(site.settings, {"hm0": redrawn(site.storms["hm0"], counts)}) for name, site in sites.items()}
        )
        for counts in draw_counts(len(years), Seeds(1), range(8))
    ]
    levels = analyse(sites, 8, interval="paper").levels
    assert len(levels) == 16
    for key, estimate in levels.items():
        values = np.array([one.levels[key].value for one in plain])[:, PERIODS >= 1]
        expected = [values.std(axis=0, ddof=1), *np.quantile(values, [0.025, 0.975], axis=0)]
        np.testing.assert_allclose(np.array(estimate.spread)[:, PERIODS >= 1], expected, rtol=1e-5)


def test_sites_with_the_same_storms_add_no_certainty():
    site = region(1)["site1"]
    for interval, method in (("pivotal", "simplified"), ("paper", "simplified"), ("paper", "ordinary")):
        levels = analyse(dict.fromkeys("abc", site), 50, interval=interval).levels
        np.testing.assert_allclose(levels["a", "hm0", method].spread, levels["a", "hm0", "at_site"].spread, rtol=1e-6)


def test_the_pivotal_interval_misses_the_truth_no_more_than_it_should():
    """The percentiles of the paper leave it above in 10% at a site."""
    errors = trials(coast(9, 0, 0), 20, 100, years=15, peaks=120)["at_site"]
    assert (errors[..., 2] < 0).mean() < 0.07
    assert (errors[..., 1] > 0).mean() < 0.07


def test_the_order_of_the_sites_does_not_matter():
    forward, backward = analyse(region(), 20), analyse(dict(reversed(region().items())), 20)
    np.testing.assert_equal(forward.parameters, backward.parameters)


def test_a_short_record_among_long_ones_has_its_failed_replicates_counted():
    sites = region()
    sites["site1"].storms["hm0"] = storms(HEIGHTS.take(HEIGHTS.years() < 1981), peaks=20)
    result = analyse(sites, 100)
    assert 0 < result.value(Key("site1", "hm0", "record"), "failed_replicates") < 50
    assert "at site1.hm0" in result.warnings[0]
    assert np.isfinite(result.levels["site2", "hm0", "modified"].spread).all()


@pytest.mark.parametrize(
    ("count", "found", "message"),
    [
        (1, {"at_site"}, "method simplified is left out for hm0: it needs at least 2 sites"),
        (3, {"at_site", "simplified", "ordinary"}, "method modified is left out: it needs at least 4 sites"),
        (4, {"at_site", "simplified", "ordinary", "modified"}, "the discordancy of hm0 is left out"),
    ],
)
def test_with_few_sites_the_other_methods_run(count, found, message):
    result = analyse(region(count))
    assert methods(result) == found
    assert message in " ".join(result.warnings)


def test_sites_without_depth_or_fetch():
    sites = region()
    sites["site6"] = sites["site6"]._replace(settings=WaveSite(depth=20))
    result = analyse(sites)
    assert {key.station for key in result.levels if key.method == "modified"} == set(sites) - {"site6"}
    assert "method modified is left out at site6: give both depth: and fetch:." in result.warnings
    with pytest.raises(FitError, match=r"no method gave a result.* and has 0"):
        analyse({name: site._replace(settings=WaveSite()) for name, site in sites.items()}, methods=("modified",))


def test_an_imposed_shape_changes_at_site_alone():
    sites = region()
    free = analyse(sites)
    sites["site1"] = sites["site1"]._replace(settings=sites["site1"].settings.model_copy(update={"shape": {"hm0": 1}}))
    imposed, found = analyse(sites), sites["site1"].storms["hm0"]
    exponential = found.threshold + (found.peaks.mean() - found.threshold) * np.log(found.rate * PERIODS)
    np.testing.assert_allclose(imposed.levels.pop(("site1", "hm0", "at_site")).value, exponential)
    np.testing.assert_equal(imposed.levels, {key: free.levels[key] for key in imposed.levels})


def test_a_site_that_no_weibull_fits_is_named_and_gets_no_at_site_value():
    sites = region()
    found = sites["site2"].storms["hm0"]
    sites["site2"].storms["hm0"] = replace(found, peaks=np.append(found.peaks[1:], 400.0))
    result = analyse(sites)
    assert ("site2", "hm0", "at_site") not in result.levels
    assert methods(result) == {"at_site", "simplified", "modified"}
    assert "site2.hm0: no Weibull fits" in result.warnings[0]
    assert "site2.hm0 is discordant" in " ".join(result.warnings)


def test_an_exact_height_period_law_is_found_with_the_shape_that_it_implies():
    periods = Series(HEIGHTS.time, np.sqrt(2 * np.pi * HEIGHTS.value / (9.81 * 0.04)), "tp")
    paired, warnings = pair_with_height(storms(periods), periods, storms(HEIGHTS), HEIGHTS, 48)
    result = analyse({"a": Site(WaveSite(), {"hm0": storms(HEIGHTS), "tp": paired})})
    relation, own = Key("a", "tp", "height_period"), Key("a", "tp", "at_site")
    assert [result.value(relation, name) for name in ("exponent", "steepness")] == pytest.approx([0.5, 0.04])
    for name in ("shape", "scale"):
        assert result.value(relation, name) == pytest.approx(result.value(own, name))
    assert warnings == []


def test_a_scattered_height_period_law():
    paired, _ = pair_with_height(storms(PEAK_PERIODS), PEAK_PERIODS, storms(HEIGHTS), HEIGHTS, 48)
    result = analyse({"a": Site(WaveSite(), {"hm0": storms(HEIGHTS), "tp": paired})})
    assert result.value(Key("a", "tp", "height_period"), "exponent") == pytest.approx(PERIOD_LAWS["tp"][1], abs=0.07)


def test_long_periods_in_calm_weather_get_a_warning():
    swell = replace(PEAK_PERIODS, value=np.roll(PEAK_PERIODS.value, 32 * 40))
    assert "may be swell" in pair_with_height(storms(swell), swell, storms(HEIGHTS), HEIGHTS, 48)[1][0]
