"""Series as Parquet files."""

import json
from collections.abc import Iterator
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from boiwind.arrays import IntArray
from boiwind.series.model import ROW_FIELDS, Series
from boiwind.series.stepped import Stepped
from boiwind.stats.numerics.chunks import chunks

METADATA_KEY = b"boiwind"
_DESCRIPTION = ("quantity", "run_names", "datum", "rows", "observed", "season", "tide_hours", "simulated")


def described_table(columns: dict[str, Any], description: dict[str, Any]) -> pa.Table:
    table = pa.table(columns)
    required = [field.with_nullable(False) for field in table.schema]  # those are read and written a third quicker
    return pa.Table.from_arrays(table.columns, schema=pa.schema(required, {METADATA_KEY: json.dumps(description)}))


def write_series(series: Series, path: Path) -> None:
    columns = {name: column for name in ROW_FIELDS if (column := getattr(series, name)) is not None}
    columns["time"] = pa.array(series.time.astype("datetime64[ms]"), pa.timestamp("ms", tz="UTC"))
    description = {name: getattr(series, name) for name in _DESCRIPTION} | {
        "unit": series.unit,
        "high_waters": series.high_waters,
    }
    table = described_table(columns, description)
    packed = {name: "DELTA_BINARY_PACKED" for name in ("time", "run") if name in columns}
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(table, path, use_dictionary=False, column_encoding=packed, write_statistics=False)


def read_description(path: Path) -> dict[str, Any] | None:
    """What `write_series` recorded about a Parquet file, or None if something else wrote it."""
    return _description(pq.read_schema(path))


def _description(schema: Any) -> dict[str, Any] | None:
    raw = (schema.metadata or {}).get(METADATA_KEY)
    return None if raw is None else json.loads(raw)


def read_series(path: Path) -> Series:
    stored = StoredSeries.open(path)
    return Series(**{field.name: getattr(stored, field.name) for field in fields(Series)})


def _when_used(name: str) -> Any:
    return cached_property(lambda series: series.read(name))


class StoredSeries(Series):
    """A series that reads a column when it is first used, so its file must stay as it is.

    The times of regular rows are kept as their stretches of one step, until someone asks for all of `time`.
    """

    time, value, direction, run = map(_when_used, ("time", "value", "direction", "run"))
    stress, speed, wind_direction = map(_when_used, ("stress", "speed", "wind_direction"))
    _path: Path
    _length: int

    @classmethod
    def open(cls, path: Path) -> "StoredSeries":
        with pq.ParquetFile(path) as file:
            schema, length = file.schema_arrow, file.metadata.num_rows
        description, series = _description(schema) or {}, object.__new__(cls)
        known: dict[str, Any] = {name: None for name in ROW_FIELDS if name not in schema.names}
        known |= {"_path": path, "_length": length}
        known |= {"rows": "high_waters"} if description.get("high_waters") else {}
        vars(series).update(known | {name: _frozen(description[name]) for name in _DESCRIPTION if name in description})
        return series

    def __len__(self) -> int:
        return len(self.value) if "value" in vars(self) else self._length

    def has_column(self, name: str) -> bool:
        return vars(self).get(name, "unread") is not None

    def seconds_at(self, rows: IntArray | slice) -> IntArray:
        return super().seconds_at(rows) if self._uses_all_times or isinstance(rows, slice) else self._stepped[rows]

    def stepped_seconds(self) -> Stepped:
        return super().stepped_seconds() if self._uses_all_times else self._stepped

    @property
    def _uses_all_times(self) -> bool:
        return "time" in vars(self) or self.rows != "regular"

    @cached_property
    def _stepped(self) -> Stepped:
        groups = (group.view(np.int64) for group in self._row_groups("time"))
        milliseconds = Stepped.of(group[part] for group in groups for part in chunks(len(group)))
        return Stepped(milliseconds.corners, milliseconds.at_corners // 1000)  # those of a series are whole seconds

    def read(self, name: str) -> Any:
        """One column, filled a row group at a time so that it is in memory only once."""
        column, filled = None, 0
        for part in self._row_groups(name):
            if column is None:
                column = np.empty(self._length, dtype="datetime64[s]" if name == "time" else part.dtype)
            if name == "time":  # from milliseconds; quicker than numpy's own conversion
                np.floor_divide(part.view(np.int64), 1000, out=column[filled : filled + len(part)].view(np.int64))
            else:
                column[filled : filled + len(part)] = part
            filled += len(part)
        return column

    def _row_groups(self, name: str) -> Iterator[Any]:
        with pq.ParquetFile(self._path, pre_buffer=False) as file:
            for group in range(file.num_row_groups):
                yield file.read_row_group(group, [name], use_threads=False).column(0).to_numpy()


def _frozen(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    return tuple(map(tuple, value)) if value and isinstance(value[0], list) else tuple(value)
