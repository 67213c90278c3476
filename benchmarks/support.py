"""What the benchmarks of the command line share."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import yaml

DEMO = Path(__file__).resolve().parents[1] / "configs" / "demo.yaml"
TO_TABLES = ("prepare", "fit", "bootstrap", "dependence", "tables")


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # the peak resident memory of the largest process
    cpu_seconds: float  # of all its processes

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s {self.gigabytes:5.2f} GB {self.cpu_seconds:6.1f} s of CPU"


def boiwind(*arguments: object) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "boiwind", *map(str, arguments), "--quiet"])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"boiwind {arguments[0]} failed")
    gigabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    return Cost(time.perf_counter() - start, gigabytes, usage.ru_utime + usage.ru_stime)


def simulated_job(folder: Path, *, years: int, only: str | None = None) -> Path:
    """The demo's config with a longer archive, simulated and ingested into `folder`/work."""
    settings: dict[str, Any] = yaml.safe_load(DEMO.read_text().replace("../work/demo-data", "data"))
    settings["simulate"] |= {"model_years": years, "measured_years": 100}
    settings["bootstrap"] = {"replicates": 100}
    if only is not None:
        settings["stations"] = {only: settings["stations"][only]}
        settings["simulate"]["sites"] = {only: settings["simulate"]["sites"][only]}
    config = folder / "config.yaml"
    config.write_text(yaml.safe_dump(settings))
    boiwind("simulate", config)
    stage("ingest", config)
    return config


def change(config: Path, **settings: object) -> None:
    config.write_text(yaml.safe_dump(yaml.safe_load(config.read_text()) | settings))


def stage(name: str, config: Path, *options: str) -> Cost:
    return boiwind(name, config, "--work-dir", config.parent / "work", "--jobs", 2, *options)


def to_tables(config: Path, title: str, *, each_stage: bool = False, runs: int = 1) -> Cost:
    """Run the stages from ingested Parquet to the tables, one command each, and print the quickest of the `runs`."""
    every = [{name: stage(name, config, "--force") for name in TO_TABLES} for _ in range(runs)]
    every.sort(key=lambda costs: _total(costs).seconds)
    print(f"{title:<58}{_total(every[0])}", flush=True)
    for name, cost in every[0].items() if each_stage else ():
        print(f"  {name:<56}{cost}", flush=True)
    if runs > 1:
        print(f"  all {runs} runs: {', '.join(f'{_total(costs).seconds:.1f}' for costs in every)} s", flush=True)
    return _total(every[0])


def _total(costs: dict[str, Cost]) -> Cost:
    seconds, gigabytes, cpu_seconds = zip(*costs.values(), strict=True)
    return Cost(sum(seconds), max(gigabytes), sum(cpu_seconds))
