"""`ingest` of seven points from simulated SEAS5 runs: time against the number of files, memory against the grid."""

import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import yaml

from benchmarks.support import Cost, stage
from tests.readers.made_up import hours, run_time, write_netcdf

POINTS = [[52 + index / 4, 3 + index / 4] for index in range(7)]


def archive(folder: Path, files: int, side: int) -> Path:
    """A config for `files` runs on a grid of `side` by `side` cells. The members of a start are copies."""
    folder.mkdir()
    generator = np.random.default_rng(1)
    for number in range(files):
        member, start = divmod(number, 2)
        time = run_time(("1981-01-01", "1981-07-01")[start])
        path = folder / f"seasonal_system5.{time[0]:%Y%m%d}.{member:02}.nc"
        if member:
            shutil.copy(folder / f"seasonal_system5.{time[0]:%Y%m%d}.00.nc", path)
            continue
        degrees = np.arange(side) * 2 / side
        axes = {"time": hours(time), "lat": (52 + degrees, "degrees_north"), "lon": (3 + degrees, "degrees_east")}
        fields = 0.2 * generator.standard_normal((2, len(time), side, side), dtype=np.float32)
        attributes = {"units": "N m-2", "scale_factor": 1e-4}
        write_netcdf(
            path, axes, {n: (tuple(axes), f, attributes) for n, f in zip(("iews", "inss"), fields, strict=True)}
        )
    sources = [{"model_stress": {"files": "*.nc", "point": point, "simulated": True}} for point in POINTS]
    config = folder / "config.yaml"
    config.write_text(yaml.safe_dump({"stations": {f"p{n}": {"sources": s} for n, s in enumerate(sources)}}))
    return config


def measure(files: int, side: int) -> Cost:
    # Made in another process, because a child's peak memory starts at that of its parent.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        return stage("ingest", pool.submit(archive, Path(folder) / "runs", files, side).result())


def main() -> None:
    start_up = measure(1, 8)
    print(f"{1:5} file,    8 x   8 cells {start_up}", flush=True)
    for files in (500, 1000, 2000):
        cost = measure(files, 8)
        each = 1000 * (cost.seconds - start_up.seconds) / (files - 1)
        print(f"{files:5} files,   8 x   8 cells {cost} {each:5.1f} ms a further file", flush=True)
    for side in (8, 50, 160):
        print(f"{4:5} files, {side:3} x {side:3} cells {measure(4, side)}", flush=True)


if __name__ == "__main__":
    main()
