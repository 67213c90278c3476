"""A sample that is sorted once, and its block bootstrap replicates, which need no sort and no copy.

A replicate is a count for each block. Its ranks are a running sum of counts along the sorted sample, needed only as
deep as the tails reach. The rest of its distribution is counted at fixed levels, the knots.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boiwind.arrays import BoolArray, FloatArray, IntArray
from boiwind.stats.directions import Arc, direction_bin, sector_index, wind_rose
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.numerics.sorting import ascending_order
from boiwind.stats.rounding import spread_at

SECTORS = 16
_BINS = 96  # of 3.75 degrees, so that sectors of both widths are whole bins
_START = 180 / SECTORS
_BIN_CENTRES = np.append(_START + 360 / _BINS * (np.arange(_BINS) + 0.5), np.nan)  # last: no direction
_KNOT_RARITIES = np.arange(0, 9.05, 0.1)
_BATCH = 100  # replicates whose knots are counted in one pass
_BIN_BITS, _BIN_MASK = 7, 127
_NONE: IntArray = np.zeros(0, dtype=np.intp)


@cache
def _bins_of(arc: Arc) -> BoolArray:
    return arc.holds(_BIN_CENTRES)


class RankedSample:
    """Values sorted downwards, each with its block and direction. Rounded values tie in a seeded order."""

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
        self.classes_overlap = classes_overlap
        if resolution:
            values = np.round(values.astype(float), 9)
        self.resolution = resolution
        self.block_count = block_count
        # Block and bin share one number, as fetching in sorted order costs more than the sort.
        cells = np.empty(len(values), dtype=np.int32)
        sizes = np.zeros(block_count << _BIN_BITS)
        for part in chunks(len(values)):
            cells[part] = blocks[part].astype(np.int32) << _BIN_BITS
            cells[part] |= _BINS if direction is None else direction_bin(direction[part], _BINS, _START)
            np.add.at(sizes, cells[part], 1.0)
        self._bin_sizes = sizes.reshape(block_count, -1)[:, : _BINS + 1].copy()
        ranked = ascending_order(values, generator if resolution else None)
        for part in chunks(len(values)):
            ranked[part] = cells.take(ranked[part])  # in place, as this is the peak of memory
        del cells
        self._cells = ranked[::-1].astype(np.int32)
        del ranked
        self.values = np.sort(values)[::-1]
        self.knot_ranks = np.unique(np.ceil(len(values) * np.exp(-_KNOT_RARITIES)).astype(np.intp))
        self.knot_levels = np.maximum(self.at(self.knot_ranks), self.values[-1])
        self._members: dict[Arc, tuple[IntArray, IntArray, int]] = {}
        self._top_blocks = _NONE

    def __len__(self) -> int:
        return len(self.values)

    def at(self, ranks: IntArray) -> FloatArray:
        """The values at `ranks` (from 1), with their ties spread."""
        return spread_at(self.values, ranks, self.resolution).astype(float)

    def wind_rose(self) -> FloatArray:
        return wind_rose(_BIN_CENTRES, self._bin_sizes.sum(axis=0))

    def top_blocks(self, count: int) -> IntArray:
        """The blocks of the `count` highest values."""
        if len(self._top_blocks) < min(count, len(self)):
            self._top_blocks = (self._cells[: count + count // 8] >> _BIN_BITS).astype(np.intp)
        return self._top_blocks[:count]

    def members(self, arc: Arc, count: int) -> tuple[IntArray, IntArray]:
        """The positions and the blocks of the `count` highest values in an arc, or of all that it has."""
        found, blocks, scanned = self._members.get(arc, (_NONE, _NONE, 0))
        while len(found) < count and scanned < len(self):
            stop = scanned + max(scanned // 2, 50_000)
            new = scanned + np.flatnonzero(_bins_of(arc).take(self._cells[scanned:stop] & _BIN_MASK))
            found, blocks, scanned = np.append(found, new), np.append(blocks, self._cells[new] >> _BIN_BITS), stop
        self._members[arc] = found, blocks, scanned
        return found[:count], blocks[:count]

    def whole(self) -> "Resample":
        """The sample itself: every block once."""
        return next(self.resamples(np.ones((1, self.block_count), dtype=np.int32)))

    def resamples(self, counts: IntArray) -> Iterator["Resample"]:
        """The replicates that hold block b `counts[replicate, b]` times."""
        for start in range(0, len(counts), _BATCH):
            batch = counts[start : start + _BATCH]
            bin_sizes, at_knots = (batch @ self._bin_sizes).astype(np.int64), cache(partial(self._at_knots, batch))
            for row in range(len(batch)):
                yield Resample(self, batch[row], bin_sizes[row], at_knots, row)

    def _at_knots(self, counts: IntArray, sectors: int) -> FloatArray:
        """How many values of each sector (and of none, last) reach each knot: (replicates, sectors + 1, knots)."""
        between, weights = [], counts.astype(np.float32)
        sector_of_bin = sector_index(_BIN_CENTRES, sectors).astype(np.int32)
        for start, stop in zip(np.append(0, self.knot_ranks[:-1]), self.knot_ranks, strict=True):
            cells = self._cells[start:stop]
            cells = (cells >> _BIN_BITS) * (sectors + 1) + sector_of_bin.take(cells & _BIN_MASK)
            table = np.bincount(cells, minlength=self.block_count * (sectors + 1)).reshape(self.block_count, -1)
            sums = weights @ table.astype(np.float32)  # whole numbers, so exact up to 2^24
            between.append(sums if sums.max() < 2**24 else counts @ table.astype(float))
        return np.cumsum(np.stack(between, axis=-1), axis=-1, dtype=float)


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
        self._counts = counts.astype(np.int32)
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
        while self._ranks_to(depth)[-1] < count and depth < len(sample):
            depth *= 2
        depth = int(np.searchsorted(self._last_ranks, np.int32(count)))
        if sample.resolution:
            # Lower classes that overlap with the top are spread into it too.
            lowest = sample.values[depth - 1] - (0.99 * sample.resolution if sample.classes_overlap else 0)
            depth = len(sample) - int(np.searchsorted(sample.values[::-1], lowest))
        values = _repeated(sample.values[:depth].astype(float), self._ranks_to(depth)[1 : depth + 1])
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
