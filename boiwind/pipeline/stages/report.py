"""`report`: a page for each station, made of whatever the stages before it could deliver."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pydantic_core import to_jsonable_python

from boiwind.config.analysis import BootstrapSettings, DependenceSettings
from boiwind.config.root import Config, Settings
from boiwind.config.station import Analysis, Station
from boiwind.config.tables import TableSettings
from boiwind.pipeline.fingerprint import flatten
from boiwind.pipeline.stages import fit
from boiwind.pipeline.stages.index import is_beyond_stations
from boiwind.pipeline.task import MAIN_STAGES, AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.outputs.report.station.model import Dependence, Results, StationReport

_MOST_FILE_NAMES = 50


@dataclass(frozen=True)
class Shared:
    """The top-level settings that a station's page lists."""

    seed: int
    reference_year: int
    direction_reference: str | None
    bootstrap: BootstrapSettings
    tables: TableSettings
    dependence: DependenceSettings | None


@dataclass(frozen=True)
class Reporting:
    shared: Shared
    station: Station
    files: dict[str, list[str]]  # names, by source
    roles: list[str]


def plan(config: Config, earlier: Sequence[AnyTask]) -> Iterator[AnyTask]:
    """A page tells of its station's tasks among `earlier`, in their order."""
    told = {task.key: task for task in earlier if task.stage in MAIN_STAGES and not is_beyond_stations(task)}
    by_station = defaultdict(list)
    for task in told.values():
        by_station[task.station].append(task)
    for name in config.settings.stations:
        if by_station[name]:
            yield _page_task(config.settings, name, by_station[name], told)


def _page_task(root: Settings, name: str, own: list[AnyTask], earlier: dict[str, AnyTask]) -> AnyTask:
    """A role is `<stage>.<part>`."""
    station = root.stations[name]
    wanted = list(own)
    if station.level and station.level.model_from:
        wanted += [earlier[task_key(stage, station.level.model_from, "model_level")] for stage in ("ingest", "prepare")]
    files = {task.part: [path.name for path in task.files] for task in wanted if task.stage == "ingest"}
    for names in files.values():
        if len(names) > _MOST_FILE_NAMES:
            names[_MOST_FILE_NAMES:] = [f"and {len(names) - _MOST_FILE_NAMES:,} more"]
    # The names stand in for the patterns, so that moving the data reruns nothing and no page holds a local path.
    sources = {part: earlier[task_key("ingest", name, part)].settings.source for part in station.sources}
    dependence_settings = root.dependence if station.level else None
    shared = Shared(
        root.seed, root.reference_year, root.direction_reference, root.bootstrap, root.tables, dependence_settings
    )
    roles = {f"{task.stage}.{task.part}": task.key for task in wanted}
    settings = Reporting(shared, station.model_copy(update={"sources": sources}), files, list(roles))
    exports = frozenset(task.key for task in wanted if task.stage == "export")
    return Task("report", name, "", station_page, settings, wants=roles, optional=exports)


def station_page(job: Job[Reporting]) -> None:
    from boiwind.outputs.report.index import Headline
    from boiwind.outputs.report.station import assemble
    from boiwind.outputs.report.station.model import page_name

    report = _read_station(job)
    assemble.station_page(report).write(job.path(f"report/{page_name(job.station)}"))
    job.summary |= {
        "page": {"title": report.name, "href": page_name(job.station)},
        "rd": report.station.rd,
        "simulated": report.simulated,
        "warnings": len(report.warnings),
        "headlines": [Headline.of(results) for results in report.results.values()],
        "missing": list(dict.fromkeys(role.partition(".")[0] for role in _missing(job))),
    }


def _missing(job: Job[Reporting]) -> list[str]:
    return [role for role in job.settings.roles if role not in job.upstream]


def _read_station(job: Job[Reporting]) -> "StationReport":
    from boiwind.outputs.report.station.model import StationReport
    from boiwind.outputs.tidy import read_tidy

    station = job.settings.station
    quality: dict[str, Any] = dict.fromkeys(job.settings.files)
    for source in quality:
        if read := job.upstream.get(f"ingest.{source}"):
            quality[source] = json.loads((read.folder / f"{source}.quality.json").read_text(encoding="utf-8"))
    annual = None
    if (prepared := job.upstream.get("prepare.measured_level")) and (prepared.folder / "annual.csv").exists():
        annual = read_tidy(prepared.folder / "annual.csv")

    warnings = [
        f"{role.partition('.')[2]}: {warning}"
        for role in job.settings.roles
        if role in job.upstream
        for warning in job.upstream[role].warnings
    ]
    if missing := _missing(job):
        tasks = ", ".join(f"{stage} ({part})" for stage, _, part in (role.partition(".") for role in missing))
        warnings.insert(0, f"Not available: {tasks}. `boiwind status` tells why.")
    results = {part: _read_results(job, station, part) for part in station.analyses if f"fit.{part}" in job.upstream}
    return StationReport(
        id=job.station,
        station=station,
        settings=_settings_in_force(job, station),
        files=job.settings.files,
        quality=quality,
        results=results,
        annual=annual,
        dependence=_read_dependence(job),
        warnings=list(dict.fromkeys(warnings)),
    )


def _settings_in_force(job: Job[Reporting], station: Station) -> dict[str, Any]:
    """Of a source only the keys that are set, as most of the others are for another format."""
    sources = {
        name: source.model_dump(mode="json", exclude={"files"}, exclude_defaults=True)
        for name, source in station.sources.items()
    }
    own = station.model_dump(mode="json", exclude={"sources", "reference_values"})
    return flatten(to_jsonable_python(job.settings.shared) | own | {"sources": sources})


def _read_results(job: Job[Reporting], station: Station, part: Analysis) -> "Results":
    from boiwind.curves.store import read_curves
    from boiwind.outputs.report.station.model import Results
    from boiwind.outputs.tidy import read_tidy

    fitted, replicated = job.upstream[f"fit.{part}"], job.upstream.get(f"bootstrap.{part}")
    evidence = {path.stem: read_tidy(path) for path in sorted(fitted.folder.glob("*.csv"))}
    for role, name in ((f"tables.{part}", "parameters"), (f"tables.{part}_comparison", "wind_comparison")):
        if role in job.upstream and (path := job.upstream[role].folder / "results" / f"{name}.csv").exists():
            evidence[name] = read_tidy(path)
    return Results(
        part=part,
        settings=station.analyses[part],
        all_curves=read_curves((replicated or fitted).folder),
        bootstrapped=replicated is not None,
        parameters=evidence.pop("parameters"),
        evidence=evidence,
        source=fit.choices_of(station, part).route.scale,
    )


def _read_dependence(job: Job[Reporting]) -> "Dependence | None":
    import pandas as pd

    from boiwind.outputs.report.station.model import Dependence
    from boiwind.outputs.tidy import read_tidy

    if (upstream := job.upstream.get("dependence.level")) is None:
        return None
    if (source := upstream.summary["source"]) is None:
        return Dependence(None, pd.DataFrame(), pd.DataFrame())
    paths = [upstream.folder / "dependence.csv", upstream.folder / "by_threshold.csv"]
    if measured := job.upstream.get("dependence.measured"):
        paths += measured.folder.glob("results/dependence_comparison.csv")
    return Dependence(source, *map(read_tidy, paths))
