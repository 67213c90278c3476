"""The tables that a diagnosis fills, and its list of what had to be left out."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import pandas as pd

from boiwind.errors import FitError

_VERDICT = ("statistic", "p_value", "rejected")
_VARIANT = ("tail", "thresholds", "fraction")
TABLES = {
    "type_one": ("sectors", "sector", "test", "sample", "power", "threshold", "size", "shape", *_VERDICT),
    "annual": ("year", "mean", "maximum"),
    "trends": ("test", "sample", "term", "threshold", "size", "estimate", *_VERDICT),
    "trend_models": ("sample", "model", "parameter", "value"),
    "trend_values": ("sample", "model", "kind", "year", "return_period", "value"),
    "steps": ("year", "before", "size", "p_value"),
    "tails": (
        *_VARIANT, "values_used", "values_for_shape", "location", "scale", "shape", "return_period", "value", "sd",
        "replicates",
    ),
    "subsamples": (
        *_VARIANT, "return_period", "subsamples", "failed", "years", "mean", "sd", "reference_fraction", "reference",
        "mean_difference", "rms_difference", "subsample_bias", "reference_bias",
    ),
    "subsample_maxima": (*_VARIANT, "rank", "transformed", "expected", "lower", "upper"),
    "surge": (*_VARIANT, "return_period", "from_wind", "from_level", "difference"),
    "left_out": ("check", "part", "reason"),
}  # fmt: skip
PERIOD_TABLES = {
    "periods": (
        "method", "first", "last", "years", "return_period", "value", "sd", "lower", "upper", "difference",
        "relative_difference",
    ),
    "period_points": ("first", "last", "return_period", "level"),
    "left_out": TABLES["left_out"],
}  # fmt: skip


class Findings:
    def __init__(self, tables: Mapping[str, tuple[str, ...]] = TABLES) -> None:
        self._columns = tables
        self._rows: dict[str, list[tuple[object, ...]]] = {name: [] for name in tables}

    def add(self, table: str, *row: object) -> None:
        """A row, in the order of the table's columns."""
        self._rows[table].append(row)

    @contextmanager
    def attempt(self, check: str, part: str = "all") -> Iterator[None]:
        """Where the data cannot support what is inside, the rest of it is skipped and the reason is listed."""
        try:
            yield
        except FitError as error:
            self.add("left_out", check, part, str(error))

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: pd.DataFrame(self._rows[name], columns=list(columns)) for name, columns in self._columns.items()}
