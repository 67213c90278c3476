"""The correction of the compound for correlated sectors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.config.grid import CellSettings, PointSettings
from boiwind.methods.grid.fit import draw_years, fit_cells
from boiwind.methods.grid.points import point_curves
from boiwind.methods.grid.record import Record
from boiwind.methods.grid.storms import sectors_per_storm
from boiwind.stats.tails.compound import compound_return_value, return_value
from boiwind.stats.tails.gumbel import Gumbel

SCALE, STORMS = 2.0, 150
TRUTH = Gumbel(25.0, SCALE)


def veering_storms(drop, years=100, cells=30):
    """Simulated storms 58 hours apart, each `drop` m/s weaker in the two sectors beside its own.

    A year has the highest points of a Poisson process, so all maxima are Gumbel.
    The factor is 1 + 2 exp(-drop / scale) at every level.
    """
    rng = np.random.default_rng(0)
    peak = rng.permuted(TRUTH.level(rng.exponential(size=(years, STORMS, 1, cells)).cumsum(axis=1)), axis=1)
    turn = (np.arange(12)[:, None] - rng.integers(12, size=peak.shape) + 1) % 12 - 1
    speed = np.where(turn <= 1, peak - drop * np.abs(turn), 0)
    hours = 58 * np.arange(STORMS)[:, None, None] + 3 * turn + 8766 * np.arange(years)[:, None, None, None]
    highest = speed.argmax(axis=1)[:, None]
    maxima, hours = (np.take_along_axis(each, highest, axis=1)[:, 0] for each in (speed, hours))
    top = maxima.argmax(axis=1)[:, None]
    maxima, hours = (np.hstack([np.take_along_axis(each, top, axis=1), each]) for each in (maxima, hours))
    daily = peak[:, :, 0].reshape(-1, cells)
    return Record(maxima, hours.astype("datetime64[h]"), daily, daily, 0 * daily.astype(int), np.ones(cells, bool))


def compound_at_100_years(record, draws=0, **settings):
    """(statistics, cells)."""
    draws = draw_years(len(record.maxima), draws, 1)
    return fit_cells(record, draws, CellSettings(return_periods=100, **settings), True).estimates[-1, :, -1]


@pytest.mark.parametrize("drop", [0, 1, 3, 9])
def test_the_counted_factor_is_the_true_one_and_makes_the_compound_right(drop):
    record, factor = veering_storms(drop), 1 + 2 * np.exp(-drop / SCALE)
    # A little low: a year's highest storm hides its second in the sectors that they share.
    assert 0.94 < sectors_per_storm(record, np.empty((0, 100), int), 48).mean() / factor < 1.02
    plain, counted = (compound_at_100_years(record, compound_factor=f)[0].mean() for f in (1, "counted"))
    assert plain - return_value(TRUTH, 100) == pytest.approx(SCALE * np.log(factor), abs=0.2)
    assert counted == pytest.approx(return_value(TRUTH, 100), abs=0.2)


def test_the_replicates_count_anew():
    counted = sectors_per_storm(veering_storms(1, years=35, cells=100), draw_years(35, 100, 1), 48)
    assert counted[1:].std(axis=0).mean() == pytest.approx(counted[0].std(), rel=0.2)


@pytest.mark.parametrize("factor", [1.67, "counted"])
def test_the_tables_of_a_point_have_the_compound_of_its_cell(factor):
    record = veering_storms(1, years=35, cells=1)
    curves, _ = point_curves("p", record, draw_years(35, 20, 1), PointSettings(compound_factor=factor), True)
    values, spread = curves.return_values((-1 / np.log(0.99),))
    expected = compound_at_100_years(record, 20, compound_factor=factor)[:2, 0]
    assert [values[0, 0], spread.sd[0, 0]] == pytest.approx(expected, abs=0.01)


@given(st.integers(0, 999), st.floats(1, 12), st.floats(1.1, 1e7))
def test_a_corrected_compound_solves_its_equation_or_is_the_highest_sector(seed, factor, period):
    rng = np.random.default_rng(seed)
    sectors = Gumbel(rng.uniform(15, 20, 12), rng.uniform(1, 1.5, 12))
    level, highest = compound_return_value(sectors, period, factor), return_value(sectors, period).max()
    ratio = sectors.frequency(level).sum() / factor / -np.log1p(-1 / period)
    assert ratio == pytest.approx(1) if level > highest else (level == highest and ratio <= 1 + 1e-9)


@pytest.mark.parametrize("factor", [0.6, 13, True, "yes", float("nan")])
def test_a_wrong_factor(factor):
    with pytest.raises(ValueError, match="give counted, or a number from 1"):
        CellSettings(compound_factor=factor)
