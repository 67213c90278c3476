"""A sample whose top is sorted once, as deep as the tails reach. The rest is counted at fixed levels, the knots."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.stats.directions import Arc, direction_bin, wind_rose
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.numerics.groups import group_starts
from boiwind.stats.numerics.sorting import ascending
from boiwind.stats.numerics.strata import Strata
from boiwind.stats.rounding import spread_at

SECTORS = 16
BINS = 96  # of 3.75 degrees, so that sectors of both widths are whole bins
_START = 180 / SECTORS
BIN_CENTRES = np.append(_START + 360 / BINS * (np.arange(BINS) + 0.5), np.nan)  # last: no direction
_KNOT_RARITIES = np.arange(0, 9.05, 0.1)
_FIRST_DEPTH = 50_000
_TABLED_ROWS = 2**17
_NONE: IntArray = np.zeros(0, dtype=np.intp)


@cache
def bins_of(arc: Arc) -> BoolArray:
    return arc.holds(BIN_CENTRES)


def _lie_in(arc: Arc, bins: IntArray) -> BoolArray:
    """As `bins_of(arc)[bins]`, but quicker. An arc is one range of bins, or two if it holds the last and the first."""
    inside = np.zeros(len(bins), dtype=bool)
    for first, stop in np.flatnonzero(np.diff(bins_of(arc), prepend=False)).reshape(-1, 2).tolist():
        inside |= (bins >= first) & (bins < stop)
    return inside


class Stretches(NamedTuple):
    """Some `rows`, as stretches of `lengths` rows. Each lies in the block `present[which]`."""

    rows: slice
    present: IntArray
    which: IntArray
    lengths: IntArray


class RankedSample:
    """Values in falling order, each with its block and direction. Rounded values tie in a seeded order."""

    def __init__(
        self,
        values: FloatArray,
        blocks: IntArray,
        direction: FloatArray | None,
        *,
        block_count: int,
        resolution: float,
        generator: np.random.Generator,
        classes_overlap: bool = False,
    ) -> None:
        """`classes_overlap` if the resolution was not found from the values, and may be coarser than their step."""
        self.resolution, self.classes_overlap, self.block_count = resolution, classes_overlap, block_count
        self._values = np.round(values.astype(float), 9) if resolution else values
        self._blocks, self.bins = blocks, np.full(len(values), BINS, dtype=np.uint8)
        if direction is not None:
            for part in chunks(len(values)):
                self.bins[part] = direction_bin(direction[part], BINS, _START)
        self.knot_ranks = np.unique(np.ceil(len(values) * np.exp(-_KNOT_RARITIES)).astype(np.intp))
        self.strata = Strata(self._values, self.knot_ranks, generator if resolution else None)
        self._sorted_strata = 0
        self._top_blocks, self._top_bins, self._highest = _NONE, self.bins[:0], self._values[:0]
        self._members: dict[Arc, tuple[IntArray, IntArray, int]] = {}
        self.by_knot_and_bin = np.zeros((len(self.knot_ranks), BINS + 1))
        for part in chunks(len(values), _TABLED_ROWS):
            cells = self.strata.labels[part] * np.uint16(BINS + 1) + self.bins[part]
            self.by_knot_and_bin += np.bincount(cells, minlength=self.by_knot_and_bin.size).reshape(-1, BINS + 1)
        lowest = self.strata.lowest.astype(float)
        self.knot_levels = np.maximum(self.at(self.knot_ranks), lowest[-1]) if resolution else lowest

    def __len__(self) -> int:
        return len(self._values)

    @cached_property
    def stretches(self) -> list[Stretches]:
        """All rows, in parts that are small enough to count by block in one table."""
        found = []
        for part in chunks(len(self), _TABLED_ROWS):
            blocks = self._blocks[part]
            starts = group_starts(blocks)
            present, which = np.unique(blocks[starts], return_inverse=True)
            found.append(Stretches(part, present, which, np.diff(starts, append=len(blocks))))
        return found

    @property
    def sorted_depth(self) -> int:
        return len(self._top_blocks)

    def _strata_to(self, depth: int) -> int:
        """How many strata hold the `depth` highest values."""
        return int(np.searchsorted(self.knot_ranks[:-1], depth)) + 1

    def _sort_to(self, depth: int) -> None:
        if len(self._top_blocks) < min(depth, len(self)):
            stop = self._strata_to(max(depth, _FIRST_DEPTH))
            rows, self._sorted_strata = self.strata.rows(self._sorted_strata, stop), stop
            order = self.strata.downwards(rows)
            self._top_blocks = np.append(self._top_blocks, self._blocks.take(rows).take(order))
            self._top_bins = np.append(self._top_bins, self.bins.take(rows).take(order))

    def highest(self, count: int) -> FloatArray:
        """The `count` highest values, downwards, as recorded."""
        if len(self._highest) < min(count, len(self)):
            rows = self.strata.rows(0, self._strata_to(max(count, 2 * len(self._highest), _FIRST_DEPTH)))
            self._highest = ascending(self._values.take(rows))[::-1]
        return self._highest[:count]

    def at(self, ranks: IntArray) -> FloatArray:
        """The values at `ranks` (from 1), with their ties spread."""
        depth = len(self) if self.resolution else int(ranks.max())
        return spread_at(self.highest(depth), ranks, self.resolution).astype(float)

    def wind_rose(self) -> FloatArray:
        return wind_rose(BIN_CENTRES, self.by_knot_and_bin.sum(axis=0))

    def top_blocks(self, count: int) -> IntArray:
        """The blocks of the `count` highest values."""
        self._sort_to(count)
        return self._top_blocks[:count]

    def _depth_of(self, arc: Arc, count: int) -> int:
        """A rank above which the `count` highest values of an arc lie."""
        at_knots = np.cumsum(self.by_knot_and_bin @ bins_of(arc))
        return int(self.knot_ranks[np.searchsorted(at_knots[:-1], count)])

    def expect(self, requests: list[tuple[Arc, int]]) -> None:
        """Sort at one go what `members` will need for these arcs and counts."""
        self._sort_to(max((self._depth_of(*each) for each in requests if each[0] not in self._members), default=0))

    def members(self, arc: Arc, count: int) -> tuple[IntArray, IntArray]:
        """The positions and the blocks of the `count` highest values in an arc, or of all that it has."""
        found, blocks, scanned = self._members.get(arc, (_NONE, _NONE, 0))
        if len(found) < count and scanned < len(self):
            self._sort_to(stop := self._depth_of(arc, count))
            new = scanned + np.flatnonzero(_lie_in(arc, self._top_bins[scanned:stop]))
            found, blocks = np.append(found, new), np.append(blocks, self._top_blocks.take(new))
            self._members[arc] = found, blocks, stop
        return found[:count], blocks[:count]
