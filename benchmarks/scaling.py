"""One simulated station with wind and level; ten times the replicates; ten times the years (10 GB of memory)."""

import tempfile
from pathlib import Path

from benchmarks.support import simulated_job, to_tables

if __name__ == "__main__":
    for years, replicates in ((8000, 100), (8000, 1000), (80_000, 100)):
        with tempfile.TemporaryDirectory() as folder:
            config = simulated_job(Path(folder), years=years, replicates=replicates, only="hoekvanh")
            to_tables(config, f"one station, {years:,} simulated years, {replicates} replicates")
