"""The same statistics for another year, at another sea level."""

from typing import Annotated

from pydantic import Field

from boiwind.config.base import Section, Year

Rise = Annotated[float, Field(ge=-2, le=6)]  # m above reference_year


class Scenario(Section):
    year: Year
    """Names the files."""
    rise: Rise | dict[str, Rise]
    """Above `reference_year` [m]; or by station."""

    def rise_at(self, station: str) -> float:
        """0 for a station without a water level."""
        return self.rise.get(station, 0.0) if isinstance(self.rise, dict) else self.rise
