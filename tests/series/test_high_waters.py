import gzip
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.errors import DataError
from boiwind.series.high_waters import high_waters
from boiwind.series.model import Series

START = np.datetime64("2001-01-01T00:00:00")
TIDE = 12.42


def tide(hours, surge=0.0):
    """Crests at 5 h and every tide after it, with a double low water between them."""
    angle = 2 * np.pi * (hours - 5) / TIDE
    value = np.cos(angle) + 0.4 * np.cos(2 * angle) + surge
    return Series(START + np.rint(hours * 3600).astype("timedelta64[s]"), value, "wl")


def tide_numbers(series):
    return ((series.time - START) / np.timedelta64(1, "h") - 5) / TIDE


def test_a_double_low_water_and_a_change_of_step_give_one_high_water_a_tide():
    found = high_waters(tide(np.append(np.arange(600.0), np.arange(600, 100 * TIDE, 1 / 6))))
    assert found.high_waters
    np.testing.assert_allclose(tide_numbers(found), np.arange(100), atol=0.5 / TIDE)
    assert high_waters(found) is found


@given(st.floats(200, 300), st.floats(3, 20))
def test_a_surge_hides_no_tide_and_its_peak_is_kept(centre, width):
    hours = np.arange(0, 40 * TIDE)
    series = tide(hours, 4 * np.exp(-0.5 * ((hours - centre) / width) ** 2))
    found = high_waters(series)
    assert len(found) == 40
    assert found.value.max() == series.value.max()


@given(st.lists(st.tuples(st.integers(0, 900), st.integers(1, 120)), max_size=6))
def test_gaps_remove_high_waters_and_never_add_one(gaps):
    whole = tide(np.arange(0, 80 * TIDE))
    kept = np.ones(len(whole), dtype=bool)
    for start, length in gaps:
        kept[start : start + length] = False
    found, truth = high_waters(whole.take(kept)), high_waters(whole)
    assert np.isin(found.time, truth.time).all()
    rows = np.searchsorted(whole.time, truth.time)
    well_observed = [kept[max(row - 6, 0) : row + 7].all() for row in rows]
    assert np.isin(truth.time[well_observed], found.time).all()


def test_runs_are_searched_apart_and_keep_their_columns():
    first, second = tide(np.arange(0.0, 129)), tide(np.arange(129.0, 260))  # the cut is at a crest
    value = np.append(first.value, second.value + 3)
    run = np.repeat([0, 1], [len(first), len(second)])
    series = Series(np.append(first.time, second.time), value, "wl", value + 10, run, value + 20, run_names=("a", "b"))
    found = high_waters(series)
    assert np.rint(tide_numbers(found)).tolist() == [*range(10), *range(11, 21)]
    assert found.run.tolist() == [0] * 10 + [1] * 10
    np.testing.assert_allclose([found.direction - 10, found.stress - 20], [found.value] * 2)


def test_a_diurnal_tide():
    hours = np.arange(0, 30 * 24.84)
    series = replace(tide(hours), value=-np.cos(2 * np.pi * hours / 24.84))
    assert len(high_waters(replace(series, tide_hours=24.84))) == 30


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        (np.arange(0.0, 900, 4), "4 h apart, too coarse"),
        (np.append(np.arange(0.0, 2400, 4), np.arange(2400, 9000)), "between 2001-01-01 and 2001-04-11 .* 4 h apart"),
        (np.arange(4.0), "no whole high water"),
        (np.arange(1.0), "no whole high water"),
    ],
)
def test_levels_that_cannot_give_high_waters_are_refused(hours, message):
    with pytest.raises(DataError, match=message):
        high_waters(tide(hours))


def dia_text(shared_data, name):
    return gzip.decompress((shared_data / "rws/dia" / name).read_bytes()).decode("latin-1")


def hourly(shared_data, station):
    values = re.findall(r"(-?\d+)/\d+:", dia_text(shared_data, f"{station}_obs19.txt.gz").split("[WRD]")[1])
    time = np.datetime64("1976-01-01T00:00:00") + np.arange(len(values)) * np.timedelta64(1, "h")
    return Series(time, np.array(values, dtype=float) / 100, "wl")


@pytest.mark.parametrize("station", ["HOEKVHLD", "VLISSGN"])
def test_nineteen_measured_years_hold_13410_tides(shared_data, station):
    series = hourly(shared_data, station)
    found = high_waters(series)
    assert abs(len(found) - 13410) <= 1
    assert found.value.max() == series.value.max()


def test_agrees_with_the_high_waters_of_rijkswaterstaat(shared_data):
    blocks = [block for block in dia_text(shared_data, "hoek_har.dia.gz").split("[W3H]") if "LOC;HOEKVHLD" in block]
    rows = re.findall(r"(\d{8};\d{4});1/\d+;(-?\d+):", "".join(blocks))
    time = pd.to_datetime([row[0] for row in rows], format="%Y%m%d;%H%M").to_numpy()
    series = hourly(shared_data, "HOEKVHLD")
    found = high_waters(series)
    half_a_tide = np.timedelta64(6, "h")
    found = found.take((found.time > time[0] - half_a_tide) & (found.time < time[-1] + half_a_tide))
    assert len(found) == len(rows) == 8470
    assert np.quantile(np.abs(found.time - time) / np.timedelta64(1, "h"), 0.99) < 1.5
    # An hourly value misses the crest itself, so the match is with the highest hour around the published time.
    nearest = np.searchsorted(series.time, time)
    highest = series.value[nearest[:, None] + np.arange(-3, 3)].max(axis=1)
    assert np.mean(found.value == highest) > 0.999
    assert np.corrcoef([float(row[1]) for row in rows], found.value)[0, 1] > 0.99
    assert np.mean([float(row[1]) for row in rows]) / 100 - found.value.mean() == pytest.approx(0.03, abs=0.005)
