"""s-values and correlations between high water and wind, by sector: TR-406, section 3.3 and appendix E."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.analysis import DependenceSettings
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS, Column
from boiwind.series.model import Series, has_numbers
from boiwind.stats.dependence import Pairs
from boiwind.stats.directions import SECTOR_COUNTS, sector_index
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.pair_ranks import contending_ranks, ranks_from_top
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.rounding import detect_resolution
from boiwind.stats.tails.gw import tail_count

_OTHER_FRACTIONS = (0.05, 0.01, 0.003, 0.001, 0.0003)


@dataclass(frozen=True)
class Dependence:
    table: pd.DataFrame  # sectors, sector, pairs, s_value, correlation, gaussian_correlation
    by_threshold: pd.DataFrame  # sectors, sector, fraction, s_value, correlation
    warnings: list[str]


def forcing(tides: Series) -> FloatArray | None:
    """The stress or wind speed at the high waters, if they have that and a direction."""
    values = tides.stress if tides.stress is not None else tides.speed
    return values if values is not None and tides.has_directions and has_numbers(values) else None


class ForcedTides:
    """High waters that have a `forcing`, by sector."""

    def __init__(self, tides: Series, seeds: Seeds) -> None:
        wind = forcing(tides)
        assert wind is not None and tides.direction is not None
        self._known, self._direction, self._values = np.isfinite(wind), tides.direction, (tides.value, wind)
        self._ties = [
            seeds.generator("ties", i) if detect_resolution(v) else None
            for i, v in enumerate((tides.value, wind if self._known.all() else wind[self._known]))
        ]

    def sectors(self, *more: NDArray[Any]) -> Iterator[tuple[Column, list[NDArray[Any]]]]:
        """Each sector of either width, with its levels, its winds and its part of any `more` columns, in order."""
        for sectors in SECTOR_COUNTS:
            parts = []
            for part in chunks(len(self._known), 2**17):
                index = sector_index(self._direction[part], sectors).astype(np.uint8)
                index[~self._known[part]] = sectors
                order = np.argsort(index, kind="stable")
                edges = np.searchsorted(index, np.arange(1, sectors + 1, dtype=np.uint8), sorter=order)
                parts.append([np.split(values[part].take(order), edges) for values in (*self._values, *more)])
            for sector, column in enumerate(COLUMNS[SECTOR_COLUMNS[sectors]]):
                yield column, [np.concatenate([part[sector] for part in own]) for own in zip(*parts, strict=True)]

    def ranks(self, levels: FloatArray, winds: FloatArray) -> tuple[IntArray, IntArray]:
        """Within each sample: a row of these."""
        return ranks_from_top(levels, self._ties[0]), ranks_from_top(winds, self._ties[1])

    def highest(self, levels: FloatArray, winds: FloatArray) -> Callable[[int], Pairs]:
        """What gives so many highest pairs of each sample.

        Ties are drawn here and now, so that those of later samples do not depend on whether this one is used.
        """
        if any(self._ties):
            return partial(Pairs, *self.ranks(levels, winds))
        return lambda most: Pairs(*contending_ranks(levels, winds, most), most, size=levels.shape[1])


def analyse_dependence(tides: Series, settings: DependenceSettings, seeds: Seeds) -> Dependence:
    forced = ForcedTides(tides, seeds)
    rows, others, sparse = [], [], []
    for column, (levels, winds) in forced.sectors():
        size = len(levels)
        if size < 2 * settings.min_values:
            rows.append((*column, size, np.nan, np.nan, np.nan))
            sparse.append(f"{column.sector}/{column.sectors}")
            continue
        count = max(settings.min_values, tail_count(settings.fraction, size))
        counts = {fraction: tail_count(fraction, size) for fraction in _OTHER_FRACTIONS}
        pairs = forced.highest(levels[None], winds[None])(max(count, *counts.values()))
        (s_value,), (correlation,) = pairs.s_value(min(count, settings.count or count)), pairs.correlation(count)
        rows.append((*column, size, s_value, correlation, pairs.gaussian_correlation(count)))
        others += [
            (*column, fraction, *pairs.s_value(used), *pairs.correlation(used))
            for fraction, used in counts.items()
            if used >= settings.min_values
        ]
    message = (
        f"no s-value or correlation for sectors {', '.join(sparse)}: fewer than {2 * settings.min_values} high waters"
    )
    return Dependence(
        pd.DataFrame(rows, columns=["sectors", "sector", "pairs", "s_value", "correlation", "gaussian_correlation"]),
        pd.DataFrame(others, columns=["sectors", "sector", "fraction", "s_value", "correlation"]),
        [message] if sparse else [],
    )
