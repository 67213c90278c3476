"""`dependence`: s-values and correlations of each tide station, and the measured ones beside the model's."""

from collections.abc import Iterator
from dataclasses import dataclass

from boiwind.config.analysis import DependenceSettings
from boiwind.config.root import Config
from boiwind.pipeline.stages.fit import prepared_sources
from boiwind.pipeline.stages.ingest import needed_series, upstream_series
from boiwind.pipeline.stages.tables import flag_simulated
from boiwind.pipeline.task import AnyTask, Job, Task


@dataclass(frozen=True)
class Pairing:
    seed: int
    dependence: DependenceSettings


@dataclass(frozen=True)
class Comparing(Pairing):
    replicates: int


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    settings = Pairing(root.seed, root.dependence)
    comparing = Comparing(root.seed, root.dependence, root.bootstrap.count("gw"))
    for name, station in root.stations.items():
        if station.level is not None:
            needs = prepared_sources(name, station, "level")
            yield Task("dependence", name, "level", dependence, settings, needs=needs)
            if "measured_level" in needs:
                yield Task("dependence", name, "measured", measured_dependence, comparing, needs=needs)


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


def measured_dependence(job: Job[Comparing]) -> None:
    """Nothing if the measured high waters have no wind beside them."""
    from boiwind.methods.tr406.dependence import forcing
    from boiwind.methods.tr406.measured_dependence import compare_dependence
    from boiwind.outputs.tidy import write_tidy
    from boiwind.stats.resampling.seeds import Seeds

    settings, measured = job.settings, needed_series(job, "measured_level")
    if measured.holds_extremes_only or forcing(measured) is None:
        return
    model = upstream_series(job, "model_level")
    if model is not None and (model.holds_extremes_only or forcing(model) is None):
        model = None
    seeds = Seeds(settings.seed, (job.station, "dependence"))
    table, warnings = compare_dependence(measured, model, settings.dependence, settings.replicates, seeds)
    table.insert(0, "station", job.station)
    write_tidy(table, job.path("results/dependence_comparison.csv"))
    if measured.simulated or (model is not None and model.simulated):
        flag_simulated(job, measured.quantity, "results")
    job.warnings += warnings
