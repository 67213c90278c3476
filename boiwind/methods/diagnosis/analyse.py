"""All checks on one prepared series, whichever method its station uses."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from boiwind.config.diagnose import DiagnoseSettings, LevelChecks, WindChecks
from boiwind.config.tr406 import GwWindSettings
from boiwind.curves.model import OMNI
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.methods.diagnosis.extremes import Extremes
from boiwind.methods.diagnosis.findings import Findings
from boiwind.methods.diagnosis.subsamples import check_subsamples, subsample_count
from boiwind.methods.diagnosis.surge import check_surge
from boiwind.methods.diagnosis.tails import Comparison, compare_tails
from boiwind.methods.diagnosis.trends import check_trends
from boiwind.methods.diagnosis.type_one import check_type_one
from boiwind.methods.tr406.clustering import yearly_rate
from boiwind.methods.tr406.record import Record
from boiwind.series.maxima import year_labels
from boiwind.series.model import HOURS_PER_YEAR, Series
from boiwind.series.peaks import ALL_MONTHS, group_starts, season_hours
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.tail_family import MODELS, Model

Analysis = WindChecks | LevelChecks
_LONG_RUN_YEARS = 2


def diagnose(
    series: Series,
    analysis: Analysis,
    settings: DiagnoseSettings,
    seeds: Seeds,
    corrections: Mapping[int, float] | None = None,
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables of `findings.TABLES`, and warnings. `corrections` is what the trend correction added, by year."""
    findings, warnings = Findings(), list[str]()
    if series.run is not None and (series.time[1:] > series.time[:-1]).all():
        series = replace(series, run=None)  # runs that follow each other are one record
    with findings.attempt("all checks"):
        series, warnings = _test_hypotheses(series, analysis, settings, seeds, corrections or {}, findings)
        with findings.attempt("tails"):
            warnings += _compare(series, analysis, settings, seeds, findings)
    return findings.tables(), warnings


def _test_hypotheses(
    series: Series,
    analysis: Analysis,
    settings: DiagnoseSettings,
    seeds: Seeds,
    corrections: Mapping[int, float],
    findings: Findings,
) -> tuple[Series, list[str]]:
    """Returns the part of the series in the station's months and period, and warnings about it."""
    is_speed = series.quantity in ("wind", "potwind")
    record = StratifiedRecord(series, analysis.model_copy(update={"power": "weibull"}) if is_speed else analysis)
    powers = {1.0, *[2.0] * is_speed, *([] if analysis.power == "weibull" else [analysis.power])}
    with findings.attempt("tests of a type I tail", "the Weibull power"):
        powers.add(record.power)
    labels = year_labels(record.series, record.step_hours)
    for column in (column for column in record.columns if column.sectors != 16):
        extremes = Extremes(record, analysis, labels, column, settings.peaks_per_year, seeds)
        check_type_one(extremes, sorted(powers), settings.significance, seeds, findings)
        if column == OMNI:
            with findings.attempt("trend tests"):
                check_trends(extremes, corrections, settings.significance, findings)
    return record.series, record.warnings()


def _compare(
    series: Series, analysis: Analysis, settings: DiagnoseSettings, seeds: Seeds, findings: Findings
) -> list[str]:
    fractions = tuple(sorted({*settings.fractions, analysis.fraction}))
    imposed = {} if analysis.shape is None else {"gw_imposed": Model("gw", analysis.shape)}
    widest = analysis.model_copy(update={"fraction": fractions[-1]})
    record = Record("prepared", _in_short_blocks(series), widest, seeds)
    season = season_hours(analysis.months or ALL_MONTHS) / HOURS_PER_YEAR
    rate = season * yearly_rate(series, analysis)
    comparison = Comparison(
        MODELS | imposed, fractions, settings.return_periods, settings.sigma, rate, analysis.min_values
    )
    compare_tails(record, comparison, settings.replicates, findings)
    is_wind = isinstance(analysis, GwWindSettings)
    with findings.attempt("subsample checks" + " and wind-surge check" * is_wind):
        count = subsample_count(record.years / season, settings.subsample_years)
        with findings.attempt("subsample checks"):
            check_subsamples(record, comparison, count, record.years / season, findings)
        if isinstance(analysis, GwWindSettings):
            with findings.attempt("wind-surge check"):
                check_surge(record, analysis, settings.surge, comparison, seeds, findings)
    return record.warnings


def _in_short_blocks(series: Series) -> Series:
    """Runs of many years are cut at each New Year, so that there are blocks enough to draw and to deal."""
    if series.run is None:
        return series
    if len(series) * series.step_hours() < _LONG_RUN_YEARS * HOURS_PER_YEAR * len(group_starts(series.run)):
        return series
    return replace(series, run=series.run.astype(np.int64) * 2**20 + series.years())
