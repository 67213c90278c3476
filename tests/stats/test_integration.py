from unittest import mock

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr
from scipy.stats import norm

from boiwind.stats.resampling import integration
from boiwind.stats.resampling.integration import held_to_total, integrated_frequency, sd_at

KNOWN = 10.0 ** -np.arange(8)


@given(scale=st.floats(0.05, 0.5), relative_sd=st.floats(0, 2))
def test_exponential_tail_with_a_constant_normal_error_rises_by_the_closed_form(scale, relative_sd):
    levels, sd = np.linspace(0, 40, 500), relative_sd * scale
    at = scale * np.linspace(15, 30, 7)
    found = integrated_frequency(at, levels, 700 * np.exp(-levels / scale), KNOWN, np.full(8, sd), lognormal=False)
    assert found == pytest.approx(700 * np.exp(-at / scale + sd**2 / (2 * scale**2)), rel=3e-3, abs=0)


def test_pareto_tail_with_a_constant_lognormal_error_rises_by_the_closed_form():
    levels, power, sd = np.geomspace(1, 2000, 5000), 12, 0.1
    at = np.array([3.0, 5.0, 8.0])
    found = integrated_frequency(at, levels, 700 * levels**-power, KNOWN, np.full(8, sd), lognormal=True)
    assert found == pytest.approx(700 * at**-power * np.exp((power * sd) ** 2 / 2), rel=3e-3, abs=0)


@pytest.mark.parametrize("lognormal", [False, True])
def test_a_growing_error_agrees_with_equations_25_and_27_by_quadrature(lognormal):
    rate, transform = 705.8, np.log if lognormal else np.asarray

    def quantile(y):
        return 1 + 0.35 * y**0.85

    def sd(y):
        return (0.003 if lognormal else 0.015) * (y + 0.5)

    def equation(a):
        return rate * quad(lambda y: norm.sf((transform(a) - transform(quantile(y))) / sd(y)) * np.exp(-y), 0, 70)[0]

    y, at = np.linspace(0, 90, 3000), np.array([2.5, 3.5, 4.5])
    found = integrated_frequency(
        at, quantile(y), rate * np.exp(-y), KNOWN, sd(np.log(rate / KNOWN)), lognormal=lognormal
    )
    assert found == pytest.approx([equation(a) for a in at], rel=3e-3, abs=0)


@given(lowest=st.floats(-1, 0.3), lognormal=st.booleans())
@example(lowest=1e-3, lognormal=True)
def test_the_far_tail_does_not_feel_how_the_curve_passes_the_level_0(lowest, lognormal):
    """Near 0 a small step in the level is a large one in its logarithm."""
    rate, transform = 705.8, np.log if lognormal else np.asarray

    def quantile(y):
        return lowest + 0.3 * y**0.85

    def sd(y):
        return 0.0015 * (y + 0.5)

    def equation(a):
        def term(y):
            return ndtr((transform(quantile(y)) - transform(a)) / sd(y)) * np.exp(-y)

        return rate * quad(term, 12, 70, epsabs=0, epsrel=1e-6)[0]  # lower levels lie too many SDs away

    y, at = np.linspace(0, 10, 3000) ** 2, quantile(np.array([22.7, 30]))  # ten million years, and beyond
    found = integrated_frequency(
        at, quantile(y), rate * np.exp(-y), KNOWN, sd(np.log(rate / KNOWN)), lognormal=lognormal
    )
    assert found == pytest.approx([equation(a) for a in at], rel=3e-3, abs=0)


@given(st.floats(0.001, 0.3), st.booleans())
def test_the_terms_that_are_passed_over_would_not_show(sd, lognormal):
    levels, at = np.linspace(0.5, 40, 500), np.linspace(0, 45, 60)
    arguments = at, levels, 700 * np.exp(-levels / 0.3), KNOWN, sd * np.linspace(1, 2, 8)
    found = integrated_frequency(*arguments, lognormal=lognormal)
    with mock.patch.object(integration, "_UNSEEN", 0.0):
        assert found == pytest.approx(integrated_frequency(*arguments, lognormal=lognormal), rel=1e-15, abs=0)


def test_a_rounding_error_in_the_curve_stays_one():
    levels, at = np.linspace(-1, 30, 2000), np.array([1.0, 3.0, 6.0])
    curves = [20 * np.exp(-levels / (0.3 + step * 1e-14)) for step in range(20)]
    found = [integrated_frequency(at, levels, each, KNOWN, np.full(8, 0.02), lognormal=True) for each in curves]
    np.testing.assert_allclose(found, [found[0]] * 20, rtol=1e-9)


def test_a_bounded_tail_reaches_past_its_end_point():
    levels, at, sd = np.linspace(0, 4, 4001), np.array([1.9, 2.0, 2.3]), 0.1
    found = integrated_frequency(at, levels, np.maximum(2 - levels, 0), KNOWN, np.full(8, sd), lognormal=False)
    z = (2 - at) / sd
    assert found == pytest.approx(sd * (z * norm.cdf(z) + norm.pdf(z)), rel=1e-2, abs=0)


def test_a_lognormal_error_leaves_levels_below_the_datum_alone():
    levels, at = np.linspace(-1, 20, 2000), np.array([-0.5, -0.2])
    found = integrated_frequency(at, levels, 20 * np.exp(-levels / 0.3), KNOWN, np.full(8, 0.1), lognormal=True)
    assert found == pytest.approx(20 * np.exp(-at / 0.3), rel=3e-3)


def test_the_sd_is_linear_in_log_frequency_but_neither_negative_nor_falling_beyond_its_range():
    at = np.array([1e3, 1, 10**-1.5, 1e-4])
    assert sd_at(at, np.array([0.1, 0.01]), np.array([0.2, 0.3])) == pytest.approx([0, 0.1, 0.25, 0.5])
    assert sd_at(at, np.array([0.1, 0.01]), np.array([0.3, 0.2])) == pytest.approx([0.3, 0.3, 0.25, 0.2])


def test_sectors_are_scaled_down_to_the_total_but_not_below_their_plain_frequency():
    sectors = np.array([[60.0, 6.0, 0.9], [40.0, 4.0, 0.1]])
    plain = np.array([[60.0, 2.0, 0.1], [40.0, 1.0, 0.09]])
    held = held_to_total(sectors, np.array([101.0, 5.0, 0.5]), plain)
    assert held == pytest.approx(np.array([[60, 3, 0.45], [40, 2, 0.09]]))


def test_a_scaled_sector_goes_on_falling_where_another_falls_away():
    sectors = np.array([[1.0, 0.5, 1e-6, 1e-9], [0.1, 0.05, 0.04, 0.03]])
    held = held_to_total(sectors, np.array([0.1, 0.05, 0.03, 0.02]), np.zeros((2, 4)))
    assert (np.diff(held) < 0).all()
