"""`export`: the uncertainty integrated out of each analysis, then each station's files in hydra-nl/.

One task writes all the files that a station's yaml names, with its own copy of the wind rose and of its wind
station's tables. A set so stays whole when one station is rerun, or fails, and the others are not.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from boiwind.config.export import ErrorSettings
from boiwind.config.root import Config
from boiwind.config.tables import TableSettings
from boiwind.pipeline.stages.horizon import Horizon, horizons, scenario_horizons
from boiwind.pipeline.stages.scenarios import raised_results
from boiwind.pipeline.stages.tables import flag_simulated, rose_sources
from boiwind.pipeline.task import AnyJob, AnyTask, Job, Task, Upstream, task_key

if TYPE_CHECKING:
    from boiwind.arrays import FloatArray
    from boiwind.curves.model import Curves
    from boiwind.outputs.hydra.station_set import HydraSet


@dataclass(frozen=True)
class Integrating:
    tables: TableSettings
    export: ErrorSettings


@dataclass(frozen=True)
class Exporting:
    horizon: Horizon
    rd: tuple[float, float] | None
    blocks_per_year: float
    export: ErrorSettings


def plan(config: Config) -> Iterator[AnyTask]:
    root, error = config.settings, ErrorSettings.of(config.settings.export)
    for name, station in root.stations.items():
        if not station.analyses:
            continue
        for part in station.analyses:
            settings = Integrating(root.tables, error)
            yield Task("export", name, part, integrate, settings, needs={"curves": task_key("bootstrap", name, part)})
            for horizon in scenario_horizons(root):
                base, fills = {"base": task_key("export", name, part)}, (horizon.folder("results"),)
                yield Task("export", name, horizon.part(part), raise_values, horizon.of(name), needs=base, fills=fills)

        needs: dict[str, str] = {part: task_key("export", name, part) for part in station.analyses}
        needs["rose"] = rose_sources(root, name)["wind" if station.level is None else "level"]
        if station.level is not None:
            needs["dependence"] = task_key("dependence", name, "level")
            if station.wind_station not in (None, name):
                needs["paired_wind"] = task_key("export", str(station.wind_station), "wind")
        for horizon in horizons(root):
            header = Exporting(horizon.of(name), station.rd, root.tables.blocks_per_year, error)
            fills = (horizon.folder("hydra-nl"),)
            yield Task("export", name, horizon.part("hydra_nl"), hydra_files, header, needs=needs, fills=fills)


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


def raise_values(job: Job[Horizon]) -> None:
    base = job.upstream["base"]
    if (base.folder / "results/integrated_return_values.csv").exists():
        raised_results(job, job.settings, base, "integrated_return_values", ["value", "plain"])
    if (flag := base.folder / "results/SIMULATED.txt").exists():
        job.path(f"{job.settings.folder('results')}/{flag.name}").write_bytes(flag.read_bytes())


def hydra_files(job: Job[Exporting]) -> None:
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.hydra.station_set import HydraSet

    settings, rose = job.settings, read_tabled_curves(job.upstream["rose"].folder)
    if rose.direction_probability is None and rose.station == job.station and "level" in job.upstream:
        rose = _curves(job, "level")[0]  # as in the tables: its wind has no directions, but its high waters may
    horizon = settings.horizon
    files = HydraSet(job.station, horizon.year, rose, settings.blocks_per_year, settings.export.error_distribution)
    if files.add_directions():
        _add_winds(job, files)
        if "level" in job.upstream:
            _add_tide_station(job, files)
    write_hydra_files(job, horizon, files.files, [job.station] if files.simulated else None)
    if missing := files.missing(undirected=False):
        job.warnings.append(missing)
    if horizon.scenario:
        job.warnings.clear()  # none depends on the rise, so the reference year has told them


def write_hydra_files(job: AnyJob, horizon: Horizon, files: Mapping[str, str], simulated: list[str] | None) -> None:
    """`simulated` has the stations to list in SIMULATED.txt; None if the data are real."""
    from boiwind.outputs.hydra.station_set import SIMULATED

    folder = horizon.folder("hydra-nl")
    for name, text in files.items():
        job.path(f"{folder}/{name}").write_bytes(text.encode("ascii"))
    if simulated is not None:
        job.path(f"{folder}/SIMULATED.txt").write_bytes(
            "".join(f"{line}\n" for line in (SIMULATED, *simulated)).encode()
        )


def exported_curves(integrated: Upstream, horizon: Horizon) -> tuple["Curves", "Curves | None"]:
    """Plain, and with the uncertainty integrated out."""
    from boiwind.curves.store import read_curves
    from boiwind.outputs.hydra.curves import raised

    by_tabled = {}
    for curves in read_curves(integrated.folder):
        rise = horizon.rise_at(curves.station) if curves.quantity == "wl" else 0
        by_tabled[curves.tabled] = raised(curves, rise) if rise else curves
    return by_tabled[True], by_tabled.get(False)


def read_s_values(dependence: Upstream) -> "dict[int, FloatArray] | None":
    import numpy as np

    from boiwind.outputs.tidy import read_cells

    if dependence.summary["source"] is None:
        return None
    rows = read_cells(dependence.folder / "dependence.csv")
    return {
        sectors: np.array([float(row["s_value"] or "nan") for row in rows if row["sectors"] == str(sectors)])
        for sectors in (12, 16)
    }


def _curves(job: Job[Exporting], role: str) -> tuple["Curves", "Curves | None"]:
    return exported_curves(job.upstream[role], job.settings.horizon)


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
    plain, integrated = _curves(job, "level")
    before = len(files.files)
    files.add_level(plain, integrated, job.settings.rd)
    if plain.datum not in (None, "NAP") and len(files.files) > before:
        job.warnings.append(f"the sea level files are relative to {plain.datum}, but Dutch load models expect NAP")
    files.add_s_values(read_s_values(job.upstream["dependence"]), plain)
    files.add_settings()
