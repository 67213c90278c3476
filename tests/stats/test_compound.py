from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from boiwind.stats.tails.compound import compound_return_value, line_through, return_value, smooth_sectors
from boiwind.stats.tails.gumbel import Gumbel

APPENDIX = pd.read_csv(Path(__file__).with_name("gumbel_2015_appendix_a.csv"), comment="#")
ROUNDING = 0.05 + 0.005 + 0.005 * np.log(1e4)  # of the printed value, location and scale


def printed(rows):
    return Gumbel(rows["location"].to_numpy(), rows["scale"].to_numpy())


def random_sectors(seed):
    generator = np.random.default_rng(seed)
    return Gumbel(generator.uniform(5, 25, 12), generator.uniform(0.1, 3, 12))


def test_the_return_values_of_appendix_a_follow_from_its_parameters():
    assert len(APPENDIX) == 15 * 13
    assert return_value(printed(APPENDIX), 1e4) == pytest.approx(APPENDIX["rv10000"].to_numpy(), abs=ROUNDING)


@pytest.mark.parametrize("place", range(1, 16))
def test_eleven_sectors_give_the_compound_of_appendix_a_or_just_less(place):
    rows = APPENDIX[APPENDIX["place"] == place]
    compound, sectors = rows.iloc[0], printed(rows.iloc[2:])
    line = line_through((10, 1e4), *(compound_return_value(sectors, period) for period in (10, 1e4)))
    assert -0.3 < return_value(line, 1e4) - compound["rv10000"] < ROUNDING
    assert -0.2 < line.location - compound["location"] < 0.01
    assert line.scale == pytest.approx(compound["scale"], abs=0.02)


@given(st.integers(0, 1000), st.floats(1.01, 1e7))
def test_the_compound_is_the_root_of_the_product_and_above_every_sector(seed, period):
    sectors = random_sectors(seed)
    level = compound_return_value(sectors, period)
    assert -np.expm1(stats.gumbel_r.logcdf(level, *sectors).sum()) == pytest.approx(1 / period, rel=1e-7)
    assert level >= return_value(sectors, period).max() - 1e-12


def test_smoothing_is_the_line_through_two_smoothed_return_values():
    sectors = random_sectors(1)
    values = [stats.gumbel_r.isf(1 / period, *sectors) for period in (10, 1e4)]
    smoothed = [np.array([0.25 * x[i - 1] + 0.5 * x[i] + 0.25 * x[(i + 1) % 12] for i in range(12)]) for x in values]
    np.testing.assert_allclose(smooth_sectors(sectors), line_through((10, 1e4), *smoothed))


def test_a_missing_sector_takes_the_compound_but_not_its_neighbours():
    sectors = Gumbel(np.array([10, np.nan, 14, 18]), np.array([1, np.nan, 1, 1]))
    np.testing.assert_allclose(smooth_sectors(sectors).location, [12, np.nan, 15, 15])
    assert np.isnan(compound_return_value(sectors, 100))
