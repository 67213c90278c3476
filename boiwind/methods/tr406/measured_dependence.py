"""Measured dependence with its sampling error, beside the model's: TR-406, figures 9 and 24.

Both statistics move with the threshold, and the s-value of a few years reads about 0.2 low, as its ranks end early.
So the model's value is its mean over pieces with as many pairs as were measured, at the same share of those.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.config.analysis import DependenceSettings
from boiwind.methods.tr406.dependence import ForcedTides, forcing
from boiwind.series.model import Series
from boiwind.stats.dependence import Pairs, repeated_exponentials
from boiwind.stats.resampling.blocks import draw_counts, size_for_few
from boiwind.stats.resampling.intervals import spread
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.gw import tail_count

PAPER_FRACTION = 0.05
STATISTICS = ("s_value", "correlation")
_FEWEST_YEARS = 3
_MOST_PIECES = 200  # more would lower the error of a difference by under 0.3%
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
    for column, inside in gauge.sectors():
        pieces = _pieces(next(modelled)[1], len(inside)) if archive else np.empty((0, 0), dtype=int)
        counts = [0] * len(fractions)
        values = np.full((5, len(fractions), len(STATISTICS)), np.nan)  # measured, its spread, and the model
        if len(inside) >= 2 * settings.min_values:
            counts = [max(settings.min_values, tail_count(fraction, len(inside))) for fraction in fractions]
            shares, pair = [count / len(inside) for count in counts], gauge.exponentials(inside)
            values[0] = _statistics(*pair, shares, settings.min_values)
            values[1:4] = spread(values[0], _replicates(*pair, draws[:, block[inside]], shares), "normal")
            if archive:
                each = [_statistics(*archive.exponentials(piece), shares, settings.min_values) for piece in pieces]
                values[4] = np.mean(each, axis=0)
        values[2:4] = np.clip(values[2:4], (0, -1), (np.inf, 1))
        rows += [
            (*column, fraction, name, len(inside), counts[f], *values[:4, f, s], pieces.size, values[4, f, s])
            for f, fraction in enumerate(fractions)
            for s, name in enumerate(STATISTICS)
        ]
    return pd.DataFrame(rows, columns=_COLUMNS), warnings


def _paired(tides: Series) -> BoolArray:
    wind = forcing(tides)
    assert wind is not None and tides.direction is not None
    return np.isfinite(wind + tides.direction)


def _in_common_months(measured: Series, model: Series | None) -> tuple[Series, Series | None, list[str]]:
    """The top 5% of a winter are stronger storms than those of a year."""
    if model is None:
        return measured, None, []
    months = [tides.months() for tides in (measured, model)]
    own, other = (set(np.unique(m[_paired(tides)])) for m, tides in zip(months, (measured, model), strict=True))
    if not own & other:
        return measured, None, ["no comparison of dependence: the model and the measurements share no calendar month"]
    if own != other:
        measured, model = (
            t.take(np.isin(m, list(own & other))) for m, t in zip(months, (measured, model), strict=True)
        )
    return measured, model, []


def _pieces(rows: IntArray, size: int) -> IntArray:
    """(pieces, size): consecutive rows, from all over the archive. One that is too short for that is one piece."""
    if not 0 < size <= len(rows):
        return rows[None]
    starts = np.linspace(0, len(rows) - size, min(len(rows) // size, _MOST_PIECES)).astype(int)
    return rows[starts[:, None] + np.arange(size)]


def _statistics(level: FloatArray, wind: FloatArray, shares: Sequence[float], fewest: int) -> FloatArray:
    """(shares, statistics); NaN for a share that leaves under `fewest` pairs."""
    counts = [round(share * len(level)) for share in shares]
    values = np.full((len(shares), len(STATISTICS)), np.nan)
    if usable := {index: count for index, count in enumerate(counts) if fewest <= count < len(level)}:
        pairs = Pairs(level, wind, max(usable.values()))
        values[list(usable)] = [(pairs.s_value(count), pairs.correlation(count)) for count in usable.values()]
    return values


def _replicates(level: FloatArray, wind: FloatArray, repeats: IntArray, shares: Sequence[float]) -> FloatArray:
    """(replicates, shares, statistics). `repeats` says how often each replicate has each pair; it is ranked anew."""
    values = np.empty((len(repeats), len(shares), len(STATISTICS)))
    pairs = zip(repeated_exponentials(level, repeats), repeated_exponentials(wind, repeats), strict=True)
    for replicate, (first, second) in enumerate(pairs):
        values[replicate] = _statistics(first, second, shares, 2)
    return values
