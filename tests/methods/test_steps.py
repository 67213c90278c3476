from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boiwind.methods.steps import step_warnings, steps_in
from boiwind.stats.checks.steps import find_steps
from tests import toy
from tests.support import stage, write_config
from validation.steps import CASES, record

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def moved_mast():
    series = toy.wind(1, years=20)
    return replace(series, value=series.value * np.where(series.years() < 2008, 1, 0.8))


def test_the_year_and_size_of_a_step_are_found():
    (step,) = steps_in(moved_mast())
    assert step.year == 2008
    assert step.size / step.before == pytest.approx(-0.2, abs=0.03)


def test_two_steps_on_a_rising_sea_leave_the_longest_and_the_latest_stretch():
    series = toy.tides(1, years=60, trend=0.003)
    series = replace(series, value=series.value + 0.2 * (series.years() >= 1990) - 0.3 * (series.years() >= 2008))
    assert [(step.year, round(step.size, 1)) for step in steps_in(series)] == [(1990, 0.2), (2008, -0.3)]
    assert "[1960, 1988] is the longest stretch without one, and period: [2009, 2019]" in step_warnings(series)[0]


def test_years_that_lack_their_summer_are_no_step():
    series = toy.wind(2, years=20)
    series = replace(series, value=series.value * (1 + 0.5 * np.cos((series.months() - 1) * np.pi / 6)))
    assert steps_in(series.take((series.years() < 2010) | ~np.isin(series.months(), (5, 6, 7, 8, 9)))) == []


@pytest.mark.parametrize("case", ["Wind", "The same, with a nodal tide of 4 cm"])
def test_homogeneous_records_rarely_fire(case):
    assert sum(bool(steps_in(record(seed, 25, **CASES[case]))) for seed in range(100)) <= 4


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(-1, 1), st.floats(-5, 5), st.integers(0, 30))
def test_a_straight_line_has_no_step_and_changes_none(slope, offset, count):
    years = np.arange(30)
    assert find_steps(years[:count], offset + slope * years[:count], 0.01) == []
    values = np.random.default_rng(1).normal(0, 0.05, 30) + (years >= 12)
    (plain,), (tilted,) = (find_steps(years, values + line, 0.01) for line in (0, offset + slope * years))
    assert (tilted.year, tilted.size) == (12, pytest.approx(plain.size))


def test_a_run_warns_for_any_method_until_its_advice_is_followed(tmp_path):
    sources = {"measured_wind": toy.write_table(moved_mast(), tmp_path / "mast.parquet")}
    for wind, warned in (({}, True), ({"method": "pot"}, True), ({"period": [2009, 2019]}, False)):
        config = write_config(tmp_path, {"stations": {"mast": {"sources": sources, "wind": wind}}})
        stage("ingest", config)
        output = " ".join(stage("prepare", config, "--force").split())
        assert ("around 2008" in output, "period: [2009, 2019]" in output) == (warned, warned)


def test_de_bilt_in_1961(tmp_path, shared_data):
    sources = {"measured_wind": {"files": str(shared_data / "knmi/daily/etmgeg_260.zip")}}
    config = write_config(tmp_path, {"stations": {"bilt": {"sources": sources, "wind": {}}}})
    stage("ingest", config)
    assert "(-29%) around 1961" in " ".join(stage("prepare", config).split())
