"""Settings of the method `gw`. With a model archive, the defaults are those of KNMI's TR-406."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from boiwind.config.base import Fraction, OneOrMore, Positive, Section
from boiwind.config.record import Rounding


class ShapePrior(Section):
    """What is known of the omnidirectional shape without the record. docs/method.md has the sources of the defaults."""

    mean: Annotated[float, Field(ge=-2, le=2)] = 0.8
    sd: Annotated[float, Field(gt=0, le=2)] = 0.13


class LevelShapePrior(ShapePrior):
    mean: Annotated[float, Field(ge=-2, le=2)] = 0.82


class FrequencyGrid(Section):
    """The points of a curve, by their yearly frequency before any correction by level."""

    per_decade: Annotated[int, Field(ge=20, le=200)] = 40
    highest: Annotated[float, Field(ge=10, le=1e6)]


class GwSettings(Rounding):
    fraction: Fraction = 0.012
    sector_fraction: Fraction = 0.012
    min_values: Annotated[int, Field(ge=10)] = 20
    shape: Annotated[float, Field(ge=-2, le=2)] | None = None
    shape_prior: ShapePrior | None = ShapePrior()
    sector_method: Literal["published", "direct"] = "published"
    frequency_grid: FrequencyGrid | None = None
    # De Valk & van den Brink (2020)
    tail: Literal["gw", "log_gw", "weibull", "exponential", "gp"] = "gw"
    thresholds: Literal["equal", "separate"] = "equal"
    sigma: Positive = 2.0
    refine_fraction: bool = False


class ClusterLine(Section):
    """ln(clusters an hour) = intercept + slope x rarity, bending over to `limit`: KNMI's revision of February 2026.

    KNMI's coefficients are not public. These are fitted to its stations 225, 229, 242, 285 and 308, from 2011 to 2025.
    """

    intercept: Annotated[float, Field(ge=-10, lt=0)] = -3.57
    slope: Annotated[float, Field(ge=0, le=0.9)] = 0.354
    limit: Positive = 1.0
    stations: Annotated[tuple[str, ...], OneOrMore] = ()  # to whose measured wind both are fitted instead

    @model_validator(mode="after")
    def _given_or_fitted(self) -> Self:
        given = any(getattr(self, key) != ClusterLine.model_fields[key].default for key in ("intercept", "slope"))
        if self.stations and given:
            raise ValueError("intercept and slope are fitted to stations. To give them yourself, set stations: []")
        return self


class GwWindSettings(GwSettings):
    clusters_per_hour: Positive | Literal["by_level", "estimate"] | None = None
    cluster_line: ClusterLine = ClusterLine()

    def clusters(self, *, modelled: bool) -> float | Literal["by_level", "estimate"]:
        """With an archive or an imposed shape, the default is TR-406's constant."""
        return self.clusters_per_hour or (0.5 if modelled or self.shape is not None else "by_level")


class GwLevelSettings(GwSettings):
    shape_prior: LevelShapePrior | None = LevelShapePrior()
    extremal_index: Annotated[float, Field(gt=0, le=1)] | Literal["estimate"] = 1.0
    measured_sector_fraction: Fraction = 0.048
    correction_span: Annotated[int, Field(ge=1, le=8)] = 6
    correction_limit: Annotated[float, Field(ge=1)] = 2.0
    sector_direction: Literal["stress", "wind"] = "stress"
    model_scale_factor: Annotated[float, Field(ge=0.5, le=2)] | None = None


class ShapeError(Section):
    """Section 3.2: for the replicates alone."""

    shape_sd: Annotated[float, Field(ge=0, le=1)] = 0.1


class GwBootstrap(Section):
    """De Valk & van den Brink (2020), recommendations 3c and 3d."""

    interval_tail: Literal["gw"] | None = None
    block_years: Annotated[int, Field(ge=1, le=100)] = 1


class GwWindBootstrap(GwBootstrap):
    cluster_replicates: Literal["own", "mapped"] = "own"


class GwLevelBootstrap(GwBootstrap):
    sector_replicates: Literal["corrected", "measured"] = "corrected"
    split_years_by_wind: bool = False
    shape_sampling_sd: Annotated[float, Field(ge=0, le=1)] | None = None  # in place of resampling the model for it


class ReferenceSettings(Section):
    """Table 2."""

    reference: str | None = None
    sector_reference: str | None = None
    factor: Annotated[float, Field(ge=0.5, le=2)] = 1.0
    offset: Annotated[float, Field(ge=-2, le=2)] = 0.0
    replicate_map: Literal["linear", "loess"] = "linear"
