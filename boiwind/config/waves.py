"""A wave site, and the regional analysis of all of them."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field

from boiwind.config.base import OneOrMore, Positive, Section
from boiwind.config.classical import Interval
from boiwind.config.record import Months

WaveQuantity = Literal["hm0", "tp", "tm02", "tm10"]
RegionalMethod = Literal["at_site", "simplified", "ordinary", "modified"]
WAVE_QUANTITIES: tuple[WaveQuantity, ...] = get_args(WaveQuantity)
REGIONAL_METHODS: tuple[RegionalMethod, ...] = get_args(RegionalMethod)
MIN_PEAKS = 10


def _height_if_bare(value: Any) -> Any:
    return value if isinstance(value, dict) else {"hm0": value}


ByQuantity = BeforeValidator(_height_if_bare)
PeakCount = Annotated[int, Field(ge=MIN_PEAKS, le=20_000)]


class SiteTraits(Section):
    """What the fits know of a site besides its peaks."""

    depth: Annotated[float, Field(gt=0, le=11_000)] | None = None  # m
    fetch: Annotated[float, Field(gt=0, le=20_000)] | None = None  # km
    shape: Annotated[dict[WaveQuantity, Annotated[float, Field(ge=0.5, le=30)]], ByQuantity] = {}


class WaveSite(SiteTraits):
    peaks: PeakCount | None = None
    threshold: Annotated[dict[WaveQuantity, Positive], ByQuantity] = {}


class StormSettings(Section):
    """From a record to its storm peaks."""

    peaks: PeakCount = 200
    decluster_hours: Annotated[float, Field(gt=0, le=24 * 60)] = 48.0
    gap_hours: Annotated[float, Field(ge=0, le=48)] = 6.0
    summer_months: Annotated[Months, Field(max_length=9)] = (6, 7, 8, 9)


class PoolingSettings(Section):
    """From the peaks of all sites to their return values."""

    methods: Annotated[tuple[RegionalMethod, ...], OneOrMore, Field(min_length=1)] = REGIONAL_METHODS
    simulations: Annotated[int, Field(ge=100, le=10_000)] = 500
    interval: Interval = "pivotal"


class RegionalSettings(StormSettings, PoolingSettings):
    """The section `regional`."""
