"""`tables`: the BOI set in tables/ and the tidy results in results/."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from boiwind.config.analysis import ComparisonSettings
from boiwind.config.root import Config, Settings
from boiwind.config.tables import Layout, TableSettings
from boiwind.config.tr406 import GwWindSettings
from boiwind.errors import FitError
from boiwind.pipeline.stages.cluster_line import line_needs, with_fitted_line
from boiwind.pipeline.stages.in_turn import in_turn
from boiwind.pipeline.stages.ingest import needed_series
from boiwind.pipeline.task import AnyJob, AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.arrays import FloatArray
    from boiwind.curves.model import Curves
    from boiwind.outputs.load_curves import LoadCurves

_PUBLISHED_EVIDENCE = ("peaks", "maxima", "storm_counts")
_POOR_FIT = {"m": (0.05, 0.25), "m/s": (0.5, 1.5)}  # misfits of the Weibull curve that get a warning: omni, sector
SDS = "sd.npy"  # as in the tables, for the scenarios
_SIMULATED = "These tables come from SIMULATED data and say nothing about the real coast:\n"


@dataclass(frozen=True)
class Tabling:
    reference_year: int
    tables: TableSettings


@dataclass(frozen=True)
class Titling:
    reference_year: int
    layout: Layout
    name: str | None


@dataclass(frozen=True)
class Listing:
    """The files of s-values and correlations."""

    reference_year: int
    ending: str
    stations: list[str]  # whose rows the task writes, in this order


@dataclass(frozen=True)
class Comparing:
    comparison: ComparisonSettings
    wind: GwWindSettings


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    settings, layout = Tabling(root.reference_year, root.tables), root.tables.layout
    yield from _dependence_tasks(root)
    for name, station in root.stations.items():
        roses = rose_sources(root, name)
        for part in station.analyses:
            own = {stage: task_key(stage, name, part) for stage in ("fit", "bootstrap")}
            action = in_turn(f"{name}/{part}", analysis_tables)
            yield Task("tables", name, part, action, settings, needs=own)
            # Apart, so that a failure at the direction reference costs the other stations only these.
            needs = {"fit": own["fit"], "rose": roses[part]}
            yield Task("tables", name, f"{part}_12hour", action, settings, needs=needs)
        if station.analyses and root.direction_reference in (None, name):
            needs = {"rose": next(iter(roses.values()))}
            wants = {"level": task_key("fit", name, "level")}
            titling = Titling(root.reference_year, layout, station.name if "{name}" in layout.rose_title else None)
            yield Task("tables", name, "directions", directions, titling, needs=needs, wants=wants)
        if station.wind is not None and {"model_stress", "measured_wind"} <= station.sources.keys():
            needs = {"fit": task_key("fit", name, "wind"), "measured_wind": task_key("prepare", name, "measured_wind")}
            needs |= line_needs(root, name)
            comparing = Comparing(ComparisonSettings.of(station.wind), GwWindSettings.of(station.wind))
            yield Task("tables", name, "wind_comparison", wind_comparison, comparing, needs=needs)


def _dependence_tasks(root: Settings) -> Iterator[AnyTask]:
    """Publishing joins the rows of the stations by id, so in any other order one task writes them all."""
    layout, year = root.tables.layout, root.reference_year
    ending = f"_{root.dependence.fraction:g}".replace(".", "p") * layout.fraction_in_name + layout.suffix
    keys = {name: task_key("dependence", name, "level") for name in sorted(root.stations) if root.stations[name].level}
    order = list(dict.fromkeys([*(name for name in layout.row_order if name in keys), *keys]))
    is_by_id = order == list(keys)
    for name, key in keys.items():
        yield Task(
            "tables", name, "dependence", dependence_rows, Listing(year, ending, [name] * is_by_id), needs={name: key}
        )
    if not is_by_id:
        yield Task("tables", "", "dependence_rows", dependence_rows, Listing(year, ending, order), wants=keys)


def rose_sources(root: Settings, name: str) -> dict[str, str]:
    """For each analysis of a station, the key of the fit whose wind rose conditions its 12-hour probabilities."""
    owner = root.direction_reference or name
    part = next(iter(root.stations[owner].analyses), "wind") if owner in root.stations else "wind"
    return dict.fromkeys(root.stations[name].analyses, task_key("fit", owner, part))


def write_tables(job: AnyJob, files: Mapping[str, str], folder: str = "tables") -> None:
    for name, text in files.items():
        job.path(f"{folder}/{name}").write_bytes(text.encode())


def flag_simulated(job: AnyJob, quantity: str, *folders: str) -> None:
    for folder in folders:
        job.path(f"{folder}/SIMULATED.txt").write_bytes(f"{_SIMULATED}{job.station or 'all'} {quantity}\n".encode())


def analysis_tables(job: Job[Tabling]) -> None:
    """The two tasks of an analysis go to one worker, which then fits the Weibull curves once."""
    (twelve_hour if job.part.endswith("_12hour") else return_value_tables)(job)


def return_value_tables(job: Job[Tabling]) -> None:
    import numpy as np
    import pandas as pd

    from boiwind.curves.model import OMNI
    from boiwind.curves.store import read_curves
    from boiwind.methods.result import Parameter
    from boiwind.outputs.boi_tables import weibull_tables
    from boiwind.outputs.load_curves import fit_load_curves
    from boiwind.outputs.table_sds import table_sds
    from boiwind.outputs.tidy import parameter_rows, read_tidy, return_value_rows, write_tidy

    fitted, replicated = job.upstream["fit"], job.upstream["bootstrap"]
    all_curves = read_curves(replicated.folder)
    curves = next(each for each in all_curves if each.tabled)
    load = fit_load_curves(curves, job.settings.tables)
    np.save(job.path(SDS), sd := table_sds(load))
    write_tables(job, weibull_tables(load, job.settings.reference_year, sd, job.settings.tables.layout))
    write_tidy(pd.concat(map(return_value_rows, all_curves)), job.path("results/return_values.csv"))

    counts = {"replicates": curves.replicates, "failed_replicates": replicated.summary["failed_replicates"]}
    added = load.parameters() + [Parameter(curves.quantity, curves.method, OMNI, *count) for count in counts.items()]
    parameters = pd.concat([read_tidy(fitted.folder / "parameters.csv"), parameter_rows(job.station, added)])
    write_tidy(parameters, job.path("results/parameters.csv"))
    for name in _PUBLISHED_EVIDENCE:
        if (path := fitted.folder / f"{name}.csv").exists():
            table = read_tidy(path)
            table.insert(0, "station", job.station)
            table.insert(1, "quantity", parameters["quantity"].iloc[0])
            write_tidy(table, job.path(f"results/{name}.csv"))

    if curves.simulated:
        flag_simulated(job, curves.quantity, "tables", "results")
    job.warnings += load.problems
    values, spread = curves.return_values((10_000,))
    if (width := spread.upper[0, 0] - spread.lower[0, 0]) > abs(values[0, 0]):
        job.warnings.append(
            f"the 95% interval of the 10,000-year value is {width:.3g} {curves.unit} wide, more than the value itself: "
            "these data say next to nothing about long return periods"
        )
    poor = poor_fits(load)
    job.summary["poor"] = list(poor)
    job.warnings += poor_fit_warnings(poor, curves.unit)


def poor_fits(load: "LoadCurves") -> dict[str, float]:
    misfits, limits = zip(load.curves.columns, load.misfits(), strict=True), _POOR_FIT[load.curves.unit]
    return {str(column): misfit for column, misfit in misfits if misfit > limits[column.sectors > 1]}


def poor_fit_warnings(poor: Mapping[str, float], unit: str) -> Iterator[str]:
    if poor:
        yield (
            f"the tables' Weibull curves are up to {max(poor.values()):.2f} {unit} off the return values in "
            f"results/, for {', '.join(poor)}"
        )


def conditioning_rose(job: AnyJob, curves: "Curves") -> "FloatArray":
    """The direction probabilities for the 12-hour tables of `curves`, from the upstream task `rose`."""
    import numpy as np

    from boiwind.curves.store import read_tabled_curves

    reference = read_tabled_curves(job.upstream["rose"].folder)
    rose = reference.direction_probability
    if rose is None and reference.station == job.station:
        rose = curves.direction_probability  # its wind has no directions, but its high waters may
    if rose is None and curves.has_sectors:
        raise FitError(
            f"the wind rose of {reference.station} conditions this table, but its {reference.quantity} has no "
            "directions. Set direction_reference to a station that has them."
        )
    if rose is not None and curves.has_sectors and not rose.all():
        empty = ", ".join(str(column) for column, share in zip(curves.columns, rose, strict=True) if not share)
        job.warnings.append(f"the wind at {reference.station} never comes from {empty}: NA in the 12-hour tables")
    return np.ones(1) if rose is None else rose


def twelve_hour(job: Job[Tabling]) -> None:
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.boi_tables import twelve_hour_tables
    from boiwind.outputs.load_curves import fit_load_curves

    curves = read_tabled_curves(job.upstream["fit"].folder)
    rose, load = conditioning_rose(job, curves), fit_load_curves(curves, job.settings.tables)
    write_tables(job, twelve_hour_tables(load, job.settings.reference_year, rose, job.settings.tables.layout))


def directions(job: Job[Titling]) -> None:
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.boi_tables import direction_tables

    settings = job.settings
    for upstream in job.upstream.values():
        if (rose := read_tabled_curves(upstream.folder).direction_probability) is not None:
            write_tables(
                job, direction_tables(job.station, settings.reference_year, rose, settings.layout, settings.name)
            )
            return


def dependence_rows(job: Job[Listing]) -> None:
    from boiwind.outputs.boi_tables import dependence_tables
    from boiwind.outputs.tidy import read_tidy, write_tidy

    settings, files = job.settings, dict[str, str]()
    found = {name: each for name, each in job.upstream.items() if each.summary["source"] is not None}
    tables = {name: read_tidy(each.folder / "dependence.csv") for name, each in found.items()}
    for station in (name for name in settings.stations if name in tables):
        table = tables[station]
        s_values, correlations = (
            {sectors: table.loc[table["sectors"] == sectors, name].to_numpy() for sectors in (12, 16)}
            for name in ("s_value", "correlation")
        )
        own = dependence_tables(station, settings.reference_year, s_values, correlations, settings.ending)
        files = {name: files[name] + text.partition("\n")[2] if files else text for name, text in own.items()}
    write_tables(job, files)
    if job.station in tables:
        table = tables[job.station]
        table.insert(0, "station", job.station)
        table.insert(1, "source", found[job.station].summary["source"])
        write_tidy(table, job.path("results/dependence.csv"))


def wind_comparison(job: Job[Comparing]) -> None:
    from boiwind.curves.store import read_curves
    from boiwind.methods.tr406.wind_comparison import compare_with_measured_wind
    from boiwind.outputs.tidy import write_tidy

    stress = next(curves for curves in read_curves(job.upstream["fit"].folder) if curves.quantity == "stress")
    measured = needed_series(job, "measured_wind")
    try:
        table = compare_with_measured_wind(
            stress, measured, job.settings.comparison, with_fitted_line(job, job.settings.wind)
        )
    except FitError as error:
        job.warnings.append(f"no comparison of the model with measured wind: {error}")
        return
    table.insert(0, "station", job.station)
    write_tidy(table, job.path("results/wind_comparison.csv"))
