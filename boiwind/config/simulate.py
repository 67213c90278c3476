"""What `boiwind simulate` makes. The defaults give a coast that faces north-west, in the westerlies."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from boiwind.config.base import Positive, Section, Year

Direction = Annotated[float, Field(ge=0, le=360)]
Shape = Annotated[float, Field(ge=0.2, le=1.5)]


class SimulatedTail(Section):
    """The real omnidirectional tail: GW through two return values, unless it has a `bend`."""

    rv10: Positive
    rv10000: Positive
    shape: Shape
    bend: Annotated[float, Field(ge=-0.3, le=0.3)] = 0.0
    """Takes the tail out of the GW family."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.rv10 >= self.rv10000:
            raise ValueError(f"rv10000 ({self.rv10000:g}) must be above rv10 ({self.rv10:g})")
        return self


class SimulatedWind(SimulatedTail):
    """Return values are potential wind in m/s; the shape is that of the stress."""

    rv10: Annotated[float, Field(ge=5, le=50)] = 27.0
    """10-year potential wind [m/s]."""
    rv10000: Annotated[float, Field(ge=5, le=60)] = 34.0
    """10,000-year value."""
    shape: Shape = 1.1
    """Of the stress."""
    direction: Direction = 250.0
    """Of the strongest storms."""
    model_factor: Annotated[float, Field(ge=0.5, le=2)] = 1.1
    """Real over model stress."""


class SimulatedLevel(SimulatedTail):
    """Metres, in the last measured year. Real level = model_factor x model level + model_offset."""

    rv10: Positive = 3.0
    """10-year level in `last_year` [m]."""
    rv10000: Positive = 4.6
    """10,000-year level."""
    shape: Shape = 0.9
    """GW shape."""
    direction: Direction = 310.0
    """Of the highest surges."""
    model_factor: Annotated[float, Field(ge=0.5, le=2)] = 1.06
    """Multiplies model levels into real ones."""
    model_offset: Annotated[float, Field(ge=-1, le=1)] = 0.12
    """Then added [m]."""
    trend: Annotated[float, Field(ge=-0.02, le=0.02)] = 0.0025
    """Of measurements [m/year]."""


class SimulatedSite(Section):
    wind: SimulatedWind = SimulatedWind()
    """Its wind."""
    level: SimulatedLevel = SimulatedLevel()
    """Its water level."""


class SimulateSettings(Section):
    model_years: Annotated[int, Field(ge=1)] = 1000
    """Rounded up to a multiple of 6."""
    measured_years: Annotated[int, Field(ge=1)] = 100
    """Whole calendar years."""
    last_year: Year = 2019
    """Last measured year."""
    sites: dict[str, SimulatedSite] = {}
    """Climates, by station."""

    def site(self, station: str) -> SimulatedSite:
        return self.sites.get(station, SimulatedSite())

    @model_validator(mode="after")
    def _fits_the_calendar(self) -> Self:
        if self.measured_years > self.last_year:
            raise ValueError(f"{self.measured_years} measured years up to {self.last_year} would start before year 1")
        return self
