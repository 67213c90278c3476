"""The tables by which a GW fit is judged. A column `level` is in the unit of the fitted data."""

import numpy as np
import pandas as pd

from boiwind.curves.model import COLUMNS, OMNI, SECTOR_COLUMNS
from boiwind.errors import FitError
from boiwind.methods.tr406.clustering import winter_extremal_index
from boiwind.methods.tr406.recipe import Recipe
from boiwind.methods.tr406.sectors import EXPONENT_COLUMNS
from boiwind.stats.tails.gw import tail_count

_FRACTIONS = np.geomspace(0.0003, 0.1, 21)


def gw_evidence(recipe: Recipe) -> dict[str, pd.DataFrame]:
    tables = {
        "observed": _observed(recipe),
        "sample_fraction": _sample_fraction(recipe),
        "extremal_index": _extremal_index(recipe),
    }
    if recipe.estimate.sectors is not None:
        tables["sector_shares"] = pd.concat(_sector_shares(recipe, count) for count in recipe.estimate.sectors)
    if recipe.route.corrected_by is not None:
        tables["model_correction"] = _model_correction(recipe)
    return tables


def _model_correction(recipe: Recipe) -> pd.DataFrame:
    """What measurements do to the model, by omnidirectional frequency: table 1, and the exponents of eq. 21."""
    model, estimate = recipe.whole["model"], recipe.estimate
    alone = model.levels(recipe.omni_tail.at_shape(recipe.whole, "model", estimate.tail.shape), recipe.rarity)
    table = pd.DataFrame({"frequency": recipe.omni, "model_alone": alone, "with_measurements": estimate.levels})
    for count, division in (estimate.sectors or {}).items():
        if division.exponents is not None:
            table[EXPONENT_COLUMNS[count]] = division.exponents.T
    return table


def _observed(recipe: Recipe) -> pd.DataFrame:
    """The highest values of each source, thinned, at their frequency rank / N x rate."""
    frames = []
    for record in recipe.records.values():
        sample = record.sample
        ranks = np.unique(np.geomspace(1, max(1, len(sample) // 10), 250).round().astype(int))
        level = sample.at(ranks)
        frequency = recipe.frequency(np.log(len(sample) / ranks))
        frames.append(pd.DataFrame({"source": record.kind, **OMNI._asdict(), "level": level, "frequency": frequency}))
    return pd.concat(frames)


def _sample_fraction(recipe: Recipe) -> pd.DataFrame:
    """The freely estimated shape, and the 10,000-year value, of each source alone at other thresholds."""
    rows, rarity = [], np.array(np.interp(np.log(1e4), -np.log(recipe.omni), recipe.rarity))
    for record, draw in zip(recipe.records.values(), recipe.whole.values(), strict=True):
        for fraction in np.union1d(_FRACTIONS, [recipe.settings.fraction]):
            if tail_count(fraction, len(record.sample)) < recipe.settings.min_values:
                continue
            try:
                estimator = draw.estimator(fraction)
                tail = estimator.tail(estimator.shape())
                shape, level = tail.shape, float(tail.level(rarity))
            except FitError:
                shape = level = np.nan  # a gap in the plot
            rows.append((record.kind, fraction, shape, level, fraction == recipe.settings.fraction))
    return pd.DataFrame(rows, columns=["source", "fraction", "shape", "level", "chosen"])


def _extremal_index(recipe: Recipe) -> pd.DataFrame:
    frames = []
    for record in recipe.records.values():
        index = winter_extremal_index(record.series, record.observed, _FRACTIONS[::2])
        columns = {"fraction": _FRACTIONS[::2], "extremal_index": index, "per_hour": index / record.observed.step_hours}
        frames.append(pd.DataFrame({"source": record.kind, **columns}))
    return pd.concat(frames)


def _sector_shares(recipe: Recipe, count: int) -> pd.DataFrame:
    """Each sector's share in the exceedances of the level with an omnidirectional `frequency` (TR-406, fig. 5)."""
    columns = COLUMNS[SECTOR_COLUMNS[count]]
    fitted = recipe.frequencies(recipe.estimate)[SECTOR_COLUMNS[count], ::4] / recipe.omni[::4]
    sets = [("fitted", recipe.omni[::4], fitted)]
    for record, draw in zip(recipe.records.values(), recipe.whole.values(), strict=True):
        if draw.directed is not None:
            counts = draw.directed.sector_knot_counts(count)
            counts = counts[:, counts[:count].sum(axis=0) >= 20]
            frequency = recipe.frequency(np.log(draw.directed.size / counts.sum(axis=0)))
            sets.append((record.kind, frequency, counts[:count] / counts[:count].sum(axis=0)))
    return pd.concat(
        pd.DataFrame(
            {
                "source": source,
                "sectors": count,
                "sector": np.repeat([column.sector for column in columns], len(frequency)),
                "frequency": np.tile(frequency, count),
                "share": shares.ravel(),
            }
        )
        for source, frequency, shares in sets
    )
