from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.errors import DataError
from boiwind.series.collocate import with_measured_wind, with_model_stress
from boiwind.series.model import Series

NAN = np.nan


def series(hours, value=None, direction=None, run=None, names=()):
    time = np.datetime64("2001-01-01T00:00:00") + np.rint(np.array(hours) * 3600).astype("timedelta64[s]")
    value = np.ones(len(time)) if value is None else np.array(value, dtype=float)
    direction = None if direction is None else np.array(direction, dtype=float)
    return Series(time, value, "wl", direction, None if run is None else np.array(run, np.int32), run_names=names)


def test_the_three_winds_before_a_high_water_are_averaged_as_vectors():
    wind = series([0, 1, 2, 3, 4], [50, 9, 12, 0, 50], [180, 270, 360, NAN, 180])
    found = with_measured_wind(series([-1, 3, 3.9, 7]), wind)
    np.testing.assert_allclose(found.speed, [NAN, 5, 5, NAN])
    np.testing.assert_allclose(found.direction, [NAN, 323.130102, 323.130102, NAN])


def test_calm_has_no_direction_and_wind_without_one_does_not_count():
    found = with_measured_wind(series([1, 11]), series([0, 1, 10, 11], [0, 0, 8, 20], [NAN, NAN, 90, NAN]))
    np.testing.assert_allclose([found.speed, found.direction], [[0, 8], [NAN, 90]])
    assert not with_measured_wind(series([1]), series([0, 1])).has_directions


def test_stress_comes_from_the_run_of_the_same_name_and_never_from_a_gap():
    stress = series([0, 6, 0, 6, 30], [2, 2, 1, 3, 3], [350, 10, 90, 90, 90], [0, 0, 1, 1, 1], ("b", "a"))
    tides = series([-1, 3, 6, 12, 30, 31, 3, 7, 3], run=[0, 0, 0, 0, 0, 0, 1, 1, 2], names=("a", "b", "c"))
    found = with_model_stress(tides, stress)
    np.testing.assert_allclose(found.stress, [NAN, 2, 3, NAN, 3, NAN, 2 * np.cos(np.radians(10)), NAN, NAN])
    np.testing.assert_allclose(found.direction, [NAN, 90, 90, NAN, 90, NAN, 0, NAN, NAN], atol=1e-9)


@given(st.integers(0, 1000))
def test_stress_without_runs_is_plain_interpolation_of_its_components(seed):
    generator = np.random.default_rng(seed)
    hours, at = np.arange(0, 300, 6), np.sort(generator.integers(0, 295, 20))
    east, north = generator.normal(size=(2, len(hours)))
    found = with_model_stress(series(at), series(hours, np.hypot(east, north), np.degrees(np.arctan2(east, north))))
    np.testing.assert_allclose(found.stress * np.sin(np.radians(found.direction)), np.interp(at, hours, east))
    np.testing.assert_allclose(found.stress * np.cos(np.radians(found.direction)), np.interp(at, hours, north))


def test_stress_that_fits_no_high_water_is_refused():
    stress = series([0, 6], direction=[0, 0], run=[0, 0], names=("x",))
    for tides, message in [
        (series([3], run=[0], names=("y",)), r"no run of the water level \(y"),
        (series([3]), "the water level is not"),
        (series([9], run=[0], names=("x",)), "none of the high waters"),
    ]:
        with pytest.raises(DataError, match=message):
            with_model_stress(tides, stress)
    with pytest.raises(DataError, match="no directions"):
        with_model_stress(series([3]), replace(stress, direction=None))
