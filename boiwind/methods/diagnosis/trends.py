"""Is the record stationary? Caires (2009), section 4.3.1."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from boiwind.config.diagnose import DiagnoseSettings
from boiwind.errors import FitError
from boiwind.methods.diagnosis.extremes import PEAK_SAMPLES, Extremes, Sample
from boiwind.methods.diagnosis.findings import Findings
from boiwind.methods.steps import steps_in
from boiwind.stats.checks.trends import Points, TrendFit, fit_models, likelihood_ratio, mann_kendall

FEWEST_YEARS = 10
FEWEST_POINTS = 30  # for a likelihood ratio test; below it the fits often have no maximum
_COMPLETE = 0.9  # of a year, for its mean: the seasons differ more than the years


def check_trends(
    extremes: Extremes, corrections: Mapping[int, float], settings: DiagnoseSettings, findings: Findings
) -> None:
    """`corrections` is what `prepare` added to each year. The annual means are tested without it, the rest with it."""
    record = extremes.record
    if record.series.run is not None:
        raise FitError("the model runs overlap in time, so they are no single sequence of years")
    first = record.observed.first_year
    annual = _annual(extremes, first, corrections)
    for year, mean, maximum in annual.dropna(how="all").itertuples():
        findings.add("annual", year, mean, maximum)

    for name, column in (("annual_means", "mean"), ("annual_maxima", "maximum")):
        with findings.attempt("Mann-Kendall test", name):
            known = annual[column].dropna()
            if len(known) < FEWEST_YEARS:
                raise FitError(f"it takes {FEWEST_YEARS} years that are complete enough, and there are {len(known)}")
            years, values = known.index.to_numpy(dtype=float), known.to_numpy()
            outcome, slope = mann_kendall(years, values), np.polyfit(years, values, 1)[0]
            described = ("mann_kendall", name, "slope", np.nan, len(known))
            findings.add("trends", *described, slope, *outcome, outcome.p_value <= settings.significance)

    for step in steps_in(record.series):
        findings.add("steps", *step)

    for name in ("annual_maxima", *PEAK_SAMPLES):
        with findings.attempt("likelihood ratio tests", name):
            sample = (extremes.maxima if name == "annual_maxima" else extremes.peaks(name)).at_least(FEWEST_POINTS)
            _compare_models(_points(extremes, sample), name, sample, first, settings, findings)


def _annual(extremes: Extremes, first: int, corrections: Mapping[int, float]) -> pd.DataFrame:
    """The mean and the recorded maximum by year; NaN for a year that is not complete enough."""
    values, labels = extremes.record.series.value, extremes.labels
    years = range(first, first + len(extremes.coverage))
    totals, counts = np.bincount(labels, values, len(years)), np.bincount(labels, minlength=len(years))
    means = totals / np.maximum(counts, 1) - [corrections.get(y, 0.0) for y in years]
    maxima = np.full(len(years), np.nan)
    with suppress(FitError):  # the tests that need them list the reason
        maxima[labels[extremes.maxima.rows]] = values[extremes.maxima.rows]
    has_mean = (extremes.coverage >= _COMPLETE) & (not extremes.record.series.holds_extremes_only)
    return pd.DataFrame({"mean": np.where(has_mean, means, np.nan), "maximum": maxima}, years)


def _points(extremes: Extremes, sample: Sample) -> Points:
    """Time is the year, counted from 1. A year weighs by its time observed, with gaps in summer ignored."""
    record, time = extremes.record, extremes.labels[sample.rows] + 1.0
    if np.isnan(sample.threshold):
        return Points.of_maxima(time, sample.values)
    observed = record.observed.by_year(record.observed.counted)
    years, seen = np.flatnonzero(observed) + 1.0, observed[extremes.labels[sample.rows]] > 0
    if len(years) < FEWEST_YEARS:
        raise FitError(f"it takes {FEWEST_YEARS} years, and there are {len(years)}")
    return Points.of_peaks(time[seen], sample.values[seen], sample.threshold, years, observed[observed > 0])


def _compare_models(
    points: Points, name: str, sample: Sample, first: int, settings: DiagnoseSettings, findings: Findings
) -> None:
    simpler = None
    for model, fit in fit_models(points):
        parameters = fit.parameters()
        for item in (parameters | {"log_likelihood": fit.log_likelihood, "year_zero": first - 1}).items():
            findings.add("trend_models", name, model, *item)
        for row in _return_values(fit, points, first - 1, settings):
            findings.add("trend_values", name, model, *row)
        if simpler is not None:
            outcome = likelihood_ratio(simpler, fit, points)
            described = ("likelihood_ratio", name, model, sample.threshold, len(points.value))
            findings.add("trends", *described, parameters[model], *outcome, outcome.p_value <= settings.significance)
        simpler = fit


def _return_values(
    fit: TrendFit, points: Points, year_zero: int, settings: DiagnoseSettings
) -> Iterator[tuple[str, int, float, float]]:
    """In the first and the last year (eq. 2.9), and over the years that follow (eq. 2.8)."""
    start, end = int(points.floor_time.min()), int(points.floor_time.max())
    for period in sorted({*settings.trend_periods, *settings.return_periods}):
        for time in (start, end):
            yield "fixed_year", year_zero + time, period, fit.level_at(time, period)
        if period in settings.trend_periods:
            yield "from_year", year_zero + end + 1, period, fit.level_from(end + 1, int(period))
