"""Extreme wind, from model stress (TR-406, sections 3.1.2 and 3.4) or from measurements."""

from dataclasses import replace

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.config.analysis import WindSettings
from boiwind.methods.recipes import classical_fit, converted_evidence, gw_fit
from boiwind.methods.result import Fit
from boiwind.methods.tr406.clustering import yearly_rate
from boiwind.methods.tr406.recipe import Analysis
from boiwind.methods.tr406.record import Record
from boiwind.physics.drag import potential_wind
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds


def analyse_wind(series: Series, settings: WindSettings, *, station: str, seeds: Seeds, replicates: int) -> Fit:
    modelled = series.quantity == "stress"
    if settings.method == "gw":
        record = Record("model" if modelled else "measured", series, settings, seeds)
        model, measured = (record, None) if modelled else (None, record)
        analysis = Analysis(model, measured, settings, yearly_rate(series, settings))
        fit = gw_fit(analysis, station=station, seeds=seeds, replicates=replicates)
    else:
        fit = classical_fit(series, settings, station=station, seeds=seeds, replicates=replicates)
    return _as_potential_wind(fit, settings, seeds) if modelled else fit


def _as_potential_wind(fit: Fit, settings: WindSettings, seeds: Seeds) -> Fit:
    """Raise the stress by its bias factor, which has a log-normal error in the replicates, and convert it."""

    def convert(stress: FloatArray) -> FloatArray:
        return potential_wind(stress, air_density=settings.air_density, **settings.potential_wind.model_dump())

    curves = []
    for raw in fit.curves:
        errors = [0.0, *(seeds.generator("scale", r + 1).standard_normal() for r in range(raw.replicates))]
        stress = raw.levels * settings.bias_factor * np.exp(settings.scale_sd * np.array(errors))[:, None]
        curves += [replace(raw, levels=stress, tabled=False), replace(raw, quantity="potwind", levels=convert(stress))]
    return converted_evidence(replace(fit, curves=curves), lambda stress: convert(stress * settings.bias_factor))
