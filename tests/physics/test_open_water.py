"""Against the iterations as van den Brink & Caires (2015) write them."""

from math import exp, log, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.physics.open_water import friction_velocity, open_water_wind, pseudo_wind, pseudo_wind_from_wind


def drag(roughness):
    return (0.41 / log(10 / roughness)) ** 2


def test_pseudo_wind_of_known_stresses():
    assert pseudo_wind(np.array([0.5, 2, 4])) == pytest.approx([14.832, 25.316, 32.729], abs=5e-4)


@given(st.floats(0.1, 42), st.floats(0.006, 0.1))
def test_pseudo_wind_from_wind_is_section_2_4(wind, charnock):
    friction = 0.001
    for _ in range(300):
        friction = wind * sqrt(drag(charnock * friction**2 / 9.81))
    expected = friction / sqrt(drag(0.0185 * friction**2 / 9.81))
    assert pseudo_wind_from_wind(np.array(wind), np.array(charnock)) == pytest.approx(expected, rel=1e-6)


@given(st.floats(0.5, 40), st.floats(1e-5, 1.5))
def test_open_water_wind_is_section_2_3_2(wind, roughness):
    stress = 1.21 * drag(roughness) * wind**2
    local, water = 10 / exp(0.41 / (sqrt(stress / 1.21) / wind)), 0.001
    for _ in range(300):
        expected = wind * log(10 / water) / log(60 / water) * log(60 / local) / log(10 / local)
        water = 0.0185 * expected**2 * drag(water) / 9.81
    assert open_water_wind(np.array(wind), np.array(stress)) == pytest.approx(expected, rel=1e-6)


def test_over_open_water_the_three_agree_and_stay_float32():
    stress = np.array([0, 0.01, 0.5, 4, 10], dtype=np.float32)
    wind = pseudo_wind(stress)
    for other in (open_water_wind(wind, stress), pseudo_wind_from_wind(wind, np.full_like(wind, 0.0185))):
        assert other.dtype == np.float32
        assert other == pytest.approx(wind, abs=1e-4)


def test_a_wind_beyond_the_charnock_relation_has_no_friction_velocity():
    assert np.isnan(friction_velocity(np.array([45.0, 60.0, np.nan]), 0.1)).tolist() == [False, True, True]
