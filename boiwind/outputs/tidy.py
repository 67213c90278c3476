"""The tidy CSV files of results/."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from boiwind.curves.model import RETURN_PERIODS, Curves
from boiwind.methods.result import Parameter

# Before 3.1, pandas gets the last digit of a number wrong unless told otherwise.
_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if _OLD_PANDAS else {}


def write_tidy(frame: pd.DataFrame, path: Path) -> None:
    """Unrounded numbers, an empty field for a missing one, LF line ends."""
    frame.to_csv(path, index=False, lineterminator="\n")


def read_tidy(path: Path) -> pd.DataFrame:
    """The inverse of `write_tidy`. Labels stay text, whatever they look like."""
    labels = {"station": str, "sector": str}
    return pd.read_csv(path, dtype=labels, keep_default_na=False, na_values=[""], **_EXACT_FLOATS)


def return_value_rows(curves: Curves) -> pd.DataFrame:
    values, spread = curves.return_values()
    rows = [
        (curves.station, curves.quantity, curves.method, *column, period, *(a[c, p] for a in (values, *spread)))
        for c, column in enumerate(curves.columns)
        for p, period in enumerate(RETURN_PERIODS)
    ]
    names = ["station", "quantity", "method", "sectors", "sector", "return_period", "value", "sd", "lower", "upper"]
    return pd.DataFrame(rows, columns=names)


def parameter_rows(station: str, parameters: Iterable[Parameter]) -> pd.DataFrame:
    rows = [(station, p.quantity, p.method, *p.column, p.name, float(p.value)) for p in parameters]
    return pd.DataFrame(rows, columns=["station", "quantity", "method", "sectors", "sector", "parameter", "value"])
