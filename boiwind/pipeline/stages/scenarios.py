"""A scenario's tables/ and results/: those of the reference year, with the water levels raised. Part of `tables`."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from boiwind.config.root import Config
from boiwind.config.tables import TableSettings
from boiwind.pipeline.stages import tables
from boiwind.pipeline.stages.horizon import Horizon, scenario_horizons
from boiwind.pipeline.stages.in_turn import in_turn
from boiwind.pipeline.task import AnyJob, AnyTask, Job, Task, Upstream, task_key

if TYPE_CHECKING:
    from boiwind.outputs.load_curves import LoadCurves

_AFTER_THE_YEAR = r"_(?:(?:potwind|wind|wl)_(?:Wbltails|condprob_12hour)_|(?:windrichting_)?(?:22hdeg|30deg)[_.])"
_WIND_TABLE = r"_(?:potwind|wind)_(?:Wbltails|condprob_12hour)_"
_RESULTS = ("return_values.csv", "parameters.csv", "dependence.csv", "SIMULATED.txt")


@dataclass(frozen=True)
class Raising:
    horizon: Horizon
    tables: TableSettings


def plan(config: Config, base_tasks: Iterable[AnyTask]) -> Iterator[AnyTask]:
    """`base_tasks` are those of `tables` for the reference year."""
    root = config.settings
    for base in base_tasks:
        if base.action is tables.wind_comparison:
            continue
        needs = {"base": base.key}
        if base.part in _REFITTED:
            needs["fit"] = task_key("fit", base.station, "level")
            needs |= {"rose": base.needs["rose"]} if "rose" in base.needs else {}
        for horizon in scenario_horizons(root):
            settings = Raising(horizon.of(base.station) if base.station else horizon, root.tables)
            action = in_turn(horizon.part(base.station), scenario_tables)
            fills = horizon.folder("tables"), horizon.folder("results")
            yield Task("tables", base.station, horizon.part(base.part), action, settings, needs=needs, fills=fills)


def scenario_tables(job: Job[Raising]) -> None:
    """A station's tasks for one scenario go to one worker, which then fits the raised curve once."""
    _REFITTED.get(job.part.partition(".")[0], unchanged)(job)


def unchanged(job: Job[Raising]) -> None:
    """The files of the reference year, under the names of the scenario's. A `wind_year` in a name stays."""
    horizon, base = job.settings.horizon, job.upstream["base"].folder
    for path in sorted(base.glob("tables/*")):
        name = re.sub(f"_{horizon.reference_year}(?={_AFTER_THE_YEAR})", f"_{horizon.year}", path.name, count=1)
        if job.settings.tables.layout.wind_year and re.search(_WIND_TABLE, name):
            name = path.name
        job.path(f"{horizon.folder('tables')}/{name}").write_bytes(path.read_bytes())
    for name in _RESULTS:
        if (path := base / "results" / name).exists():
            job.path(f"{horizon.folder('results')}/{name}").write_bytes(path.read_bytes())


def level_tables(job: Job[Raising]) -> None:
    """The Weibull curve of the tables has no location, so it alone is fitted again: to the raised curve."""
    import numpy as np

    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.boi_tables import weibull_tables
    from boiwind.outputs.load_curves import fit_load_curves

    unchanged(job)
    horizon, base = job.settings.horizon, job.upstream["base"]
    rise, curves = horizon.rise_at(job.station), read_tabled_curves(job.upstream["fit"].folder)
    load = fit_load_curves(replace(curves, levels=curves.levels + rise), job.settings.tables)
    values = raised_results(job, horizon, base, "return_values", ["value", "lower", "upper"])
    omni = [row["value"] for row in values if (row["method"], row["sectors"]) == (curves.method, "1")]
    job.summary["levels"] = [float(value) if value else None for value in omni]
    files = weibull_tables(load, horizon.year, np.load(base.folder / tables.SDS), job.settings.tables.layout)
    tables.write_tables(job, files, horizon.folder("tables"))
    _write_parameters(job, load)

    job.warnings += [problem for problem in load.problems if problem not in base.warnings]
    job.warnings += tables.poor_fit_warnings(
        {column: misfit for column, misfit in tables.poor_fits(load).items() if column not in base.summary["poor"]},
        curves.unit,
    )


def _write_parameters(job: Job[Raising], load: "LoadCurves") -> None:
    from boiwind.outputs.tidy import as_text, number_cell, read_cells, write_cells

    horizon, refitted = job.settings.horizon, load.parameters()
    rows = read_cells(job.upstream["base"].folder / "results/parameters.csv")
    for row in rows:
        if row["parameter"] == "sea_level_rise":
            row["value"] = _plus(row["value"], horizon.rise_at(job.station))
    names, station = {each.name for each in refitted}, as_text(job.station)
    cells = [(station, p.quantity, p.method, *map(str, p.column), p.name, number_cell(p.value)) for p in refitted]
    rows = [row for row in rows if row["parameter"] not in names] + [dict(zip(rows[0], c, strict=True)) for c in cells]
    write_cells(rows, job.path(f"{horizon.folder('results')}/parameters.csv"))


def level_twelve_hour(job: Job[Raising]) -> None:
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.boi_tables import twelve_hour_tables
    from boiwind.outputs.load_curves import fit_load_curves

    horizon, curves = job.settings.horizon, read_tabled_curves(job.upstream["fit"].folder)
    load = fit_load_curves(replace(curves, levels=curves.levels + horizon.rise_at(job.station)), job.settings.tables)
    files = twelve_hour_tables(load, horizon.year, tables.conditioning_rose(job, curves), job.settings.tables.layout)
    tables.write_tables(job, files, horizon.folder("tables"))
    job.warnings[:] = [warning for warning in job.warnings if warning not in job.upstream["base"].warnings]


_REFITTED = {"level": level_tables, "level_12hour": level_twelve_hour}  # by the part of the reference year's task


def raised_results(job: AnyJob, horizon: Horizon, base: Upstream, name: str, levels: list[str]) -> list[dict[str, str]]:
    """Write the scenario's copy of a file in results/, with the rise added to the columns `levels` of water levels."""
    from boiwind.outputs.tidy import read_cells, write_cells

    rows, rise = read_cells(base.folder / f"results/{name}.csv"), horizon.rise_at(job.station)
    for row in rows:
        if row["quantity"] == "wl":
            row |= {column: _plus(row[column], rise) for column in levels}
    write_cells(rows, job.path(f"{horizon.folder('results')}/{name}.csv"))
    return rows


def _plus(cell: str, rise: float) -> str:
    return cell and repr(float(cell) + rise)
