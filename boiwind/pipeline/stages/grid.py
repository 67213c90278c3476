"""`grid`: return values of the wind over a whole model grid, in grid/ and report/grid.html.

Each file is reduced by a task of its own. A survey checks that a source's files form one record, a fixed number of
tasks fit its cells, and the last ones write the outputs.
"""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from boiwind.config.compound import CompoundSettings
from boiwind.config.grid import (
    CellSettings,
    ConversionSettings,
    Duplicates,
    GridModel,
    GridQuantity,
    GridSettings,
    GridSource,
    ResultSettings,
)
from boiwind.config.paths import find_files
from boiwind.config.root import Config
from boiwind.errors import BoiwindError, DataError
from boiwind.pipeline.stages import grid_points, grid_stations
from boiwind.pipeline.stages.grid_upstream import SIMULATED, Surveyed, reduced_files, surveyed_grids
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

if TYPE_CHECKING:
    from boiwind.gridstore.results import GridResults

FIT_PARTS = 16  # whatever runs them, so that the results cannot depend on that


@dataclass(frozen=True)
class ReduceTask:
    name: str  # of the file, in messages
    source: GridSource
    conversion: ConversionSettings


@dataclass(frozen=True)
class SurveyTask:
    source: str
    quantity: GridQuantity
    duplicates: Duplicates
    simulated: bool
    year_coverage: float


@dataclass(frozen=True)
class FitTask:
    source: str
    index: int  # of its part of the cells
    grid: CellSettings
    replicates: int
    seed: int


@dataclass(frozen=True)
class WriteTask:
    grid: ResultSettings
    compound: CompoundSettings
    replicates: int


@dataclass(frozen=True)
class PageTask(WriteTask):
    has_stations: bool


def plan(config: Config) -> Iterator[AnyTask]:
    root, grid = config.settings, config.settings.grid
    if grid is None:
        return
    replicates = root.bootstrap.count("annual_maxima")
    reduced: dict[str, str] = {}
    surveys: dict[str, str] = {}
    fits: dict[str, str] = {}
    for name, source in grid.sources.items():
        try:
            tasks, problem = list(_file_tasks(name, source, grid, config.folder)), None
        except BoiwindError as error:
            tasks, problem = [], error
        files = _by_part(tasks)
        settings = SurveyTask(name, source.quantity, source.duplicates, source.simulated, grid.year_coverage)
        tasks.append(Task("grid", "", f"{name}-survey", survey, settings, needs=files | surveys, problem=problem))
        reduced, surveys = reduced | files, surveys | _by_part(tasks[-1:])
        needs = files | _by_part(tasks[-1:])
        for index in range(FIT_PARTS):
            fitting = FitTask(name, index, CellSettings.of(grid), replicates, root.seed)
            tasks.append(Task("grid", "", f"{name}-fit-{index:02}", fit, fitting, needs=needs))
        fits |= _by_part(tasks[-FIT_PARTS:])
        yield from tasks
    shown = ResultSettings.of(grid), CompoundSettings.of(grid), replicates
    yield Task("grid", "", "results", results, WriteTask(*shown), needs=surveys | fits)
    checks = list(grid_stations.plan(config, grid, replicates, reduced | surveys))
    yield from checks
    needs = surveys | fits | {"results": task_key("grid", "", "results")}
    yield Task("grid", "", "page", page, PageTask(*shown, bool(checks)), needs=needs, wants=_by_part(checks))
    yield from grid_points.plan(config, grid, replicates, reduced | surveys)


def _by_part(tasks: list[AnyTask]) -> dict[str, str]:
    return {task.part: task.key for task in tasks}


def _file_tasks(name: str, source: GridModel, grid: GridSettings, folder: Path) -> Iterator[AnyTask]:
    masks: tuple[Path, ...] = ()
    reading = GridSource.of(source)
    if source.mask is not None and source.mask.file is not None:
        masks = find_files([source.mask.file], folder)
        if len(masks) > 1:
            raise DataError(f"mask.file matches {len(masks)} files. Name one.")
        reading = reading.model_copy(update={"mask": source.mask.model_copy(update={"file": None})})
    paths = [path for path in find_files(source.files, folder) if path not in masks]
    if not paths:
        raise DataError("files matches only the mask")
    names = [path.name for path in paths]
    # Files are known by their names where those differ, so that moving the archive costs nothing.
    if len({name.lower() for name in names}) < len(names):
        common = os.path.commonpath(paths)
        names = [path.relative_to(common).as_posix() for path in paths]
    for path, label in zip(paths, names, strict=True):
        digest = hashlib.sha256(os.fsencode(label)).hexdigest()[:8]
        part = f"{name}-file-{re.sub(r'[^A-Za-z0-9_-]', '_', path.stem)[-40:]}-{digest}"
        yield Task("grid", "", part, reduce, ReduceTask(label, reading, grid.conversion), (path, *masks))


def reduce(job: Job[ReduceTask]) -> None:
    from boiwind.gridstore.reduced import reduce_file
    from boiwind.methods.grid.wind import WindConverter
    from boiwind.readers.grid.file import open_grid

    name, source = job.settings.name, job.settings.source
    convert = WindConverter(source.quantity, job.settings.conversion)
    with open_grid(job.files[0], name, source, *job.files[1:]) as grid:
        reduce_file(grid, convert, job.out)
    job.summary |= {"name": name, "has_directions": grid.has_directions, "simulated": grid.simulated}
    job.summary |= {"impossible": convert.impossible, "notes": grid.notes, "variables": grid.variables}
    job.summary["height"] = grid.height


def survey(job: Job[SurveyTask]) -> None:
    import numpy as np

    from boiwind.gridstore.survey import survey_files

    settings, files = job.settings, reduced_files(job, job.settings.source)
    found = survey_files(files, settings.duplicates, settings.year_coverage, surveyed_grids(job).get("main"))
    found.cells.save(job.path("cells.npz"))
    np.save(job.path("covered.npy"), found.covered)
    simulated = settings.simulated or any(file.simulated for file in files)
    variables = "; ".join(dict.fromkeys(file.variables for file in files))
    height = next((file.height for file in files if file.height not in (None, 10)), None)
    job.summary |= Surveyed(found.years, settings.quantity, simulated, variables, height)._asdict()
    job.warnings += found.warnings


def fit(job: Job[FitTask]) -> None:
    import numpy as np

    from boiwind.gridstore.archive import Archive
    from boiwind.gridstore.results import fit_part, part_of
    from boiwind.methods.grid.fit import draw_years

    source, settings = job.settings.source, job.settings.grid
    covered = np.load(job.upstream[f"{source}-survey"].folder / "covered.npy")
    cells = part_of(len(covered), job.settings.index, FIT_PARTS)
    job.summary["cells"] = len(cells)
    if cells:
        archive = Archive(reduced_files(job, source), settings.year_coverage)
        draws = draw_years(len(archive.timeline.years), job.settings.replicates, job.settings.seed)
        fit_part(archive, cells, covered, draws, settings, job.out)


def _results(job: Job[WriteTask] | Job[PageTask]) -> "list[GridResults]":
    import numpy as np

    from boiwind.gridstore.results import GridResults

    found = []
    for source, cells in surveyed_grids(job).items():
        about = Surveyed(**job.upstream[f"{source}-survey"].summary)
        parts = [job.upstream[f"{source}-fit-{index:02}"] for index in range(FIT_PARTS)]
        folders = [part.folder for part in parts if part.summary["cells"]]
        years, periods = np.array(about.years, dtype=int), job.settings.grid.return_periods
        found.append(
            GridResults(
                source, about.quantity, about.variables, cells, years, periods, folders, about.simulated,
                job.settings.compound,
            )
        )  # fmt: skip
    return found


def results(job: Job[WriteTask]) -> None:
    from boiwind.outputs.grid_netcdf import write_netcdf
    from boiwind.outputs.grid_tables import outlier_rows, write_parquet
    from boiwind.outputs.tidy import write_tidy

    all_results, checks = _results(job), {}
    for each in all_results:
        suffix = "" if each.source == "main" else f"_{each.source}"
        write_netcdf(each, job.path(f"grid/return_values{suffix}.nc"), job.settings.replicates)
        job.warnings += each.missing_cells()
        checks[each.source] = each.outlier_checks(job.settings.grid.outliers.separation_days)
    write_parquet(all_results, job.path("grid/return_values.parquet"), job.path("grid/parameters.parquet"))
    write_tidy(outlier_rows(checks), job.path("grid/outlier_check.csv"))
    if any(each.simulated for each in all_results):
        job.path("grid/SIMULATED.txt").write_text(SIMULATED)


def page(job: Job[PageTask]) -> None:
    from boiwind.outputs.report.grid import grid_page
    from boiwind.outputs.report.grid_stations import blocks
    from boiwind.outputs.tidy import read_tidy

    all_results = _results(job)
    checks = {each.source: each.outlier_checks(job.settings.grid.outliers.separation_days) for each in all_results}
    warnings = [f"{role}: {warning}" for role, upstream in job.upstream.items() for warning in upstream.warnings]
    checked = job.upstream.get("stations")
    simulated = any(each.simulated for each in all_results) or bool(checked and checked.summary["simulated"])
    table = read_tidy(checked.folder / grid_stations.TABLE) if checked else None
    stations = blocks(table, simulated) if job.settings.has_stations else []
    written = grid_page(all_results, checks, stations, warnings, simulated)
    written.write(job.path("report/grid.html"))
    job.summary |= {"page": {"title": written.title, "href": "grid.html"}, "simulated": written.simulated}
