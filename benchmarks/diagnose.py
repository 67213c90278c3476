"""Time and memory of `boiwind diagnose` on one station with a simulated archive of 8,000 years."""

import os
import tempfile
from pathlib import Path

from benchmarks.support import simulated_job, stage


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        config = simulated_job(Path(folder), years=8000, only="hoekvanh")
        stage("prepare", config)
        before = os.times()
        cost = stage("diagnose", config)
        cpu = sum(os.times()[2:4]) - sum(before[2:4])
        print(f"model stress and high waters, with 100 years of both measured: {cost}, {cpu:.0f} s of CPU")


if __name__ == "__main__":
    main()
