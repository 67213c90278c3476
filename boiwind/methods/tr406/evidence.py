"""The tables by which a GW fit is judged. A column `level` is in the unit of the fitted data."""

import numpy as np
import pandas as pd

from boiwind.curves.model import COLUMNS, OMNI, SECTOR_COLUMNS
from boiwind.errors import FitError
from boiwind.methods.tr406.clustering import winter_extremal_index
from boiwind.methods.tr406.recipe import Analysis
from boiwind.stats.resampling.ranked import SECTORS
from boiwind.stats.rounding import spread_at
from boiwind.stats.tails.gw import tail_count

_FRACTIONS = np.geomspace(0.0003, 0.1, 21)


def gw_evidence(analysis: Analysis) -> dict[str, pd.DataFrame]:
    tables = {
        "observed": _observed(analysis),
        "sample_fraction": _sample_fraction(analysis),
        "extremal_index": _extremal_index(analysis),
    }
    if analysis.estimate.sectors is not None:
        tables["sector_shares"] = _sector_shares(analysis)
    return tables


def _observed(analysis: Analysis) -> pd.DataFrame:
    """The highest values of each source, thinned, at their frequency rank / N x rate."""
    frames = []
    for record in analysis.records:
        sample = record.sample
        ranks = np.unique(np.geomspace(1, max(1, len(sample) // 10), 250).round().astype(int))
        level = spread_at(sample.values, ranks, sample.resolution)
        frequency = analysis.rate * ranks / len(sample)
        frames.append(pd.DataFrame({"source": record.kind, **OMNI._asdict(), "level": level, "frequency": frequency}))
    return pd.concat(frames)


def _sample_fraction(analysis: Analysis) -> pd.DataFrame:
    """The freely estimated shape, and the 10,000-year value, of each source alone at other thresholds."""
    rows = []
    for record, draw in zip(analysis.records, analysis.whole.values(), strict=True):
        for fraction in np.union1d(_FRACTIONS, [analysis.settings.fraction]):
            if tail_count(fraction, len(record.sample)) < analysis.settings.min_values:
                continue
            try:
                estimator = draw.estimator(fraction)
                tail = estimator.tail(estimator.shape())
                shape, level = tail.shape, float(tail.level(np.log(analysis.rate * 1e4)))
            except FitError:
                shape = level = np.nan  # a gap in the plot
            rows.append((record.kind, fraction, shape, level, fraction == analysis.settings.fraction))
    return pd.DataFrame(rows, columns=["source", "fraction", "shape", "level", "chosen"])


def _extremal_index(analysis: Analysis) -> pd.DataFrame:
    frames = []
    for record in analysis.records:
        index = winter_extremal_index(record.series, _FRACTIONS[::2])
        columns = {"fraction": _FRACTIONS[::2], "extremal_index": index, "per_hour": index / record.series.step_hours()}
        frames.append(pd.DataFrame({"source": record.kind, **columns}))
    return pd.concat(frames)


def _sector_shares(analysis: Analysis) -> pd.DataFrame:
    """Each sector's share in the exceedances of the level with an omnidirectional `frequency` (TR-406, fig. 5)."""
    columns = COLUMNS[SECTOR_COLUMNS[16]]
    fitted = analysis.frequencies(analysis.estimate)[SECTOR_COLUMNS[16], ::4] / analysis.omni[::4]
    sets = [("fitted", analysis.omni[::4], fitted)]
    for record, draw in zip(analysis.records, analysis.whole.values(), strict=True):
        if draw.directed is not None:
            counts = draw.directed.knot_counts
            counts = counts[:, counts[:SECTORS].sum(axis=0) >= 20]
            frequency = analysis.rate * counts.sum(axis=0) / draw.directed.size
            sets.append((record.kind, frequency, counts[:SECTORS] / counts[:SECTORS].sum(axis=0)))
    return pd.concat(
        pd.DataFrame({"source": source, **column._asdict(), "frequency": frequency, "share": share})
        for source, frequency, shares in sets
        for column, share in zip(columns, shares, strict=True)
    )
