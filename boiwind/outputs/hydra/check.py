"""The rules for Hydra-NL files, checked on their text: pydra-core computes with several wrong files in silence."""

import re
from functools import lru_cache

import numpy as np

from boiwind.arrays import FloatArray
from boiwind.errors import BoiwindError
from boiwind.stats.directions import SECTOR_COUNTS, centres

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_ROW = re.compile(f" *{_NUMBER}(?: +{_NUMBER})* *")


class FormatError(BoiwindError):
    """A Hydra-NL file that breaks a rule."""


def _require(holds: object, rule: str) -> None:
    if not holds:
        raise FormatError(rule)


@lru_cache(maxsize=200)  # a wind file recurs for each station that it serves, and in each scenario
def _numbers(text: str, columns: int) -> FloatArray:
    _require(re.fullmatch(r"[ -~\n]*", text), "it must be printable ASCII, with no byte-order mark")
    lines = text.removesuffix("\n").split("\n")
    _require(all(line.strip() for line in lines), "it must have no blank line")
    lines = [line for line in lines if not line.startswith("*")]
    rows = [line.split() for line in lines]
    _require(len(rows) >= 2, "it must have two rows or more")
    _require(all(map(_ROW.fullmatch, lines)), "all but its comments must be numbers")
    _require(all(len(row) == columns for row in rows), f"each row must have {columns} numbers")
    table = np.array([list(map(float, row)) for row in rows])
    table.flags.writeable = False
    return table


def check_directions(text: str) -> FloatArray:
    """Gives the probabilities."""
    direction, probability = _numbers(text, 2).T
    in_order = len(direction) in SECTOR_COUNTS and np.array_equal(direction, centres(len(direction)))
    _require(in_order, "its directions must be the centres of 12 or 16 sectors, north last and called 360")
    _require((probability >= 0).all() and abs(probability.sum() - 1) < 1e-9, "its probabilities must sum to 1")
    return probability


def _conditional(text: str, sectors: int) -> FloatArray:
    table = _numbers(text, 1 + sectors)
    probability = table[:, 1:]
    _require(((probability > 0) & (probability <= 1)).all(), "its probabilities must be above 0 and at most 1")
    _require((probability[0] == 1).all(), "its first row must be exactly 1")
    _require((np.diff(probability, axis=0) <= 0).all(), "its probabilities must never rise")
    _require((np.diff(probability[-3:], axis=0) < 0).all(), "its probabilities must fall strictly in the last rows")
    return table


def check_wind(text: str, sectors: int) -> FloatArray:
    """Gives the table."""
    table = _conditional(text, sectors)
    speeds = np.append(0, 2 + 0.5 * np.arange(len(table) - 1))
    _require(np.array_equal(table[:, 0], speeds) and speeds[-1] >= 42, "its speeds must be 0, then 2 to 42 by 0.5")
    return table


def check_level(text: str, sectors: int) -> FloatArray:
    """Gives the table."""
    table = _conditional(text, sectors)
    _require(re.match(r"(\*.*\n){2}\* -?\d+, -?\d+\n", text), "its third line must be `* x, y`, in whole RD metres")
    steps = np.diff(table[:, 0])
    _require((np.abs(steps - 0.1) < 1e-9).all() and table[-1, 0] >= 8, "its levels must go by 0.1 m to 8 m or more")
    return table


def check_sigma(text: str, sectors: int) -> None:
    table = _numbers(text, 1 + sectors)
    _require(table[:, 0].tolist() == [0, 6.5], "it must have two rows, at 0.0 and 6.5")
    _require(np.array_equal(table[0, 1:], table[1, 1:]), "its two rows must be equal")
    _require((table[:, 1:] > 0).all(), "its s-values must be above 0, which would mean independent")


def check_conditioning(table: FloatArray, rose: FloatArray, frequency: FloatArray, blocks_per_year: float) -> None:
    """That `table`, with the direction file's `rose`, gives back the yearly `frequency` (sectors, rows).

    This fails for columns in another order, and for a table that is conditioned on another wind rose.
    """
    probability = table[:, 1:].T
    telling = (probability > 1e-25) & (probability < 0.5)
    found = -blocks_per_year * rose[:, None] * np.log1p(-np.where(telling, probability, 0))
    agrees = np.allclose(found[telling], frequency[telling], rtol=1e-4, atol=0)
    _require(agrees, "with the direction file it must give back the yearly frequency of each sector")
