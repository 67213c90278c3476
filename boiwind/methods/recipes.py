"""From the setting `method` to its recipe, and the steps that all recipes' results share."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.config.analysis import AnalysisSettings
from boiwind.methods.result import Fit
from boiwind.methods.tr406.evidence import gw_evidence
from boiwind.methods.tr406.recipe import Analysis
from boiwind.series.model import Series
from boiwind.stats.resampling.seeds import Seeds


def classical_fit(series: Series, settings: AnalysisSettings, *, station: str, seeds: Seeds, replicates: int) -> Fit:
    """Every method but `gw` is the function `analyse` of the module with its name."""
    recipe = import_module(f"boiwind.methods.classical.{settings.method}")
    return recipe.analyse(series, settings, station=station, seeds=seeds, replicates=replicates)


def gw_fit(analysis: Analysis, *, station: str, seeds: Seeds, replicates: int) -> Fit:
    curves, failed, warnings = analysis.curves(station, replicates, seeds)
    return Fit([curves], analysis.parameters(), analysis.warnings() + warnings, lambda: gw_evidence(analysis), failed)


def converted_evidence(fit: Fit, convert: Callable[[FloatArray], FloatArray]) -> Fit:
    """`fit` with the column `level` of its evidence converted, so that it can be plotted with the tabled curves."""

    def evidence() -> dict[str, pd.DataFrame]:
        return {
            name: table.assign(level=convert(table["level"].to_numpy(dtype=float))) if "level" in table else table
            for name, table in fit.evidence().items()
        }

    return replace(fit, evidence=evidence)
