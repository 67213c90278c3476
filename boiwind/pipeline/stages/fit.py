"""`fit` and `bootstrap`: the same analysis, first for the estimate and its evidence, then with its replicates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from boiwind.config.root import Config, Settings
from boiwind.config.source import SourceName
from boiwind.config.station import Analysis, Station
from boiwind.config.tr406 import ReferenceSettings
from boiwind.methods.choices import Choices, Resampling, choose, resampling
from boiwind.methods.tr406.routes import RecordKind
from boiwind.methods.unused import unused_keys
from boiwind.pipeline.stages.cluster_line import line_needs, line_tasks, with_fitted_line
from boiwind.pipeline.stages.ingest import needed_series
from boiwind.pipeline.task import AnyJob, AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.methods.result import Fit
    from boiwind.methods.study import Study

SOURCES: dict[str, dict[RecordKind, SourceName]] = {
    "wind": {"model": "model_stress", "measured": "measured_wind"},
    "level": {"model": "model_level", "measured": "measured_level"},
}


@dataclass(frozen=True)
class Fitting:
    seed: int
    choices: Choices
    resampling: Resampling


@dataclass(frozen=True)
class Remarks:
    warnings: list[str]


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    for name, station in root.stations.items():
        yield from line_tasks(root, name)
        for part, section in station.analyses.items():
            needs, choices = analysis_needs(root, name, part), choices_of(station, part, root.reference_year)
            if warnings := setting_warnings(config, name, part):
                yield Task("fit", name, f"{part}_settings", point_out, Remarks(warnings))
            estimating, own = Fitting(root.seed, choices, Resampling()), {"fit": task_key("fit", name, part)}
            if choices.reference is None:
                replicating = resampling(section, choices, root.bootstrap.count(section.method))
                settings = Fitting(root.seed, choices, replicating)
                yield Task("bootstrap", name, part, bootstrap, settings, needs=needs | own)
            else:
                reference = str(choices.reference.reference)
                needs["reference"] = task_key("fit", reference, part)
                needs["sector_reference"] = task_key("fit", choices.reference.sector_reference or reference, part)
                lender = {"reference": task_key("bootstrap", reference, part)}
                yield Task("bootstrap", name, part, borrow, choices.reference, needs=own | lender)
            yield Task("fit", name, part, fit, estimating, needs=needs)


def setting_warnings(config: Config, name: str, part: Analysis) -> list[str]:
    station, own = config.settings.stations[name], config.own_keys.get((name, part), [])
    return unused_keys(station.analyses[part], own, choices_of(station, part), station.sources)


def point_out(job: Job[Remarks]) -> None:
    """A task of its own, so that a key which does nothing reruns nothing."""
    job.warnings += job.settings.warnings


def _owners(name: str, station: Station, part: Analysis) -> dict[RecordKind, str]:
    """The station that holds each record which this one can use."""
    owners = {kind: name for kind, source in SOURCES[part].items() if source in station.sources}
    if part == "level" and station.level and station.level.model_from:
        owners["model"] = station.level.model_from
    return owners


def choices_of(station: Station, part: Analysis, reference_year: int | None = None) -> Choices:
    return choose(station.analyses[part], _owners("", station, part), reference_year)


def prepared_sources(name: str, station: Station, part: Analysis) -> dict[str, str]:
    """The keys of the prepared series that an analysis uses, by source."""
    owners, sources = _owners(name, station, part), SOURCES[part]
    kinds = reversed(choices_of(station, part).route.records)
    return {sources[kind]: task_key("prepare", owners[kind], sources[kind]) for kind in kinds}


def analysis_needs(root: Settings, name: str, part: Analysis) -> dict[str, str]:
    return prepared_sources(name, root.stations[name], part) | (line_needs(root, name) if part == "wind" else {})


def study_of(job: AnyJob, settings: Fitting, part: str) -> "Study":
    """Of a task with the `analysis_needs`, and the fits of its references if it has any."""
    from boiwind.methods.study import ReferenceFit, Study
    from boiwind.outputs.tidy import read_tidy
    from boiwind.stats.resampling.seeds import Seeds

    gauge = job.upstream.get("measured_level")
    records = {kind: needed_series(job, SOURCES[part][kind]) for kind in settings.choices.route.records}
    references = []
    for role in ("reference", "sector_reference") if settings.choices.reference else ():
        about, correction = job.upstream[role].summary, read_tidy(job.upstream[role].folder / "model_correction.csv")
        references.append(ReferenceFit(correction, about["base_year"], about["datum"], about["simulated"]))
    seeds, year = Seeds(settings.seed, (job.station, part)), gauge.summary["base_year"] if gauge else None
    choices = replace(settings.choices, analysis=with_fitted_line(job, settings.choices.analysis))
    return Study(job.station, records, choices, settings.resampling, seeds, year, *references)


def _analyse(job: Job[Fitting]) -> "Fit":
    from boiwind.methods.analysis import analyse

    return analyse(study_of(job, job.settings, job.part))


def fit(job: Job[Fitting]) -> None:
    from boiwind.curves.store import write_curves
    from boiwind.outputs.tidy import parameter_rows, write_tidy

    result = _analyse(job)
    write_curves(result.curves, job.out)
    write_tidy(parameter_rows(job.station, result.parameters), job.path("parameters.csv"))
    for name, table in result.evidence().items():
        write_tidy(table, job.path(f"{name}.csv"))
    job.summary |= {
        "base_year": result.base_year,
        "datum": result.curves[0].datum,
        "simulated": result.curves[0].simulated,
    }
    job.summary["limit"] = result.without_sectors
    job.warnings += result.warnings
    job.notes += result.notes


def bootstrap(job: Job[Fitting]) -> None:
    from boiwind.curves.store import write_curves

    result = _analyse(job)
    write_curves(result.curves, job.out)
    job.summary["failed_replicates"] = result.failed_replicates
    job.warnings += [warning for warning in result.warnings if warning not in job.upstream["fit"].warnings]


def borrow(job: Job[ReferenceSettings]) -> None:
    """The bootstrap of a station without measurements."""
    from boiwind.curves.store import read_tabled_curves, write_curves
    from boiwind.methods.tr406.references import with_mapped_replicates

    own, reference = (read_tabled_curves(job.upstream[role].folder) for role in ("fit", "reference"))
    write_curves([with_mapped_replicates(own, reference, smooth=job.settings.replicate_map == "loess")], job.out)
    job.summary["failed_replicates"] = job.upstream["reference"].summary["failed_replicates"]
    if own.has_sectors and not reference.has_sectors:
        job.warnings.append(f"{reference.station} has no sectors, so those of this station have no SD")
