"""The sections `wind` and `level`, which gather the keys of every method and step; `dependence` and `bootstrap`.

Each step takes its own class out of a section with `of`, so the class is all that its result depends on.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from boiwind.config.base import Fraction, NonNegative, Positive, Section
from boiwind.config.classical import AnnualMaximaSettings, PotSettings
from boiwind.config.record import BaseYear, GaugePreparation, WindPreparation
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
    """How the tail is fitted."""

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
    """Of the drag law."""
    slope: NonNegative = 0.065
    """Of the drag law."""
    karman: Positive = 0.4
    """Von Kármán's constant."""
    blending_height: Annotated[float, Field(ge=10)] = 60.0
    """In m."""
    land_roughness: Annotated[float, Field(gt=0, lt=10)] = 0.03
    """In m."""


class AirDensity(Section):
    air_density: Annotated[float, Field(ge=0.9, le=1.5)] = 1.27
    """In kg/m³."""


class DragSettings(AirDensity):
    potential_wind: PotentialWindSettings = PotentialWindSettings()
    """From stress."""


class StressSettings(DragSettings):
    """From the stress of a model to potential wind."""

    bias_factor: Positive = 1.1
    """Multiplies the model stress."""


class ScaleError(Section):
    """Of the bias factor: for the replicates alone."""

    scale_sd: Annotated[float, Field(ge=0, le=1)] = 0.0
    """Log-normal error in `bias_factor`."""


class ComparisonSettings(AirDensity):
    """For model stress beside measured wind."""

    charnock: Annotated[float, Field(gt=0, le=0.1)] = 0.025
    """For comparing stress with measured wind."""
    comparison_sector: tuple[float, float] = (258.75, 11.25)
    """Directions of that comparison."""


class WindSettings(
    GwWindSettings, AnalysisSettings, WindPreparation, StressSettings, ScaleError, ComparisonSettings, GwWindBootstrap
):
    pass


class RiseSettings(BaseYear):
    sea_level_rise: Annotated[float, Field(ge=-0.05, le=0.05)] = 0.003
    """From `base_year` to `reference_year` [m/year]."""


class LevelSettings(
    GwLevelSettings, AnalysisSettings, GaugePreparation, RiseSettings, ReferenceSettings, GwLevelBootstrap
):
    model_from: str | None = None
    """Station whose archive gives the shapes."""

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
    """Largest sums in the s-value, at most `fraction`; `null`: always `fraction`."""
    fraction: Fraction = 0.012
    """Top share, also for the correlation."""
    min_values: Annotated[int, Field(ge=10)] = 20
    """Fewest pairs; a sector needs twice as many."""


class BootstrapSettings(Section):
    replicates: Annotated[int, Field(ge=0, le=100_000)] | None = None
    """Else 100 for `gw`, 1000 otherwise; 0 gives no SDs."""

    def count(self, method: str) -> int:
        """The number of replicates: as set, or that of the method's paper."""
        if self.replicates is not None:
            return self.replicates
        return 100 if method == "gw" else 1000
