"""The sections `wind` and `level`, which gather the keys of every method and step.

Each step takes its own class out of a section with `of`, so the class is all that its result depends on.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from boiwind.config.base import Fraction, NonNegative, Positive, Section
from boiwind.config.classical import AnnualMaximaSettings, PotSettings
from boiwind.config.record import BaseYear, GaugePreparation, WindPreparation
from boiwind.config.tables import TableSettings as TableSettings
from boiwind.config.tr406 import (
    GwBootstrap,
    GwLevelBootstrap,
    GwLevelSettings,
    GwSettings,
    GwWindBootstrap,
    GwWindSettings,
    ReferenceSettings,
    ShapeError,
)

MethodName = Literal["gw", "pot", "annual_maxima"]

_DISTRIBUTIONS = {"pot": ("exponential", "gpd"), "annual_maxima": ("gumbel", "gev")}
# The settings that change what is estimated, so that a method without them must not pass over them.
_METHODS = dict.fromkeys(("distribution", "estimator", "power"), tuple(_DISTRIBUTIONS)) | {"threshold": ("pot",)}


class AnalysisSettings(GwSettings, ShapeError, GwBootstrap, PotSettings, AnnualMaximaSettings):
    method: MethodName = "gw"

    @model_validator(mode="after")
    def _keys_suit_the_method(self) -> Self:
        for key, methods in _METHODS.items():
            if self.method not in methods and getattr(self, key) != PotSettings.model_fields[key].default:
                raise ValueError(f"{key} goes with method {' or '.join(methods)}, not {self.method}")
        if self.distribution is not None and self.distribution not in (own := _DISTRIBUTIONS[self.method]):
            raise ValueError(f"method {self.method} takes distribution {' or '.join(own)}, not {self.distribution}")
        if self.shape is not None and self.method != "gw":
            raise ValueError(f"shape is imposed on method gw only, not on {self.method}")
        if self.shape is not None and self.tail in ("weibull", "exponential"):
            raise ValueError(f"tail {self.tail} has a fixed shape; leave out shape")
        if self.tail != "gw" and self.method != "gw":
            raise ValueError(f"tail goes with method gw; method {self.method} has distribution")
        return self


class PotentialWindSettings(Section):
    """TR-406, eqs. 1-3."""

    intercept: Positive = 0.8
    slope: NonNegative = 0.065
    karman: Positive = 0.4
    blending_height: Annotated[float, Field(ge=10)] = 60.0
    land_roughness: Annotated[float, Field(gt=0, lt=10)] = 0.03


class AirDensity(Section):
    air_density: Annotated[float, Field(ge=0.9, le=1.5)] = 1.27


class DragSettings(AirDensity):
    potential_wind: PotentialWindSettings = PotentialWindSettings()


class StressSettings(DragSettings):
    """From the stress of a model to potential wind."""

    bias_factor: Positive = 1.1


class ScaleError(Section):
    """Of the bias factor: for the replicates alone."""

    scale_sd: Annotated[float, Field(ge=0, le=1)] = 0.0


class ComparisonSettings(AirDensity):
    """For model stress beside measured wind."""

    charnock: Annotated[float, Field(gt=0, le=0.1)] = 0.025
    comparison_sector: tuple[float, float] = (258.75, 11.25)


class WindSettings(
    GwWindSettings, AnalysisSettings, WindPreparation, StressSettings, ScaleError, ComparisonSettings, GwWindBootstrap
):
    pass


class RiseSettings(BaseYear):
    sea_level_rise: Annotated[float, Field(ge=-0.05, le=0.05)] = 0.003


class LevelSettings(
    GwLevelSettings, AnalysisSettings, GaugePreparation, RiseSettings, ReferenceSettings, GwLevelBootstrap
):
    model_from: str | None = None

    @model_validator(mode="after")
    def _route_is_whole(self) -> Self:
        if self.reference is None and (self.sector_reference or self.factor != 1 or self.offset != 0):
            raise ValueError("sector_reference, factor and offset go with reference")
        if self.method != "gw" and (self.reference or self.model_from):
            raise ValueError(f"reference and model_from go with method gw, not {self.method}")
        if self.reference and self.shape is not None:
            raise ValueError("a station with a reference takes its shape from its model archive; leave out shape")
        if self.model_scale_factor is not None and (self.method != "gw" or self.reference):
            raise ValueError("model_scale_factor goes with method gw, and without a reference")
        return self


class DependenceSettings(Section):
    count: Annotated[int, Field(ge=10)] | None = 1000
    fraction: Fraction = 0.012
    min_values: Annotated[int, Field(ge=10)] = 20


class BootstrapSettings(Section):
    replicates: Annotated[int, Field(ge=0, le=100_000)] | None = None

    def count(self, method: str) -> int:
        """The number of replicates: as set, or that of the method's paper."""
        if self.replicates is not None:
            return self.replicates
        return 100 if method == "gw" else 1000
