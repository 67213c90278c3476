"""Settings of the method `gw`. The defaults are those of KNMI's TR-406."""

from typing import Annotated, Literal

from pydantic import Field

from boiwind.config.base import Fraction, Positive, Section
from boiwind.config.record import Rounding


class ShapePrior(Section):
    """What is known of the omnidirectional shape without the record. docs/method.md has the sources of the defaults."""

    mean: Annotated[float, Field(ge=-2, le=2)] = 0.8
    sd: Annotated[float, Field(gt=0, le=2)] = 0.13


class LevelShapePrior(ShapePrior):
    mean: Annotated[float, Field(ge=-2, le=2)] = 0.82


class GwSettings(Rounding):
    fraction: Fraction = 0.012
    sector_fraction: Fraction = 0.012
    min_values: Annotated[int, Field(ge=10)] = 20
    shape: Annotated[float, Field(ge=-2, le=2)] | None = None
    shape_prior: ShapePrior | None = None
    sector_method: Literal["published", "direct"] = "published"


class GwWindSettings(GwSettings):
    clusters_per_hour: Positive | Literal["estimate"] = 0.5


class GwLevelSettings(GwSettings):
    extremal_index: Annotated[float, Field(gt=0, le=1)] | Literal["estimate"] = 1.0
    measured_sector_fraction: Fraction = 0.048
    correction_span: Annotated[int, Field(ge=1, le=8)] = 6
    correction_limit: Annotated[float, Field(ge=1)] = 2.0


class ShapeError(Section):
    """Section 3.2: for the replicates alone."""

    shape_sd: Annotated[float, Field(ge=0, le=1)] = 0.1


class ReferenceSettings(Section):
    """Table 2."""

    reference: str | None = None
    sector_reference: str | None = None
    factor: Annotated[float, Field(ge=0.5, le=2)] = 1.0
    offset: Annotated[float, Field(ge=-2, le=2)] = 0.0
