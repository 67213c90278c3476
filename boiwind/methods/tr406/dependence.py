"""s-values and correlations between high water and wind, by sector: TR-406, section 3.3 and appendix E."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.config.analysis import DependenceSettings
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS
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


def analyse_dependence(tides: Series, settings: DependenceSettings, seeds: Seeds) -> Dependence:
    wind = forcing(tides)
    assert wind is not None and tides.direction is not None
    known = np.isfinite(wind)
    ties = [
        seeds.generator("ties", i) if detect_resolution(v) else None for i, v in enumerate((tides.value, wind[known]))
    ]
    rows, others, sparse = [], [], []
    for sectors in SECTOR_COUNTS:
        index = np.where(known, sector_index(tides.direction, sectors), sectors)
        for sector, column in enumerate(COLUMNS[SECTOR_COLUMNS[sectors]]):
            inside = np.flatnonzero(index == sector)
            if len(inside) < 2 * settings.min_values:
                rows.append((*column, len(inside), np.nan, np.nan, np.nan))
                sparse.append(f"{column.sector}/{sectors}")
                continue
            count = max(settings.min_values, tail_count(settings.fraction, len(inside)))
            counts = {fraction: tail_count(fraction, len(inside)) for fraction in _OTHER_FRACTIONS}
            level, stress = (to_exponential(v[inside], t) for v, t in zip((tides.value, wind), ties, strict=True))
            pairs = Pairs(level, stress, max(count, *counts.values()))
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
