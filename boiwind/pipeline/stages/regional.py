"""`regional`: the storm peaks of each wave record, and then one analysis of all sites."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from boiwind.config.root import Config
from boiwind.config.waves import WAVE_QUANTITIES, PoolingSettings, SiteTraits, StormSettings, WaveSite
from boiwind.errors import ConfigError, DataError
from boiwind.pipeline.stages.ingest import upstream_series
from boiwind.pipeline.stages.tables import flag_simulated
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.methods.regional.result import Site
    from boiwind.methods.regional.storms import Storms

_STORMS = "storms.npz"


@dataclass(frozen=True)
class StormsTask:
    regional: StormSettings
    threshold: float | None


@dataclass(frozen=True)
class RegionTask:
    sites: dict[str, SiteTraits]
    names: dict[str, str]  # for the report
    records: list[str]  # all that are planned, to tell which failed
    broken: list[str]  # stations with an error in the config
    regional: PoolingSettings
    replicates: int
    seed: int


def plan(config: Config) -> Iterator[AnyTask]:
    settings = config.settings
    sites = {name: station.waves for name, station in settings.stations.items() if station.waves is not None}
    records = {}
    for name, site in sites.items():
        for task in _storm_tasks(config, name, site):
            records[task.label] = task.key
            yield task
    if sites:
        shared = RegionTask(
            sites={name: SiteTraits.of(site) for name, site in sites.items()},
            names={name: settings.stations[name].name or name for name in sites},
            records=sorted(records),
            broken=sorted(config.broken),
            regional=PoolingSettings.of(settings.regional),
            replicates=settings.bootstrap.count("regional"),
            seed=settings.seed,
        )
        yield Task("regional", "", "", analyse, shared, wants=records)


def _storm_tasks(config: Config, name: str, site: WaveSite) -> Iterator[AnyTask]:
    quantities = [quantity for quantity in WAVE_QUANTITIES if quantity in config.settings.stations[name].sources]
    regional = StormSettings.of(config.settings.regional)
    regional = regional.model_copy(update={"peaks": site.peaks or regional.peaks})
    if not quantities or not {*site.threshold, *site.shape} <= {*quantities}:
        lacking = " and ".join(sorted({*site.threshold, *site.shape} - {*quantities})) or "hm0, tp, tm02 or tm10"
        problem = ConfigError(f"this section needs the source {lacking}, which the station does not have.")
        yield Task("regional", name, "waves", find_storms, StormsTask(regional, None), problem=problem)
        return
    for quantity in quantities:
        heights = {"hm0": task_key("ingest", name, "hm0"), "height_storms": task_key("regional", name, "hm0")}
        yield Task(
            "regional",
            name,
            quantity,
            find_storms,
            StormsTask(regional, site.threshold.get(quantity)),
            needs={quantity: task_key("ingest", name, quantity)},
            wants=heights if quantity != "hm0" and "hm0" in quantities else {},
        )


def find_storms(job: Job[StormsTask]) -> None:
    from boiwind.methods.regional.storms import pair_with_height, select_storms

    regional, series = job.settings.regional, upstream_series(job, job.part)
    assert series is not None  # the task needs it
    storms, warnings = select_storms(series, regional, job.settings.threshold)
    job.warnings += warnings
    if "height_storms" in job.upstream and (heights := upstream_series(job, "hm0")) is not None:
        height_storms = _load_storms(job.upstream["height_storms"].folder)
        storms, warnings = pair_with_height(storms, series, height_storms, heights, regional.decluster_hours)
        job.warnings += warnings
    _save_storms(storms, job.path(_STORMS))
    job.summary["read_warnings"] = list(job.upstream[job.part].warnings)


def _save_storms(storms: "Storms", path: Path) -> None:
    import numpy as np

    np.savez(path, **{name: value for name, value in vars(storms).items() if value is not None})


def _load_storms(folder: Path) -> "Storms":
    import numpy as np

    from boiwind.methods.regional.storms import Storms

    with np.load(folder / _STORMS) as stored:
        return Storms(**{name: array if array.ndim else array.item() for name, array in stored.items()})


def analyse(job: Job[RegionTask]) -> None:
    from boiwind.methods.regional.analyse import analyse_region
    from boiwind.outputs.regional_tables import regional_parameter_rows, regional_rows
    from boiwind.outputs.report.regional import TITLE, regional_page
    from boiwind.outputs.tidy import write_tidy
    from boiwind.stats.resampling.seeds import Seeds

    settings, sites = job.settings, _usable_sites(job)
    result = analyse_region(sites, settings.regional, settings.replicates, Seeds(settings.seed, ("regional",)))
    job.warnings += result.warnings
    write_tidy(regional_rows(result), job.path("results/regional.csv"))
    write_tidy(regional_parameter_rows(result), job.path("results/regional_parameters.csv"))
    warnings = list(job.warnings)
    for record, found in sorted(job.upstream.items()):
        warnings += [f"{record}: {text}" for text in (*found.summary["read_warnings"], *found.warnings)]
    page = regional_page(result, sites, settings.names, warnings)
    page.write(job.path("report/regional.html"))
    job.summary |= {"page": {"title": TITLE, "href": "regional.html"}, "simulated": page.simulated}
    if page.simulated:
        flag_simulated(job, "waves", "results")


def _usable_sites(job: Job[RegionTask]) -> "dict[str, Site]":
    from boiwind.methods.regional.result import Site

    sites = {}
    for name, site in sorted(job.settings.sites.items()):
        found = {quantity: job.upstream.get(f"{name}.{quantity}") for quantity in WAVE_QUANTITIES}
        if storms := {quantity: _load_storms(one.folder) for quantity, one in found.items() if one}:
            sites[name] = Site(site, storms)
    if not sites:
        raise DataError("no wave site has usable storm peaks. Mend the errors of the sites first.")
    failed = [record for record in job.settings.records if record not in job.upstream]
    if absent := [*failed, *job.settings.broken]:
        job.warnings.append(
            f"the region is analysed without {', '.join(absent)}, which failed. The pooled results of every site "
            "depend on which sites take part."
        )
    return sites
