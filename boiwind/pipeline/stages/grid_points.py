"""The tasks of `grid` that write the BOI tables of the cells at `grid.points`."""

from collections.abc import Iterator
from dataclasses import dataclass

from boiwind.config.grid import GridSettings, PointSettings
from boiwind.config.root import Config
from boiwind.config.tables import TableSettings
from boiwind.pipeline.stages.grid_upstream import SIMULATED, Surveyed, reduced_files, surveyed_grids
from boiwind.pipeline.task import AnyTask, Job, Task


@dataclass(frozen=True)
class PointTask:
    name: str
    point: tuple[float, float]
    grid: PointSettings
    replicates: int
    seed: int
    reference_year: int
    tables: TableSettings


def plan(config: Config, grid: GridSettings, replicates: int, needs: dict[str, str]) -> Iterator[AnyTask]:
    root, fitting = config.settings, PointSettings.of(grid)
    for name, point in grid.points.items():
        settings = PointTask(name, point, fitting, replicates, root.seed, root.reference_year, root.tables)
        yield Task("grid", "", f"point-{name}", point_tables, settings, needs=needs)


def point_tables(job: Job[PointTask]) -> None:
    import pandas as pd

    from boiwind.gridstore.archive import Archive
    from boiwind.gridstore.places import find_point
    from boiwind.methods.grid.fit import draw_years
    from boiwind.methods.grid.points import point_curves
    from boiwind.outputs.boi_tables import direction_tables, twelve_hour_tables, weibull_tables
    from boiwind.outputs.load_curves import fit_load_curves
    from boiwind.outputs.tidy import write_tidy

    name, settings, year = job.settings.name, job.settings.grid, job.settings.reference_year
    place = find_point(job.settings.point, surveyed_grids(job))
    archive = Archive(reduced_files(job, place.source), settings.year_coverage)
    draws = draw_years(len(archive.timeline.years), job.settings.replicates, job.settings.seed)
    record = archive.read(slice(place.cell, place.cell + 1))
    curves, warnings = point_curves(name, record, draws, settings, archive.has_directions)
    load, rose = fit_load_curves(curves, job.settings.tables), curves.direction_probability
    assert rose is not None
    tables = weibull_tables(load, year) | twelve_hour_tables(load, year, rose)
    if curves.has_sectors:
        tables |= direction_tables(name, year, rose)
    for file, text in tables.items():
        if file.endswith("_30deg.csv"):
            job.path(f"grid/tables/{file}").write_bytes(text.encode())
    about = Surveyed(**job.upstream[f"{place.source}-survey"].summary)
    row = {"point": name, "source": place.source, "quantity": about.quantity}
    write_tidy(
        pd.DataFrame([row | {"latitude": place.latitude, "longitude": place.longitude}]), job.path("grid/points.csv")
    )
    if about.simulated:
        job.path("grid/tables/SIMULATED.txt").write_text(SIMULATED)
    job.warnings += warnings + load.problems
