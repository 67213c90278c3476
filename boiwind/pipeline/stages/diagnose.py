"""`diagnose`: the checks of each prepared series, and then one page a station."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from boiwind.config.diagnose import DiagnoseSettings, LevelChecks, WindChecks
from boiwind.config.record import Selection
from boiwind.config.root import Config
from boiwind.config.station import Station
from boiwind.methods.choices import resampling
from boiwind.pipeline.stages import left_out
from boiwind.pipeline.stages.fit import SOURCES, Fitting, analysis_needs, choices_of, prepared_sources, study_of
from boiwind.pipeline.stages.ingest import needed_series
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    import pandas as pd

_Source = tuple[str, WindChecks | LevelChecks, Selection]
# Values in the unit of model stress mean nothing for the measured wind beside it.
_IN_ANOTHER_UNIT = {"threshold": None, "shape": None, "power": 1.0, "resolution": None}


@dataclass(frozen=True)
class Checking:
    seed: int
    analysis: WindChecks | LevelChecks
    selection: Selection
    diagnose: DiagnoseSettings


@dataclass(frozen=True)
class Comparing(Fitting):
    source: str  # which gives the scale, and so is cut into periods
    part: str
    periods: tuple[tuple[int, int], ...] | None
    return_periods: tuple[float, ...]


@dataclass(frozen=True)
class Showing:
    name: str
    significance: float


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    yield from left_out.plan(config)
    for name, station in root.stations.items():
        checked = {}
        for source, (prepared, section, selection) in _sources(name, station).items():
            settings = Checking(root.seed, section, selection, root.diagnose)
            task = Task("diagnose", name, source, check, settings, needs={source: prepared})
            checked[source] = task.key
            yield task
        for comparison in _comparisons(config, name):
            checked[comparison.part] = comparison.key
            yield comparison
        if checked:
            showing = Showing(station.name or name, root.diagnose.significance)
            yield Task("diagnose", name, "page", page, showing, needs=checked)


def _comparisons(config: Config, name: str) -> Iterator[AnyTask]:
    """The dates of an archive are mostly nominal, so it is cut into periods only where those are given."""
    root, station = config.settings, config.settings.stations[name]
    periods = root.diagnose.periods
    for part, section in station.analyses.items():
        choices = choices_of(station, part, root.reference_year)
        if choices.reference is None and (periods or (periods is None and choices.route.scale == "measured")):
            replicating = resampling(section, choices, root.bootstrap.count(section.method))
            source = SOURCES[part][choices.route.scale]
            settings = Comparing(root.seed, choices, replicating, source, part, periods, root.diagnose.return_periods)
            yield Task("diagnose", name, f"{part}_periods", compare, settings, needs=analysis_needs(root, name, part))


def _sources(name: str, station: Station) -> dict[str, _Source]:
    """The series that the analyses use, and measured wind beside model stress: their prepare task and settings."""
    sources: dict[str, _Source] = {}
    for part, whole in station.analyses.items():
        section = WindChecks.of(whole) if part == "wind" else LevelChecks.of(whole)
        choices = choices_of(station, part)
        selections: dict[str, Selection] = {
            source: choices.selection_of(kind) for kind, source in SOURCES[part].items()
        }
        prepared = prepared_sources(name, station, part)
        for source, key in prepared.items():
            resolution = choices.analysis.resolution if source == SOURCES[part]["measured"] else None
            sources[source] = (key, section.model_copy(update={"resolution": resolution}), selections[source])
        if part == "wind" and "measured_wind" in station.sources:
            beside = (task_key("prepare", name, "measured_wind"), section.model_copy(update=_IN_ANOTHER_UNIT))
            sources.setdefault("measured_wind", (*beside, selections["measured_wind"]))
    return sources


def check(job: Job[Checking]) -> None:
    from boiwind.methods.diagnosis.analyse import diagnose
    from boiwind.outputs.tidy import read_tidy
    from boiwind.stats.resampling.seeds import Seeds

    series, analysis = needed_series(job, job.part), job.settings.analysis
    corrections = {}
    if (path := job.upstream[job.part].folder / "annual.csv").exists():
        annual = read_tidy(path).dropna(subset="trend")
        corrections = dict(zip(annual["year"], annual["corrected_mean"] - annual["mean"], strict=True))
    seeds = Seeds(job.settings.seed, (job.station, "diagnose", job.part))
    tables, warnings = diagnose(series, analysis, job.settings.diagnose, seeds, corrections, job.settings.selection)

    _write(job, tables, job.part, series.quantity, simulated=series.simulated, datum=series.datum)
    job.summary |= {"fraction": analysis.fraction, "corrected": bool(corrections)}
    job.warnings += warnings
    if all(table.empty for name, table in tables.items() if name not in ("annual", "left_out")):
        job.warnings.append("the series supports none of the checks. results/diagnose_left_out.csv tells why.")


def compare(job: Job[Comparing]) -> None:
    from boiwind.methods.diagnosis.periods import compare_periods

    settings = job.settings
    study = study_of(job, settings, settings.part)
    tables = compare_periods(study, settings.periods, settings.return_periods)
    quantity = "potwind" if settings.choices.stress else study.series.quantity
    simulated = any(series.simulated for series in study.records.values())
    _write(job, tables, settings.source, quantity, simulated=simulated, datum=study.series.datum)


def _write(
    job: Job[Any], tables: "dict[str, pd.DataFrame]", source: str, quantity: str, *, simulated: bool, datum: str | None
) -> None:
    from boiwind.outputs.tidy import write_tidy

    labels: dict[str, Any] = {"station": job.station, "source": source, "quantity": quantity, "simulated": simulated}
    for name, table in tables.items():
        write_tidy(table.assign(**labels)[[*labels, *table]], job.path(f"results/diagnose_{name}.csv"))
    job.summary |= {"source": source, "quantity": quantity, "simulated": simulated, "datum": datum}


def page(job: Job[Showing]) -> None:
    from boiwind.methods.diagnosis.findings import PERIOD_TABLES, TABLES
    from boiwind.outputs.report.diagnosis import diagnosis_page
    from boiwind.outputs.report.diagnosis_plots import Diagnosed
    from boiwind.outputs.tidy import read_tidy

    sources, compared = list[Diagnosed](), list[Diagnosed]()
    for role, checked in sorted(job.upstream.items()):
        names, found = (PERIOD_TABLES, compared) if role.endswith("_periods") else (TABLES, sources)
        tables = {name: read_tidy(checked.folder / "results" / f"diagnose_{name}.csv") for name in names}
        found.append(Diagnosed(tables=tables, warnings=checked.warnings, **checked.summary))
    result = diagnosis_page(job.settings.name, sources, compared, job.settings.significance)
    href = f"diagnose-{job.station}.html"
    result.write(job.path(f"report/{href}"))
    job.summary |= {"page": {"title": result.title, "href": href}, "simulated": result.simulated}
