"""`dependence`: s-values and correlations of each tide station."""

from collections.abc import Iterator
from dataclasses import dataclass

from boiwind.config.analysis import DependenceSettings
from boiwind.config.root import Config
from boiwind.pipeline.stages.fit import prepared_sources
from boiwind.pipeline.stages.ingest import upstream_series
from boiwind.pipeline.task import AnyTask, Job, Task


@dataclass(frozen=True)
class Pairing:
    seed: int
    dependence: DependenceSettings


def plan(config: Config) -> Iterator[AnyTask]:
    settings = Pairing(config.settings.seed, config.settings.dependence)
    for name, station in config.settings.stations.items():
        if station.level is not None:
            yield Task(
                "dependence", name, "level", dependence, settings, needs=prepared_sources(name, station, "level")
            )


def dependence(job: Job[Pairing]) -> None:
    """From the model if it has wind at its high waters, else from the measurements; `summary["source"]` says which."""
    from boiwind.methods.tr406.dependence import analyse_dependence, forcing
    from boiwind.outputs.tidy import write_tidy
    from boiwind.stats.resampling.seeds import Seeds

    job.summary["source"], has_directions = None, False
    for source in ("model_level", "measured_level"):
        tides = upstream_series(job, source)
        if tides is None or tides.holds_extremes_only:
            continue
        has_directions |= tides.has_directions
        if forcing(tides) is not None:
            result = analyse_dependence(
                tides, job.settings.dependence, Seeds(job.settings.seed, (job.station, "dependence"))
            )
            write_tidy(result.table, job.path("dependence.csv"))
            write_tidy(result.by_threshold, job.path("by_threshold.csv"))
            job.summary["source"] = source
            job.warnings += result.warnings
            return
    if has_directions:  # else the fit has said so
        job.warnings.append("no s-values or correlations: the high waters have directions, but no wind speed or stress")
