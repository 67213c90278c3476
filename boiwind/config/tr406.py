"""Settings of the method `gw`. With a model archive, the defaults are those of KNMI's TR-406."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from boiwind.config.base import Fraction, OneOrMore, Positive, Section
from boiwind.config.record import Rounding


class ShapePrior(Section):
    """What is known of the omnidirectional shape without the record. docs/method.md has the sources of the defaults."""

    mean: Annotated[float, Field(ge=-2, le=2)] = 0.8
    """Expected shape."""
    sd: Annotated[float, Field(gt=0, le=2)] = 0.13
    """Its SD."""


class LevelShapePrior(ShapePrior):
    mean: Annotated[float, Field(ge=-2, le=2)] = 0.82
    """Expected shape."""


class FrequencyGrid(Section):
    """The points of a curve, by their yearly frequency before any correction by level."""

    per_decade: Annotated[int, Field(ge=20, le=200)] = 40
    """Points per factor 10."""
    highest: Annotated[float, Field(ge=10, le=1e6)]
    """Yearly frequency."""


class GwSettings(Rounding):
    fraction: Fraction = 0.012
    """Share of values in the omnidirectional tail."""
    sector_fraction: Fraction = 0.012
    """The same within a sector."""
    min_values: Annotated[int, Field(ge=10)] = 20
    """Fewest in a tail; a sector needs twice as many in all."""
    shape: Annotated[float, Field(ge=-2, le=2)] | None = None
    """Imposed omnidirectional shape; else estimated."""
    shape_prior: ShapePrior | None = ShapePrior()
    """On measurements alone, a North Sea prior; `null` frees the shape."""
    sector_method: Literal["published", "direct"] = "published"
    """How sectors divide the tail."""
    frequency_grid: FrequencyGrid | None = None
    """Points of a curve; else 400."""
    # De Valk & van den Brink (2020)
    tail: Literal["gw", "log_gw", "weibull", "exponential", "gp"] = "gw"
    """Family of the omnidirectional tail."""
    thresholds: Literal["equal", "separate"] = "equal"
    """For shape and scale."""
    sigma: Positive = 2.0
    """With separate thresholds, lower takes more values."""
    refine_fraction: bool = False
    """Choose `fraction` from the shape's fluctuations."""


class ClusterLine(Section):
    """ln(clusters an hour) = intercept + slope x rarity, bending over to `limit`: KNMI's revision of February 2026.

    KNMI's coefficients are not public. These are fitted to its stations 225, 229, 242, 285 and 308, from 2011 to 2025.
    """

    intercept: Annotated[float, Field(ge=-10, lt=0)] = -3.57
    """Of ln(clusters an hour)."""
    slope: Annotated[float, Field(ge=0, le=0.9)] = 0.354
    """Against rarity."""
    limit: Positive = 1.0
    """Where it levels off."""
    stations: Annotated[tuple[str, ...], OneOrMore] = ()
    """Fit it to their measured wind."""

    @model_validator(mode="after")
    def _given_or_fitted(self) -> Self:
        given = any(getattr(self, key) != ClusterLine.model_fields[key].default for key in ("intercept", "slope"))
        if self.stations and given:
            raise ValueError("intercept and slope are fitted to stations. To give them yourself, set stations: []")
        return self


class GwWindSettings(GwSettings):
    clusters_per_hour: Positive | Literal["by_level", "estimate"] | None = None
    """Extremal index per hour; `estimate` fits it by level. Else `by_level`, or 0.5 with an archive or `shape`."""
    cluster_line: ClusterLine = ClusterLine()
    """The line of `by_level`."""

    def clusters(self, *, modelled: bool) -> float | Literal["by_level", "estimate"]:
        """With an archive or an imposed shape, the default is TR-406's constant."""
        return self.clusters_per_hour or (0.5 if modelled or self.shape is not None else "by_level")


class GwLevelSettings(GwSettings):
    shape_prior: LevelShapePrior | None = LevelShapePrior()
    """As for wind."""
    extremal_index: Annotated[float, Field(gt=0, le=1)] | Literal["estimate"] = 1.0
    """`estimate` fits it by level."""
    measured_sector_fraction: Fraction = 0.048
    """`sector_fraction` for measurements."""
    correction_span: Annotated[int, Field(ge=1, le=8)] = 6
    """Sectors over which the sector correction is smoothed."""
    correction_limit: Annotated[float, Field(ge=1)] = 2.0
    """Bound on its exponents."""
    sector_direction: Literal["stress", "wind"] = "stress"
    """Sorts the model's high waters."""
    model_scale_factor: Annotated[float, Field(ge=0.5, le=2)] | None = None
    """Take this times the model's scale."""


class ShapeError(Section):
    """Section 3.2: for the replicates alone."""

    shape_sd: Annotated[float, Field(ge=0, le=1)] = 0.1
    """Model error in an archive's or imposed shape."""


class GwBootstrap(Section):
    """De Valk & van den Brink (2020), recommendations 3c and 3d."""

    interval_tail: Literal["gw"] | None = None
    """Take the errors from this tail."""
    block_years: Annotated[int, Field(ge=1, le=100)] = 1
    """Years in a bootstrap block."""


class GwWindBootstrap(GwBootstrap):
    cluster_replicates: Literal["own", "mapped"] = "own"
    """How replicates get the extremal index."""


class GwLevelBootstrap(GwBootstrap):
    sector_replicates: Literal["corrected", "measured"] = "corrected"
    """Source of the sector SDs."""
    split_years_by_wind: bool = False
    """Resample years with and without wind apart."""
    shape_sampling_sd: Annotated[float, Field(ge=0, le=1)] | None = None
    """Replaces resampling the model's shape."""


class ReferenceSettings(Section):
    """Table 2."""

    reference: str | None = None
    """Multiply the model by that station's ratio with/without measurements; own measurements go unused."""
    sector_reference: str | None = None
    """Lends its sector correction; else `reference`."""
    factor: Annotated[float, Field(ge=0.5, le=2)] = 1.0
    """Applied after that ratio."""
    offset: Annotated[float, Field(ge=-2, le=2)] = 0.0
    """Added after that [m]."""
    replicate_map: Literal["linear", "loess"] = "linear"
    """How the reference's replicates carry over."""
