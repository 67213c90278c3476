"""One site's peaks of one parameter in every member: the record as it is, and then each draw of calendar years."""

from dataclasses import dataclass

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.config.waves import MIN_PEAKS
from boiwind.methods.regional.storms import Storms
from boiwind.stats.resampling.intervals import reflected, studentised
from boiwind.stats.tails.conditional_weibull import (
    HIGHEST_SHAPE,
    LOWEST_SHAPE,
    ConditionalWeibull,
    at_bound,
    fit_scale,
    fit_shape,
    shape_influence,
)

_MOST_FACTOR = 10.0  # on a mean excess; a draw of one or two years has next to no error to divide by


@dataclass(frozen=True)
class Sample:
    """A replicate is the fit to the years that it drew."""

    storms: Storms
    weights: FloatArray  # (members, peaks): how often each is drawn; NaN in a member that has too few
    rate: FloatArray
    free_shape: FloatArray

    @classmethod
    def drawn(cls, storms: Storms, years: IntArray, counts: IntArray) -> "Sample":
        weights = counts[:, np.searchsorted(years, storms.peak_years)].astype(float)
        observed = (counts[:, np.searchsorted(years, storms.calendar_years)] * storms.observed).sum(axis=1)
        above = weights[:, storms.peaks > storms.threshold].sum(axis=1)
        weights[(weights.sum(axis=1) < MIN_PEAKS) | (above == 0) | (observed == 0)] = np.nan
        return cls(storms, weights, weights.sum(axis=1) / observed, fit_shape(storms.peaks, storms.threshold, weights))

    def fit(self, shape: FloatArray) -> ConditionalWeibull:
        shape = np.clip(shape, LOWEST_SHAPE, HIGHEST_SHAPE)
        scale = self._scale(shape)
        return ConditionalWeibull(shape, scale, np.where(np.isnan(scale), np.nan, self.storms.threshold), self.rate)

    def _scale(self, shape: FloatArray) -> FloatArray:
        return fit_scale(self.storms.peaks, self.storms.threshold, self.weights, shape)

    def _error(self, influence: FloatArray) -> FloatArray:
        """The standard error in each member, from the influence of its peaks summed by year."""
        _, starts = np.unique(self.storms.peak_years, return_index=True)
        by_year = np.add.reduceat(influence, starts, axis=1)
        return np.sqrt((self.weights[:, starts] * by_year**2).sum(axis=1)) / self.weights.sum(axis=1)


class PivotalSample(Sample):
    """A replicate is the truth from which the estimate would differ as the fit to the drawn years differs from it.

    That is the studentised bootstrap. It takes a bias off where percentiles double it, and allows for a record
    without a severe storm having both a light tail and a small spread.
    """

    @classmethod
    def of(cls, sample: Sample) -> "PivotalSample":
        storms, shape = sample.storms, sample.free_shape
        if not at_bound(shape[0]):  # a bound is no estimate to turn about
            errors = sample._error(shape_influence(storms.peaks, storms.threshold, sample.weights, shape))
            shape = np.clip(shape[0] - studentised(shape - shape[0], errors[0], errors), LOWEST_SHAPE, HIGHEST_SHAPE)
        return cls(storms, sample.weights, reflected(sample.rate), shape)

    def _scale(self, shape: FloatArray) -> FloatArray:
        """At a given shape, scale^shape is a mean of exponential excesses, whose logarithm is the pivot."""
        storms = self.storms
        excess = np.expm1(shape[:, None] * np.log(storms.peaks / storms.threshold))
        own, drawn = excess.mean(axis=1), (self.weights * excess).sum(axis=1) / self.weights.sum(axis=1)
        record = Sample(storms, np.ones_like(self.weights), self.rate, shape)
        errors = record._error(excess / own[:, None] - 1), self._error(excess / drawn[:, None] - 1)
        miss = np.clip(studentised(np.log(drawn / own), *errors), -np.log(_MOST_FACTOR), np.log(_MOST_FACTOR))
        return storms.threshold * (own * np.exp(-miss)) ** (1 / shape)
