"""For which year a task writes its files, and where: the reference year at the top, a scenario in its own folder."""

from collections.abc import Iterator
from dataclasses import dataclass

from boiwind.config.root import Settings
from boiwind.config.scenario import Scenario


@dataclass(frozen=True)
class Horizon:
    reference_year: int
    name: str | None = None
    scenario: Scenario | None = None

    @property
    def year(self) -> int:
        return self.scenario.year if self.scenario else self.reference_year

    def rise_at(self, station: str) -> float:
        return self.scenario.rise_at(station) if self.scenario else 0.0

    def of(self, station: str) -> "Horizon":
        """With this station's rise alone, so that a change to another's does not rerun it."""
        own = self.scenario and self.scenario.model_copy(update={"rise": self.rise_at(station)})
        return Horizon(self.reference_year, self.name, own)

    def folder(self, published: str) -> str:
        return f"scenarios/{self.name}/{published}" if self.scenario else published

    def part(self, part: str) -> str:
        return f"{part}.{self.name}" if self.scenario else part


def horizons(root: Settings) -> Iterator[Horizon]:
    yield Horizon(root.reference_year)
    yield from scenario_horizons(root)


def scenario_horizons(root: Settings) -> list[Horizon]:
    return [Horizon(root.reference_year, name, scenario) for name, scenario in root.scenarios.items()]
