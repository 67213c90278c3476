"""The coast as the load models divide it: its regions, and the gauges between which they interpolate."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from boiwind.config.base import Positive, Section

BundledName = Annotated[str, Field(pattern=r"\.txt$")]  # as in pydra-core's settings, without _metOnzHeid


class Gauge(Section):
    """A tide station, or with `copy_of` a virtual one: that station's statistics at the coordinates `rd`."""

    copy_of: str | None = None
    """Makes it a virtual copy of that station."""
    rd: tuple[float, float] | None = None
    """Coordinates of that copy."""
    bundled: dict[Literal["30deg", "22hdeg"], BundledName] = {}
    """pydra-core's plain level files."""
    hlcd: int | None = None
    """Its `LoadVariableId`."""

    @model_validator(mode="after")
    def _virtual_or_not(self) -> Self:
        if (self.copy_of is None) != (self.rd is None):
            raise ValueError("a virtual station needs both copy_of and rd; a real one has its rd under stations")
        return self


class RegionFiles(Section):
    directions: BundledName
    """Wind rose file."""
    wind: BundledName
    """Wind speed file."""
    s_values: BundledName
    """Sigma file."""


class WindDrag(Section):
    """Of the wind speed over `above` [m/s], only the share `factor` counts."""

    above: Positive
    """Speed [m/s]."""
    factor: Annotated[float, Field(gt=0, le=1)]
    """Share of the excess that counts."""


class RegionRows(Section):
    region: int
    """Its `RegionId`."""
    wind: int
    """Its wind's `LoadVariableId`."""
    wind_drag: WindDrag | None = None
    """Reduces high winds."""


class Region(Section):
    wind: str
    """Station whose wind it uses."""
    s_values: str
    """Station whose s-values it uses."""
    levels: Annotated[tuple[str, ...], Field(min_length=1)]
    """Every gauge of its triangles."""
    sectors: Literal[12, 16] = 12
    """In Hydra-NL files; the HLCD has 12."""
    bundled: RegionFiles
    """pydra-core's names."""
    hlcd: RegionRows | None = None
    """Its rows."""

    @property
    def width(self) -> Literal["30deg", "22hdeg"]:
        return "30deg" if self.sectors == 12 else "22hdeg"


class CoastSettings(Section):
    gauges: dict[str, Gauge]
    """Tide stations, by id."""
    regions: dict[str, Region]
    """By name."""

    def station_of(self, gauge: str) -> str:
        return self.gauges[gauge].copy_of or gauge

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.regions:
            raise ValueError("give at least one region")
        meanings: dict[str, str] = {}
        for name, region in self.regions.items():
            if region.s_values not in region.levels:
                raise ValueError(f"the s_values of {name} must be those of one of its levels")
            files = [
                (region.bundled.directions, "the directions"),
                (region.bundled.wind, f"the wind of {region.wind}"),
                (region.bundled.s_values, f"the s-values of {region.s_values}"),
            ]
            for level in region.levels:
                if level not in self.gauges or region.width not in self.gauges[level].bundled:
                    raise ValueError(f"{name} needs {level} under gauges, with a bundled name for {region.width}")
                files.append((self.gauges[level].bundled[region.width], f"the level of {level}"))
            for file, what in files:
                meaning = f"{what} in {region.sectors} sectors"
                if meanings.setdefault(file, meaning) != meaning:
                    raise ValueError(f"{file} cannot stand for both {meanings[file]} and {meaning}")
        rows = [region.hlcd for region in self.regions.values() if region.hlcd]
        variables = [gauge.hlcd for gauge in self.gauges.values() if gauge.hlcd is not None] + [r.wind for r in rows]
        for kind, numbers in (("variable", variables), ("region", [each.region for each in rows])):
            if twice := [number for number in numbers if numbers.count(number) > 1]:
                raise ValueError(f"{kind} {twice[0]} of the HLCD is given twice")
        return self
