"""The config as a whole."""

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
