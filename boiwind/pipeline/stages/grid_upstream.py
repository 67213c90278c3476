"""What the tasks of `grid` find upstream."""

from typing import TYPE_CHECKING, NamedTuple

from boiwind.config.grid import GridQuantity
from boiwind.pipeline.task import AnyJob

if TYPE_CHECKING:
    from boiwind.gridstore.reduced import ReducedFile
    from boiwind.readers.grid.cells import Cells

SIMULATED = "These results come from SIMULATED data and say nothing about the real wind.\n"


class Surveyed(NamedTuple):
    """The summary of a survey."""

    years: list[int]
    quantity: GridQuantity
    simulated: bool
    variables: str
    height: float | None = None  # of the wind, if any file has it at another than 10 m


def reduced_files(job: AnyJob, source: str) -> "list[ReducedFile]":
    from boiwind.gridstore.reduced import ReducedFile

    found = [upstream for role, upstream in job.upstream.items() if role.startswith(f"{source}-file-")]
    return sorted(ReducedFile(folder=upstream.folder, **upstream.summary) for upstream in found)


def surveyed_grids(job: AnyJob) -> "dict[str, Cells]":
    from boiwind.readers.grid.cells import Cells

    surveys = {source: job.upstream.get(f"{source}-survey") for source in ("main", "outer")}
    return {source: Cells.load(found.folder / "cells.npz") for source, found in surveys.items() if found}
