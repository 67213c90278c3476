"""The table of methods, and the steps that follow any of them: potential wind, and the sea level rise."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.config.analysis import MethodName, RiseSettings, StressSettings
from boiwind.config.classical import ClassicalSettings
from boiwind.config.source import RowKind
from boiwind.curves.model import OMNI
from boiwind.errors import FitError
from boiwind.methods.classical import annual_maxima, pot
from boiwind.methods.result import Fit, Parameter
from boiwind.methods.storm_counts import count_warnings, storm_counts
from boiwind.methods.study import Study
from boiwind.methods.tr406 import method as gw
from boiwind.physics.drag import potential_wind
from boiwind.series.model import Series
from boiwind.series.peaks import STORM_HOURS
from boiwind.series.rows import IN_WORDS, doubt, for_counting_storms
from boiwind.series.selection import select


class Method(NamedTuple):
    analyse: Callable[[Study, Any], Fit]  # with its own settings
    rows: tuple[RowKind, ...]  # on which it is sound


METHODS: dict[MethodName, Method] = {
    "gw": Method(gw.analyse, gw.ROWS),
    "pot": Method(pot.analyse, pot.ROWS),
    "annual_maxima": Method(annual_maxima.analyse, annual_maxima.ROWS),
}


def analyse(study: Study) -> Fit:
    choices, records, warnings = study.choices, {}, []
    for kind, series in study.records.items():
        records[kind], assumed = usable(select(series, choices.selection_of(kind)), choices.method)
        warnings += assumed
    study = replace(study, records=records)
    fit = _described(METHODS[choices.method].analyse(study, choices.analysis), study, warnings)
    if choices.reference is None:
        fit = _with_storm_counts(fit, study)
    if choices.stress is not None:
        fit = _as_potential_wind(fit, study, choices.stress)
    if choices.rise is not None and choices.reference_year is not None:
        fit = _at_reference_year(fit, study, choices.rise, choices.reference_year)
    return fit


def usable(series: Series, method: MethodName) -> tuple[Series, list[str]]:
    """`series` with a kind of row that the method takes, and warnings; or an error that names a method that does."""
    series, warnings = (series, []) if method == "gw" else for_counting_storms(series)
    if series.rows is None:
        raise FitError(doubt(series))
    if series.rows not in METHODS[method].rows:
        others = " or ".join(f"method: {name}" for name, other in METHODS.items() if series.rows in other.rows)
        raise FitError(f"method {method} is not sound on {IN_WORDS[series.rows]}. Use {others}.")
    return series, warnings


def _described(fit: Fit, study: Study, warnings: list[str]) -> Fit:
    """With the kind of row, and with the one explanation of all that is missing for want of directions."""
    series, curves = study.series, fit.curves[0]
    kind = Parameter(curves.quantity, study.choices.method, OMNI, f"rows_{series.rows}", len(series))
    notes = [f"{len(series):,} {IN_WORDS[series.rows]} (rows: {series.rows}), counted as {fit.years:,.1f} years"]
    limit = None
    if not curves.has_sectors:
        lacking = "sectors, s-values or Hydra-NL files" if series.quantity == "wl" else "sectors or Hydra-NL files"
        cause = (
            f"{IN_WORDS[series.rows]} cannot be split by direction"
            if series.holds_extremes_only
            else "no wind directions"
        )
        limit = f"{cause}, so omnidirectional results only: no {lacking}"
        if series.quantity == "wl" and study.choices.route.scale == "measured" and series.high_waters:
            limit += ". Those need a measured_wind with directions in the years of the levels"
    warnings = warnings + fit.warnings + ([limit] if limit else [])
    return replace(
        fit, parameters=[*fit.parameters, kind], warnings=warnings, notes=notes + fit.notes, without_sectors=limit
    )


def _with_storm_counts(fit: Fit, study: Study) -> Fit:
    settings = study.choices.analysis
    hours = settings.decluster_hours if isinstance(settings, ClassicalSettings) else STORM_HOURS
    counts = storm_counts(study.series, fit.curves[0], fit.years, hours)
    warnings = fit.warnings + count_warnings(counts, study.series)
    return replace(fit, warnings=warnings, evidence=lambda: fit.evidence() | {"storm_counts": counts})


def _as_potential_wind(fit: Fit, study: Study, settings: StressSettings) -> Fit:
    """Raise the stress by its bias factor, which has a log-normal error in the replicates, and convert it.

    TR-406, sections 3.1.2 and 3.4.
    """

    def convert(stress: FloatArray) -> FloatArray:
        return potential_wind(stress, air_density=settings.air_density, **settings.potential_wind.model_dump())

    curves, sd = [], error.scale_sd if (error := study.resampling.scale_error) else 0.0
    for raw in fit.curves:
        errors = [0.0, *(study.seeds.generator("scale", r + 1).standard_normal() for r in range(raw.replicates))]
        stress = raw.levels * settings.bias_factor * np.exp(sd * np.array(errors))[:, None]
        curves += [replace(raw, levels=stress, tabled=False), replace(raw, quantity="potwind", levels=convert(stress))]
    return _converted_evidence(replace(fit, curves=curves), lambda stress: convert(stress * settings.bias_factor))


def _at_reference_year(fit: Fit, study: Study, settings: RiseSettings, year: int) -> Fit:
    """Add the sea level rise from the year for which the data hold: TR-406, section 5.1."""
    base_year, warnings = study.measured_year or settings.base_year or year, list(fit.warnings)
    if study.reference is not None and study.choices.reference is not None:
        base_year, name = study.reference.base_year, study.choices.reference.reference
        if settings.base_year not in (None, base_year):
            warnings.append(f"base_year is that of {name}, {base_year}, not {settings.base_year}")
    elif study.measured_year is None and settings.base_year is None and settings.sea_level_rise:
        warnings.append(
            f"no sea level rise is added: the model's levels are taken to hold for {year} as they are. Give the year "
            "for which they hold as base_year, or set sea_level_rise: 0."
        )
    rise = settings.sea_level_rise * (year - base_year)
    curves = [replace(each, levels=each.levels + rise, reference_year=year) for each in fit.curves]
    added = [
        Parameter("wl", study.choices.method, OMNI, *row)
        for row in (("base_year", base_year), ("sea_level_rise", rise))
    ]
    fit = replace(fit, curves=curves, parameters=fit.parameters + added, warnings=warnings, base_year=base_year)
    return _converted_evidence(fit, lambda levels: np.add(levels, rise))


def _converted_evidence(fit: Fit, convert: Callable[[FloatArray], FloatArray]) -> Fit:
    """`fit` with the column `level` of its evidence converted, so that it can be plotted with the tabled curves."""

    def evidence() -> dict[str, pd.DataFrame]:
        return {
            name: table.assign(level=convert(table["level"].to_numpy(dtype=float))) if "level" in table else table
            for name, table in fit.evidence().items()
        }

    return replace(fit, evidence=evidence)
