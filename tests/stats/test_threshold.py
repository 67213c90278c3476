import numpy as np
import pytest

from boiwind.errors import FitError
from boiwind.stats.rounding import spread_at
from boiwind.stats.tails.threshold import class_edge, stability


def plain_shape(excesses):
    """Hosking & Wallis (1987), with the sign of Caires."""
    x, n = np.sort(excesses), len(excesses)
    a1 = sum((n - j) / (n - 1) * x[j - 1] for j in range(1, n + 1)) / n
    return 2 - x.mean() / (x.mean() - 2 * a1)


@pytest.mark.parametrize("seed", range(4))
def test_the_choice_follows_section_4_2_1_step_by_step(seed):
    peaks = np.sort(np.random.default_rng(seed).weibull(2, 1500))[::-1]
    shapes = {n: plain_shape(peaks[:n] - peaks[n]) for n in range(10, 301)}
    windows = {n: np.array([shapes[m] for m in range(n - 10, n + 11)]) for n in range(20, 291)}
    best = min(windows, key=lambda n: windows[n].std(ddof=1) + np.abs(windows[n]).mean())
    assert stability(peaks).best() == peaks[best]


def test_the_threshold_stays_above_a_body_of_another_kind():
    tail = 20 - 2 * np.log((np.arange(100) + 0.5) / 100)
    assert stability(np.append(tail, np.linspace(19.99, 5, 400))).best() > 19.5


def test_rounded_peaks_get_a_class_edge():
    recorded = np.sort(np.random.default_rng(1).gumbel(15, 2, 900).round())[::-1]
    spread = spread_at(recorded, np.arange(1, 901), 1.0)
    for scan in (stability(spread, edges=np.unique(recorded) - 0.5), stability(recorded)):
        assert set(scan.threshold % 1) == {0.5}
        assert list(scan.peaks) == [(recorded > threshold).sum() for threshold in scan.threshold]


@pytest.mark.parametrize(("given", "edge"), [(17, 17.5), (17.4, 17.5), (17.5, 17.5), (17.9, 17.5), (16.99, 16.5)])
def test_a_given_threshold_moves_to_the_edge_that_the_same_values_exceed(given, edge):
    assert class_edge(given, 21.0, 1.0) == edge
    assert class_edge(given, 21.0, 0.0) == given


@pytest.mark.parametrize("peaks", [np.full(500, 3.0), np.arange(8.0)[::-1]])
def test_equal_or_few_peaks_have_no_threshold(peaks):
    with pytest.raises(FitError, match="no threshold"):
        stability(peaks).best()
