"""coast.yaml with its files, for the reference year and each scenario.

Part of `export`. One task writes each set, with its own copy of every table, so that it is whole at all times.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from boiwind.config.coast import CoastSettings
from boiwind.config.export import ErrorSettings
from boiwind.config.root import Config
from boiwind.config.tables import TableSettings
from boiwind.pipeline.stages.export import exported_curves, read_s_values, write_hydra_files
from boiwind.pipeline.stages.horizon import Horizon, horizons
from boiwind.pipeline.stages.tables import rose_sources
from boiwind.pipeline.task import Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.outputs.hydra.coast import Coast


@dataclass(frozen=True)
class Assembling:
    horizon: Horizon
    coast: CoastSettings
    direction_reference: str | None
    rd: dict[str, tuple[float, float] | None]
    lacking: dict[str, str]  # by `<analysis>/<station>`, why the config does not have it
    tables: TableSettings
    export: ErrorSettings


def plan(config: Config) -> Iterator[Task[Assembling]]:
    """A role is `<wind, level or dependence>/<station>`, or `rose`."""
    root, coast = config.settings, config.settings.coast
    if coast is None:
        return
    wants, lacking = {}, {}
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
            wants |= {f"dependence/{name}": task_key("dependence", name, part)} if part == "level" else {}
    if root.direction_reference in root.stations:
        wants["rose"] = next(iter(rose_sources(root, str(root.direction_reference)).values()))
    rd = {name: root.stations[name].rd for name in coast.gauges if name in root.stations}
    for horizon in horizons(root):
        error = ErrorSettings.of(root.export)
        settings = Assembling(horizon, coast, root.direction_reference, rd, lacking, root.tables, error)
        fills = (horizon.folder("hydra-nl"),)
        yield Task("export", "", horizon.part("coast"), coast_files, settings, wants=wants, fills=fills)


def _analyses(coast: CoastSettings) -> list[tuple[str, str]]:
    regions = coast.regions.values()
    levels = [("level", coast.station_of(gauge)) for region in regions for gauge in region.levels]
    return list(dict.fromkeys([*(("wind", region.wind) for region in regions), *levels]))


def read_coast(job: Job[Assembling], horizon: Horizon) -> "Coast":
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
    coast, blocks = read_coast(job, horizon), settings.tables.blocks_per_year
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
