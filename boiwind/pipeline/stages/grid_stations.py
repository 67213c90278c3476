"""The task of `grid` that checks its 10-year values against the stations in `grid.stations`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from boiwind.config.grid import ConversionSettings, GridSettings, GumbelSettings
from boiwind.config.root import Config
from boiwind.errors import ConfigError, DataError, FitError
from boiwind.pipeline.stages.grid_upstream import SIMULATED, Surveyed, reduced_files, surveyed_grids
from boiwind.pipeline.task import AnyTask, Job, Task, task_key

TABLE = "grid/station_check.csv"


@dataclass(frozen=True)
class Position:
    degrees: tuple[float, float] | None
    rd: tuple[float, float] | None


@dataclass(frozen=True)
class Checking:
    stations: dict[str, Position]
    grid: GumbelSettings
    conversion: ConversionSettings
    replicates: int
    seed: int


def plan(config: Config, grid: GridSettings, replicates: int, needs: dict[str, str]) -> Iterator[AnyTask]:
    """A station's wind is taken as its own analysis has it, with `period` and `exposure`."""
    positions, wants, problems = {}, {}, []
    for name, degrees in grid.stations.items():
        station = config.settings.stations.get(name)
        positions[name] = Position(degrees, station.rd if station and not degrees else None)
        if station is None:
            problems += [f"there is no station {name!r}"] * (name not in config.broken)
        elif "measured_wind" not in station.sources:
            problems.append(f"{name} needs the source measured_wind")
        elif not (degrees or station.rd):
            problems.append(f"{name} has no rd, so give its [latitude, longitude]")
        else:
            wants[f"station-{name}"] = task_key("prepare" if station.wind else "ingest", name, "measured_wind")
    if positions:
        checking = Checking(positions, GumbelSettings.of(grid), grid.conversion, replicates, config.settings.seed)
        problem = ConfigError("; ".join(problems)) if problems else None
        yield Task("grid", "", "stations", check_stations, checking, needs=needs, wants=wants, problem=problem)


def check_stations(job: Job[Checking]) -> None:
    """A station that cannot be compared has a row that says why, and a warning."""
    import numpy as np
    import pandas as pd

    from boiwind.gridstore.archive import Archive
    from boiwind.gridstore.places import find_point, rd_to_degrees
    from boiwind.methods.grid.stations import CellMaxima, StationCheck, check_station
    from boiwind.outputs.tidy import write_tidy
    from boiwind.series.store import read_series

    settings, grids, rows = job.settings, surveyed_grids(job), []
    about = {source: Surveyed(**job.upstream[f"{source}-survey"].summary) for source in grids}
    archive_of = cache(lambda source: Archive(reduced_files(job, source), settings.grid.year_coverage))
    simulated = any(each.simulated for each in about.values())
    for name, position in settings.stations.items():
        row: dict[str, Any] = {"station": name, "source": None, "latitude": None, "longitude": None}
        try:
            upstream = job.upstream.get(f"station-{name}")
            point = rd_to_degrees(position.rd) if position.rd else position.degrees
            if upstream is None or point is None:
                raise DataError("its measured wind is not available")
            place = find_point(point, grids)
            row |= {"source": place.source, "latitude": place.latitude, "longitude": place.longitude}
            archive, wind = archive_of(place.source), read_series(upstream.folder / "measured_wind.parquet")
            simulated |= wind.simulated
            maxima = archive.read(slice(place.cell, place.cell + 1)).maxima[:, 0, 0]
            step = float(np.fmax.reduce(archive.timeline.calendar.step_hours))
            quantity, height = about[place.source].quantity, about[place.source].height
            cell = CellMaxima(archive.timeline.years, maxima, quantity, step, height)
            check = check_station(cell, wind, settings.grid, settings.conversion, settings.replicates, settings.seed)
        except (DataError, FitError) as error:
            check = StationCheck(remarks=str(error))
            job.warnings.append(f"{name} is not compared with the grid: {error}")
        rows.append(row | check._asdict())
    write_tidy(pd.DataFrame(rows), job.path(TABLE))
    job.summary["simulated"] = simulated
    if simulated:
        job.path("grid/SIMULATED.txt").write_text(SIMULATED)
