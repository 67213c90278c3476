"""The column of quality flags that a config names."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from boiwind.readers.reading import Reading
from boiwind.readers.text.cells import Column
from boiwind.series.raw import Piece, some


def with_flags(piece: Piece, rows: Mapping[str, Column], reading: Reading) -> Piece:
    """`piece` with those rows rejected too whose cell in the column `flag` is none of the good flags."""
    if "flag" not in rows:
        return piece
    reading.applied.add("good_flags")
    if reading.source.good_flags == ("all",):
        return piece
    codes, texts = rows["flag"].distinct()
    bad = ~np.isin([_plain(text) for text in texts], [_plain(flag) for flag in reading.source.good_flags])[codes]
    if bad.mean() > 0.5:
        reading.ledger.warn(
            f"{bad.mean():.0%} of the rows have none of good_flags: in column {rows['flag'].name!r}, which holds "
            f"{some(sorted(texts))}",
            kind="few good flags",
        )
    return replace(piece, rejected=bad if piece.rejected is None else bad | piece.rejected)


def _plain(flag: str) -> str:
    """1, 01 and 1.0 are one flag."""
    return re.sub(r"^0*([0-9]+)([.,]0*)?$", r"\1", flag.strip().casefold())
