"""`fit` and `bootstrap`: the same analysis, first for the estimate and its evidence, then with its replicates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from boiwind.config.root import Config
from boiwind.config.station import Analysis, Station
from boiwind.pipeline.stages.ingest import upstream_series
from boiwind.pipeline.task import AnyJob, AnyTask, Task, task_key, without

if TYPE_CHECKING:
    from boiwind.methods.result import Fit

_NOISE_KEYS = ("shape_sd", "scale_sd")
_NOT_FOR_FITTING = (
    "charnock",
    "comparison_sector",
    "direction_step",
    "exposure",
    "direction_hours",
    "trend",
    "trend_years",
)


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    for name, station in root.stations.items():
        for part, section in station.analyses.items():
            needs = prepared_sources(name, station, part)
            # `resolution` describes measurements as recorded; with exposure factors, `prepare` has dealt with it.
            as_recorded = any(s.startswith("measured") for s in needs) and not getattr(section, "exposure", None)
            section = without(section, *_NOT_FOR_FITTING, *([] if as_recorded else ["resolution"]))
            common = {"seed": root.seed} | ({"reference_year": root.reference_year} if part == "level" else {})
            reference = station.level.reference if station.level and part == "level" else None
            references = {}
            if reference and station.level:
                references["reference"] = task_key("fit", reference, part)
                references["sector_reference"] = task_key("fit", station.level.sector_reference or reference, part)
            yield Task(
                "fit", name, part, fit, common | {"analysis": without(section, *_NOISE_KEYS)}, needs=needs | references
            )

            own = {"fit": task_key("fit", name, part)}
            if reference:
                yield Task(
                    "bootstrap",
                    name,
                    part,
                    borrow,
                    None,
                    needs=own | {"reference": task_key("bootstrap", reference, part)},
                )
            else:
                settings = common | {"analysis": section, "replicates": root.bootstrap.count(section.method)}
                yield Task("bootstrap", name, part, bootstrap, settings, needs=needs | own)


def prepared_sources(name: str, station: Station, part: Analysis) -> dict[str, str]:
    """The keys of the prepared series that an analysis uses, by source."""
    owners: dict[str, str] = {station.wind_source: name}
    if part == "level" and (level := station.level):
        measured = "measured_level" in station.sources and level.reference is None
        owners = {"measured_level": name} if measured else {}
        if (level.model_from or "model_level" in station.sources) and (level.method == "gw" or not measured):
            owners["model_level"] = level.model_from or name
    return {source: task_key("prepare", owner, source) for source, owner in owners.items()}


def _analyse(job: AnyJob, replicates: int) -> "Fit":
    from boiwind.methods.level import analyse_level, at_reference_year
    from boiwind.methods.tr406.references import analyse_with_references
    from boiwind.methods.wind import analyse_wind
    from boiwind.outputs.tidy import read_tidy
    from boiwind.stats.resampling.seeds import Seeds

    settings, seeds = job.settings["analysis"], Seeds(job.settings["seed"], (job.station, job.part))
    if job.part == "wind":
        series = upstream_series(job, next(role for role in job.upstream if role != "fit"))
        assert series is not None
        return analyse_wind(series, settings, station=job.station, seeds=seeds, replicates=replicates)

    model, measured = upstream_series(job, "model_level"), upstream_series(job, "measured_level")
    year = job.settings["reference_year"]
    if settings.reference is None:
        result = analyse_level(model, measured, settings, station=job.station, seeds=seeds, replicates=replicates)
        base_year = (
            (settings.base_year or year) if measured is None else job.upstream["measured_level"].summary["base_year"]
        )
    else:
        assert model is not None
        references = [job.upstream[role] for role in ("reference", "sector_reference")]
        levels, sectors = (read_tidy(reference.folder / "model_correction.csv") for reference in references)
        result = analyse_with_references(model, levels, sectors, settings, station=job.station, seeds=seeds)
        # The ratio takes the model to the datum and the year of the reference's measurements.
        base_year, datum = references[0].summary["base_year"], references[0].summary["datum"]
        simulated = model.simulated or any(reference.summary["simulated"] for reference in references)
        result = replace(result, curves=[replace(c, datum=datum, simulated=simulated) for c in result.curves])
        if settings.base_year not in (None, base_year):
            result.warnings.append(f"base_year is that of {settings.reference}, {base_year}, not {settings.base_year}")
    job.summary["base_year"] = base_year
    return at_reference_year(result, settings, base_year, year)


def fit(job: AnyJob) -> None:
    from boiwind.curves.store import write_curves
    from boiwind.outputs.tidy import parameter_rows, write_tidy

    result = _analyse(job, replicates=0)
    write_curves(result.curves, job.out)
    write_tidy(parameter_rows(job.station, result.parameters), job.path("parameters.csv"))
    for name, table in result.evidence().items():
        write_tidy(table, job.path(f"{name}.csv"))
    job.summary |= {"datum": result.curves[0].datum, "simulated": result.curves[0].simulated}
    job.warnings += result.warnings


def bootstrap(job: AnyJob) -> None:
    from boiwind.curves.store import write_curves

    result = _analyse(job, job.settings["replicates"])
    write_curves(result.curves, job.out)
    job.summary["failed_replicates"] = result.failed_replicates
    job.warnings += [warning for warning in result.warnings if warning not in job.upstream["fit"].warnings]


def borrow(job: AnyJob) -> None:
    """The bootstrap of a station without measurements."""
    from boiwind.curves.store import read_tabled_curves, write_curves
    from boiwind.methods.tr406.references import with_mapped_replicates

    own, reference = (read_tabled_curves(job.upstream[role].folder) for role in ("fit", "reference"))
    write_curves([with_mapped_replicates(own, reference)], job.out)
    job.summary["failed_replicates"] = job.upstream["reference"].summary["failed_replicates"]
    if own.has_sectors and not reference.has_sectors:
        job.warnings.append(f"{reference.station} has no sectors, so those of this station have no SD")
