"""A sample whose top is sorted once, and its block bootstrap replicates, which need no sort and no copy.

A replicate is a count for each block. Its ranks are a running sum of counts along the sorted sample, needed only as
deep as the tails reach. The rest of its distribution is counted at fixed levels, the knots, and is never sorted.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.stats.directions import Arc, direction_bin, sector_index, wind_rose
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.numerics.sorting import ascending
from boiwind.stats.numerics.strata import Strata
from boiwind.stats.rounding import spread_at

SECTORS = 16
_BINS = 96  # of 3.75 degrees, so that sectors of both widths are whole bins
_START = 180 / SECTORS
_BIN_CENTRES = np.append(_START + 360 / _BINS * (np.arange(_BINS) + 0.5), np.nan)  # last: no direction
_KNOT_RARITIES = np.arange(0, 9.05, 0.1)
_BATCH = 100  # replicates whose knots are counted in one pass
_FIRST_DEPTH = 50_000
_TABLED_ROWS = 2**17
_NONE: IntArray = np.zeros(0, dtype=np.intp)


@cache
def _bins_of(arc: Arc) -> BoolArray:
    return arc.holds(_BIN_CENTRES)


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
        self._blocks, self._bins = blocks, np.full(len(values), _BINS, dtype=np.uint8)
        if direction is not None:
            for part in chunks(len(values)):
                self._bins[part] = direction_bin(direction[part], _BINS, _START)
        self.knot_ranks = np.unique(np.ceil(len(values) * np.exp(-_KNOT_RARITIES)).astype(np.intp))
        self._strata = Strata(self._values, self.knot_ranks, generator if resolution else None)
        self._sorted_strata = 0
        self._top_blocks, self._top_bins, self._highest = _NONE, self._bins[:0], self._values[:0]
        self._members: dict[Arc, tuple[IntArray, IntArray, int]] = {}
        self._by_knot_and_bin = np.zeros((len(self.knot_ranks), _BINS + 1))
        for part in chunks(len(values), _TABLED_ROWS):
            cells = self._strata.labels[part] * np.uint16(_BINS + 1) + self._bins[part]
            self._by_knot_and_bin += np.bincount(cells, minlength=self._by_knot_and_bin.size).reshape(-1, _BINS + 1)
        lowest = self._strata.lowest.astype(float)
        self.knot_levels = np.maximum(self.at(self.knot_ranks), lowest[-1]) if resolution else lowest

    def __len__(self) -> int:
        return len(self._values)

    def _strata_to(self, depth: int) -> int:
        """How many strata hold the `depth` highest values."""
        return int(np.searchsorted(self.knot_ranks[:-1], depth)) + 1

    def _sort_to(self, depth: int) -> None:
        if len(self._top_blocks) < min(depth, len(self)):
            stop = self._strata_to(max(depth, _FIRST_DEPTH))
            rows, self._sorted_strata = self._strata.rows(self._sorted_strata, stop), stop
            order = self._strata.downwards(rows)
            self._top_blocks = np.append(self._top_blocks, self._blocks.take(rows).take(order))
            self._top_bins = np.append(self._top_bins, self._bins.take(rows).take(order))

    def highest(self, count: int) -> FloatArray:
        """The `count` highest values, downwards, as recorded."""
        if len(self._highest) < min(count, len(self)):
            rows = self._strata.rows(0, self._strata_to(max(count, 2 * len(self._highest), _FIRST_DEPTH)))
            self._highest = ascending(self._values.take(rows))[::-1]
        return self._highest[:count]

    def at(self, ranks: IntArray) -> FloatArray:
        """The values at `ranks` (from 1), with their ties spread."""
        depth = len(self) if self.resolution else int(ranks.max())
        return spread_at(self.highest(depth), ranks, self.resolution).astype(float)

    def wind_rose(self) -> FloatArray:
        return wind_rose(_BIN_CENTRES, self._by_knot_and_bin.sum(axis=0))

    def top_blocks(self, count: int) -> IntArray:
        """The blocks of the `count` highest values."""
        self._sort_to(count)
        return self._top_blocks[:count]

    def _depth_of(self, arc: Arc, count: int) -> int:
        """A rank above which the `count` highest values of an arc lie."""
        at_knots = np.cumsum(self._by_knot_and_bin @ _bins_of(arc))
        return int(self.knot_ranks[np.searchsorted(at_knots[:-1], count)])

    def expect(self, requests: list[tuple[Arc, int]]) -> None:
        """Sort at one go what `members` will need for these arcs and counts."""
        self._sort_to(max((self._depth_of(*each) for each in requests if each[0] not in self._members), default=0))

    def members(self, arc: Arc, count: int) -> tuple[IntArray, IntArray]:
        """The positions and the blocks of the `count` highest values in an arc, or of all that it has."""
        found, blocks, scanned = self._members.get(arc, (_NONE, _NONE, 0))
        if len(found) < count and scanned < len(self):
            self._sort_to(stop := self._depth_of(arc, count))
            new = scanned + np.flatnonzero(_bins_of(arc).take(self._top_bins[scanned:stop], mode="clip"))
            found, blocks = np.append(found, new), np.append(blocks, self._top_blocks.take(new))
            self._members[arc] = found, blocks, stop
        return found[:count], blocks[:count]

    def whole(self) -> "Resample":
        """The sample itself: every block once."""

        def at_knots(sectors: int) -> FloatArray:
            in_sector = sector_index(_BIN_CENTRES, sectors) == np.arange(sectors + 1)[:, None]
            return np.cumsum(in_sector @ self._by_knot_and_bin.T, axis=-1)[None]

        bin_sizes = self._by_knot_and_bin.sum(axis=0).astype(np.int64)
        return Resample(self, np.ones(self.block_count, dtype=np.int32), bin_sizes, cache(at_knots), 0)

    def resamples(self, counts: IntArray) -> Iterator["Resample"]:
        """The replicates that hold block b `counts[replicate, b]` times."""
        for start in range(0, len(counts), _BATCH):
            batch = counts[start : start + _BATCH]
            bin_sizes = self._counted(batch, self._bins.__getitem__, _BINS + 1).astype(np.int64)
            at_knots = cache(partial(self._at_knots, batch))
            for row in range(len(batch)):
                yield Resample(self, batch[row], bin_sizes[row], at_knots, row)

    def _at_knots(self, counts: IntArray, sectors: int) -> FloatArray:
        """How many values of each sector (and of none, last) reach each knot: (replicates, sectors + 1, knots)."""
        knots = len(self.knot_ranks)
        offsets = (sector_index(_BIN_CENTRES, sectors) * knots).astype(np.uint16)
        between = self._counted(
            counts, lambda rows: offsets.take(self._bins[rows]) + self._strata.labels[rows], (sectors + 1) * knots
        )
        return np.cumsum(between.reshape(len(counts), sectors + 1, knots), axis=-1)

    def _counted(self, counts: IntArray, cells_of: Callable[[slice], IntArray], cells: int) -> FloatArray:
        """How many values each replicate has in each cell: (replicates, cells)."""
        total = np.zeros((len(counts), cells))
        for part in chunks(len(self), _TABLED_ROWS):
            blocks = self._blocks[part]
            starts = np.flatnonzero(np.append(True, blocks[1:] != blocks[:-1]))
            present, which = np.unique(blocks[starts], return_inverse=True)
            index = np.repeat(which * cells, np.diff(starts, append=len(blocks)))
            index += cells_of(part)
            weights = counts[:, present]
            exact: Any = np.float32 if int(weights.max()) * len(blocks) < 2**24 else np.float64
            table = np.zeros(len(present) * cells, dtype=exact)
            np.add.at(table, index, exact(1))
            total += weights.astype(exact) @ table.reshape(-1, cells)
        return total


class Resample:
    """One replicate of a `RankedSample`. Copies of a value take consecutive ranks."""

    def __init__(
        self,
        sample: RankedSample,
        counts: IntArray,
        bin_sizes: IntArray,
        at_knots: Callable[[int], FloatArray],
        row: int,
    ) -> None:
        self.sample = sample
        self.size = int(bin_sizes.sum())
        self._bin_sizes, self._at_knots, self._row = bin_sizes, at_knots, row
        self._sizes: dict[Arc, int] = {}
        self.knot_counts = self.sector_knot_counts(SECTORS)
        self._counts, self._is_whole = counts.astype(np.int32), bool((counts == 1).all())
        self._last_ranks: IntArray = np.zeros(1, dtype=np.int32)  # [p]: the copies of the positions before p

    def sector_knot_counts(self, sectors: int) -> FloatArray:
        """(sectors + 1, knots). They are counted for a whole batch of replicates, when the first one asks."""
        return self._at_knots(sectors)[self._row]

    def size_of(self, arc: Arc) -> int:
        if arc not in self._sizes:
            self._sizes[arc] = int(self._bin_sizes.dot(_bins_of(arc)))
        return self._sizes[arc]

    def _ranks_to(self, depth: int) -> IntArray:
        done = len(self._last_ranks) - 1
        if done < min(depth, len(self.sample)):
            blocks = self.sample.top_blocks(depth)[done:]
            ranks = np.empty(done + 1 + len(blocks), dtype=np.int32)
            ranks[: done + 1] = self._last_ranks
            self._counts.take(blocks, out=ranks[done + 1 :], mode="clip")
            np.cumsum(ranks[done:], out=ranks[done:])
            self._last_ranks = ranks
        return self._last_ranks

    def top(self, count: int) -> FloatArray:
        """The `count` highest values, downwards; in a rounded record, with their ties spread anew."""
        sample, depth = self.sample, _with_margin(count)
        if self._is_whole and not sample.resolution:
            return sample.highest(count).astype(float)
        while self._ranks_to(depth)[-1] < count and depth < len(sample):
            depth *= 2
        depth = int(np.searchsorted(self._last_ranks, np.int32(count)))
        if sample.resolution:
            # Lower classes that overlap with the top are spread into it too.
            ascending = sample.highest(len(sample))[::-1]
            lowest = ascending[-depth] - (0.99 * sample.resolution if sample.classes_overlap else 0)
            depth = len(sample) - int(np.searchsorted(ascending, lowest))
        values = _repeated(sample.highest(depth).astype(float), self._ranks_to(depth)[1 : depth + 1])
        if sample.resolution:
            ranks = np.arange(1, (len(values) if sample.classes_overlap else count) + 1)
            values = spread_at(values, ranks, sample.resolution)
        return values[:count]

    def _sector_top(self, arc: Arc, count: int) -> tuple[IntArray, IntArray]:
        """Positions that hold a sector's `count` highest values, and the running sum of their copies."""
        wanted = _with_margin(count)
        while True:
            positions, blocks = self.sample.members(arc, wanted)
            total = np.cumsum(self._counts.take(blocks, mode="clip"), dtype=np.int32)
            if total[-1] >= count or len(positions) < wanted:
                used = int(np.searchsorted(total, np.int32(count))) + 1
                return positions[:used], total[:used]
            wanted *= 2

    def sector_ranks(self, requests: list[tuple[Arc, int, Arc, int]]) -> Iterator[tuple[int, IntArray]]:
        """For each (narrow arc, its count, wide arc, its count), ranks in the whole replicate.

        They are the rank of the narrow sector's value at its count, and those of the wide sector's highest values.
        """
        self.sample.expect([(arc, _with_margin(n)) for request in requests for arc, n in (request[:2], request[2:])])
        tops = [(self._sector_top(*request[:2]), self._sector_top(*request[2:])) for request in requests]
        ranks = self._ranks_to(1 + max((int(top[0][-1]) for pair in tops for top in pair), default=0))
        for (_, narrow_count, _, wide_count), (narrow, wide) in zip(requests, tops, strict=True):
            positions, total = wide
            others_above = _repeated(ranks[1:].take(positions, mode="clip") - total, total)[:wide_count]
            location = int(ranks[narrow[0][-1] + 1] - narrow[1][-1]) + narrow_count
            yield location, others_above + np.arange(1, wide_count + 1, dtype=np.int32)


def _repeated(values: NDArray[Any], total: IntArray) -> NDArray[Any]:
    """`np.repeat` from the running sum of the counts. It has no branch to mispredict, and so is quicker."""
    return values.take(np.cumsum(np.bincount(total)[:-1]), mode="clip")


def _with_margin(count: int) -> int:
    """How many positions nearly always hold `count` copies."""
    return count + 8 * int(count**0.5) + 20
