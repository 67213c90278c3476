"""The Hydra-NL files of whole regions on one wind rose, and coast.yaml, which maps pydra-core's names to them.

They are copies of the stations' files, so that the set stays whole when one station is rerun.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import yaml

from boiwind.config.coast import Region
from boiwind.curves.model import Curves
from boiwind.outputs.hydra.coast import Coast, by_cause
from boiwind.outputs.hydra.files import comment
from boiwind.outputs.hydra.station_set import SIMULATED, VARIANTS, HydraSet

_PREFIX = "coast_"
_WITH_TWINS = ("wind_speed_probability", "sea_level_probability")


@dataclass
class CoastSet:
    """`new_set` gives an empty set for a station, on a wind rose and with a number of sectors."""

    coast: Coast
    new_set: Callable[[str, Curves, int], HydraSet]
    files: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    _sets: dict[tuple[str, str, int], HydraSet] = field(default_factory=dict)

    def add_regions(self, header: list[str]) -> None:
        names: dict[str, str] = {}
        left_out: dict[str, list[str]] = {}
        plain_only: dict[str, list[str]] = {}
        remarks: list[str] = []
        for name, region in self.coast.settings.regions.items():
            gaps = self.coast.gaps(region) or self._gaps(region, "plain")
            if gaps:
                left_out[name] = gaps
                continue
            plain_only[name] = self._gaps(region, "with_uncertainty")
            names |= self._take(region, "plain") | ({} if plain_only[name] else self._take(region, "with_uncertainty"))
            remarks += self.coast.remarks(region)
        self.warnings += [f"left out: {line}" for line in by_cause(left_out)]
        self.warnings += [f"left out with uncertainty, and named plain only: {line}" for line in by_cause(plain_only)]
        self.warnings += dict.fromkeys(remarks)
        lines = [
            "For each name in pydra-core's settings, the file in this folder to use instead. Replace all, or none.",
            *header,
            f"Regions: {', '.join(plain_only) or 'none'}.",
            *(f"{warning[0].upper()}{warning[1:]}." for warning in self.warnings),
            *([SIMULATED] if self.coast.simulated else []),
        ]
        self.files["coast.yaml"] = comment(lines, "#") + yaml.safe_dump(names, width=1000)

    def _gaps(self, region: Region, variant: str) -> list[str]:
        gaps = [
            f"{made.station}: {made.missing()}"
            for _, made, key in self._parts(region)
            if (region.sectors, variant, key) not in made.named
        ]
        return list(dict.fromkeys(gaps))

    def _take(self, region: Region, variant: str) -> dict[str, str]:
        names = {}
        for bundled, made, key in self._parts(region):
            own, ending = made.named[region.sectors, variant, key], VARIANTS[variant] * (key in _WITH_TWINS)
            names[f"{bundled.removesuffix('.txt')}{ending}.txt"] = _PREFIX + own
            self.files[_PREFIX + own] = made.files[own]
        return names

    def _parts(self, region: Region) -> Iterator[tuple[str, HydraSet, str]]:
        """Each file that the region can need: its bundled name, the set that has ours, and its field there."""
        assert self.coast.rose is not None
        settings, sectors = self.coast.settings, region.sectors
        yield (
            region.bundled.directions,
            self._set("rose", self.coast.rose.station, sectors),
            "wind_direction_probability",
        )
        yield region.bundled.wind, self._set("wind", region.wind, sectors), "wind_speed_probability"
        yield region.bundled.s_values, self._set("s_values", region.s_values, sectors), "sigma_function"
        for gauge in region.levels:
            bundled = settings.gauges[gauge].bundled[region.width]
            yield bundled, self._set("level", gauge, sectors), "sea_level_probability"

    def _set(self, kind: str, name: str, sectors: int) -> HydraSet:
        coast = self.coast
        assert coast.rose is not None
        if (kind, name, sectors) not in self._sets:
            made = self._sets[kind, name, sectors] = self.new_set(name, coast.rose, sectors)
            made.add_directions()
            if kind == "wind":
                made.add_wind(*coast.winds[name], paired=True)
            elif kind == "level":
                made.add_level(*coast.levels[coast.settings.station_of(name)], coast.position(name))
            elif kind == "s_values":
                station = coast.settings.station_of(name)
                made.add_s_values(coast.s_values[station], coast.levels[station][0])
        return self._sets[kind, name, sectors]
