"""The last lines of a run: its headline values, its counts, and where to read on."""

import csv
from collections.abc import Collection, Iterator
from pathlib import Path

from boiwind.pipeline.journal import Summary, printable
from boiwind.pipeline.task import EXTRA_STAGES
from boiwind.pipeline.workdir import read_manifest

_PERIOD = 10_000
UNITS = {"stress": "Pa", "wind": "m/s", "potwind": "m/s", "wl": "m"}  # those of series/model.py, which loads numpy


def closing_lines(work_dir: Path, summary: Summary, stations: Collection[str]) -> list[str]:
    lines = list(_headlines(work_dir, stations)) if summary.published and summary.command in ("run", "tables") else []
    counts = f"{len(summary.ran)} done, {summary.up_to_date} up to date, {len(summary.not_done)} not done"
    listed = ", listed in logs/latest.json" if summary.warnings else ""
    lines.append(f"{work_dir}: tasks: {counts}, in {summary.seconds:.1f} s; {len(summary.warnings)} warning(s){listed}")
    scenarios = work_dir / "scenarios"
    if summary.published and summary.command in ("run", "tables", "export") and any(scenarios.glob("*/*")):
        lines.append(f"Scenarios: {scenarios}")
    report = work_dir / "report" / "index.html"
    if summary.published and summary.command in ("run", "report", *EXTRA_STAGES) and report.exists():
        lines.append(f"Report: {report}")
    return list(map(printable, lines))


def _headlines(work_dir: Path, stations: Collection[str]) -> Iterator[str]:
    results = work_dir / "results"
    if not (results / "return_values.csv").exists():
        return
    with (results / "return_values.csv").open(newline="", encoding="utf-8") as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if row["sector"] == "omni" and float(row["return_period"]) == _PERIOD and row["value"]
            if not stations or row["station"] in stations
        ]
    flag = results / "SIMULATED.txt"
    simulated = {line.rpartition(" ")[0] for line in flag.read_text("utf-8").splitlines()} if flag.exists() else set()
    out_of_date = (read_manifest(work_dir) or {}).get("out_of_date", [])
    old = {key.split("/")[1] for key in out_of_date if key.startswith("tables/")}
    if rows:
        yield f"{_PERIOD:,}-year values, all directions:"
    widths = {key: max((len(row[key]) for row in rows), default=0) for key in ("station", "quantity", "method")}
    for row in rows:
        labels = "  ".join(row[key].ljust(width) for key, width in widths.items())
        interval = "no interval"
        if row["lower"] and row["upper"]:
            interval = f"95%: {float(row['lower']):.2f} to {float(row['upper']):.2f}"
        marks = ", SIMULATED data" * (row["station"] in simulated) + ", OUT OF DATE" * (row["station"] in old)
        yield f"  {labels}  {float(row['value']):6.2f} {UNITS.get(row['quantity'], ''):3}  ({interval}){marks}"
