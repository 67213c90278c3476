"""An up-to-date run of a station with thousands of input files, each a month of simulated wind."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.support import stage

FILES = 3000
CONFIG = "stations: {a: {sources: {measured_wind: {files: '*.csv', unit: m/s, timezone: UTC}}, wind: {}}}"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, generator = Path(name), np.random.default_rng(1)
        times = pd.date_range("1770-01-01", periods=120 * FILES, freq="6h")
        for index in range(FILES):
            table = pd.DataFrame({"time": times[120 * index :][:120], "value": 8 * generator.weibull(2, 120)})
            table.to_csv(folder / f"{index:04d}.csv", index=False)
        (config := folder / "config.yaml").write_text(CONFIG)
        time.sleep(2)  # files younger than this are hashed again on every run
        print(f"{f'{FILES} files, first run':<58}{stage('run', config)}")
        print(f"{'up to date':<58}{stage('run', config)}")
        for path in folder.glob("*.csv"):
            os.utime(path)
        print(f"{'all touched':<58}{stage('run', config)}")
