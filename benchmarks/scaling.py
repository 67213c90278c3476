"""One simulated station with wind and level, against an argsort of its stress; ten times the replicates or years."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.support import change, simulated_job, to_tables


def argsort_seconds(work: Path) -> float:
    from boiwind.series.store import read_series

    stress = read_series(next(work.rglob("model_stress.parquet"))).value
    start = time.process_time()
    stress.argsort()
    return time.process_time() - start


def measure(config: Path) -> None:
    cost = to_tables(config, "one station, 8,000 simulated years, 100 replicates")
    with ProcessPoolExecutor(1) as pool:  # a command starts with the peak memory of this process
        argsort = pool.submit(argsort_seconds, config.parent / "work").result()
    print(f"  {cost.seconds / argsort:.1f} argsorts of its stress, of {argsort:.2f} s each", flush=True)
    change(config, bootstrap={"replicates": 1000})
    to_tables(config, "ten times the replicates")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        measure(simulated_job(Path(folder), years=8000, only="hoekvanh"))
    with tempfile.TemporaryDirectory() as folder:
        to_tables(simulated_job(Path(folder), years=80_000, only="hoekvanh"), "ten times the years")
