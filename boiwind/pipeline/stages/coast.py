"""The coast as a whole, for the reference year and each scenario: coast.yaml with its files, and the HLCD.

Part of `export`. Each is written by one task, with its own copy of every table, so that it is whole at all times.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from boiwind import __version__
from boiwind.config.analysis import TableSettings
from boiwind.config.coast import CoastSettings
from boiwind.config.export import ErrorSettings
from boiwind.config.paths import find_files
from boiwind.config.root import Config
from boiwind.errors import BoiwindError, ConfigError, FitError
from boiwind.pipeline.stages.export import exported_curves, read_s_values, write_hydra_files
from boiwind.pipeline.stages.horizon import Horizon, horizons
from boiwind.pipeline.stages.tables import rose_sources
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.outputs.hlcd.database import Statistics
    from boiwind.outputs.hydra.coast import Coast

_UNTRIED = "untried in Hydra-Ring and Riskeer"
_STILL_OLD = "all else, the dunes included, is as in the original"


@dataclass(frozen=True)
class Assembling:
    horizon: Horizon
    coast: CoastSettings
    direction_reference: str | None
    rd: dict[str, tuple[float, float] | None]
    lacking: dict[str, str]  # by `<analysis>/<station>`, why the config does not have it
    tables: TableSettings
    export: ErrorSettings


def plan(config: Config) -> Iterator[AnyTask]:
    """A role is `<wind, level or dependence>/<station>`, with `replicated_` before it for the bootstrap."""
    root, coast = config.settings, config.settings.coast
    if coast is None:
        return
    wants, replicated, lacking = {}, {}, {}
    for part, name in _analyses(coast):
        role = f"{part}/{name}"
        if name in config.broken:
            lacking[role] = f"the settings of {name} are wrong"
        elif name not in root.stations:
            lacking[role] = f"there is no station {name}"
        elif part not in root.stations[name].analyses:
            lacking[role] = f"{name} has no {part} section"
        else:
            wants[role] = task_key("export", name, part)
            replicated[f"replicated_{role}"] = task_key("bootstrap", name, part)
            wants |= {f"dependence/{name}": task_key("dependence", name, part)} if part == "level" else {}
    if root.direction_reference in root.stations:
        wants["rose"] = next(iter(rose_sources(root, str(root.direction_reference)).values()))
    rd = {name: root.stations[name].rd for name in coast.gauges if name in root.stations}
    files, problem = _original(config)
    for horizon in horizons(root):
        error = ErrorSettings.of(root.export)
        settings = Assembling(horizon, coast, root.direction_reference, rd, lacking, root.tables, error)
        fills = (horizon.folder("hydra-nl"),)
        yield Task("export", "", horizon.part("coast"), coast_files, settings, wants=wants, fills=fills)
        if root.export.hlcd is not None:
            both, fills = wants | replicated, (horizon.folder("hydra-ring"),)
            yield Task("export", "", horizon.part("hlcd"), hlcd, settings, files, {}, both, problem, fills=fills)


def _analyses(coast: CoastSettings) -> list[tuple[str, str]]:
    regions = coast.regions.values()
    levels = [("level", coast.station_of(gauge)) for region in regions for gauge in region.levels]
    return list(dict.fromkeys([*(("wind", region.wind) for region in regions), *levels]))


def _original(config: Config) -> tuple[tuple[Path, ...], BoiwindError | None]:
    pattern = config.settings.export.hlcd
    try:
        files = find_files([pattern], config.folder) if pattern is not None else ()
    except BoiwindError as error:
        return (), error
    if len(files) > 1:
        return (), ConfigError(f"{pattern} matches {len(files)} files. Name one.")
    if any(path.parent.name == "hydra-ring" and (path.parents[1] / ".boiwind").is_dir() for path in files):
        return (), ConfigError(f"{files[0]} lies where boiwind writes its copy. Keep the original in another folder.")
    return files, None


def _read_coast(job: Job[Assembling], horizon: Horizon) -> "Coast":
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.hydra.coast import Coast

    settings, found, absent, s_values = job.settings, {}, {}, {}
    for part, name in _analyses(settings.coast):
        if (upstream := job.upstream.get(role := f"{part}/{name}")) is None:
            absent[name, part] = settings.lacking.get(role, f"the {part} of {name} has no current result")
            continue
        found[part, name] = exported_curves(upstream, horizon)
        if part == "level" and (dependence := job.upstream.get(f"dependence/{name}")):
            s_values[name] = read_s_values(dependence)
    winds, levels = ({name: c for (part, name), c in found.items() if part == kind} for kind in ("wind", "level"))
    rose = read_tabled_curves(job.upstream["rose"].folder) if "rose" in job.upstream else None
    no_rose = f"there is no wind rose of {settings.direction_reference}"
    if settings.direction_reference is None:
        no_rose = "the coast needs one wind rose: set direction_reference"
    return Coast(settings.coast, rose, winds, levels, s_values, settings.rd, absent, no_rose)


def coast_files(job: Job[Assembling]) -> None:
    from boiwind.outputs.hydra.coast_set import CoastSet
    from boiwind.outputs.hydra.station_set import HydraSet

    settings, horizon = job.settings, job.settings.horizon
    coast, blocks = _read_coast(job, horizon), settings.tables.blocks_per_year
    made = CoastSet(
        coast,
        lambda name, rose, sectors: HydraSet(
            name, horizon.year, rose, blocks, settings.export.error_distribution, (sectors,)
        ),
    )
    made.add_regions([f"Levels hold for {horizon.year}. Also set periods_block_duration to {blocks:g}."])
    write_hydra_files(job, horizon, made.files, [] if coast.simulated else None)
    if horizon.scenario is None:
        job.warnings += [f"coast.yaml: {warning}" for warning in made.warnings]


def hlcd(job: Job[Assembling]) -> None:
    """A scenario keeps the curves of the reference year: the database has a column for the rise."""
    from boiwind.outputs.hlcd.database import write_hlcd
    from boiwind.outputs.hydra.coast import by_cause
    from boiwind.outputs.hydra.station_set import SIMULATED

    horizon = job.settings.horizon
    coast, folder = _read_coast(job, Horizon(horizon.reference_year)), horizon.folder("hydra-ring")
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
    from boiwind.outputs.hydra.station_set import sector_names
    from boiwind.outputs.load_curves import fit_load_curves

    assert coast.rose is not None and coast.rose.direction_probability is not None
    rose = coast.rose.direction_probability[SECTOR_COLUMNS[12]]
    if gaps := sector_names(rose == 0):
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
        if gaps := sector_names(np.isnan(s_values[12])):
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
