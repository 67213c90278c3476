"""The results of a grid as tidy tables: Parquet for the cells, CSV for the outlier check."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from boiwind.arrays import IntArray
from boiwind.curves.model import COLUMNS, SECTOR_COLUMNS
from boiwind.gridstore.results import GridResults
from boiwind.methods.grid.fit import PARAMETERS, STATISTICS, Status
from boiwind.methods.grid.outliers import OutlierCheck

_BLOCK_CELLS = 2000
_SECTORS = [column.sector for column in COLUMNS[SECTOR_COLUMNS[12]]]


def write_parquet(all_results: Sequence[GridResults], return_values: Path, parameters: Path) -> None:
    """One row an estimate, also where it is missing. Cells that the mask or the main source takes have none."""
    simulated = {"simulated": "true"} if any(results.simulated for results in all_results) else {}
    for path, of_parameters in ((return_values, False), (parameters, True)):
        tables = (table for results in all_results for table in _tables(results, of_parameters))
        first = next(tables)
        with pq.ParquetWriter(path, first.schema.with_metadata(simulated)) as writer:
            writer.write_table(first)
            for table in tables:
                writer.write_table(table)


def _labels(names: Sequence[str], index: IntArray) -> Any:
    return pa.array(names).take(index)


def _tables(results: GridResults, of_parameters: bool) -> Iterator[Any]:
    grid = results.cells
    places = {"latitude": grid.latitude, "longitude": grid.longitude, "y": grid.y[:, None], "x": grid.x}
    places = {
        name: np.broadcast_to(np.nan if values is None else values, grid.analysed.shape)[grid.analysed].astype(float)
        for name, values in places.items()
    }
    for block, fits in results.blocks(_BLOCK_CELLS):
        estimates = fits.estimates[: len(PARAMETERS)] if of_parameters else fits.estimates[len(PARAMETERS) :]
        kept = np.flatnonzero(fits.status[0] != Status.covered_by_main)
        cell, series, row = np.indices((len(kept), len(fits.status), len(estimates))).reshape(3, -1)
        cell = kept[cell]
        columns = {
            "source": _labels([results.source], 0 * cell),
            "quantity": _labels([results.quantity], 0 * cell),
            **{name: np.asarray(values)[block][cell] for name, values in places.items()},
            "estimate": _labels(["omni", *["directional"] * len(_SECTORS), "compound"], series),
            "sector": _labels(["omni", *_SECTORS, "omni"], series),
        }
        if of_parameters:
            columns["parameter"] = _labels(PARAMETERS, row)
        else:
            columns["return_period"] = np.array(results.periods)[row]
        for index, name in enumerate(STATISTICS):
            columns[name] = pa.array(estimates[row, index, series, cell], from_pandas=True)
        columns["years"] = fits.years[series, cell]
        columns["status"] = _labels([status.name for status in Status], fits.status[series, cell])
        yield pa.table(columns)


def outlier_rows(checks: Mapping[str, Sequence[OutlierCheck]]) -> pd.DataFrame:
    rows = [
        (source, check.distribution, check.cells, len(check.distances), check.kolmogorov_smirnov, check.critical_value)
        for source, own in checks.items()
        for check in own
    ]
    names = ["source", "distribution", "cells", "storms", "kolmogorov_smirnov", "critical_value"]
    return pd.DataFrame(rows, columns=names)
