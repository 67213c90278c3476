"""Peaks over threshold, the method of the WBI-2017 wind statistics: Caires (2009), sections 2.2.2 and 4.2."""

from dataclasses import replace
from functools import partial

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.classical import PotSettings
from boiwind.config.source import RowKind
from boiwind.curves.model import OMNI, Column
from boiwind.errors import FitError
from boiwind.methods.classical.bootstrap import adjusted_bootstrap, exponential_bootstrap, pivotal_bootstrap
from boiwind.methods.classical.columns import ColumnFit, Table, fit_columns, sample_table
from boiwind.methods.classical.curves import Tail
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.methods.result import Fit
from boiwind.methods.study import Study
from boiwind.stats.checks.type_one import moment_test
from boiwind.stats.resampling.intervals import NORMAL_95
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails import gpd
from boiwind.stats.tails.positions import plotting_frequencies
from boiwind.stats.tails.threshold import Stability, class_edge, stability

ROWS: tuple[RowKind, ...] = ("regular", "high_waters", "daily_maxima", "peaks")
_STORM_RATE = 2.0  # a year: up to here a curve counts storms, so that the 1-year value does too
_STORM_KNOTS = 40
_USUAL_RATE = 8  # peaks a year: the paper took at most 300 in 39 years


def analyse(study: Study, settings: PotSettings) -> Fit:
    record = StratifiedRecord(study.series, settings)
    fit = fit_columns(record, partial(_fit_column, record, settings, study.resampling.replicates), study)
    if len(record.columns) == 1 and set(settings.threshold or ()) - {OMNI.sector}:
        fit.warnings.append("threshold is given for sectors, but the series has no directions")
    return fit


def _fit_column(
    record: StratifiedRecord, settings: PotSettings, replicates: int, column: Column, seeds: Seeds
) -> ColumnFit:
    years = record.years(column)
    if not years:
        raise FitError("nothing was observed outside summer_months. Set months to the season that the record covers.")
    rows, peaks = record.ranked(record.peaks(column), seeds)
    threshold, scan = choose_threshold(record, settings, column, record.series.value[rows].astype(float), peaks)
    count = int((peaks > threshold).sum())
    if count < settings.threshold_peaks[0]:
        raise FitError(f"fewer than {settings.threshold_peaks[0]} peaks exceed the threshold of {threshold:g}")

    transformed = record.transformed(np.append(peaks[:count], threshold))
    excesses = transformed[:-1] - transformed[-1]
    free_shape = gpd.fit_ml if settings.estimator == "ml" else gpd.fit_pwm
    estimator = free_shape if settings.distribution == "gpd" else gpd.fit_exponential
    if settings.interval == "paper":
        scale, shape = adjusted_bootstrap(estimator, excesses, replicates, seeds)
    elif settings.distribution == "gpd":
        scale, shape = pivotal_bootstrap(estimator, excesses, replicates, seeds.generator("pivots").exponential)
    else:
        search = None if column.sector in (settings.threshold or ()) else scan.search
        scale, shape = exponential_bootstrap(excesses, replicates, search, seeds)
    # The number of peaks is itself a Poisson count.
    rate = np.append(count, seeds.generator("count").poisson(count, replicates))[:, None] / years
    tail = _with_observed_storms(Tail(threshold, record.power, rate, scale, shape), peaks, years, seeds)

    parameters = {"threshold": threshold, "peaks": count, "years": years}
    parameters |= {"rate": rate[0, 0], "scale": scale[0, 0], "shape": shape[0, 0]}
    evidence: dict[str, Table] = {
        "peaks": sample_table(record, rows[:count], fitted=peaks[:count]),
        "observed": {"level": peaks[:count], "frequency": plotting_frequencies(count, years)},
        "threshold_stability": {
            "threshold": scan.threshold, "peaks": scan.peaks, "shape": scan.shape, "scale": scan.scale,
            "criterion": scan.criterion, "chosen": scan.peaks == count,
        },
    }  # fmt: skip
    warnings = _doubts(settings, excesses, years) if column == OMNI else []
    if gpd.Gpd(scale[0], shape[0]).survival(excesses[0])[0] == 0:
        warnings.append(f"{column}: the fitted tail ends below the highest peak")
    return ColumnFit(tail, parameters, evidence, warnings)


def _doubts(settings: PotSettings, excesses: FloatArray, years: float) -> list[str]:
    """Signs that the threshold lies too low, which moves the return values and is not in their interval."""
    doubts = []
    if OMNI.sector not in (settings.threshold or ()) and len(excesses) > _USUAL_RATE * years:
        doubts.append(
            f"the automatic threshold keeps {len(excesses) / years:.0f} peaks a year, which reaches into ordinary "
            f"weather; Caires (2009) had under {_USUAL_RATE}. Compare a higher threshold."
        )
    if settings.distribution != "gpd" and abs(statistic := moment_test(excesses).statistic) > NORMAL_95:
        doubts.append(
            f"the moment test rejects the exponential tail at 5% ({statistic:.2f}), so long return periods probably "
            f"read {'high' if statistic < 0 else 'low'}. Compare a higher threshold, or distribution: gpd."
        )
    return doubts


def choose_threshold(
    record: StratifiedRecord, settings: PotSettings, column: Column, recorded: FloatArray, peaks: FloatArray
) -> tuple[float, Stability]:
    """As set, or automatic. The choice rests on the values as they are, whatever the transform (section 4.2.2)."""
    resolution = record.resolution
    if len(peaks) <= settings.threshold_peaks[0]:
        raise FitError(f"too few storm peaks: over {settings.threshold_peaks[0]} are needed")
    edges = np.unique(recorded.round(9)) - resolution / 2 if resolution else None
    fewest, most = settings.threshold_peaks
    # Without this limit, the threshold of a short record sinks into ordinary weather, as at Schiphol in 2011-2025, and
    # the exponential tail reads high even at 10 years.
    if settings.max_peaks_per_year is not None:  # but never so few that no whole window fits
        usual = int(settings.max_peaks_per_year * record.years(column))
        most = min(most, max(fewest + 3 * settings.threshold_window, usual))
    scan = stability(peaks, (fewest, most), settings.threshold_window, edges)
    given = (settings.threshold or {}).get(column.sector)
    if given is None:
        return scan.best(), scan
    usual_gap = max(resolution, np.ptp(peaks) / len(peaks))
    if given < peaks[-1] - usual_gap:
        lowest = f"{recorded[-1]:.3g} {record.series.unit}"
        raise FitError(f"the threshold of {given:g} lies below all storm peaks, the lowest being {lowest}")
    return class_edge(given, float(recorded[np.abs(recorded - given).argmin()].round(9)), resolution), scan


def _with_observed_storms(tail: Tail, peaks: FloatArray, years: float, seeds: Seeds) -> Tail:
    """In a long record the threshold is rarely exceeded; the shorter return periods then come from the peaks below."""
    count, deepest = int((peaks > tail.threshold).sum()), min(int(np.ceil(_STORM_RATE * years)), len(peaks) - 1)
    if deepest <= count:
        return tail
    ranks = np.geomspace(count + 1, deepest, _STORM_KNOTS).round().astype(int)
    levels = np.unique(np.append(peaks[ranks], tail.threshold))
    between = -np.diff(np.searchsorted(-peaks, -levels), append=count)
    added = np.vstack([between, seeds.generator("storms").poisson(between, (len(tail.rate) - 1, len(between)))])
    frequency = tail.rate + np.cumsum(added[:, ::-1], axis=1)[:, ::-1] / years
    return replace(tail, storm_levels=levels, storm_frequency=frequency)
