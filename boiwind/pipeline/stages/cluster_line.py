"""Part of `fit`: the coefficients of `cluster_line`, from the measured wind of the stations that it lists."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

from boiwind.config.root import Settings
from boiwind.config.tr406 import GwWindSettings
from boiwind.errors import FitError
from boiwind.pipeline.task import AnyJob, AnyTask, Job, Task, task_key

_PART = "cluster_line"
SettingsT = TypeVar("SettingsT")


@dataclass(frozen=True)
class Pooling:
    seed: int


def line_tasks(root: Settings, name: str) -> Iterator[AnyTask]:
    """Each station has its own, with the same result for the same list, so that it can be run alone."""
    if listed := root.stations[name].cluster_stations:
        needs = {other: task_key("ingest", other, "measured_wind") for other in sorted(listed)}
        yield Task("fit", name, _PART, fit_line, Pooling(root.seed), needs=needs)


def line_needs(root: Settings, name: str) -> dict[str, str]:
    """What a task needs to call `with_fitted_line`."""
    return {task.part: task.key for task in line_tasks(root, name)}


def fit_line(job: Job[Pooling]) -> None:
    from boiwind.methods.tr406.clustering import station_points
    from boiwind.series.store import read_series
    from boiwind.stats.extremal_index import fit_index_line
    from boiwind.stats.resampling.seeds import Seeds

    points = []
    for name, upstream in sorted(job.upstream.items()):
        wind = read_series(upstream.folder / "measured_wind.parquet")
        try:
            points.append(station_points(wind, Seeds(job.settings.seed, (name, _PART))))
        except FitError as error:
            raise FitError(f"the measured wind of {name}: {error} Leave it out of cluster_line.stations.") from None
    intercept, slope = fit_index_line(points)
    job.summary["line"] = {"intercept": intercept, "slope": slope}
    job.notes.append(f"intercept {intercept:.3f} and slope {slope:.3f}, from {', '.join(sorted(job.upstream))}")


def with_fitted_line(job: AnyJob, settings: SettingsT) -> SettingsT:
    if _PART not in job.upstream or not isinstance(settings, GwWindSettings):
        return settings
    line = settings.cluster_line.model_copy(update=job.upstream[_PART].summary["line"])
    return settings.model_copy(update={"cluster_line": line})
