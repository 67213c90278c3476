import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boiwind.stats.dependence import Pairs
from boiwind.stats.pair_ranks import contending_ranks, ranks_from_top, repeated_ranks


def plain(first, second, count):
    """The s-value and the correlation, with everything sorted. Of equal sums, the earlier pair counts."""
    size = len(first)
    first, second = (np.log((size + 1) / (size - np.argsort(np.argsort(v, kind="stable")))) for v in (first, second))
    minima = np.sort(np.minimum(first, second))[::-1]
    s_value = np.std((first - second)[np.argsort(-(first + second), kind="stable")[:count]], ddof=1)
    return s_value, min(1, 2 * (minima[:count].mean() - minima[count]) - 1)


def gaussian(seed, correlation, shape):
    a, b = np.random.default_rng(seed).standard_normal((2, *shape))
    return a, correlation * a + np.sqrt(1 - correlation**2) * b


@pytest.mark.parametrize(("correlation", "reads"), [(0.5, 0.46), (0.7, 0.61), (0.9, 0.83)])
def test_correlations_of_a_gaussian_copula(correlation, reads):
    pairs = Pairs(*map(ranks_from_top, gaussian(2, correlation, (1, 2_000_000))), 24_000)
    assert pairs.correlation(24_000) == pytest.approx([reads], abs=0.04)  # 3 standard errors
    assert pairs.gaussian_correlation(24_000) == pytest.approx(correlation, abs=0.01)


@given(st.integers(0, 999), st.floats(-1, 1), st.integers(2, 99), st.sampled_from([np.float32, np.float64]))
def test_samples_side_by_side_equal_the_definition(seed, correlation, most, dtype):
    first, second = (v.round(1).astype(dtype) for v in gaussian(seed, correlation, (4, 100)))
    pairs, counts = Pairs(ranks_from_top(first), ranks_from_top(second), most), np.linspace(2, most, 4).astype(int)
    expected = [plain(*each) for each in zip(first, second, counts, strict=True)]
    np.testing.assert_allclose(np.transpose([pairs.s_value(counts), pairs.correlation(counts)]), expected, atol=1e-12)


@given(st.integers(0, 999), st.floats(-1, 1), st.integers(2, 60))
def test_replicates_equal_their_copies(seed, correlation, count):
    first, second = (v.round(1) for v in gaussian(seed, correlation, (1, 120)))
    repeats = np.random.default_rng(seed).poisson(1, (5, 120))
    pairs = Pairs(*(repeated_ranks(ranks_from_top(v)[0], repeats) for v in (first, second)), count, repeats)
    expected = [plain(np.repeat(first, row), np.repeat(second, row), count) for row in repeats]
    np.testing.assert_allclose(np.transpose([pairs.s_value(count), pairs.correlation(count)]), expected, atol=1e-12)


@given(
    st.integers(0, 999),
    st.floats(-1, 1),
    st.sampled_from([(1, 3), (1, 3000), (7, 400)]),
    st.floats(0, 1),
    st.sampled_from([-1, 0, 2, 9]),
    st.sampled_from([np.float32, np.float64]),
)
def test_contenders_alone_give_what_all_pairs_give(seed, correlation, shape, share, decimals, dtype):
    first, second = (v.round(decimals).astype(dtype) for v in gaussian(seed, correlation, shape))
    second[0, seed % shape[1]] = 1e4 ** (seed % 2)  # an outlier crowds the rest into a few classes
    most = 2 + int(share**3 * (shape[1] - 3))
    pairs = Pairs(*contending_ranks(first, second, most), most, size=shape[1])
    expected = [plain(*each, most) for each in zip(first, second, strict=True)]
    np.testing.assert_allclose(np.transpose([pairs.s_value(most), pairs.correlation(most)]), expected, atol=1e-12)


def test_contenders_are_few():
    assert 5000 < contending_ranks(*gaussian(1, 0.3, (1, 100_000)), 5000)[0].size < 10_000


def test_a_sample_unlike_the_others_has_its_contenders_too():
    first, second = gaussian(1, 0.99, (30, 1000))
    second[17] *= -1
    pairs = Pairs(*contending_ranks(first, second, 50), 50, size=1000)
    assert (pairs.s_value(50)[17], pairs.correlation(50)[17]) == pytest.approx(plain(first[17], second[17], 50))


def test_ties_do_not_make_dependence():
    rng = np.random.default_rng(0)
    first, second = (ranks_from_top(np.zeros((2, 20_000)), rng) for _ in range(2))
    assert np.abs(np.corrcoef([*first, *second]) - np.eye(4)).max() < 0.03


def test_ties_side_by_side_take_the_order_that_they_would_one_after_the_other():
    together, rng = ranks_from_top(np.zeros((3, 50)), np.random.default_rng(1)), np.random.default_rng(1)
    assert together.tolist() == [(50 - np.argsort(rng.permutation(50))).tolist() for _ in range(3)]
