"""The scenarios on the report's front page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from boiwind.curves.model import RETURN_PERIODS
from boiwind.outputs.report.page import WHY, Block, Cell, Notice, Table, number, years

_PERIOD = 10_000
_MOST_COLUMNS = 6


@dataclass(frozen=True)
class ScenarioRow:
    name: str
    year: int
    rises: Sequence[float]
    levels: Mapping[str, Sequence[float | None]]  # by station, the omnidirectional return values
    missing: Sequence[str]  # folders


def scenario_blocks(scenarios: Sequence[ScenarioRow], reference_year: int, names: Mapping[str, str]) -> Iterator[Block]:
    """`names` has the title of each station, in the order in which to show them."""
    if not scenarios:
        return
    yield f"The water levels of {reference_year}, raised. Wind, s-values and the error of a level stay as they are."
    rows: list[list[Cell]] = [
        [each.name, f"scenarios/{each.name}/", ", ".join(each.missing), str(each.year), _range(each.rises)]
        for each in scenarios
    ]
    yield Table(("Scenario", "Folder", "Not complete", "Year", f"Rise above {reference_year} [m]"), rows, labels=3)
    if incomplete := [each.name for each in scenarios if each.missing]:
        yield Notice(f"Files are missing or out of date for {', '.join(incomplete)}. {WHY}")
    stations = [station for station in names if any(station in each.levels for each in scenarios)]
    for start in range(0, len(scenarios) if stations else 0, _MOST_COLUMNS):
        shown = scenarios[start : start + _MOST_COLUMNS]
        rows = [[names[station], *(_level(each, station) for each in shown)] for station in stations]
        caption = f"Omnidirectional water level at {years(_PERIOD)} years [m]"
        yield Table(("Station", *(each.name for each in shown)), rows, caption)


def _range(rises: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{rise:g}" for rise in (min(rises, default=0), max(rises, default=0))))


def _level(scenario: ScenarioRow, station: str) -> str:
    value = scenario.levels[station][RETURN_PERIODS.index(_PERIOD)] if station in scenario.levels else None
    return number(float("nan") if value is None else value)
