"""Time and memory of `boiwind diagnose` on one station with a simulated archive of 8,000 years."""

import tempfile
from pathlib import Path

from benchmarks.support import simulated_job, stage


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        config = simulated_job(Path(folder), years=8000, only="hoekvanh")
        stage("prepare", config)
        cost = stage("diagnose", config)
        print(f"model stress and high waters, with 100 years of both measured: {cost}")


if __name__ == "__main__":
    main()
