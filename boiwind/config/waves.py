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

    depth: Annotated[float, Field(gt=0, le=11_000)] | None = None
    """In m, for `modified`."""
    fetch: Annotated[float, Field(gt=0, le=20_000)] | None = None
    """In km, for `modified`."""
    shape: Annotated[dict[WaveQuantity, Annotated[float, Field(ge=0.5, le=30)]], ByQuantity] = {}
    """Imposed on `at_site`; a number means `hm0`."""


class WaveSite(SiteTraits):
    peaks: PeakCount | None = None
    """Else `regional.peaks`."""
    threshold: Annotated[dict[WaveQuantity, Positive], ByQuantity] = {}
    """Take all peaks above it; a number means `hm0`."""


class StormSettings(Section):
    """From a record to its storm peaks."""

    peaks: PeakCount = 200
    """Highest peaks to fit."""
    decluster_hours: Annotated[float, Field(gt=0, le=24 * 60)] = 48.0
    """Least time between peaks."""
    gap_hours: Annotated[float, Field(ge=0, le=48)] = 6.0
    """Closer rows have no gap."""
    summer_months: Annotated[Months, Field(max_length=9)] = (6, 7, 8, 9)
    """Whose gaps do not count."""


class PoolingSettings(Section):
    """From the peaks of all sites to their return values."""

    methods: Annotated[tuple[RegionalMethod, ...], OneOrMore, Field(min_length=1)] = REGIONAL_METHODS
    """Which to run."""
    simulations: Annotated[int, Field(ge=100, le=10_000)] = 500
    """Regions simulated for heterogeneity."""
    interval: Interval = "pivotal"
    """`paper` is the paper's bootstrap."""


class RegionalSettings(StormSettings, PoolingSettings):
    """The section `regional`."""
