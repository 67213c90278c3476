"""The full job on simulated data; then ten scenarios, and 1,000 replicates. Needs about 7 GB of temporary space."""

import tempfile
from pathlib import Path

from benchmarks.support import change, simulated_job, stage, to_tables

SCENARIOS = {f"rise{step}": {"year": 2020 + 10 * step, "rise": step / 10} for step in range(1, 11)}


def measure(config: Path) -> None:
    to_tables(config, "19 sites, 8,000 simulated years, 100 replicates, 2 workers", each_stage=True, runs=5)
    for title, name in (("then export", "export"), ("then report", "report"), ("an up-to-date run", "run")):
        print(f"{title:<58}{stage(name, config)}", flush=True)
    change(config, scenarios=SCENARIOS)
    print(f"{'a run with ten new scenarios':<58}{stage('run', config)}", flush=True)
    change(config, scenarios={})
    stage("run", config)  # removes their files
    change(config, bootstrap={"replicates": 1000})
    to_tables(config, "with 1,000 replicates", each_stage=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        measure(simulated_job(Path(folder), years=8000))
