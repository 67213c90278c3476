"""One station of the config."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.base import NonNegative, Positive, Section, Year
from boiwind.config.source import Source, SourceName
from boiwind.config.waves import WaveSite

Analysis = Literal["wind", "level"]


class ReferenceValues(Section):
    """Published return values, to show beside ours: by return period, and in `sectors` then by sector centre."""

    source: str
    """The publication."""
    quantity: Literal["potwind", "wind", "stress", "wl"]
    """What they are."""
    year: Year | None = None
    """Of the levels."""
    values: dict[Positive, float]
    """By return period."""
    sd: dict[Positive, NonNegative] = {}
    """By return period."""
    sectors: dict[Positive, dict[Annotated[int, Field(ge=30, le=360, multiple_of=30)], float]] = {}
    """By return period, then 30° sector."""


class Station(Section):
    name: str | None = None
    """Shown in the report."""
    rd: tuple[float, float] | None = None
    """Dutch grid coordinates [m], for Hydra-NL's level files."""
    sources: dict[SourceName, Source] = {}
    """Its data."""
    wind: WindSettings | None = None
    """Analyse `model_stress`, else `measured_wind`."""
    level: LevelSettings | None = None
    """Analyse high waters: shapes from `model_level`, location and scale from `measured_level`; one alone gives all."""
    waves: WaveSite | None = None
    """Analyse waves."""
    wind_station: str | None = None
    """Whose wind goes in its Hydra-NL set; else its own."""
    reference_values: tuple[ReferenceValues, ...] = ()
    """Published values, for the report."""

    @property
    def wind_source(self) -> SourceName:
        return "model_stress" if "model_stress" in self.sources else "measured_wind"

    @property
    def cluster_stations(self) -> tuple[str, ...]:
        """Those to which its `cluster_line` is fitted, if it uses that."""
        wind, modelled = self.wind, self.wind_source == "model_stress"
        if wind is None or wind.method != "gw" or wind.clusters(modelled=modelled) != "by_level":
            return ()
        return wind.cluster_line.stations

    @property
    def analyses(self) -> dict[Analysis, WindSettings | LevelSettings]:
        """The sections that are present, and so are analysed."""
        sections: dict[Analysis, WindSettings | LevelSettings | None] = {"wind": self.wind, "level": self.level}
        return {name: section for name, section in sections.items() if section is not None}

    @model_validator(mode="after")
    def _has_the_sources_it_needs(self) -> Self:
        if self.wind is not None:
            if self.wind_source not in self.sources:
                raise ValueError("wind needs the source model_stress or measured_wind")
            if self.wind.exposure and self.wind_source != "measured_wind":
                raise ValueError("wind.exposure corrects measured wind, but this station's wind is from model_stress")
        if self.level is not None:
            model = "model_level" in self.sources or self.level.model_from is not None
            if not model and "measured_level" not in self.sources:
                raise ValueError("level needs the source model_level or measured_level")
            if self.level.model_from and "model_level" in self.sources:
                raise ValueError("level.model_from and the source model_level exclude each other")
            if self.level.reference and not model:
                raise ValueError("level.reference corrects a model archive: add the source model_level")
            if self.level.model_scale_factor and not (model and "measured_level" in self.sources):
                raise ValueError("level.model_scale_factor needs both a model archive and measured_level")
        return self
