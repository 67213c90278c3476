"""What the regions of the coast are made of, and what each lacks. Both load models take their statistics from this."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from boiwind.arrays import FloatArray
from boiwind.config.coast import CoastSettings, Region
from boiwind.curves.model import Curves
from boiwind.outputs.hydra.station_set import NOT_POTENTIAL


@dataclass(frozen=True)
class Coast:
    """The results that are to be had, by station. `absent` has the cause for each (station, analysis) that is not."""

    settings: CoastSettings
    rose: Curves | None
    winds: Mapping[str, tuple[Curves, Curves | None]]  # plain, and with the uncertainty integrated out
    levels: Mapping[str, tuple[Curves, Curves | None]]
    s_values: Mapping[str, dict[int, FloatArray] | None]
    rd: Mapping[str, tuple[float, float] | None]
    absent: Mapping[tuple[str, str], str]
    no_rose: str  # the cause, if there is none

    def position(self, gauge: str) -> tuple[float, float] | None:
        return self.settings.gauges[gauge].rd or self.rd.get(gauge)

    @property
    def simulated(self) -> bool:
        used = [self.rose, *(plain for plain, _ in (*self.winds.values(), *self.levels.values()))]
        return any(curves.simulated for curves in used if curves is not None)

    def gaps(self, region: Region) -> list[str]:
        """Why no load model can have this region; empty if nothing is absent altogether."""
        return list(dict.fromkeys(self._gaps(region)))

    def remarks(self, region: Region) -> list[str]:
        measured = self.winds[region.wind][0].quantity == "wind"
        return [f"the wind of {region.wind} is {NOT_POTENTIAL}"] * measured

    def _gaps(self, region: Region) -> Iterator[str]:
        if self.rose is None or self.rose.direction_probability is None:
            yield self.no_rose
        wanted = [(region.wind, "wind"), *((self.settings.station_of(gauge), "level") for gauge in region.levels)]
        for station, part in wanted:
            if (station, part) in self.absent:
                yield self.absent[station, part]
                continue
            plain = (self.winds if part == "wind" else self.levels)[station][0]
            if not plain.has_sectors:
                yield f"the {part} of {station} has no directions"
            if part == "level" and plain.datum not in (None, "NAP"):
                yield f"the level of {station} is relative to {plain.datum}, not NAP"
        for gauge in region.levels:
            if gauge in self.levels and self.position(gauge) is None:
                yield f"{gauge} has no rd"
        main = self.settings.station_of(region.s_values)
        if main in self.levels and self.s_values.get(main) is None:
            yield f"{main} has no s-values"


def by_cause(gaps: Mapping[str, list[str]]) -> list[str]:
    """A line for each set of regions that lack the same."""
    regions: dict[str, list[str]] = {}
    for region, causes in gaps.items():
        regions.setdefault("; ".join(causes), []).append(region)
    return [f"{', '.join(names)} ({cause})" for cause, names in regions.items() if cause]
