"""`ingest`: files of any format become series/<station>/<source>.parquet, with a quality summary beside it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from boiwind.config.paths import find_files
from boiwind.config.record import TidePreparation
from boiwind.config.root import Config
from boiwind.config.source import Source, SourceName
from boiwind.errors import BoiwindError, DataError
from boiwind.pipeline.task import AnyJob, AnyTask, Batch, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.series.model import Series


@dataclass(frozen=True)
class Ingesting:
    name: SourceName
    source: Source
    tide_hours: float


def plan(config: Config) -> Iterator[AnyTask]:
    find = cache(lambda patterns: find_files(patterns, config.folder))
    for name, station in config.settings.stations.items():
        for part, source in station.sources.items():
            tides = station.level if station.level and part.endswith("level") else TidePreparation()
            try:
                files, problem = find(source.files), None
            except BoiwindError as error:
                files, problem = (), error
            # Points of one grid share a read; any other source is better off in a process of its own.
            batch = json.dumps(source.files) if source.point is not None else task_key("ingest", name, part)
            # The patterns are no part of the result: the files that they match are.
            settings = Ingesting(part, source.model_copy(update={"files": ("*",)}), tides.tide_hours)
            yield Task(
                "ingest", name, part, Batch(batch, ingest), settings, files, problem=problem, folder=f"series/{name}"
            )


def ingest(jobs: list[Job[Ingesting]]) -> Iterator[tuple[Job[Ingesting], BoiwindError | None]]:
    from boiwind.readers.sources import Request, read_sources
    from boiwind.series.rows import IN_WORDS
    from boiwind.series.store import write_series

    requests = [Request(job.settings.name, job.settings.source, job.files, job.settings.tide_hours) for job in jobs]
    for index, result in read_sources(requests):
        job = jobs[index]
        if isinstance(result, DataError):
            yield job, result
            continue
        write_series(result.series, job.path(f"{job.part}.parquet"))
        job.path(f"{job.part}.quality.json").write_text(json.dumps(result.quality, indent=1) + "\n", encoding="utf-8")
        job.warnings += result.warnings
        job.notes.append(f"{len(result.series):,} {IN_WORDS[result.series.rows]}")
        yield job, None


def needed_series(job: AnyJob, source: str) -> "Series":
    """The series that the job has upstream under the name of its source, from `ingest` or from `prepare`."""
    from boiwind.series.store import StoredSeries

    return StoredSeries.open(job.upstream[source].folder / f"{source}.parquet")


def upstream_series(job: AnyJob, source: str) -> "Series | None":
    """The same for one that it can do without."""
    return needed_series(job, source) if source in job.upstream else None
