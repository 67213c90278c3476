"""`diagnose`: the checks of each prepared series, and then one page a station."""

from collections.abc import Iterator

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.root import Config
from boiwind.config.station import Station
from boiwind.pipeline.stages.fit import prepared_sources
from boiwind.pipeline.stages.ingest import upstream_series
from boiwind.pipeline.task import AnyJob, AnyTask, Task, task_key, without

_Source = tuple[str, WindSettings | LevelSettings]
_OF_THE_FITTED_SERIES = ("threshold", "shape", "power", "resolution")  # these mean nothing for another quantity
_NOT_FOR_DIAGNOSING = (
    "method", "distribution", "estimator", "shape_sd", "scale_sd", "bias_factor", "sector_fraction",
    "measured_sector_fraction", "sea_level_rise", "factor", "offset",
)  # fmt: skip


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    for name, station in root.stations.items():
        checked = {}
        for source, (prepared, section) in _sources(name, station).items():
            settings = {"seed": root.seed, "analysis": section, "diagnose": root.diagnose}
            task = Task("diagnose", name, source, check, settings, needs={source: prepared})
            checked[source] = task.key
            yield task
        if checked:
            page_settings = {"name": station.name or name, "significance": root.diagnose.significance}
            yield Task("diagnose", name, "page", page, page_settings, needs=checked)


def _sources(name: str, station: Station) -> dict[str, _Source]:
    """The series that the analyses use, and measured wind beside model stress: their prepare task and settings."""
    sources: dict[str, _Source] = {}
    for part, whole in station.analyses.items():
        section = without(whole, *_NOT_FOR_DIAGNOSING)
        sources |= {source: (key, section) for source, key in prepared_sources(name, station, part).items()}
        if part == "wind" and "measured_wind" in station.sources:
            beside = (task_key("prepare", name, "measured_wind"), without(section, *_OF_THE_FITTED_SERIES))
            sources.setdefault("measured_wind", beside)
    return sources


def check(job: AnyJob) -> None:
    from boiwind.methods.diagnosis.analyse import diagnose
    from boiwind.outputs.tidy import read_tidy, write_tidy
    from boiwind.stats.resampling.seeds import Seeds

    series, analysis = upstream_series(job, job.part), job.settings["analysis"]
    assert series is not None  # the task needs it
    corrections = {}
    if (path := job.upstream[job.part].folder / "annual.csv").exists():
        annual = read_tidy(path).dropna(subset="trend")
        corrections = dict(zip(annual["year"], annual["corrected_mean"] - annual["mean"], strict=True))
    seeds = Seeds(job.settings["seed"], (job.station, "diagnose", job.part))
    tables, warnings = diagnose(series, analysis, job.settings["diagnose"], seeds, corrections)

    labels: dict[str, str | bool] = {
        "station": job.station,
        "source": job.part,
        "quantity": series.quantity,
        "simulated": series.simulated,
    }
    for name, table in tables.items():
        write_tidy(table.assign(**labels)[[*labels, *table]], job.path(f"results/diagnose_{name}.csv"))
    job.summary |= {"quantity": series.quantity, "simulated": series.simulated, "datum": series.datum}
    job.summary |= {"fraction": analysis.fraction, "corrected": bool(corrections)}
    job.warnings += warnings
    if all(table.empty for name, table in tables.items() if name not in ("annual", "left_out")):
        job.warnings.append("the series supports none of the checks. results/diagnose_left_out.csv tells why.")


def page(job: AnyJob) -> None:
    from boiwind.methods.diagnosis.findings import TABLES
    from boiwind.outputs.report.diagnosis import diagnosis_page
    from boiwind.outputs.report.diagnosis_plots import Diagnosed
    from boiwind.outputs.tidy import read_tidy

    sources = []
    for source, checked in sorted(job.upstream.items()):
        tables = {name: read_tidy(checked.folder / "results" / f"diagnose_{name}.csv") for name in TABLES}
        sources.append(Diagnosed(source, tables, checked.warnings, **checked.summary))
    result = diagnosis_page(job.settings["name"], sources, job.settings["significance"])
    href = f"diagnose-{job.station}.html"
    result.write(job.path(f"report/{href}"))
    job.summary |= {"page": {"title": result.title, "href": href}, "simulated": result.simulated}
