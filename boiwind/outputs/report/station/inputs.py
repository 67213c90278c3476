"""What went in: the quality of each source, the files, the settings, and the fitted parameters."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from boiwind.outputs.report.page import MISSING, WHY, Block, Notice, Table
from boiwind.outputs.report.plots import legend, line, plot
from boiwind.outputs.report.station.model import Results, StationReport

Quality = dict[str, Any]

_FACTS: dict[str, Callable[[Quality], str]] = {
    "Files": lambda q: f"{q['files']:,} ({', '.join(q['formats'])})",
    "Location": lambda q: q["location"] or MISSING,
    "Quantity": lambda q: f"{q['quantity']} [{q['unit']}]",
    "Datum": lambda q: q["datum"] or MISSING,
    "Simulated": lambda q: "yes" if q["simulated"] else "no",
    "First (UTC)": lambda q: q["start"],
    "Last (UTC)": lambda q: q["end"],
    "Kind of row": lambda q: q["row_kind"] or "in doubt",
    "Values": lambda q: f"{q['rows']:,}",
    "Model runs": lambda q: f"{q['runs']:,}" if q["runs"] else MISSING,
    "Years of data": lambda q: f"{q['years_observed']:,.1f}",
    "Time step": lambda q: f"{q['step_hours']:.4g} h" if q["step_hours"] else MISSING,
    "Rounded to": lambda q: f"{q['resolution']:.3g} {q['unit']}" if q["resolution"] else MISSING,
    "With a direction": lambda q: f"{q['with_direction']:.1%}",
    "Rows left out": lambda q: f"{sum(entry['rows'] for entry in q['dropped']):,}",
    "Flagged and kept": lambda q: f"{q['flags']:,}",
}


def quality(report: StationReport) -> list[Block]:
    sources = {name: summary for name, summary in report.quality.items() if summary is not None}
    found: list[Block] = [Notice(f"{name} could not be read. {WHY}") for name in report.quality if name not in sources]
    if not sources:
        return found
    found.append(Table(["", *sources], [[fact, *map(show, sources.values())] for fact, show in _FACTS.items()]))
    coverage = {name: q["coverage_by_year"] for name, q in sources.items() if q["coverage_by_year"] and not q["runs"]}

    def panel(axes: Axes) -> None:
        for index, (name, by_year) in enumerate(coverage.items()):
            edges = min(map(int, by_year)) + np.arange(len(by_year) + 1)
            axes.stairs(100 * np.array(list(by_year.values())), edges, label=name, linewidth=1.5, **line(index))
        axes.locator_params(axis="x", integer=True)
        axes.set(xlabel="Year", ylabel="Observed [%]", ylim=(0, 130), yticks=(0, 50, 100))
        legend(axes, 4)

    if coverage:
        caption = "The share of each year that the record covers."
        found.append(plot("coverage", caption, panel, size=(10, 2.2), simulated=report.simulated))
    return found + [table for table in _listings(sources) if table.rows]


def _listings(sources: dict[str, Quality]) -> Iterator[Table]:
    def entries(key: str) -> Iterator[tuple[str, str, Any]]:
        return ((name, summary["unit"], entry) for name, summary in sources.items() for entry in summary[key])

    yield Table(
        ("Source", "Reason", "For example", "Rows"),
        [(name, e["reason"], "; ".join(e["examples"]), f"{e['rows']:,}") for name, _, e in entries("dropped")],
        "Rows left out",
        labels=3,
    )
    yield Table(
        ("Source", "Flag", "From (UTC)", "To (UTC)", "Value"),
        [(name, e["flag"], e["start"], e["end"], f"{e['value']:.4g} {unit}") for name, unit, e in entries("flagged")],
        "The highest values that are flagged and kept",
        labels=4,
        folded=True,
    )
    yield Table(
        ("Source", "Time (UTC)", "Run", "Value", "Direction [°]"),
        [
            (name, e["time"], e["run"] or MISSING, f"{e['value']:.4g} {unit}", _short(e["direction"]))
            for name, unit, e in entries("highest")
        ],
        "The highest values",
        labels=3,
        folded=True,
    )


def settings(report: StationReport) -> list[Block]:
    files = [(source, ", ".join(names) or "none found") for source, names in report.files.items()]
    values = [
        (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for key, value in report.settings.items()
        if value not in (None, [], {})
    ]
    return [
        Table(("Source", "Files"), files, labels=2),
        "manifest.json, in the work directory, has the hash of every input file.",
        Table(("Setting", "Value"), values, "The settings in force", labels=2, folded=True),
    ]


def parameters(results: Results) -> Iterator[Block]:
    rows = [(name, _short(value)) for name, value in results.omni.items()]
    yield Table(("Parameter", "Value"), rows, "Omnidirectional parameters, as in results/parameters.csv", folded=True)


def _short(value: float | None) -> str:
    return MISSING if value is None or not np.isfinite(value) else f"{value:.6g}"
