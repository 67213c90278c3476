"""The text of the four kinds of Hydra-NL file. `header` is the comment at the top, a line an item."""

from collections.abc import Iterable, Sequence

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.stats.directions import centres

ROSE_DECIMALS = 6
_FLOOR = (1e-30, 1e-35)  # in the first and the last row; both survive single precision
LEAST_S_VALUE = 0.001  # less would print as 0, which a load model takes for no dependence instead of full
_WIDTH = 13


def comment(lines: Iterable[str], mark: str = "*") -> str:
    """Line breaks and all else that is not printable ASCII are escaped, so that a name stays within its comment."""
    return "".join(f"{mark} {line.encode('unicode_escape').decode()}\n" for line in lines)


def _table(header: Sequence[str], title: str, labels: FloatArray, rows: FloatArray, spec: str) -> str:
    titles = f"{title:<8}" + "".join(f"{centre:{_WIDTH}g}" for centre in centres(rows.shape[1]))
    line = "%10.1f" + f"%{_WIDTH}{spec}" * rows.shape[1] + "\n"  # three times as quick as a format for each number
    return comment([*header, titles]) + (line * len(rows)) % tuple(np.column_stack([labels, rows]).ravel().tolist())


def direction_file(header: Sequence[str], rose: FloatArray) -> str:
    rows = zip(centres(len(rose)), rose, strict=True)
    return comment([*header, "direction, probability"]) + "".join(f"{c:5.1f}  {p:.{ROSE_DECIMALS}f}\n" for c, p in rows)


def conditional_file(header: Sequence[str], title: str, levels: FloatArray, probability: FloatArray) -> str:
    return _table(header, title, levels, floored(probability).T, ".5e")


def floored(probability: FloatArray) -> FloatArray:
    """`probability` (sectors, levels), kept on or above a floor that falls strictly.

    Past the end point of a bounded sector it would be 0, and load models take logarithms.
    """
    return np.maximum(probability, np.geomspace(*_FLOOR, probability.shape[1]))


def sigma_file(header: Sequence[str], s_values: FloatArray) -> str:
    row = np.maximum(s_values, LEAST_S_VALUE)
    return _table(header, "m", np.array([0, 6.5]), np.array([row, row]), ".3f")
