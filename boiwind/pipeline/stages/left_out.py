"""Part of `diagnose`: each method scored on left-out years of each measured record, then pooled over the stations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.root import Config
from boiwind.methods.choices import Choices, choose
from boiwind.pipeline.stages.cluster_line import line_needs, with_fitted_line
from boiwind.pipeline.stages.fit import SOURCES, choices_of
from boiwind.pipeline.stages.ingest import needed_series
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

_COUNTS = "counts.csv"
_PAGE = "left-out-years.html"
_CONFIGURED = "as configured"
_METHODS: dict[str, dict[str, str | None]] = {
    "gw": {},
    "gw, free shape": {"shape_prior": None},
    "pot, exponential": {"method": "pot"},
    "pot, gpd": {"method": "pot", "distribution": "gpd"},
    "annual_maxima, gumbel": {"method": "annual_maxima"},
    "annual_maxima, gev": {"method": "annual_maxima", "distribution": "gev"},
}


@dataclass(frozen=True)
class Scoring:
    seed: int
    source: str
    methods: dict[str, Choices]


@dataclass(frozen=True)
class Pooling:
    seed: int


def plan(config: Config) -> Iterator[AnyTask]:
    root, scored = config.settings, {}
    for name, station in root.stations.items():
        for part, section in station.analyses.items():
            if choices_of(station, part).route.scale == "measured":
                source = SOURCES[part]["measured"]
                settings = Scoring(
                    root.seed, source, _methods(section, alone=len(choices_of(station, part).route.records) == 1)
                )
                needs = {source: task_key("prepare", name, source)} | (line_needs(root, name) if part == "wind" else {})
                task = Task("diagnose", name, f"{part}_left_out", score, settings, needs=needs)
                scored[task.label] = task.key
                yield task
    if scored:
        yield Task("diagnose", "", "left_out_years", pool, Pooling(root.seed), wants=scored)


def _methods(section: WindSettings | LevelSettings, *, alone: bool) -> dict[str, Choices]:
    """Each at its defaults, and the station's own settings if it rests on the measurements `alone`."""
    sections = {name: type(section).model_validate(keys) for name, keys in _METHODS.items()}
    return {
        name: choose(each, ["measured"])
        for name, each in (({_CONFIGURED: section} if alone else {}) | sections).items()
    }


def score(job: Job[Scoring]) -> None:
    from boiwind.errors import FitError
    from boiwind.methods.left_out import score_record
    from boiwind.outputs.tidy import write_tidy
    from boiwind.stats.resampling.seeds import Seeds

    series = needed_series(job, job.settings.source)
    job.summary |= {"simulated": series.simulated, "reason": None}
    methods = dict(job.settings.methods)
    if own := methods.get(_CONFIGURED):
        methods[_CONFIGURED] = replace(own, analysis=with_fitted_line(job, own.analysis))
    try:
        counts = score_record(series, methods, Seeds(job.settings.seed, (job.station, job.part)))
    except FitError as error:
        job.summary["reason"] = str(error)
    else:
        write_tidy(counts.assign(station=job.station, quantity=series.quantity), job.path(_COUNTS))


def pool(job: Job[Pooling]) -> None:
    import pandas as pd

    from boiwind.methods.left_out import pooled_scores
    from boiwind.outputs.report.left_out import left_out_page
    from boiwind.outputs.tidy import read_tidy, write_tidy
    from boiwind.stats.resampling.seeds import Seeds

    records = sorted(job.upstream.items())
    reasons = {label: found.summary["reason"] for label, found in records if found.summary["reason"]}
    usable = [found for label, found in records if label not in reasons]
    counts = [read_tidy(found.folder / _COUNTS).assign(simulated=found.summary["simulated"]) for found in usable]
    scores = [
        pooled_scores(own, Seeds(job.settings.seed, ("left out",))).assign(
            quantity=str(quantity), simulated=bool(simulated)
        )
        for (quantity, simulated), own in (pd.concat(counts).groupby(["quantity", "simulated"]) if counts else ())
    ]
    if scores:
        table = pd.concat(scores)
        write_tidy(table[[*table.columns[-2:], *table.columns[:-2]]], job.path("results/left_out_years.csv"))
    page = left_out_page(scores, reasons)
    page.write(job.path(f"report/{_PAGE}"))
    job.summary |= {"page": {"title": page.title, "href": _PAGE}, "simulated": page.simulated}
