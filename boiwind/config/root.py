"""The config as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from boiwind.config.analysis import BootstrapSettings, DependenceSettings, LevelSettings, WindSettings
from boiwind.config.base import Section, Year
from boiwind.config.coast import CoastSettings
from boiwind.config.diagnose import DiagnoseSettings
from boiwind.config.editions import EditionName
from boiwind.config.export import ExportSettings
from boiwind.config.grid import GridSettings
from boiwind.config.scenario import Scenario
from boiwind.config.simulate import SimulateSettings
from boiwind.config.station import Station
from boiwind.config.tables import TableSettings
from boiwind.config.waves import RegionalSettings


class Settings(Section):
    """The settings in force, with the edition and `defaults` already merged under them."""

    edition: EditionName = "tr406"
    """Set of defaults; those shown are of `tr406`."""
    seed: int = 1
    """Source of all randomness."""
    reference_year: Year = 2035
    """For which water levels hold; in the tables' names."""
    direction_reference: str | None = None
    """Station whose wind rose conditions the 12-hour tables; else each one's own."""
    bootstrap: BootstrapSettings = BootstrapSettings()
    """SDs and intervals."""
    dependence: DependenceSettings = DependenceSettings()
    """Between wind and level."""
    tables: TableSettings = TableSettings()
    """The BOI files."""
    export: ExportSettings = ExportSettings()
    """For load models."""
    coast: CoastSettings | None = None
    """Regions and gauges."""
    scenarios: dict[str, Scenario] = {}
    """Other sea levels, by name."""
    diagnose: DiagnoseSettings = DiagnoseSettings()
    """Tests of a record."""
    regional: RegionalSettings = RegionalSettings()
    """Pooling wave sites."""
    grid: GridSettings | None = None
    """Wind over a model grid."""
    simulate: SimulateSettings | None = None
    """Simulated data."""
    stations: dict[str, Station] = {}
    """By id."""


class Defaults(Section):
    wind: WindSettings = WindSettings()
    """For every station's `wind`."""
    level: LevelSettings = LevelSettings()
    """For every station's `level`."""


@dataclass(frozen=True)
class Config:
    """A loaded config file.

    A station with a wrong setting is not in `settings.stations`: `broken` has its message, and the others can run.
    """

    path: Path
    settings: Settings
    broken: dict[str, str] = field(default_factory=dict)
    own_keys: dict[tuple[str, str], list[str]] = field(default_factory=dict)  # by station and section: not `defaults`

    @property
    def folder(self) -> Path:
        return self.path.parent


def link_problems(name: str, stations: dict[str, Station]) -> Iterator[tuple[tuple[str, ...], str]]:
    """What is wrong with the other stations that station `name` points to: (path of the key, cause)."""
    station, level = stations[name], stations[name].level
    links: dict[tuple[str, ...], str | None] = {("wind_station",): station.wind_station}
    if level is not None:
        links |= {("level", key): getattr(level, key) for key in ("model_from", "reference", "sector_reference")}
    for listed in station.cluster_stations:
        if listed not in stations or "measured_wind" not in stations[listed].sources:
            yield ("wind", "cluster_line", "stations"), f"there is no usable station {listed!r} with measured_wind"
    for key, target in links.items():
        if target is None:
            continue
        other = stations.get(target)
        if other is None:
            yield key, f"there is no usable station {target!r}"
        elif key[-1] == "wind_station":
            if other.wind is None:
                yield key, f"{target} has no wind section"
        elif key[-1] == "model_from":
            if other.level is None or "model_level" not in other.sources:
                yield key, f"{target} needs a level section and the source model_level"
        elif not _can_be_a_reference(other):
            yield key, f"{target} needs a level section with method gw, model data, measurements and no reference"


def _can_be_a_reference(station: Station) -> bool:
    level = station.level
    if level is None or level.method != "gw" or level.reference is not None:
        return False
    return "measured_level" in station.sources and ("model_level" in station.sources or level.model_from is not None)
