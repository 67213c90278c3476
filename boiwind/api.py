"""The public Python API (docs/python.md). Everything else in the package is internal."""

from collections.abc import Collection
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from boiwind.config.load import load_config
from boiwind.errors import BoiwindError, DataError, FitError
from boiwind.outputs.tidy import read_tidy
from boiwind.physics.drag import potential_wind
from boiwind.pipeline.run import default_work_dir, run_stages
from boiwind.pipeline.workdir import read_manifest
from boiwind.stats.rounding import detect_resolution, spread_at
from boiwind.stats.tails.gw import Tail, fit_tail, tail_count

__all__ = ["BoiwindError", "fit_gw_tail", "potential_wind", "return_values", "run"]


def run(
    config: str | PathLike[str],
    *,
    work_dir: str | PathLike[str] | None = None,
    stations: Collection[str] = (),
    jobs: int = 1,
    take_over: bool = False,
) -> Path:
    """Do what `boiwind run` does, silently, and return the work directory.

    Raises BoiwindError if a part failed, or if the directory is another config's and `take_over` is not set.
    """
    loaded = load_config(Path(config))
    folder = default_work_dir(loaded) if work_dir is None else Path(work_dir)
    summary = run_stages(loaded, "run", work_dir=folder, stations=stations, jobs=jobs, take_over=take_over)
    if summary.errors:
        raise BoiwindError("\n".join(summary.errors))
    return folder


def return_values(work_dir: str | PathLike[str]) -> pd.DataFrame:
    """results/return_values.csv, with station ids and sectors as text."""
    path = Path(work_dir) / "results" / "return_values.csv"
    if read_manifest(Path(work_dir)) is None or not path.exists():
        raise DataError(f"{work_dir} holds no return values. Run `boiwind run` for it first.")
    return read_tidy(path)


def fit_gw_tail(
    values: ArrayLike, *, fraction: float = 0.012, shape: float | None = None, resolution: float | None = None
) -> Tail:
    """The GW tail of the highest `fraction` of `values`. Ties are spread if the record is rounded."""
    sample = np.asarray(values, dtype=float)
    if sample.ndim != 1 or not np.isfinite(sample).all():
        raise DataError("give a one-dimensional array without missing values")
    if not 0 < fraction <= 0.5 or (count := tail_count(fraction, len(sample))) < 20:
        raise FitError(f"the fraction must be at most 0.5 and hold 20 of the {len(sample)} values or more")
    resolution = detect_resolution(sample) if resolution is None else resolution
    descending = np.sort(sample.round(9) if resolution else sample)[::-1]
    return fit_tail(spread_at(descending, np.arange(1, count + 1), resolution), len(sample), shape=shape)
