"""`ingest` of 5 million simulated 10-minute values: a CSV against `pandas.read_csv`, and the memory for a DIA file."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from benchmarks.support import stage

ROWS = 5_000_000
TIMES = {"start": "1925-01-01", "periods": ROWS, "freq": "10min"}


def wind_table(path: Path) -> None:
    generator = np.random.default_rng(1)
    weather = np.interp(np.arange(ROWS) / 144, np.arange(ROWS // 144 + 2), 8 * generator.weibull(2, ROWS // 144 + 2))
    speed = np.round(weather * generator.uniform(0.9, 1.1, ROWS), 2)
    columns = {
        "time (UTC)": pd.date_range(**TIMES),
        "value (m/s)": speed,
        "direction": generator.integers(360, size=ROWS),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def level_dia(path: Path) -> None:
    tide = 100 * np.sin(2 * np.pi * np.arange(ROWS) / 74.52)
    level = np.round(tide + np.random.default_rng(1).normal(0, 10, ROWS)).astype(int)
    first, last = pd.date_range(**TIMES)[[0, -1]].strftime("%Y%m%d;%H%M")
    with path.open("w") as file:
        file.write("[IDT;*DIF*;A;;20200101]\n[W3H]\nLOC;HAVEN\nPAR;WATHTE\nEHD;I;cm\nHDH;NAP\nTYP;TE\n")
        file.write(f"[RKS]\nTYD;{first};{last};10;min\n[WRD]\n")
        file.writelines("".join(f"{value}/0:" for value in line) + "\n" for line in level.reshape(-1, 16).tolist())


def pandas_seconds(path: Path) -> float:
    start = time.process_time()
    pd.read_csv(path)
    return time.process_time() - start


def ingest(name: str, path: Path) -> tuple[float, float]:
    """The CPU seconds and the gigabytes of the whole command."""
    config = path.parent / name / "config.yaml"
    config.parent.mkdir()
    source = {"files": str(path), "simulated": True}
    config.write_text(yaml.safe_dump({"stations": {"haven": {"sources": {name: source}}}}))
    cost = stage("ingest", config)
    return cost.cpu_seconds, cost.gigabytes


def main() -> None:
    # Made and read in another process, because a child's peak memory starts at that of its parent.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        table, dia = Path(folder) / "wind.csv", Path(folder) / "level.dia"
        pool.submit(wind_table, table).result()
        pool.submit(level_dia, dia).result()
        plain = pool.submit(pandas_seconds, table).result()
        seconds, gigabytes = ingest("measured_wind", table)
        compared = f"{seconds / plain:.1f} times pandas.read_csv ({plain:.2f} s)"
        print(f"CSV, {ROWS:,} rows {seconds:5.1f} s of CPU {gigabytes:5.2f} GB  {compared}", flush=True)
        seconds, gigabytes = ingest("measured_level", dia)
        print(f"DIA, {ROWS:,} rows {seconds:5.1f} s of CPU {gigabytes:5.2f} GB", flush=True)


if __name__ == "__main__":
    main()
