"""All checks on one prepared series, whichever method its station uses."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from boiwind.config.diagnose import DiagnoseSettings, LevelChecks, WindChecks
from boiwind.config.record import Selection
from boiwind.config.tr406 import GwWindSettings
from boiwind.curves.model import OMNI
from boiwind.methods.analysis import usable
from boiwind.methods.classical.record import StratifiedRecord
from boiwind.methods.diagnosis.extremes import Extremes
from boiwind.methods.diagnosis.findings import Findings
from boiwind.methods.diagnosis.subsamples import check_subsamples, subsample_count
from boiwind.methods.diagnosis.surge import check_surge
from boiwind.methods.diagnosis.tails import Comparison, compare_tails
from boiwind.methods.diagnosis.trends import check_trends
from boiwind.methods.diagnosis.type_one import check_type_one
from boiwind.methods.tr406.clustering import clustering
from boiwind.methods.tr406.record import Record
from boiwind.series.model import Series
from boiwind.series.observed import Observed
from boiwind.series.selection import select
from boiwind.stats.numerics.groups import group_starts
from boiwind.stats.resampling.seeds import Seeds
from boiwind.stats.tails.tail_family import MODELS, Model

Analysis = WindChecks | LevelChecks
_LONG_RUN_YEARS = 2
_ALL = Selection()


def diagnose(
    series: Series,
    analysis: Analysis,
    settings: DiagnoseSettings,
    seeds: Seeds,
    corrections: Mapping[int, float] | None = None,
    selection: Selection = _ALL,
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables of `findings.TABLES`, and warnings. `corrections` is what the trend correction added, by year."""
    findings, warnings = Findings(), list[str]()
    if series.run is not None and (series.time[1:] > series.time[:-1]).all():
        series = replace(series, run=None)  # runs that follow each other are one record
    with findings.attempt("all checks"):
        counted, warnings = usable(series := select(series, selection), "annual_maxima")
        warnings += _test_hypotheses(counted, analysis, settings, seeds, corrections or {}, findings)
        with findings.attempt("tails"):
            warnings += _compare(usable(series, "gw")[0], analysis, settings, seeds, findings)
    return findings.tables(), warnings


def _test_hypotheses(
    series: Series,
    analysis: Analysis,
    settings: DiagnoseSettings,
    seeds: Seeds,
    corrections: Mapping[int, float],
    findings: Findings,
) -> list[str]:
    is_speed = series.quantity in ("wind", "potwind")
    has_weibull = is_speed and series.rows == "regular"
    record = StratifiedRecord(series, analysis.model_copy(update={"power": "weibull"}) if has_weibull else analysis)
    powers = {1.0, *[2.0] * is_speed, *([] if analysis.power == "weibull" else [analysis.power])}
    with findings.attempt("tests of a type I tail", "the Weibull power"):
        powers.add(record.power)
    for column in (column for column in record.columns if column.sectors != 16):
        extremes = Extremes(record, analysis, column, settings.peaks_per_year, seeds)
        check_type_one(extremes, sorted(powers), settings.significance, seeds, findings)
        if column == OMNI:
            with findings.attempt("trend tests"):
                check_trends(extremes, corrections, settings, findings)
    return record.observed.warnings() + record.resolution_warnings()


def _compare(
    series: Series, analysis: Analysis, settings: DiagnoseSettings, seeds: Seeds, findings: Findings
) -> list[str]:
    fractions = tuple(sorted({*settings.fractions, analysis.fraction}))
    imposed = {} if analysis.shape is None else {"gw_imposed": Model("gw", analysis.shape)}
    widest = analysis.model_copy(update={"fraction": fractions[-1]})
    record = Record("prepared", _in_short_blocks(series), widest, seeds)
    clusters = clustering(record.series, record.observed, analysis, seeds, modelled=series.quantity == "stress")
    comparison = Comparison(
        MODELS | imposed, fractions, settings.return_periods, settings.sigma, clusters, analysis.min_values
    )
    compare_tails(record, comparison, settings.replicates, findings)
    is_wind = isinstance(analysis, GwWindSettings)
    with findings.attempt("subsample checks" + " and wind-surge check" * is_wind):
        count = subsample_count(record.years, settings.subsample_years)
        with findings.attempt("subsample checks"):
            check_subsamples(record, comparison, count, findings)
        if isinstance(analysis, GwWindSettings):
            with findings.attempt("wind-surge check"):
                check_surge(record, analysis, settings.surge, comparison, seeds, findings)
    return record.warnings


def _in_short_blocks(series: Series) -> Series:
    """Runs of many years are cut at each New Year, so that there are blocks enough to draw and to deal."""
    if series.run is None:
        return series
    if Observed(series).years() < _LONG_RUN_YEARS * len(group_starts(series.run)):
        return series
    return replace(series, run=series.run.astype(np.int64) * 2**20 + series.years())
