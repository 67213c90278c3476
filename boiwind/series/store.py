"""Series as Parquet files."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from boiwind.series.model import ROW_FIELDS, Series

METADATA_KEY = b"boiwind"
_DESCRIPTION = ("quantity", "run_names", "datum", "rows", "observed", "season", "tide_hours", "simulated")


def write_series(series: Series, path: Path) -> None:
    columns = {name: column for name in ROW_FIELDS if (column := getattr(series, name)) is not None}
    columns["time"] = pa.array(series.time.astype("datetime64[ms]"), pa.timestamp("ms", tz="UTC"))
    description = {name: getattr(series, name) for name in _DESCRIPTION} | {
        "unit": series.unit,
        "high_waters": series.high_waters,
    }
    table = pa.table(columns).replace_schema_metadata({METADATA_KEY: json.dumps(description)})
    packed = {name: "DELTA_BINARY_PACKED" for name in ("time", "run") if name in columns}
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(table, path, use_dictionary=False, column_encoding=packed, write_statistics=False)


def read_description(path: Path) -> dict[str, Any] | None:
    """What `write_series` recorded about a Parquet file, or None if something else wrote it."""
    raw = (pq.read_schema(path).metadata or {}).get(METADATA_KEY)
    return None if raw is None else json.loads(raw)


def read_series(path: Path) -> Series:
    description = read_description(path) or {}
    with pq.ParquetFile(path) as file:
        columns = {name: _column(file, name) for name in file.schema_arrow.names}
    milliseconds = columns["time"].view(np.int64)
    milliseconds //= 1000
    columns["time"] = milliseconds.view("datetime64[s]")
    known: dict[str, Any] = {"rows": "high_waters"} if description.get("high_waters") else {}
    known |= {name: _frozen(description[name]) for name in _DESCRIPTION if name in description}
    return Series(**columns, **known)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _column(file: Any, name: str) -> Any:
    """One column, filled a row group at a time so that it is in memory only once."""
    column, filled = None, 0
    for group in range(file.num_row_groups):
        part = file.read_row_group(group, [name], use_threads=False).column(0).to_numpy()
        if column is None:
            column = np.empty(file.metadata.num_rows, dtype=part.dtype)
        column[filled : filled + len(part)] = part
        filled += len(part)
    return column
