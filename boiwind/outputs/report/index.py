"""The report's front page: the stations side by side, and links to every other page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from boiwind import __version__
from boiwind.curves.model import RETURN_PERIODS
from boiwind.outputs.report import plots
from boiwind.outputs.report.page import WHY, Block, Cell, Items, Link, Notice, Page, Section, Table, years
from boiwind.outputs.report.station.headline import title, with_intervals
from boiwind.outputs.report.station.model import Results

_MOST_IN_A_PLOT = 40
_LONGEST_LABEL = 30


class Headline(NamedTuple):
    """The omnidirectional return values of one analysis, in JSON values. Those with one `title` can be compared."""

    title: str
    axis: str
    method: str
    decimals: int
    values: list[list[float | None]]  # estimate, lower and upper limit, each by return period

    @classmethod
    def of(cls, results: Results) -> "Headline":
        values, spread = results.return_values
        rows = [[float(x) if np.isfinite(x) else None for x in row[0]] for row in (values, spread.lower, spread.upper)]
        return cls(title(results.curves), plots.axis_label(results.curves), results.method, results.decimals, rows)


@dataclass(frozen=True)
class Entry:
    """A station that has a page."""

    link: Link
    rd: Sequence[float] | None
    simulated: bool
    warnings: int
    headlines: list[Headline]
    missing: list[str]


def index_page(
    title: str,
    stations: Sequence[Entry],
    *,
    absent: Sequence[str],
    others: Sequence[Link],
    simulated: bool,
    scenarios: Sequence[Block] = (),
    warnings: Sequence[str] = (),
) -> Page:
    """`absent` names the stations that should have a page and do not; `simulated` is said of the `others`."""
    stations = along_the_coast(stations)
    groups: dict[str, list[tuple[Entry, Headline]]] = {}
    for entry in stations:
        for headline in entry.headlines:
            groups.setdefault(headline.title, []).append((entry, headline))
    sections = [Section(name, list(_comparison(n, groups[name]))) for n, name in enumerate(sorted(groups), start=1)]

    listing: list[Block] = []
    if stations:
        rows: list[list[Cell]] = [
            [e.link, "simulated" if e.simulated else "", ", ".join(e.missing), str(e.warnings)] for e in stations
        ]
        listing.append(Table(("Station", "Input", "Not available", "Warnings"), rows, labels=3))
    sections.append(Section("Scenarios", scenarios))
    sections += [Section("Stations", listing), Section("Other analyses", [Items(others)] if others else [])]

    first: list[Block] = []
    if absent:
        first.append(
            Notice(f"No current page for {', '.join(absent)}. `boiwind run` makes the pages, or tells why not.")
        )
    if incomplete := [entry.link.text for entry in stations if entry.missing]:
        first.append(Notice(f"Results are missing for {', '.join(incomplete)}. {WHY}"))
    if warned := sum(bool(entry.warnings) for entry in stations):
        first.append(f"Stations with warnings: {warned} of {len(stations)}. Read those before using their values.")
    simulated = simulated or any(entry.simulated for entry in stations)
    return Page(title, sections, simulated, warnings, subtitle=f"boiwind {__version__}", headline=first, home=None)


def along_the_coast(stations: Sequence[Entry]) -> list[Entry]:
    """Along the line that best fits their coordinates, from the south-west; those without any follow as given."""
    placed = [entry for entry in stations if entry.rd is not None]
    if len(placed) > 1:
        points = np.array([entry.rd for entry in placed])
        axis = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][0]
        distance = points @ (axis if axis.sum() >= 0 else -axis)
        placed = [placed[index] for index in np.argsort(distance, kind="stable")]
    return placed + [entry for entry in stations if entry.rd is None]


def _comparison(group: int, members: list[tuple[Entry, Headline]]) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    for entry, headline in members:
        values, lower, upper = np.array(headline.values, dtype=float)[:, 1:]
        rows.append([entry.link, headline.method, *with_intervals(values, lower, upper, headline.decimals)])
    for start in range(0, len(members), _MOST_IN_A_PLOT):
        name = f"comparison_{group}" + (f"_{start // _MOST_IN_A_PLOT + 1}" if start else "")
        yield _figure(name, members[start : start + _MOST_IN_A_PLOT])
    caption = "Omnidirectional return values with 95% intervals, by return period [years]"
    yield Table(("Station", "Method", *map(years, RETURN_PERIODS[1:])), rows, caption, labels=2)


def _figure(name: str, members: list[tuple[Entry, Headline]]) -> Block:
    values, lower, upper = np.array([headline.values for _, headline in members], dtype=float).transpose(1, 2, 0)
    names = [" ".join(entry.link.text.split()) for entry, _ in members]
    names = [text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…" for text in names]

    def panel(axes: Axes) -> None:
        for index, period in enumerate(plots.COMPARED_PERIODS):
            at, colour = RETURN_PERIODS.index(period), plots.PALETTE[index]
            x = np.arange(len(members)) + 0.1 * (index - 1)
            axes.vlines(x, lower[at], upper[at], color=colour, linewidth=1.2)
            label = f"{plots.power_label(period)} years"
            axes.plot(x, values[at], plots.MARKERS[index], color=colour, markersize=5, label=label)
        axes.set_xticks(range(len(members)), names, rotation=35, ha="right", rotation_mode="anchor")
        axes.set(xlim=(-0.1 * len(members) - 0.3, len(members) - 0.5), ylabel=members[0][1].axis)
        plots.crop_bands(axes)
        plots.legend(axes, 3, room=0.12)

    order = "along the coast" if any(entry.rd for entry, _ in members) else "in the order of the config"
    if len({entry.rd is None for entry, _ in members}) > 1:
        order += "; stations without the setting rd come last"
    room = 0.3 + 0.042 * max(map(len, names))
    simulated = any(entry.simulated for entry, _ in members)
    caption = f"Return values with 95% intervals, {order}."
    return plots.plot(name, caption, panel, size=(10, 3 + room), bottom=room, simulated=simulated)
