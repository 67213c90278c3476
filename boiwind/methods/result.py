"""What a method hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from boiwind.curves.model import OMNI, Column, Curves


class Parameter(NamedTuple):
    """A row of results/parameters.csv."""

    quantity: str
    method: str
    column: Column
    name: str
    value: float


@dataclass(frozen=True)
class Fit:
    """The curves of one analysis, with the parameters of the estimate.

    Exactly one of `curves` is `tabled`. `evidence` makes the tidy tables behind the report's plots, by name; it is
    called once, by the stage `fit`. Replicates that failed are left out of the curves and counted.
    """

    curves: list[Curves]
    parameters: list[Parameter]
    warnings: list[str] = field(default_factory=list)
    evidence: Callable[[], dict[str, pd.DataFrame]] = dict
    failed_replicates: int = 0
    notes: list[str] = field(default_factory=list)  # for the log
    without_sectors: str | None = None  # the warning that says why
    base_year: int | None = None  # from which the sea level rise is counted

    @property
    def years(self) -> float:
        """Over which storms were counted."""
        return next(each.value for each in self.parameters if (each.column, each.name) == (OMNI, "years"))
