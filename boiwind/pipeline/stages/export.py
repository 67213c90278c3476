"""`export`: the uncertainty integrated out of each analysis, then each station's files in hydra-nl/.

One task writes all the files that a station's yaml names, with its own copy of the wind rose and of its wind
station's tables. A set so stays whole when one station is rerun, or fails, and the others are not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from boiwind.config.analysis import TableSettings
from boiwind.config.export import ExportSettings
from boiwind.config.root import Config
from boiwind.pipeline.stages.tables import flag_simulated, rose_sources
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.curves.model import Curves
    from boiwind.outputs.hydra.station_set import HydraSet


@dataclass(frozen=True)
class Integrating:
    tables: TableSettings
    export: ExportSettings


@dataclass(frozen=True)
class Exporting:
    year: int
    rd: tuple[float, float] | None
    blocks_per_year: float
    export: ExportSettings


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    for name, station in root.stations.items():
        if not station.analyses:
            continue
        for part in station.analyses:
            settings = Integrating(root.tables, root.export)
            yield Task("export", name, part, integrate, settings, needs={"curves": task_key("bootstrap", name, part)})

        needs: dict[str, str] = {part: task_key("export", name, part) for part in station.analyses}
        needs["rose"] = rose_sources(root, name)["wind" if station.level is None else "level"]
        if station.level is not None:
            needs["dependence"] = task_key("dependence", name, "level")
            if station.wind_station not in (None, name):
                needs["paired_wind"] = task_key("export", str(station.wind_station), "wind")
        header = Exporting(root.reference_year, station.rd, root.tables.blocks_per_year, root.export)
        yield Task("export", name, "hydra_nl", hydra_files, header, needs=needs)


def integrate(job: Job[Integrating]) -> None:
    from boiwind.curves.store import read_tabled_curves, write_curves
    from boiwind.outputs.hydra.curves import hydra_curves
    from boiwind.outputs.load_curves import fit_load_curves
    from boiwind.outputs.tidy import write_tidy

    curves = read_tabled_curves(job.upstream["curves"].folder)
    result = hydra_curves(fit_load_curves(curves, job.settings.tables), job.settings.export.error_distribution)
    write_curves([each for each in (result.plain, result.integrated) if each is not None], job.out)
    if result.return_values is not None:
        write_tidy(result.return_values, job.path("results/integrated_return_values.csv"))
        if curves.simulated:
            flag_simulated(job, curves.quantity, "results")
    job.warnings += result.warnings


def hydra_files(job: Job[Exporting]) -> None:
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.hydra.station_set import SIMULATED, HydraSet

    settings, rose = job.settings, read_tabled_curves(job.upstream["rose"].folder)
    if rose.direction_probability is None and rose.station == job.station and "level" in job.upstream:
        rose = _curves(job, "level")[0]  # as in the tables: its wind has no directions, but its high waters may
    files = HydraSet(job.station, settings.year, rose, settings.blocks_per_year, settings.export.error_distribution)
    if files.add_directions():
        _add_winds(job, files)
        if "level" in job.upstream:
            _add_tide_station(job, files)
    for name, text in files.files.items():
        job.path(f"hydra-nl/{name}").write_bytes(text.encode("ascii"))
    if files.simulated:
        job.path("hydra-nl/SIMULATED.txt").write_bytes(f"{SIMULATED}\n{job.station}\n".encode())
    # That a station has no directions is told once, by its fit.
    own = [_curves(job, role)[0] for role in ("wind", "level") if role in job.upstream]
    if (missing := files.missing()) and all(curves.has_sectors for curves in own):
        job.warnings.append(missing)


def _curves(job: Job[Exporting], role: str) -> tuple["Curves", "Curves | None"]:
    """Plain, and with the uncertainty integrated out."""
    from boiwind.curves.store import read_curves

    by_tabled = {curves.tabled: curves for curves in read_curves(job.upstream[role].folder)}
    return by_tabled[True], by_tabled.get(False)


def _add_winds(job: Job[Exporting], files: "HydraSet") -> None:
    from boiwind.outputs.hydra.station_set import NOT_POTENTIAL

    roles = [role for role in ("wind", "paired_wind") if role in job.upstream]
    for role in roles:
        plain, integrated = _curves(job, role)
        before = len(files.files)
        files.add_wind(plain, integrated, paired=role == roles[-1])
        if plain.quantity == "wind" and len(files.files) > before:
            job.warnings.append(
                f"the wind speed files of {plain.station} hold {NOT_POTENTIAL}. Set wind.exposure to convert it."
            )
    if not roles:
        files.lacks("wind speed files", "add a wind section, or set wind_station")


def _add_tide_station(job: Job[Exporting], files: "HydraSet") -> None:
    from boiwind.outputs.tidy import read_tidy

    plain, integrated = _curves(job, "level")
    before = len(files.files)
    files.add_level(plain, integrated, job.settings.rd)
    if plain.datum not in (None, "NAP") and len(files.files) > before:
        job.warnings.append(f"the sea level files are relative to {plain.datum}, but Dutch load models expect NAP")
    dependence, s_values = job.upstream["dependence"], None
    if dependence.summary["source"] is not None:
        table = read_tidy(dependence.folder / "dependence.csv")
        s_values = {sectors: table.loc[table["sectors"] == sectors, "s_value"].to_numpy(float) for sectors in (12, 16)}
    files.add_s_values(s_values, plain)
    files.add_settings()
