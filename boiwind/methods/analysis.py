"""The table of methods, and the steps that follow any of them: potential wind, and the sea level rise."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.config.analysis import MethodName, RiseSettings, StressSettings
from boiwind.curves.model import OMNI
from boiwind.methods.classical import annual_maxima, pot
from boiwind.methods.result import Fit, Parameter
from boiwind.methods.study import Study
from boiwind.methods.tr406 import method as gw
from boiwind.physics.drag import potential_wind

# Each takes the study and its own settings.
METHODS: dict[MethodName, Callable[[Study, Any], Fit]] = {
    "gw": gw.analyse,
    "pot": pot.analyse,
    "annual_maxima": annual_maxima.analyse,
}


def analyse(study: Study) -> Fit:
    choices = study.choices
    fit = METHODS[choices.method](study, choices.analysis)
    if choices.stress is not None:
        fit = _as_potential_wind(fit, study, choices.stress)
    if choices.rise is not None and choices.reference_year is not None:
        fit = _at_reference_year(fit, study, choices.rise, choices.reference_year)
    return fit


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
