"""Settings of the methods `pot` and `annual_maxima`. The defaults are those of Caires (2009)."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from boiwind.config.base import LowestFirst
from boiwind.config.record import Months, Rounding

Interval = Literal["pivotal", "paper"]
_PeakCounts = tuple[Annotated[int, Field(ge=5)], Annotated[int, Field(le=5000)]]
_SECTORS = {"omni", *(f"{360 / count * (index + 1):g}" for count in (12, 16) for index in range(count))}


class ClassicalSettings(Rounding):
    distribution: Literal["exponential", "gpd", "gumbel", "gev"] | None = None
    """Else `exponential` for `pot`, `gumbel` for `annual_maxima`."""
    estimator: Literal["pwm", "ml"] = "pwm"
    """Weighted moments, or maximum likelihood."""
    power: Annotated[float, Field(ge=0.25, le=5)] | Literal["weibull"] = 1.0
    """Fit values to this power."""
    decluster_hours: Annotated[float, Field(gt=0, le=24 * 60)] = 96.0
    """Closer values are one storm."""
    summer_months: Months = (6, 7, 8, 9)
    """Whose gaps do not count."""
    interval: Interval = "pivotal"
    """`paper` is the report's bootstrap."""
    raise_omni: bool = False
    """Raise omni to the highest sector."""
    winter_months: Annotated[Months, Field(min_length=1)] = (10, 11, 12, 1, 2, 3)
    """Give the range below the tail."""


class AnnualMaximaSettings(ClassicalSettings):
    year_coverage: Annotated[float, Field(gt=0, le=1)] = 0.5
    """Share observed that an annual maximum needs."""


class PotSettings(ClassicalSettings):
    threshold: dict[str, float] | None = None
    """For `pot`, by `omni` and sector; else automatic."""
    threshold_peaks: Annotated[_PeakCounts, LowestFirst] = (10, 300)
    """Sample sizes that the automatic threshold tries."""
    max_peaks_per_year: Annotated[float, Field(gt=0)] | None = 8.0
    """Caps those; `null` does not."""
    threshold_window: Annotated[int, Field(ge=1, le=500)] = 10
    """The report's l (section 4.2.1)."""

    @field_validator("threshold", mode="before", json_schema_input_type=float | dict[str, float] | None)
    @classmethod
    def _by_sector(cls, given: Any) -> Any:
        """A lone number is the omnidirectional threshold. Sectors get the names that they have in the results."""
        if given is None:
            return None
        named = {}
        for key, value in (given if isinstance(given, dict) else {"omni": given}).items():
            name = f"{float(key) or 360:g}" if str(key).replace(".", "", 1).isdecimal() else key
            if name not in _SECTORS:
                raise ValueError(f"{key!r} is neither omni nor the centre of a 30 or 22.5 degree sector")
            if name in named:
                raise ValueError(f"sector {name} is given twice")
            named[name] = value
        return named or None
