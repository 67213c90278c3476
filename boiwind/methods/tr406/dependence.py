"""s-values and correlations between high water and wind, by sector: TR-406, section 3.3 and appendix E."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.analysis import DependenceSettings
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS, Column
from boiwind.series.model import Series
from boiwind.stats.dependence import Pairs, to_exponential
from boiwind.stats.directions import SECTOR_COUNTS, sector_index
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
    return values if values is not None and tides.has_directions and np.isfinite(values).any() else None


class ForcedTides:
    """High waters that have a `forcing`, by sector."""

    def __init__(self, tides: Series, seeds: Seeds) -> None:
        wind = forcing(tides)
        assert wind is not None and tides.direction is not None
        self._known, self._direction, self._values = np.isfinite(wind), tides.direction, (tides.value, wind)
        self._ties = [
            seeds.generator("ties", i) if detect_resolution(v) else None
            for i, v in enumerate((tides.value, wind[self._known]))
        ]

    def sectors(self) -> Iterator[tuple[Column, IntArray]]:
        """Each sector of either width, with its rows."""
        for sectors in SECTOR_COUNTS:
            index = np.where(self._known, sector_index(self._direction, sectors), sectors)
            for sector, column in enumerate(COLUMNS[SECTOR_COLUMNS[sectors]]):
                yield column, np.flatnonzero(index == sector)

    def exponentials(self, rows: IntArray) -> tuple[FloatArray, FloatArray]:
        """The level and the wind, each ranked among these rows."""
        level, wind = (to_exponential(v[rows], t) for v, t in zip(self._values, self._ties, strict=True))
        return level, wind


def analyse_dependence(tides: Series, settings: DependenceSettings, seeds: Seeds) -> Dependence:
    forced = ForcedTides(tides, seeds)
    rows, others, sparse = [], [], []
    for column, inside in forced.sectors():
        if len(inside) < 2 * settings.min_values:
            rows.append((*column, len(inside), np.nan, np.nan, np.nan))
            sparse.append(f"{column.sector}/{column.sectors}")
            continue
        count = max(settings.min_values, tail_count(settings.fraction, len(inside)))
        counts = {fraction: tail_count(fraction, len(inside)) for fraction in _OTHER_FRACTIONS}
        pairs = Pairs(*forced.exponentials(inside), max(count, *counts.values()))
        s_value = pairs.s_value(min(count, settings.count or count))
        rows.append((*column, len(inside), s_value, pairs.correlation(count), pairs.gaussian_correlation(count)))
        others += [
            (*column, fraction, pairs.s_value(used), pairs.correlation(used))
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
