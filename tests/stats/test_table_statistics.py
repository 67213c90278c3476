import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.errors import FitError
from boiwind.stats.directions import (
    direction_step,
    sector_index,
    sector_probabilities,
    sixteen_to_twelve,
    spread_directions,
    within_circle,
)
from boiwind.stats.extremal_index import ferro_segers
from boiwind.stats.tails.weibull_curve import WeibullCurve, fit_weibull_curve

# TR-406, table 8, in 1/10,000.
SIXTEEN = [487, 536, 499, 484, 390, 360, 384, 565, 853, 1264, 964, 804, 662, 626, 588, 534]


def test_twelve_sectors_equal_the_integral_of_the_density():
    density = np.repeat(np.array(SIXTEEN) / 6, 6)  # steps of 3.75 degrees from 11.25
    expected = np.roll(density, -1).reshape(12, 8).sum(axis=1)
    assert sixteen_to_twelve(np.array(SIXTEEN, dtype=float)) == pytest.approx(expected)


def test_a_missing_sector_spoils_only_those_it_overlaps():
    values = np.ones(16)
    values[1] = np.nan  # 45 degrees
    assert np.flatnonzero(np.isnan(sixteen_to_twelve(values))).tolist() == [0, 1]


def test_sectors_hold_their_lower_edge():
    assert sector_index(np.array([0, 360, 345, 344.9, 15, 14.9, np.nan]), 12).tolist() == [11, 11, 11, 10, 0, 11, 12]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("sectors", [12, 16, 36, 32])
def test_directions_get_the_sectors_of_exact_arithmetic(sectors, dtype):
    edges = (np.arange(1441) / 4).astype(dtype)
    direction = np.concatenate([edges, np.nextafter(edges[1:], 0)[edges[1:] > 30], edges[:-1] + dtype(0.1)])
    exact = [math.floor(Fraction(float(d)) * sectors / 360 - Fraction(1, 2)) % sectors for d in direction]
    assert sector_index(np.append(direction, dtype("nan")), sectors).tolist() == [*exact, sectors]
    assert sector_index(edges.repeat(2) - 360, sectors).tolist() == np.repeat(exact[:1441], 2).tolist()


@given(
    st.lists(st.floats(-400, 750) | st.sampled_from([-360, -1e-20, -0.0, 360, 720, math.nan]), max_size=4),
    st.sampled_from([np.float32, np.float64]),
)
def test_directions_are_brought_within_the_circle_to_the_bit(numbers, dtype):
    for degrees in (np.array(own, dtype) for own in (numbers, [-360, -1e-20, -0.0, 360, 719.99], [-360.01], [720])):
        assert within_circle(degrees).tobytes() == (degrees % 360).tobytes()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("step", [1, 11.25, 22.5, 45])
def test_the_step_of_directions_is_found_among_gaps_and_with_north_as_360(step, dtype):
    recorded = np.append(np.arange(0, 361, step), np.nan).astype(dtype)
    assert direction_step(np.tile(recorded, 3)) == step


def test_spreading_evens_out_directions_in_steps_of_ten():
    recorded = np.tile(np.arange(0.0, 360, 10), 5000)
    assert direction_step(recorded) == 10
    spread = spread_directions(recorded, 10, np.random.default_rng(0))
    assert direction_step(spread) == 0
    assert np.ptp(sector_probabilities(recorded, 16)) > 0.02
    assert sector_probabilities(spread, 16) == pytest.approx(1 / 16, abs=0.001)


@given(st.floats(0.15, 1.5), st.floats(0.2, 20), st.floats(10, 1e8))
def test_weibull_fit_recovers_its_own_curve(shape, scale, reffreq):
    curve, frequencies = WeibullCurve(shape, scale, reffreq), np.logspace(0, -8, 60)
    assert fit_weibull_curve(curve.level(frequencies), frequencies) == pytest.approx(curve, rel=1e-4)


@pytest.mark.parametrize(
    "levels", [[3.05, 3.58, 4.1, 4.61, 5.12, 5.62, 6.12], [3.45, 4.05, 4.59, 5.09, 5.56, 6.01, 6.44]]
)
def test_weibull_fits_table_5_of_the_report(levels):
    frequencies = np.logspace(-1, -7, 7)
    assert fit_weibull_curve(np.array(levels), frequencies).level(frequencies) == pytest.approx(levels, abs=0.01)


def test_weibull_refuses_levels_below_the_datum():
    with pytest.raises(FitError, match="above 0"):
        fit_weibull_curve(np.arange(-1.0, 5), np.logspace(0, -5, 6))


@pytest.mark.parametrize("window", [1, 2, 4])
def test_extremal_index_of_a_moving_maximum(window):
    noise = np.random.default_rng(0).random(600_000)
    values = np.lib.stride_tricks.sliding_window_view(noise, window).max(axis=1)
    assert ferro_segers(values, np.quantile(values, 0.99)) == pytest.approx(1 / window, rel=0.08)
