"""`prepare`: high waters, the trend correction, directions at high water, one time step, exposure factors."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass

from boiwind.config.record import GaugePreparation, Selection, TidePreparation, WindPreparation
from boiwind.config.root import Config
from boiwind.config.station import Station
from boiwind.pipeline.stages.fit import choices_of
from boiwind.pipeline.stages.ingest import needed_series, upstream_series
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

_WIND_BESIDE = {"model_level": "model_stress", "measured_level": "measured_wind"}


@dataclass(frozen=True)
class Preparing:
    seed: int
    analysis: WindPreparation | TidePreparation
    seek_steps: bool  # in measurements that are fitted; `period` does nothing for wind beside an archive


def plan(config: Config) -> Iterator[AnyTask]:
    for name, station in config.settings.stations.items():
        for source, section in _sections(station).items():
            sources = [source, *([_WIND_BESIDE[source]] if _WIND_BESIDE.get(source) in station.sources else [])]
            needs = {each: task_key("ingest", name, each) for each in sources}
            fitted = source == "measured_level" or (source == "measured_wind" and "model_stress" not in station.sources)
            yield Task("prepare", name, source, prepare, Preparing(config.settings.seed, section, fitted), needs=needs)


def _sections(station: Station) -> dict[str, WindPreparation | TidePreparation]:
    """The sources that an analysis uses, each with the settings of its preparation."""
    sections: dict[str, WindPreparation | TidePreparation] = {}
    if station.wind is not None:
        # An archive is selected from by the fit, since other stations may use it too.
        wind, selection = WindPreparation.of(station.wind), choices_of(station, "wind").selection_of("measured")
        sections["model_stress"] = wind.model_copy(update=vars(Selection()))
        sections["measured_wind"] = wind.model_copy(update=vars(selection))
    if station.level is not None:
        sections["model_level"] = TidePreparation.of(station.level)
        if station.level.reference is None:
            sections["measured_level"] = GaugePreparation.of(station.level)
    return {source: section for source, section in sections.items() if source in station.sources}


def prepare(job: Job[Preparing]) -> None:
    from boiwind.methods import preparation
    from boiwind.methods.steps import step_warnings
    from boiwind.outputs.tidy import write_tidy
    from boiwind.series.store import write_series
    from boiwind.stats.resampling.seeds import Seeds

    series, settings = needed_series(job, job.part), job.settings.analysis
    seeds = Seeds(job.settings.seed, (job.station, "prepare", job.part))
    if isinstance(settings, GaugePreparation):
        prepared = preparation.prepare_measured_level(series, upstream_series(job, "measured_wind"), settings, seeds)
    elif isinstance(settings, TidePreparation):
        stress = upstream_series(job, "model_stress") if preparation.lacks_forcing(series) else None
        prepared = preparation.prepare_model_level(series, stress, settings, seeds)
    else:
        prepared = preparation.prepare_wind(series, settings, seeds)

    path = job.path(f"{job.part}.parquet")
    if prepared.series is series:
        ingested = job.upstream[job.part].folder / path.name
        try:
            os.link(ingested, path)  # an archive that needs nothing takes no second copy's space
        except OSError:
            shutil.copyfile(ingested, path)
    else:
        write_series(prepared.series, path)
    if prepared.annual is not None:
        write_tidy(prepared.annual, job.path("annual.csv"))
    job.summary["base_year"] = prepared.base_year
    job.warnings += prepared.warnings
    job.notes += prepared.notes
    if job.settings.seek_steps:
        job.warnings += step_warnings(prepared.series)
