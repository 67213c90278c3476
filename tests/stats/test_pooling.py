import numpy as np
import pytest

from boiwind.errors import FitError
from boiwind.stats.tails.conditional_weibull import ConditionalWeibull
from boiwind.stats.tails.pooling import fit_shape_relation, growth_curve, mean_residual
from tests.stats import wave_paper as paper


def test_the_published_coefficients_and_residuals():
    shapes = paper.SHAPES[None]
    relation = fit_shape_relation(shapes, paper.FETCH, paper.DEPTH)
    assert [round(one[0], 3) for one in relation[:3]] == [0.007, 0.915, -0.101]
    assert round(mean_residual(shapes, relation.shapes)[0], 2) == 0.53
    assert round(mean_residual(shapes, shapes.mean(axis=1))[0], 2) == 0.75


def test_table_3_3_from_the_at_site_fits():
    fits = ConditionalWeibull(*paper.AT_SITE[:, :4].T[:, None])
    growth = growth_curve(fits, paper.INDEX[None], np.array([1e-4, 50.0]))[0]
    np.testing.assert_allclose(growth[0] * paper.INDEX, paper.ORDINARY_LEVELS, atol=0.005)
    assert np.isnan(growth[1])


def test_a_parameter_that_only_some_sites_have_does_not_bend_the_relation():
    truth = np.outer(paper.FETCH**0.9 * paper.DEPTH**-0.2, [0.02, 0.03])
    shapes = truth.copy()
    shapes[3:, 1] = np.nan  # known at the three shortest fetches only
    relation = fit_shape_relation(shapes[None], paper.FETCH, paper.DEPTH)
    np.testing.assert_allclose(relation.shapes[0], truth, rtol=1e-5)


@pytest.mark.parametrize(
    ("fetch", "depth", "message"),
    [
        ([200, 300, 400], [20, 30, 25], "at least 4 sites"),
        ([300, 300, 301, 300], [20, 30, 25, 15], "same fetch"),
        ([200, 300, 400, 250], [20, 20, 20, 20], "same depth"),
        ([200, 300, 400, 250], [20, 30, 40, 25], "cannot be told apart"),
        ([200, 200, 400, 400], [30, 30, 18, 18], "cannot be told apart"),
    ],
)
def test_depths_and_fetches_that_cannot_identify_the_relation(fetch, depth, message):
    with pytest.raises(FitError, match=message):
        fit_shape_relation(paper.SHAPES[None, : len(fetch)], np.array(fetch), np.array(depth))
