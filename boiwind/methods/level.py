"""Extreme high waters at a station with its own data: TR-406, sections 3.1.3 and 5.1."""

from dataclasses import replace

import numpy as np
import pandas as pd

from boiwind.config.analysis import LevelSettings
from boiwind.curves.model import COLUMNS, OMNI, SECTOR_COLUMNS
from boiwind.methods.recipes import classical_fit, converted_evidence, gw_fit
from boiwind.methods.result import Fit, Parameter
from boiwind.methods.tr406.clustering import yearly_rate
from boiwind.methods.tr406.recipe import Analysis
from boiwind.methods.tr406.record import Record
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds

EXPONENT_COLUMNS = [f"exponent_{column.sector}" for column in COLUMNS[SECTOR_COLUMNS[16]]]


def level_analysis(model: Series | None, measured: Series | None, settings: LevelSettings, seeds: Seeds) -> Analysis:
    sources = {"model": model, "measured": measured}
    records = [None if series is None else Record(kind, series, settings, seeds) for kind, series in sources.items()]
    longest = max(filter(None, records), key=lambda record: record.years)
    return Analysis(records[0], records[1], settings, yearly_rate(longest.series, settings))


def analyse_level(
    model: Series | None,
    measured: Series | None,
    settings: LevelSettings,
    *,
    station: str,
    seeds: Seeds,
    replicates: int,
) -> Fit:
    """Curves for the base year. The methods other than `gw` use the measurements if there are any."""
    if settings.method != "gw":
        series = measured if measured is not None else model
        assert series is not None
        return classical_fit(series, settings, station=station, seeds=seeds, replicates=replicates)
    analysis = level_analysis(model, measured, settings, seeds)
    fit = gw_fit(analysis, station=station, seeds=seeds, replicates=replicates)
    if model is None or measured is None:
        return fit
    return replace(fit, evidence=lambda: fit.evidence() | {"model_correction": _model_correction(analysis)})


def _model_correction(analysis: Analysis) -> pd.DataFrame:
    """What the measurements do to the model, by omnidirectional frequency: table 1, and the exponents of eq. 21."""
    model, estimate = analysis.whole["model"], analysis.estimate
    alone = model.levels(model.estimator(analysis.settings.fraction).tail(estimate.tail.shape), analysis.rarity)
    table = pd.DataFrame({"frequency": analysis.omni, "model_alone": alone, "with_measurements": estimate.levels})
    if estimate.exponents is not None:
        table[EXPONENT_COLUMNS] = estimate.exponents.T
    return table


def at_reference_year(fit: Fit, settings: LevelSettings, base_year: int, reference_year: int) -> Fit:
    """Add the sea level rise from the year for which the data hold."""
    rise = settings.sea_level_rise * (reference_year - base_year)
    curves = [replace(each, levels=each.levels + rise, reference_year=reference_year) for each in fit.curves]
    added = [
        Parameter("wl", settings.method, OMNI, *row) for row in (("base_year", base_year), ("sea_level_rise", rise))
    ]
    return converted_evidence(replace(fit, curves=curves, parameters=fit.parameters + added), lambda x: np.add(x, rise))
