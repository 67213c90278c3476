"""`boiwind grid` on simulated grids: memory, the maxima step, the fits, and an estimate for the paper's full grid."""

import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import netCDF4
import numpy as np
import yaml
from scipy import stats

from benchmarks.support import boiwind
from boiwind.config.grid import GridSettings
from boiwind.gridstore.archive import Archive
from boiwind.gridstore.reduced import ReducedFile, reduce_file
from boiwind.gridstore.results import fit_part
from boiwind.methods.grid.fit import draw_years, fit_members
from boiwind.methods.grid.wind import WindConverter
from boiwind.pipeline.stages.grid import FIT_PARTS
from boiwind.readers.grid.file import open_grid
from boiwind.simulate.grid import SimulatedGrid

CELLS, YEARS, FULL_GRID = 7589, 35, 489 * 489
SETTINGS = GridSettings(files="*")


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return min(seconds)


def simulate(grid: SimulatedGrid, folder: Path, years: int, *, compress: bool = False) -> list[Path]:
    """In another process, because a command starts with the peak memory of this one."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(grid.write, folder, range(1979, 1979 + years), compress=compress).result()


def memory(folder: Path, grid: SimulatedGrid, years: int, replicates: int) -> list[Path]:
    files = simulate(grid, folder, years)
    settings = {"bootstrap": {"replicates": replicates}, "grid": {"files": "*.nc", "min_years": 3}}
    (folder / "config.yaml").write_text(yaml.safe_dump(settings))
    cost = boiwind("grid", folder / "config.yaml", "--work-dir", folder / "work", "--jobs", 1)
    print(
        f"  {grid.scale.size:6,} cells, {years} years of {grid.step_hours} h, {replicates} replicates: {cost}",
        flush=True,
    )
    return files


def reduce(path: Path) -> ReducedFile:
    folder = path.with_suffix("")
    folder.mkdir(exist_ok=True)
    with open_grid(path, path.name, SETTINGS) as grid:
        reduce_file(grid, WindConverter("wind", SETTINGS.conversion), folder)
    return ReducedFile(path.name, folder, True, grid.variables, True, 0, [])


def merely_read(path: Path) -> None:
    with netCDF4.Dataset(path) as file:
        for start in range(0, len(file["time"]), 240):
            for name in ("u10", "v10"):
                file[name][start : start + 240]


def maxima(folder: Path, *, compress: bool) -> float:
    """CPU seconds for one cell and year."""
    grid = SimulatedGrid(87, 88, step_hours=1)
    (path,) = simulate(grid, folder, 1, compress=compress)
    # In turn, because reading gets faster once the memory allocator has seen large arrays.
    rounds = [[cpu_seconds(partial(work, path)) for work in (merely_read, reduce)] for _ in range(3)]
    reading, reducing = np.min(rounds, axis=0)
    kind = "compressed" if compress else "uncompressed"
    print(f"  {kind:<13} reading {reading:.2f} s, maxima {reducing:.2f} s: {reducing / reading:.1f} times", flush=True)
    return reducing / grid.scale.size


def fits() -> None:
    sample = np.random.default_rng(1).gumbel(18, 1.7, (YEARS, 13, CELLS))
    settings = SETTINGS.model_copy(update={"smoothing": 0})
    fit = partial(fit_members, sample, draw_years(YEARS, 0, 1), settings)
    ours, theirs = cpu_seconds(fit, 3), []
    looping = cpu_seconds(lambda: theirs.extend(stats.gumbel_r.fit(series) for series in sample.reshape(YEARS, -1).T))
    difference = np.abs(np.reshape(fit(), (2, -1)) - np.transpose(theirs)).max()
    print(f"  boiwind {ours:.3f} s, a scipy loop {looping:.1f} s: {looping / ours:.0f} times faster")
    print(f"  largest difference in a parameter: {difference:.0e} m/s", flush=True)


def refit(files: list[Path], cells: int) -> float:
    """CPU seconds for one cell."""
    archive = Archive([reduce(path) for path in files], SETTINGS.year_coverage)
    covered, draws = np.zeros(cells, dtype=bool), draw_years(YEARS, 1000, 1)
    seconds = cpu_seconds(lambda: fit_part(archive, range(cells), covered, draws, SETTINGS, files[0].parent)) / cells
    print(f"  with 1,000 replicates, the compound and the outlier check: {1000 * seconds:.1f} ms a cell")
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print("The whole command on one core: wall time and peak memory")
        memory(folder / "small", SimulatedGrid(87, 88, step_hours=24), 3, 10)
        memory(folder / "large", SimulatedGrid(275, 279, step_hours=24), 3, 10)
        files = memory(folder / "long", SimulatedGrid(16, 32), YEARS, 1000)
        print("Maxima of one hourly year of 7,656 cells, CPU time")
        maxima(folder / "plain", compress=False)
        per_cell_year = maxima(folder / "compressed", compress=True)
        print(f"Gumbel fits of {CELLS:,} cells x 13 series of {YEARS} years, CPU time")
        fits()
        per_cell = refit(files, 512)
    reducing, fitting = FULL_GRID * YEARS * per_cell_year / 60, FULL_GRID * per_cell / 60
    print(f"ESTIMATE for all {FULL_GRID:,} cells, {YEARS} hourly years, a compressed file a year")
    print(f"  maxima {reducing:.0f} and fits {fitting:.0f} CPU minutes")
    print(
        f"  on {YEARS} workers: {reducing / YEARS + fitting / FIT_PARTS:.0f} minutes, without disk, hashes and outputs"
    )


if __name__ == "__main__":
    main()
