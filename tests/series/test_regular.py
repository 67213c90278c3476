from dataclasses import replace

import numpy as np
import pytest

from boiwind.series.model import Series
from boiwind.series.regular import thin_to_common_step


def at_minutes(*parts):
    minutes = np.concatenate(parts)
    return Series(np.datetime64("2001-01-01T00:00:00") + minutes * np.timedelta64(60, "s"), minutes * 1.0, "wind")


def test_ten_minute_years_are_thinned_to_the_hours_of_the_others():
    thinned, warnings = thin_to_common_step(at_minutes(np.arange(30, 60030, 60), np.arange(60030, 240030, 10)))
    np.testing.assert_array_equal(thinned.value, np.arange(30, 240030, 60))
    assert "10 min (75.0% of the time), 1 h (25.0% of the time)" in warnings[0]


@pytest.mark.parametrize("missing", [0, 0.1, 0.5])
def test_gaps_are_not_a_coarser_step(missing):
    minutes = np.append(np.arange(0, 3_000_000, 60), np.arange(6_000_000, 7_000_000, 60))
    series = at_minutes(minutes[np.random.default_rng(1).random(len(minutes)) >= missing])
    thinned, warnings = thin_to_common_step(series)
    assert thinned is series
    assert not warnings


def test_runs_and_tiny_records_are_left_alone():
    runs = replace(at_minutes(*[np.arange(0, 36000, 360)] * 20), run=np.repeat(np.arange(20), 100))
    for series in (runs, at_minutes(np.arange(1)), at_minutes(np.arange(0))):
        assert thin_to_common_step(series)[0] is series


def test_a_brief_coarse_period_does_not_cost_the_rest_its_rows():
    series = at_minutes(np.arange(0, 7200, 360), np.arange(7200, 600_000, 60))
    thinned, warnings = thin_to_common_step(series)
    assert thinned is series
    assert "6 h (1.2% of the time)" in warnings[0]
