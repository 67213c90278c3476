"""What the stages found for one station, as its page needs it. Whatever is not available is None or absent."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from boiwind.arrays import FloatArray
from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.station import Analysis, Station
from boiwind.curves.model import Curves
from boiwind.outputs.report.page import Figure
from boiwind.outputs.report.plots import BLACK, GREY, VERMILION, Panel, plot
from boiwind.stats.resampling.intervals import Spread

TITLES = {"wind": "Wind", "level": "Water level"}
SOURCE_STYLES: dict[str, dict[str, Any]] = {
    "model": {"color": VERMILION, "marker": "^", "label": "Model"},
    "measured": {"color": BLACK, "marker": "o", "label": "Measured"},
}
CHOSEN: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 1}
_TAILS = {
    "gw": "Generalized Weibull",
    "log_gw": "log-GW tail",
    "weibull": "one-parameter Weibull tail",
    "exponential": "exponential tail",
    "gp": "generalized Pareto tail",
}
_DECIMALS = {"m/s": 1}


def page_name(station: str) -> str:
    """The prefix keeps a station called `index` or `grid` off those pages."""
    return f"station-{station}.html"


def decimals(unit: str) -> int:
    return _DECIMALS.get(unit, 2)


@dataclass(frozen=True)
class Results:
    """One analysis. `all_curves` have replicates if `bootstrapped`; `evidence` holds tidy tables by name."""

    part: Analysis
    settings: WindSettings | LevelSettings
    all_curves: list[Curves]
    bootstrapped: bool
    parameters: pd.DataFrame
    evidence: dict[str, pd.DataFrame]
    source: str  # "model" or "measured": the record to which location and scale are fitted

    @cached_property
    def curves(self) -> Curves:
        return next(curves for curves in self.all_curves if curves.tabled)

    @cached_property
    def return_values(self) -> tuple[FloatArray, Spread]:
        return self.curves.return_values()

    @cached_property
    def omni(self) -> dict[str, float]:
        """The omnidirectional parameters."""
        rows = omni_rows(self.parameters)
        return dict(zip(rows["parameter"], rows["value"], strict=True))

    @property
    def decimals(self) -> int:
        return decimals(self.curves.unit)

    @property
    def method(self) -> str:
        """In words."""
        distribution = self.settings.distribution
        return {
            "gw": _TAILS[self.settings.tail]
            + ", with GW intervals" * (self.settings.interval_tail not in (None, self.settings.tail)),
            "pot": f"peaks over threshold, {'GPD' if distribution == 'gpd' else 'exponential'}",
            "annual_maxima": f"annual maxima, {'GEV' if distribution == 'gev' else 'Gumbel'}",
        }[self.settings.method]

    def figure(self, name: str, caption: str, *panels: Panel, size: tuple[float, float] = (5.0, 3.3)) -> Figure:
        return plot(f"{self.part}_{name}", caption, *panels, size=size, simulated=self.curves.simulated)


@dataclass(frozen=True)
class Dependence:
    source: str | None  # None if the high waters have no wind beside them
    table: pd.DataFrame
    by_threshold: pd.DataFrame
    comparison: pd.DataFrame | None = None  # if the measured high waters have wind beside them


@dataclass(frozen=True)
class StationReport:
    id: str
    station: Station
    settings: dict[str, Any]  # those in force, by dotted key
    files: dict[str, list[str]]  # names, by source
    quality: dict[str, dict[str, Any] | None]  # by source
    results: dict[Analysis, Results]
    annual: pd.DataFrame | None
    dependence: Dependence | None
    warnings: list[str]

    @property
    def name(self) -> str:
        return self.station.name or self.id

    @property
    def simulated(self) -> bool:
        sources = any(quality["simulated"] for quality in self.quality.values() if quality)
        return sources or any(results.curves.simulated for results in self.results.values())


def omni_rows(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["sectors"] == 1]


def omnidirectional(curves: Curves) -> Curves:
    return replace(curves, frequency=curves.frequency[:, :1])
