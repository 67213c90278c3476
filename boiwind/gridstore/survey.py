"""Whether the files of one model form one record, and what in it could move a tail."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray
from boiwind.errors import DataError
from boiwind.gridstore.reduced import ReducedFile
from boiwind.methods.grid.record import Steps, Timeline
from boiwind.readers.grid.cells import Cells

_SAME_WIND = 0.02  # m/s; two packings of one field differ by less
_WHOLE_YEAR = 0.9
_LONGEST_STEP_HOURS = 6
_LISTED = 5


class Survey(NamedTuple):
    cells: Cells
    covered: BoolArray  # which of the analysed cells lie within the main source
    years: list[int]
    warnings: list[str]


def survey_files(files: Sequence[ReducedFile], duplicates: str, year_coverage: float, main: Cells | None) -> Survey:
    """`main` is the grid that this source surrounds, if any."""
    cells, warnings = _common_cells(files), []
    all_steps = [file.read_steps() for file in files]
    if clashes := _conflicts(files, all_steps):
        if duplicates == "error":
            raise DataError(f"{_listed(clashes, '; ')}. Remove one of them, or set duplicates: highest.")
        warnings.append(f"{_listed(clashes, '; ')}; the highest values count")
    if dropped := [f"{file.impossible:,} in {file.name}" for file in files if file.impossible]:
        warnings.append(f"impossible values are left out: {_listed(dropped)}")
    warnings += dict.fromkeys(note for file in files for note in file.notes)
    if len(kinds := {file.variables: file.name for file in files}) > 1:
        examples = (f"{variables} in {name}" for variables, name in kinds.items())
        warnings.append(f"the files are read from different variables: {_listed(examples, '; ')}")
    timeline = Timeline(all_steps, year_coverage)
    warnings += _calendar_warnings(timeline)
    covered = np.zeros(len(cells), dtype=bool)
    if main is not None:
        covered = main.locate(*(place[cells.analysed] for place in cells.degrees)) >= 0
    return Survey(cells, covered, timeline.years.tolist(), warnings)


def _listed(items: Iterable[str], separator: str = ", ") -> str:
    items = list(items)
    return separator.join(items[:_LISTED]) + (f" and {len(items) - _LISTED} more" if len(items) > _LISTED else "")


def _calendar_warnings(timeline: Timeline) -> Iterator[str]:
    calendar, used = timeline.calendar, timeline.used_years
    coverage = np.floor(100 * calendar.coverage + 1e-6)
    for chosen, text in (
        (~used, "years with less data than year_coverage give no maximum"),
        (used & (calendar.coverage < _WHOLE_YEAR), "incomplete years count, and their maxima may be too low"),
    ):
        if chosen.any():
            years = (
                f"{year} ({share:g}%)" for year, share in zip(calendar.years[chosen], coverage[chosen], strict=True)
            )
            yield f"{text}: {_listed(years)}"
    steps = np.unique(calendar.step_hours[used].round(2))
    if len(steps) > 1:
        hours = _listed(f"{step:g} h" for step in steps)
        yield f"the time step differs between years ({hours}); a longer one misses peaks"
    elif len(steps) and steps[0] > _LONGEST_STEP_HOURS:
        yield f"a time step of {steps[0]:g} hours misses the peaks of storms"


def _common_cells(files: Sequence[ReducedFile]) -> Cells:
    """The grid that all files share."""
    first, cells = files[0], files[0].read_cells()
    for file in files[1:]:
        other = file.read_cells()
        if not cells.same_places(other):
            raise DataError(
                f"{file.name} is on another grid ({other.extent}) than {first.name} ({cells.extent}). "
                "Use files of one grid; a second model goes under outer."
            )
        if not np.array_equal(cells.analysed, other.analysed):
            raise DataError(f"{file.name} has another water mask than {first.name}. Give one as mask.file.")
        if file.has_directions != first.has_directions:
            having, lacking = (file, first) if file.has_directions else (first, file)
            raise DataError(f"{having.name} has directions and {lacking.name} has none. Use files of one kind.")
    return cells


def _conflicts(files: Sequence[ReducedFile], all_steps: Sequence[Steps]) -> list[str]:
    """The pairs of files that give different winds for one time, judged by the field's mean and its highest value."""
    time, mean, highest = (np.concatenate(column) for column in zip(*all_steps, strict=True))
    owner = np.repeat(np.arange(len(files)), [len(steps.time) for steps in all_steps])
    known = np.flatnonzero(~np.isnan(mean))
    order = known[np.argsort(time[known], kind="stable")]
    differ = np.maximum(np.abs(np.diff(mean[order])), np.abs(np.diff(highest[order]))) > _SAME_WIND
    clash = np.flatnonzero(differ & (time[order][1:] == time[order][:-1]))
    pairs = np.stack([owner[order[clash]], owner[order[clash + 1]]], axis=1)
    found = []
    for pair in np.unique(pairs, axis=0):
        times = time[order[clash[(pairs == pair).all(axis=1)]]]
        listed = ", ".join(np.datetime_as_string(times[:3], "m"))
        found.append(f"{files[pair[0]].name} and {files[pair[1]].name} differ at {len(times)} times, first {listed}")
    return found
