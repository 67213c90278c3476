"""`prepare`: high waters, the trend correction, directions at high water, one time step, exposure factors."""

import os
import shutil
from collections.abc import Iterator

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.root import Config
from boiwind.config.station import Station
from boiwind.pipeline.stages.ingest import upstream_series
from boiwind.pipeline.task import AnyJob, AnyTask, Task, only, task_key

_WIND_KEYS = ("direction_step", "exposure", "resolution")
_TIDE_KEYS = ("direction_step", "tide_hours")
_TREND_KEYS = ("direction_hours", "trend", "trend_years", "base_year")
_WIND_BESIDE = {"model_level": "model_stress", "measured_level": "measured_wind"}


def plan(config: Config) -> Iterator[AnyTask]:
    for name, station in config.settings.stations.items():
        for source, section in _sections(station).items():
            needs = [source, *([_WIND_BESIDE[source]] if _WIND_BESIDE.get(source) in station.sources else [])]
            settings = {"seed": config.settings.seed, "analysis": section}
            yield Task(
                "prepare", name, source, prepare, settings, needs={s: task_key("ingest", name, s) for s in needs}
            )


def _sections(station: Station) -> dict[str, WindSettings | LevelSettings]:
    """The sources that an analysis uses, each with only the settings that bear on its preparation."""
    sections: dict[str, WindSettings | LevelSettings] = {}
    if station.wind is not None:
        sections |= dict.fromkeys(("model_stress", "measured_wind"), only(station.wind, *_WIND_KEYS))
    if station.level is not None:
        sections["model_level"] = only(station.level, *_TIDE_KEYS)
        if station.level.reference is None:
            sections["measured_level"] = only(station.level, *_TIDE_KEYS, *_TREND_KEYS)
    return {source: section for source, section in sections.items() if source in station.sources}


def prepare(job: AnyJob) -> None:
    from boiwind.methods import preparation
    from boiwind.outputs.tidy import write_tidy
    from boiwind.series.store import write_series
    from boiwind.stats.resampling.seeds import Seeds

    series, settings = upstream_series(job, job.part), job.settings["analysis"]
    assert series is not None
    seeds = Seeds(job.settings["seed"], (job.station, "prepare", job.part))
    if job.part == "model_level":
        stress = upstream_series(job, "model_stress") if preparation.lacks_forcing(series) else None
        prepared = preparation.prepare_model_level(series, stress, settings, seeds)
    elif job.part == "measured_level":
        prepared = preparation.prepare_measured_level(series, upstream_series(job, "measured_wind"), settings, seeds)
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
