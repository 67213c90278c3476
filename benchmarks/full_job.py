"""The full job on simulated data, and an up-to-date rerun of it. Needs about 7 GB of temporary space."""

import tempfile
from pathlib import Path

from benchmarks.support import simulated_job, stage, to_tables

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        config = simulated_job(Path(folder), years=8000)
        to_tables(config, "19 sites, 8,000 simulated years, 100 replicates, 2 workers", each_stage=True)
        for name in ("export", "report"):
            print(f"{'then ' + name:<58}{stage(name, config)}")
        print(f"{'an up-to-date run':<58}{stage('run', config)}")
