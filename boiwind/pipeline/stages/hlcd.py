"""A copy of the user's HLCD with the statistics of the coast, for the reference year and each scenario.

Part of `export`. One task writes each, with all of the coast or not at all.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from boiwind import __version__
from boiwind.config.paths import find_files
from boiwind.config.root import Config
from boiwind.errors import BoiwindError, ConfigError, FitError
from boiwind.pipeline.stages.coast import Assembling, read_coast
from boiwind.pipeline.stages.horizon import Horizon
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.outputs.hlcd.database import Statistics
    from boiwind.outputs.hydra.coast import Coast

_UNTRIED = "untried in Hydra-Ring and Riskeer"
_STILL_OLD = "all else, the dunes included, is as in the original"


def plan(config: Config, coast_tasks: Iterable[Task[Assembling]]) -> Iterator[AnyTask]:
    """It has the roles of the task for coast.yaml, and each analysis's bootstrap with `replicated_` before its role."""
    if config.settings.export.hlcd is None:
        return
    files, problem = _original(config.settings.export.hlcd, config.folder)
    for coast in coast_tasks:
        horizon, wants = coast.settings.horizon, dict(coast.wants)
        for role in coast.wants:
            part, _, station = role.partition("/")
            if part in ("wind", "level"):
                wants[f"replicated_{role}"] = task_key("bootstrap", station, part)
        part, fills = horizon.part("hlcd"), (horizon.folder("hydra-ring"),)
        yield Task("export", "", part, hlcd, coast.settings, files, wants=wants, problem=problem, fills=fills)


def _original(pattern: str, folder: Path) -> tuple[tuple[Path, ...], BoiwindError | None]:
    try:
        files = find_files([pattern], folder)
    except BoiwindError as error:
        return (), error
    if len(files) > 1:
        return (), ConfigError(f"{pattern} matches {len(files)} files. Name one.")
    if any(path.parent.name == "hydra-ring" and (path.parents[1] / ".boiwind").is_dir() for path in files):
        return (), ConfigError(f"{files[0]} lies where boiwind writes its copy. Keep the original in another folder.")
    return files, None


def hlcd(job: Job[Assembling]) -> None:
    """A scenario keeps the curves of the reference year: the database has a column for the rise."""
    from boiwind.outputs.hlcd.database import write_hlcd
    from boiwind.outputs.hydra.coast import by_cause
    from boiwind.outputs.hydra.station_set import SIMULATED

    horizon = job.settings.horizon
    coast, folder = read_coast(job, Horizon(horizon.reference_year)), horizon.folder("hydra-ring")
    regions = coast.settings.regions
    try:
        if lines := by_cause({name: coast.gaps(region) for name, region in regions.items()}):
            raise FitError(f"it lacks {', '.join(lines)}")
        statistics = _statistics(job, coast)
    except FitError as error:
        raise FitError(f"no HLCD is written, since it takes the whole coast or none of it: {error}") from None
    remarks = list(dict.fromkeys(remark for region in regions.values() for remark in coast.remarks(region)))
    scenario = _scenario_row(job, coast, remarks)
    write_hlcd(job.files[0], job.path(f"{folder}/hlcd.sqlite"), replace(statistics, scenario=scenario))
    if coast.simulated:
        job.path(f"{folder}/SIMULATED.txt").write_bytes(f"{SIMULATED}\n".encode())
    if horizon.scenario is None:
        job.warnings += [f"hlcd.sqlite is {_UNTRIED}. It has new statistics for the coast; {_STILL_OLD}", *remarks]


def _statistics(job: Job[Assembling], coast: "Coast") -> "Statistics":
    import numpy as np

    from boiwind.curves.model import SECTOR_COLUMNS
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.hlcd.database import Statistics
    from boiwind.outputs.hlcd.statistics import level_statistics, wind_statistics
    from boiwind.outputs.hydra.station_set import sectors_in_words
    from boiwind.outputs.load_curves import fit_load_curves

    assert coast.rose is not None and coast.rose.direction_probability is not None
    rose = coast.rose.direction_probability[SECTOR_COLUMNS[12]]
    if gaps := sectors_in_words(rose == 0):
        raise FitError(f"the wind rose of {coast.rose.station} is 0 in {gaps}")
    settings, levels, winds = coast.settings, {}, {}
    for region in settings.regions.values():
        for gauge in region.levels:
            variable, station, rd = settings.gauges[gauge].hlcd, settings.station_of(gauge), coast.position(gauge)
            assert variable is not None and rd is not None
            if variable not in levels:
                curves = read_tabled_curves(job.upstream[f"replicated_level/{station}"].folder)
                load, rise = fit_load_curves(curves, job.settings.tables), job.settings.horizon.rise_at(station)
                levels[variable] = level_statistics(load, rose, rise, rd)
        rows, main = region.hlcd, settings.gauges[region.s_values].hlcd
        s_values = coast.s_values[settings.station_of(region.s_values)]
        assert rows is not None and main is not None and s_values is not None
        if gaps := sectors_in_words(np.isnan(s_values[12])):
            raise FitError(f"{region.s_values} has no s-value for {gaps}")
        plain = coast.winds[region.wind][0]
        replicated = read_tabled_curves(job.upstream[f"replicated_wind/{region.wind}"].folder)
        winds[rows.region, rows.wind] = wind_statistics(plain, replicated, rose, s_values[12], main, rows.wind_drag)
    return Statistics(rose, levels, winds, {})


def _scenario_row(job: Job[Assembling], coast: "Coast", remarks: list[str]) -> dict[str, str | int]:
    from boiwind.outputs.hydra.station_set import SIMULATED

    horizon, maker = job.settings.horizon, f"boiwind {__version__}"
    rises = sorted({horizon.rise_at(station) for station in coast.levels})
    rise = " to ".join(f"{value:g}" for value in dict.fromkeys((rises[0], rises[-1])))
    regions = ", ".join(str(region.hlcd.region) for region in coast.settings.regions.values() if region.hlcd)
    notes = [f"Made by {maker} from {job.files[0].name}, and {_UNTRIED}", f"Regions {regions} are new; {_STILL_OLD}"]
    return {
        "ScenarioName": f"boiwind {horizon.name or horizon.year}" + " (SIMULATED)" * coast.simulated,
        "Year": horizon.year,
        "Scope": f"Coast: regions {regions}",
        "SeaLevel": f"{maker}, for {horizon.reference_year}" + f", raised by {rise} m" * bool(horizon.scenario),
        "WindDirection": f"{maker}, at {job.settings.direction_reference}",
        "WindSpeed": maker,
        "Comment": "; ".join([". ".join(notes), *remarks]) + "." + f" {SIMULATED}" * coast.simulated,
    }
