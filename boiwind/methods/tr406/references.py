"""Extreme high waters at a station without measurements, through reference stations: TR-406, table 2."""

from dataclasses import replace

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.curves.model import Curves, log_frequency
from boiwind.errors import FitError
from boiwind.methods.study import Study
from boiwind.methods.tr406.recipe import Member, Recipe
from boiwind.methods.tr406.sectors import EXPONENT_COLUMNS
from boiwind.stats.directions import sixteen_to_twelve
from boiwind.stats.numerics.loess import loess

_MAPPED_FREQUENCIES = np.logspace(2, -8, 101)
_SMOOTHED = slice(10, 91, 10)  # of those, the nine from 0.1 to 10^7 years
_FEWEST_SMOOTHED = 7
_STRETCHED = 20  # grid points, all rarer than once in ten million years


def correct_through_references(recipe: Recipe, study: Study) -> tuple[Member, list[str]]:
    """The estimate for the base year of the reference, and warnings."""
    settings = study.choices.reference
    assert settings is not None and study.reference is not None and study.sector_reference is not None
    level_correction, sector_correction = study.reference.correction, study.sector_reference.correction

    def at_own_frequencies(table: pd.DataFrame, values: "pd.Series[float]") -> FloatArray:
        return np.interp(-np.log(recipe.omni), -np.log(table["frequency"]), values)

    # Low high waters can be near 0, where a ratio means nothing: below the median it stays what it is there.
    upper = level_correction[level_correction["frequency"] <= level_correction["frequency"].max() / 2]
    if min(upper["model_alone"].min(), upper["with_measurements"].min()) <= 0:
        raise FitError(f"the median high water of {settings.reference} is below the datum, so it gives no ratio")
    ratio = at_own_frequencies(upper, upper["with_measurements"] / upper["model_alone"])
    levels = recipe.estimate.levels * ratio * settings.factor + settings.offset
    if (np.diff(levels[recipe.rarity >= recipe.estimate.tail.threshold]) < 0).any():
        raise FitError(f"corrected by the ratio of {settings.reference}, the levels fall as they get rarer")
    levels = np.minimum.accumulate(levels[::-1])[::-1]  # below the threshold the ratio has sampling noise

    estimate = replace(recipe.estimate, levels=levels)
    if estimate.sectors is None:
        return estimate, []
    if EXPONENT_COLUMNS[16][0] not in sector_correction:
        source = settings.sector_reference or settings.reference
        return estimate, [f"{source} has no sector correction, so the model's sector shares are not corrected"]
    exponents = {
        count: np.array([at_own_frequencies(sector_correction, sector_correction[name]) for name in names])
        for count, names in EXPONENT_COLUMNS.items()
        if names[0] in sector_correction
    }
    # A reference with the published method has 16 only. They are smooth, so a 30 degree sector takes their mean.
    exponents.setdefault(12, sixteen_to_twelve(exponents[16]) * 12 / 16)
    sectors = {count: replace(division, exponents=exponents[count]) for count, division in estimate.sectors.items()}
    return replace(estimate, sectors=sectors), []


def with_mapped_replicates(own: Curves, reference: Curves, *, smooth: bool = False) -> Curves:
    """`own` with the reference's replicates, mapped by the function that takes its return values to those of `own`.

    Each column has its own function, with `smooth` a loess through nine of them. A column that the reference lacks
    gets no replicates.
    """
    sources, targets = (curves.estimate().levels_at(_MAPPED_FREQUENCIES)[0] for curves in (reference, own))
    shared = range(min(len(own.columns), len(reference.columns)))
    for column in shared if smooth else ():
        targets[column] = _smoothed(sources[column], targets[column])
    levels = _piecewise_linear(_of_size(reference.levels[1:], own.levels.shape[1]), sources[0], targets[0])
    # A sector's function can take it above the omnidirectional one, so the end of the grid is stretched to hold it.
    ends = reference.levels_at(_MAPPED_FREQUENCIES[-1:])[1:, :, 0]
    top = np.fmax.reduce([_piecewise_linear(ends[:, column], sources[column], targets[column]) for column in shared])
    levels[:, -_STRETCHED:] += np.outer(np.maximum(top - levels[:, -1], 0), np.linspace(0, 1, _STRETCHED))
    frequency = np.full((reference.replicates, len(own.columns), levels.shape[1]), np.nan)
    for column in shared:
        at_reference = _piecewise_linear(levels, targets[column], sources[column])
        logs = log_frequency(reference.frequency[1:, column])
        for row, grid in enumerate(reference.levels[1:]):
            frequency[row, column] = np.exp(np.interp(at_reference[row], grid, logs[row], right=-700))
    return replace(own, levels=np.vstack([own.levels[:1], levels]), frequency=np.vstack([own.frequency[:1], frequency]))


def _smoothed(sources: FloatArray, targets: FloatArray) -> FloatArray:
    """`targets` by a quadratic loess of span 0.75, and NaN beyond its points; as they are if it has too few."""
    x, y = sources[_SMOOTHED], targets[_SMOOTHED]
    x, y = x[np.isfinite(x + y)], y[np.isfinite(x + y)]
    if len(np.unique(x)) < _FEWEST_SMOOTHED:
        return targets
    inside, smoothed = (sources >= x[0]) & (sources <= x[-1]), np.full(len(targets), np.nan)
    smoothed[inside] = np.maximum.accumulate(loess(x, y, sources[inside], span=0.75, degree=2))
    return smoothed


def _of_size(grids: FloatArray, size: int) -> FloatArray:
    """Each row with `size` points: two stations need not have the same `frequency_grid`."""
    points = np.arange(grids.shape[1])
    return np.array([np.interp(np.linspace(0, points[-1], size), points, grid) for grid in grids]).reshape(-1, size)


def _piecewise_linear(x: FloatArray, known_x: FloatArray, known_y: FloatArray) -> FloatArray:
    """Interpolate, and go on beyond both ends with the slope of the last decade of frequency."""
    usable = np.isfinite(known_x) & np.isfinite(known_y)
    known_x, known_y = known_x[usable], known_y[usable]
    if len(known_x) <= 10:
        return np.full(x.shape, np.nan)
    low, high = ((known_y[a] - known_y[b]) / max(known_x[a] - known_x[b], 1e-9) for a, b in ((10, 0), (-1, -11)))
    return np.interp(x, known_x, known_y) + low * np.minimum(x - known_x[0], 0) + high * np.maximum(x - known_x[-1], 0)
