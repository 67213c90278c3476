"""A scenario's tables/ and results/: those of the reference year, with the water levels raised. Part of `tables`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from boiwind.config.root import Config
from boiwind.config.tables import TableSettings
from boiwind.pipeline.stages import tables
from boiwind.pipeline.stages.horizon import Horizon, scenario_horizons
from boiwind.pipeline.task import AnyJob, AnyTask, Job, Task, Upstream, task_key

if TYPE_CHECKING:
    import pandas as pd

_AFTER_THE_YEAR = r"_(?:(?:potwind|wind|wl)_(?:Wbltails|condprob_12hour)_|(?:windrichting_)?(?:22hdeg|30deg)[_.])"
_WIND_TABLE = r"_(?:potwind|wind)_(?:Wbltails|condprob_12hour)_"
_RESULTS = ("return_values.csv", "parameters.csv", "dependence.csv", "SIMULATED.txt")


@dataclass(frozen=True)
class Raising:
    horizon: Horizon
    tables: TableSettings


def plan(config: Config) -> Iterator[AnyTask]:
    root = config.settings
    for base in tables.plan(config) if root.scenarios else ():
        if base.action is tables.wind_comparison:
            continue
        needs = {"base": base.key}
        action = {"level": level_tables, "level_12hour": level_twelve_hour}.get(base.part, unchanged)
        if action is not unchanged:
            needs["fit"] = task_key("fit", base.station, "level")
            needs |= {"rose": base.needs["rose"]} if "rose" in base.needs else {}
        for horizon in scenario_horizons(root):
            own = horizon.of(base.station) if base.station else horizon
            settings, fills = Raising(own, root.tables), ("tables", "results")
            yield Task(
                "tables",
                base.station,
                horizon.part(base.part),
                action,
                settings,
                needs=needs,
                fills=tuple(map(horizon.folder, fills)),
            )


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
    import pandas as pd

    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.boi_tables import weibull_tables
    from boiwind.outputs.load_curves import fit_load_curves
    from boiwind.outputs.tidy import parameter_rows, read_tidy, write_tidy

    unchanged(job)
    horizon, base = job.settings.horizon, job.upstream["base"]
    rise, curves = horizon.rise_at(job.station), read_tabled_curves(job.upstream["fit"].folder)
    load = fit_load_curves(replace(curves, levels=curves.levels + rise), job.settings.tables)
    values = raised_results(job, horizon, base, "return_values", ["value", "lower", "upper"])
    own = values[values["method"] == curves.method]
    job.summary["levels"] = [None if pd.isna(value) else value for value in own.loc[own["sectors"] == 1, "value"]]
    files = weibull_tables(load, horizon.year, np.load(base.folder / tables.SDS), job.settings.tables.layout)
    tables.write_tables(job, files, horizon.folder("tables"))

    parameters = read_tidy(base.folder / "results/parameters.csv")
    parameters.loc[parameters["parameter"] == "sea_level_rise", "value"] += rise
    refitted = parameter_rows(job.station, load.parameters())
    kept = parameters[~parameters["parameter"].isin(refitted["parameter"])]
    write_tidy(pd.concat([kept, refitted]), job.path(f"{horizon.folder('results')}/parameters.csv"))

    job.warnings += [problem for problem in load.problems if problem not in base.warnings]
    job.warnings += tables.poor_fit_warnings(
        {column: misfit for column, misfit in tables.poor_fits(load).items() if column not in base.summary["poor"]},
        curves.unit,
    )


def level_twelve_hour(job: Job[Raising]) -> None:
    from boiwind.curves.store import read_tabled_curves
    from boiwind.outputs.boi_tables import twelve_hour_tables
    from boiwind.outputs.load_curves import fit_load_curves

    horizon, curves = job.settings.horizon, read_tabled_curves(job.upstream["fit"].folder)
    load = fit_load_curves(replace(curves, levels=curves.levels + horizon.rise_at(job.station)), job.settings.tables)
    files = twelve_hour_tables(load, horizon.year, tables.conditioning_rose(job, curves), job.settings.tables.layout)
    tables.write_tables(job, files, horizon.folder("tables"))
    job.warnings[:] = [warning for warning in job.warnings if warning not in job.upstream["base"].warnings]


def raised_results(job: AnyJob, horizon: Horizon, base: Upstream, name: str, levels: list[str]) -> "pd.DataFrame":
    """Write the scenario's copy of a file in results/, with the rise added to the columns `levels` of water levels."""
    from boiwind.outputs.tidy import read_tidy, write_tidy

    table = read_tidy(base.folder / f"results/{name}.csv")
    table.loc[table["quantity"] == "wl", levels] += horizon.rise_at(job.station)
    write_tidy(table, job.path(f"{horizon.folder('results')}/{name}.csv"))
    return table
