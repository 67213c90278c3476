"""Settings of the wind and water level analyses. Every default is the published one (KNMI TR-406)."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from boiwind.config.base import Fraction, NonNegative, Positive, Section, Year
from boiwind.config.classical import ClassicalSettings


class AnalysisSettings(ClassicalSettings):
    method: Literal["gw", "pot", "annual_maxima"] = "gw"
    fraction: Fraction = 0.012
    sector_fraction: Fraction = 0.012
    min_values: Annotated[int, Field(ge=10)] = 20
    shape: Annotated[float, Field(ge=-2, le=2)] | None = None
    shape_sd: Annotated[float, Field(ge=0, le=1)] = 0.1
    resolution: NonNegative | None = None
    direction_step: Annotated[float, Field(ge=0, le=45)] | None = None

    @model_validator(mode="after")
    def _shape_is_for_gw(self) -> Self:
        if self.shape is not None and self.method != "gw":
            raise ValueError(f"shape is imposed on method gw only, not on {self.method}")
        return self


class PotentialWindSettings(Section):
    """TR-406, eqs. 1-3."""

    intercept: Positive = 0.8
    slope: NonNegative = 0.065
    karman: Positive = 0.4
    blending_height: Annotated[float, Field(ge=10)] = 60.0
    land_roughness: Annotated[float, Field(gt=0, lt=10)] = 0.03


class WindSettings(AnalysisSettings):
    clusters_per_hour: Positive | Literal["estimate"] = 0.5
    bias_factor: Positive = 1.1
    scale_sd: Annotated[float, Field(ge=0, le=1)] = 0.0
    air_density: Annotated[float, Field(ge=0.9, le=1.5)] = 1.27
    potential_wind: PotentialWindSettings = PotentialWindSettings()
    charnock: Annotated[float, Field(gt=0, le=0.1)] = 0.025
    comparison_sector: tuple[float, float] = (258.75, 11.25)
    exposure: tuple[Annotated[float, Field(ge=0.3, le=3)], ...] | None = None

    @field_validator("exposure")
    @classmethod
    def _one_factor_a_sector(cls, factors: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if factors is not None and len(factors) not in (12, 16, 18, 36):
            raise ValueError(f"give 12, 16, 18 or 36 factors, north last; found {len(factors)}")
        return factors


class LevelSettings(AnalysisSettings):
    measured_sector_fraction: Fraction = 0.048
    correction_span: Annotated[int, Field(ge=1, le=8)] = 6
    correction_limit: Annotated[float, Field(ge=1)] = 2.0
    extremal_index: Annotated[float, Field(gt=0, le=1)] | Literal["estimate"] = 1.0
    tide_hours: Annotated[float, Field(ge=10, le=26)] = 12.42
    direction_hours: Annotated[int, Field(ge=1, le=12)] = 3
    trend: bool = True
    trend_years: Annotated[int, Field(ge=3)] = 84
    base_year: Year | None = None
    sea_level_rise: Annotated[float, Field(ge=-0.05, le=0.05)] = 0.003
    model_from: str | None = None
    reference: str | None = None
    sector_reference: str | None = None
    factor: Annotated[float, Field(ge=0.5, le=2)] = 1.0
    offset: Annotated[float, Field(ge=-2, le=2)] = 0.0

    @model_validator(mode="after")
    def _route_is_whole(self) -> Self:
        if self.reference is None and (self.sector_reference or self.factor != 1 or self.offset != 0):
            raise ValueError("sector_reference, factor and offset go with reference")
        if self.method != "gw" and (self.reference or self.model_from):
            raise ValueError(f"reference and model_from go with method gw, not {self.method}")
        if self.reference and self.shape is not None:
            raise ValueError("a station with a reference takes its shape from its model archive; leave out shape")
        return self


class DependenceSettings(Section):
    count: Annotated[int, Field(ge=10)] | None = 1000
    fraction: Fraction = 0.012
    min_values: Annotated[int, Field(ge=10)] = 20


class TableSettings(Section):
    blocks_per_year: Positive = 365.25
    fit_frequencies: tuple[Positive, Positive] = (1e-10, 1.0)

    @field_validator("fit_frequencies")
    @classmethod
    def _ascending(cls, bounds: tuple[float, float]) -> tuple[float, float]:
        if bounds[0] >= bounds[1]:
            raise ValueError("give the lowest frequency first")
        return bounds


class BootstrapSettings(Section):
    replicates: Annotated[int, Field(ge=0, le=100_000)] | None = None

    def count(self, method: str) -> int:
        """The number of replicates: as set, or that of the method's paper."""
        if self.replicates is not None:
            return self.replicates
        return 100 if method == "gw" else 1000
