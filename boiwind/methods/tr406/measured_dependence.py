"""Measured dependence with its sampling error, beside the model's: TR-406, figures 9 and 24.

Both statistics move with the threshold, and the s-value of a few years reads about 0.2 low, as its ranks end early.
So the model's value is its mean over pieces with as many pairs as were measured, at the same share of those.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.analysis import DependenceSettings
from boiwind.methods.tr406.dependence import ForcedTides, forcing
from boiwind.series.model import Series
from boiwind.series.months import months_of
from boiwind.stats.dependence import Pairs
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.pair_ranks import repeated_ranks
from boiwind.stats.resampling.blocks import draw_counts, size_for_few
from boiwind.stats.resampling.intervals import spread
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.gw import tail_count

PAPER_FRACTION = 0.05
STATISTICS = ("s_value", "correlation")
_FEWEST_YEARS = 3
_MOST_PIECES = 200  # more would lower the error of a difference by under 0.3%
_PAIRS_AT_ONCE = 2**18
_COLUMNS = [
    "sectors", "sector", "fraction", "statistic", "pairs", "used", "measured", "sd", "lower", "upper",
    "model_pairs", "model",
]  # fmt: skip


def compare_dependence(
    measured: Series, model: Series | None, settings: DependenceSettings, replicates: int, seeds: Seeds
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each sector, fraction and statistic, and warnings. Both series have a `forcing`.

    The fractions are the paper's and that of the tables. `used` is that share of `pairs`, or `min_values` if more.
    """
    measured, model, warnings = _in_common_months(measured, model)
    paired = _paired(measured)
    years, year = np.unique(measured.blocks()[paired], return_inverse=True)
    block = np.zeros(len(measured), dtype=int)
    block[paired] = year
    if replicates and len(years) < _FEWEST_YEARS:
        warnings.append(f"the measured dependence has no SD: that needs {_FEWEST_YEARS} years, not {len(years)}")
        replicates = 0
    draws = draw_counts(len(years), seeds, range(replicates), size_for_few(len(years)))

    gauge, archive = ForcedTides(measured, seeds), model and ForcedTides(model, seeds)
    modelled = archive.sectors() if archive else iter(())
    fractions, rows = sorted({PAPER_FRACTION, settings.fraction}, reverse=True), []
    for column, (levels, winds, blocks) in gauge.sectors(block):
        size, counts = len(levels), [0] * len(fractions)
        pieces = [_pieces(own, size) for own in next(modelled)[1]] if archive else [np.empty((0, 0))]
        values = np.full((5, len(fractions), len(STATISTICS)), np.nan)  # measured, its spread, and the model
        if size >= 2 * settings.min_values:
            counts = [max(settings.min_values, tail_count(fraction, size)) for fraction in fractions]
            shares, ranks = [count / size for count in counts], gauge.ranks(levels[None], winds[None])
            values[0] = _statistics(partial(Pairs, *ranks), np.array([size]), shares, settings.min_values)[0]
            values[1:4] = spread(values[0], _replicates(*ranks, draws, blocks, shares), "normal")
            if archive:
                values[4] = _mean_of_pieces(archive, pieces[0], pieces[1], shares, settings.min_values)
        values[2:4] = np.clip(values[2:4], (0, -1), (np.inf, 1))
        rows += [
            (*column, fraction, name, size, counts[f], *values[:4, f, s], pieces[0].size, values[4, f, s])
            for f, fraction in enumerate(fractions)
            for s, name in enumerate(STATISTICS)
        ]
    return pd.DataFrame(rows, columns=_COLUMNS), warnings


def _paired(tides: Series) -> BoolArray:
    wind = forcing(tides)
    assert wind is not None and tides.direction is not None
    return np.isfinite(wind) & np.isfinite(tides.direction)


def _in_common_months(measured: Series, model: Series | None) -> tuple[Series, Series | None, list[str]]:
    """The top 5% of a winter are stronger storms than those of a year."""
    if model is None:
        return measured, None, []
    months = [months_of(tides) for tides in (measured, model)]
    own, other = (m.with_any(_paired(tides)) for m, tides in zip(months, (measured, model), strict=True))
    if not own & other:
        return measured, None, ["no comparison of dependence: the model and the measurements share no calendar month"]
    if own != other:
        measured, model = (t.take(m.rows_in(own & other)) for m, t in zip(months, (measured, model), strict=True))
    return measured, model, []


def _pieces(values: FloatArray, size: int) -> FloatArray:
    """(pieces, size): consecutive values, from all over the archive. One that is too short for that is one piece."""
    if not 0 < size <= len(values):
        return values[None]
    starts = np.linspace(0, len(values) - size, min(len(values) // size, _MOST_PIECES)).astype(int)
    return np.lib.stride_tricks.sliding_window_view(values, size)[starts]


def _batches(samples: int, size: int) -> Iterator[slice]:
    return chunks(samples, max(1, _PAIRS_AT_ONCE // max(1, size)))


def _mean_of_pieces(
    archive: ForcedTides, levels: FloatArray, winds: FloatArray, shares: Sequence[float], fewest: int
) -> FloatArray:
    sizes = np.full(len(levels), levels.shape[1])
    each = [
        _statistics(archive.highest(levels[part], winds[part]), sizes[part], shares, fewest)
        for part in _batches(*levels.shape)
    ]
    return np.concatenate(each).mean(axis=0)


def _statistics(highest: Callable[[int], Pairs], sizes: IntArray, shares: Sequence[float], fewest: int) -> FloatArray:
    """(samples, shares, statistics), from so many `highest` pairs; NaN for a share that leaves under `fewest`."""
    counts = np.rint(np.outer(sizes, shares)).astype(int)
    is_usable = (counts >= fewest) & (counts < sizes[:, None])
    values = np.full((*counts.shape, len(STATISTICS)), np.nan)
    if is_usable.any():
        counts[~is_usable] = most = max(2, counts[is_usable].max())
        pairs = highest(most)
        found = np.transpose([(pairs.s_value(own), pairs.correlation(own)) for own in counts.T], (2, 0, 1))
        values[is_usable] = found[is_usable]
    return values


def _replicates(
    level: IntArray, wind: IntArray, draws: IntArray, blocks: IntArray, shares: Sequence[float]
) -> FloatArray:
    """(replicates, shares, statistics). `draws` says how often each replicate has each block; it is ranked anew."""
    values = np.empty((len(draws), len(shares), len(STATISTICS)))
    for part in _batches(len(draws), len(blocks)):
        repeats = draws[part].take(blocks, axis=1)
        first, second = (repeated_ranks(ranks[0], repeats) for ranks in (level, wind))
        values[part] = _statistics(partial(Pairs, first, second, repeats=repeats), repeats.sum(axis=1), shares, 2)
    return values
