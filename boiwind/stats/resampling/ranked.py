"""A sample that is sorted once, and its block bootstrap replicates, which need no sort and no copy.

A replicate is a count for each block. Its ranks are a running sum of counts along the sorted sample, needed only as
deep as the tails reach. The rest of its distribution is counted at fixed levels, the knots.
"""

from collections.abc import Iterator

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.directions import direction_bin
from boiwind.stats.numerics.sorting import ascending_order
from boiwind.stats.rounding import spread_at

SECTORS = 16
_BINS = 2 * SECTORS  # half sectors; bin 0 starts where the first sector does
_SECTOR_OF_BIN = np.append(np.arange(_BINS) // 2, SECTORS).astype(np.uint8)
_KNOT_RARITIES = np.arange(0, 9.05, 0.1)
_BATCH = 100  # replicates whose knots are counted in one pass


# Whether each half sector (rows) lies in each 22.5 degree sector, or in the wide, 45 degree one with the same centre.
_PLACE = (np.arange(_BINS)[:, None] - 2 * np.arange(SECTORS) + 1) % _BINS
_MEMBERSHIP = {False: (_PLACE == 1) | (_PLACE == 2), True: _PLACE < 4}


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
    ) -> None:
        if resolution:
            values = np.round(values.astype(float), 9)
        order = ascending_order(values, generator if resolution else None)[::-1]
        bins = np.full(len(values), _BINS, dtype=np.uint8)
        if direction is not None:
            bins[:] = direction_bin(direction, _BINS, 180 / SECTORS)
        self.resolution = resolution
        self.block_count = block_count
        self.values = values[order].astype(float, copy=False)
        self.bins = bins[order]
        narrowest: type[np.integer] = np.uint16 if block_count < 2**16 else np.int32
        self.blocks: IntArray = blocks.astype(narrowest)[order]
        del order
        cells = blocks.astype(np.intp) * (_BINS + 1) + bins
        self._bin_sizes = np.bincount(cells, minlength=block_count * (_BINS + 1)).reshape(block_count, -1).astype(float)
        self.knot_ranks = np.unique(np.ceil(len(values) * np.exp(-_KNOT_RARITIES)).astype(np.intp))
        self.knot_levels = np.maximum(spread_at(self.values, self.knot_ranks, resolution), self.values[-1])
        self._members: dict[tuple[int, bool], IntArray] = {}
        self._scanned: dict[tuple[int, bool], int] = {}

    def __len__(self) -> int:
        return len(self.values)

    def members(self, sector: int, wide: bool, count: int) -> IntArray:
        """Positions of the `count` highest values of a sector, or of all that it has."""
        key = (sector, wide)
        found, scanned = self._members.get(key, np.zeros(0, dtype=np.intp)), self._scanned.get(key, 0)
        while len(found) < count and scanned < len(self):
            stop = scanned + max(scanned // 2, 50_000)
            inside = np.append(_MEMBERSHIP[wide][:, sector], False)
            found, scanned = np.append(found, scanned + np.flatnonzero(inside[self.bins[scanned:stop]])), stop
        self._members[key], self._scanned[key] = found, scanned
        return found[:count]

    def whole(self) -> "Resample":
        """The sample itself: every block once."""
        return next(self.resamples(np.ones((1, self.block_count), dtype=np.int32)))

    def resamples(self, counts: IntArray) -> Iterator["Resample"]:
        """The replicates that hold block b `counts[replicate, b]` times."""
        for start in range(0, len(counts), _BATCH):
            batch = counts[start : start + _BATCH]
            bin_sizes, knot_counts = (batch @ self._bin_sizes).astype(np.int64), self._count_at_knots(batch)
            for row in range(len(batch)):
                yield Resample(self, batch[row], bin_sizes[row], knot_counts[row])

    def _count_at_knots(self, counts: IntArray) -> FloatArray:
        """How many values of each sector (and of none, last) reach each knot: (replicates, sectors + 1, knots)."""
        between, weights = [], counts.astype(np.float32)
        for start, stop in zip(np.append(0, self.knot_ranks[:-1]), self.knot_ranks, strict=True):
            blocks, sectors = self.blocks[start:stop].astype(np.intp), _SECTOR_OF_BIN[self.bins[start:stop]]
            cells = np.bincount(blocks * (SECTORS + 1) + sectors, minlength=self.block_count * (SECTORS + 1))
            table = cells.reshape(self.block_count, -1)
            sums = weights @ table.astype(np.float32)  # whole numbers, so exact up to 2^24
            between.append(sums if sums.max() < 2**24 else counts @ table.astype(float))
        return np.cumsum(np.stack(between, axis=-1), axis=-1, dtype=float)


class Resample:
    """One replicate of a `RankedSample`. Copies of a value take consecutive ranks."""

    def __init__(self, sample: RankedSample, counts: IntArray, bin_sizes: IntArray, knot_counts: FloatArray) -> None:
        self.sample = sample
        self.size = int(bin_sizes.sum())
        self.knot_counts = knot_counts
        self._counts = counts.astype(np.int32)
        self._sector_sizes = {wide: (bin_sizes[:_BINS] @ member).tolist() for wide, member in _MEMBERSHIP.items()}
        self._last_ranks: IntArray = np.zeros(1, dtype=np.int32)  # [p]: the copies of the positions before p

    def sector_size(self, sector: int, *, wide: bool) -> int:
        return self._sector_sizes[wide][sector]

    def _ranks_to(self, depth: int) -> IntArray:
        done = len(self._last_ranks) - 1
        if done < min(depth, len(self.sample)):
            blocks = self.sample.blocks[done:depth]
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
            depth = len(sample) - int(np.searchsorted(sample.values[::-1], sample.values[depth - 1]))
        values = np.repeat(sample.values[:depth], np.diff(self._ranks_to(depth)[: depth + 1]))
        return spread_at(values, np.arange(1, count + 1), sample.resolution) if sample.resolution else values[:count]

    def _sector_top(self, sector: int, wide: bool, count: int) -> tuple[IntArray, IntArray, IntArray]:
        """Positions that hold a sector's `count` highest values, their copies, and the running sum of those."""
        wanted = _with_margin(count)
        while True:
            positions = self.sample.members(sector, wide, wanted)
            copies = self._counts.take(self.sample.blocks.take(positions))
            total = np.cumsum(copies, dtype=np.int32)
            if total[-1] >= count or len(positions) < wanted:
                used = int(np.searchsorted(total, np.int32(count))) + 1
                return positions[:used], copies[:used], total[:used]
            wanted *= 2

    def sector_ranks(self, requests: list[tuple[int, int, int]]) -> Iterator[tuple[int, IntArray]]:
        """For each (sector, narrow count, wide count), ranks in the whole replicate.

        They are the rank of the narrow sector's value at its count, and those of the wide sector's highest values.
        """
        tops = [(self._sector_top(s, False, narrow), self._sector_top(s, True, wide)) for s, narrow, wide in requests]
        ranks = self._ranks_to(1 + max((int(top[0][-1]) for pair in tops for top in pair), default=0))
        for (_, narrow_count, wide_count), (narrow, wide) in zip(requests, tops, strict=True):
            positions, copies, total = wide
            others_above = np.repeat(ranks.take(positions + 1) - total, copies)[:wide_count]
            location = int(ranks[narrow[0][-1] + 1] - narrow[2][-1]) + narrow_count
            yield location, others_above + np.arange(1, wide_count + 1, dtype=np.int32)


def _with_margin(count: int) -> int:
    """How many positions nearly always hold `count` copies."""
    return count + 8 * int(count**0.5) + 20
