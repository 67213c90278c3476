import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.physics.drag import charnock_wind, potential_wind, wu_wind


def test_potential_wind_of_known_stresses():
    found = potential_wind(np.array([0, 0.5, 2, 5]), air_density=1.21)
    assert found == pytest.approx([0, 13.819, 24.138, 34.627], abs=5e-4)


@given(st.floats(0.1, 120))
def test_potential_wind_inverts_the_load_model(wind):
    drag = 0.001 * (0.8 + 0.065 * wind)
    roughness = 10 * np.exp(-0.4 / np.sqrt(drag))
    ratio = np.log(60 / 0.03) * np.log(10 / roughness) / (np.log(10 / 0.03) * np.log(60 / roughness))
    stress = np.array(1.27 * drag * wind**2)
    assert (wu_wind(stress), potential_wind(stress)) == pytest.approx((wind, wind / ratio))


def test_charnock_wind_of_known_stresses():
    found = charnock_wind(np.array([0.5, 2, 4]), charnock=0.0185, air_density=1.21, karman=0.41)
    assert found == pytest.approx([14.832, 25.316, 32.729], abs=5e-4)
