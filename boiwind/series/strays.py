"""Rows whose year is mistyped: a few, dated far from all others in their file."""

import numpy as np

from boiwind.config.source import Source
from boiwind.series.raw import Ledger, Piece, some, stamp

_DAY = np.timedelta64(1, "D")
CERTAIN = 36_525 * _DAY  # a century
SUSPECT = 7_305 * _DAY  # 20 years, if that is also over three times the length of the rest


def without_strays(piece: Piece, source: Source, ledger: Ledger) -> Piece:
    """They are left out of a dense record. In a list of extremes they may be historic storms, and are only named."""
    is_model = piece.run is not None or piece.simulated or piece.cell is not None
    if is_model or source.observed or len(piece.time) < 10 or np.ptp(piece.time) < SUSPECT:
        return piece
    time = np.sort(piece.time.view(np.int64)).view(piece.time.dtype)
    gaps, few = np.diff(time), max(3, len(time) // 100)
    reach = min(CERTAIN, max(SUSPECT, 3 * (time[-few - 1] - time[few])))
    early, late = np.flatnonzero(gaps[:few] > reach), np.flatnonzero(gaps[-few:] > reach)
    if not len(early) + len(late):
        return piece
    first, last = time[early[-1] + 1 if len(early) else 0], time[late[0] - few - 1 if len(late) else -1]
    distance = np.maximum(first - piece.time, piece.time - last)
    certain = (distance > CERTAIN) & (np.median(gaps) < 2 * _DAY)
    for rows, outcome in ((certain, "left out"), ((distance > 0 * _DAY) & ~certain, "kept")):
        if named := [f"{stamp(piece.time[row])}{piece.line_of(row)}" for row in np.flatnonzero(rows)]:
            ledger.warn(
                f"{piece.file}: {len(named)} row(s) are dated far from the rest, which run from {stamp(first)} to "
                f"{stamp(last)}, and are {outcome}: {some(named, 3)}. Mend the date, or give exclude:."
            )
    ledger.drop("stray date", certain.sum(), map(stamp, piece.time[certain]))
    return piece.take(~certain)
