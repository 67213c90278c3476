"""Exceedance curves as Parquet files: a row for each member and level, a column for each sector."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from boiwind.curves.model import COLUMNS, Curves
from boiwind.series.store import METADATA_KEY, described_table

_DESCRIPTION = (
    "station",
    "quantity",
    "method",
    "datum",
    "reference_year",
    "simulated",
    "interval",
    "skewed",
    "tabled",
    "whole_range",
)
_NAMES = ["omni", *(f"{column.sector}/{column.sectors}" for column in COLUMNS[1:])]


def write_curves(all_curves: Sequence[Curves], folder: Path) -> None:
    for curves in all_curves:
        members, grid = curves.levels.shape
        columns = {"replicate": np.repeat(np.arange(members), grid), "level": curves.levels.ravel()}
        columns |= {_NAMES[index]: curves.frequency[:, index].ravel() for index in range(len(curves.columns))}
        description = {name: getattr(curves, name) for name in _DESCRIPTION}
        description |= {"first_tabled": curves.first_tabled} if curves.first_tabled else {}
        rose = curves.direction_probability
        description |= {"members": members, "direction_probability": None if rose is None else rose.tolist()}
        table = described_table(columns, description)
        path = folder / f"curves.{curves.quantity}.{curves.method}.parquet"
        pq.write_table(table, path, use_dictionary=["replicate"], write_statistics=False, compression="none")


def read_curves(folder: Path) -> list[Curves]:
    """All curves in a folder of the stage `fit` or `bootstrap`."""
    return [_read(path) for path in sorted(folder.glob("curves.*.parquet"))]


def read_tabled_curves(folder: Path) -> Curves:
    """The one set of curves in such a folder from which the tables are made."""
    paths = sorted(folder.glob("curves.*.parquet"))
    return next(_read(path) for path in paths if json.loads(pq.read_schema(path).metadata[METADATA_KEY])["tabled"])


def _read(path: Path) -> Curves:
    with pq.ParquetFile(path) as file:
        table = file.read(use_threads=False)
    description = json.loads(table.schema.metadata[METADATA_KEY])
    members, rose = description["members"], description["direction_probability"]
    columns = [table[name].to_numpy().reshape(members, -1) for name in _NAMES if name in table.column_names]
    return Curves(
        levels=table["level"].to_numpy().reshape(members, -1),
        frequency=np.stack(columns, axis=1),
        direction_probability=None if rose is None else np.array(rose),
        **{name: description[name] for name in (*_DESCRIPTION, "first_tabled") if name in description},
    )
