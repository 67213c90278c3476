"""Tests of a type I tail, that is, a Gumbel or exponential one: Caires (2009), section 2.6."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from boiwind.arrays import FloatArray, IntArray
from boiwind.errors import FitError
from boiwind.stats.tails import gpd, gumbel

_DRAWS = 20_000
_ROUNDED_DRAWS = 1000
_ASYMPTOTIC_SIZE = 100  # beyond it, the modified statistic of unrounded values has one distribution
_CHUNK_VALUES = 200_000


class Outcome(NamedTuple):
    statistic: float
    p_value: float


def anderson_darling(sample: FloatArray) -> FloatArray:
    """A^2 (1 + 0.2 / sqrt(n)) for the Gumbel fit by maximum likelihood, along the last axis. Its 5% point is 0.757."""
    ordered, size = np.sort(sample, axis=-1), sample.shape[-1]
    location, scale = gumbel.fit_ml(ordered)
    standard = (ordered - location[..., None]) / scale[..., None]
    frequency = np.exp(-standard)
    log_survival = np.log(-np.expm1(-np.maximum(frequency, 1e-300)))
    squared = -size - (log_survival[..., ::-1] - frequency) @ np.arange(1, 2 * size, 2) / size
    return squared * (1 + 0.2 / np.sqrt(size))


def gumbel_test(
    maxima: FloatArray, generator: np.random.Generator, *, resolution: float = 0.0, power: float = 1.0
) -> Outcome:
    """Whether `maxima`, as recorded and then raised to `power`, are Gumbel distributed. The p-value is simulated.

    Ties raise the statistic, and spreading them lowers it, so neither has the tabled distribution. For a rounded
    record, draws from the fit are therefore rounded and spread as the record is.
    """
    if np.ptp(maxima) == 0:
        raise FitError("all annual maxima are equal")

    def classed(values: FloatArray) -> FloatArray:
        return _signed_power(_in_classes(values, maxima[0], resolution) if resolution else values, power)

    observed = classed(maxima)
    statistic = float(anderson_darling(observed))
    if resolution:
        location, scale = gumbel.fit_ml(observed)
        chunks = np.array_split(np.arange(_ROUNDED_DRAWS), -(-_ROUNDED_DRAWS * len(maxima) // _CHUNK_VALUES))
        draws = (generator.gumbel(location, scale, (len(chunk), len(maxima))) for chunk in chunks)
        null = np.concatenate([anderson_darling(classed(_signed_power(each, 1 / power))) for each in draws])
    else:
        null = _null_distribution(min(len(maxima), _ASYMPTOTIC_SIZE))
    return Outcome(statistic, float((1 + (null >= statistic - 1e-9).sum()) / (1 + len(null))))


@cache
def _null_distribution(size: int) -> FloatArray:
    """It does not depend on location or scale, so it is a fixed table rather than a seeded draw."""
    return anderson_darling(np.random.default_rng(size).gumbel(size=(_DRAWS, size)))


def _signed_power(values: FloatArray, power: float) -> FloatArray:
    return values if power == 1 else np.sign(values) * np.abs(values) ** power


def _in_classes(values: FloatArray, centre: float, resolution: float) -> FloatArray:
    """Each sample sorted, rounded to classes of which one has this `centre`, and spread evenly within them."""
    classes = np.sort(np.round((values - centre) / resolution), axis=-1)

    def equal_before(ordered: FloatArray) -> IntArray:
        position = np.arange(ordered.shape[-1])
        starts = np.diff(ordered, axis=-1, prepend=np.nan) != 0
        return position - np.maximum.accumulate(position * starts, axis=-1)

    before, after = equal_before(classes), equal_before(classes[..., ::-1])[..., ::-1]
    return centre + resolution * (classes + (before - after) / (2 * (before + after + 1)))


def moment_test(excesses: FloatArray) -> Outcome:
    """The exponential against the GPD: shape sqrt(3n / 4) of the moment fit, standard normal under the former.

    The threshold must not have been chosen by looking at the shape. Ties must have been spread.
    """
    statistic = float(gpd.fit_pwm(excesses).shape * np.sqrt(0.75 * len(excesses)))
    if np.isnan(statistic):
        raise FitError(f"the {len(excesses)} excesses have no moment fit")
    return Outcome(statistic, float(2 * ndtr(-abs(statistic))))
