"""Block bootstrap replicates of a `RankedSample`, which need no sort and no copy.

A replicate is a count for each block. Its ranks are a running sum of counts along the sorted top of the sample.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.directions import Arc, sector_index
from boiwind.stats.resampling.ranked import BIN_CENTRES, BINS, SECTORS, RankedSample, bins_of
from boiwind.stats.rounding import spread_at

BATCH = 250  # replicates whose knots are counted in one pass


class _Twins:
    """The running sums of two replicates, each in one half of an int64. That takes as long as those of one."""

    def __init__(self, sample: RankedSample, counts: IntArray) -> None:
        self.sample, self.counts = sample, counts
        self._both = np.stack([counts[0], counts[-1]], axis=1, dtype=np.int32).view(np.int64).ravel()
        self._ranks: IntArray = np.zeros(1, dtype=np.int64)
        self._room = self._ranks  # for deeper ones
        self._totals: dict[Arc, IntArray] = {}
        self._others: dict[Arc, IntArray] = {}

    def ranks_to(self, depth: int) -> IntArray:
        """[p]: the copies of the positions before p, up to `depth` or further."""
        done = len(self._ranks) - 1
        if done < min(depth, len(self.sample)):
            blocks = self.sample.top_blocks(depth)[done:]
            if len(self._room) <= done + len(blocks):
                self._room = np.empty(1 + self.sample.sorted_depth, dtype=np.int64)
                self._room[: done + 1] = self._ranks
            ranks = self._room[: done + 1 + len(blocks)]
            self._both.take(blocks, out=ranks[done + 1 :], mode="clip")
            ranks[done:].cumsum(out=ranks[done:])
            self._ranks = ranks
        return self._ranks

    def expect(self, needs: list[tuple[Arc, int]]) -> None:
        """Rank at one go as deep as these counts of these arcs will reach."""
        if new := [(arc, _with_margin(count)) for arc, count in needs if arc not in self._totals]:
            self.sample.expect(new)
            self.ranks_to(max(int(self.sample.members(*need)[0][-1]) for need in new) + 1)

    def totals(self, arc: Arc, count: int, twin: int) -> IntArray:
        """The copies up to each of an arc's highest positions: `count` or more of this twin, if it has that many."""
        wanted, total = _with_margin(count), self._totals.get(arc)
        while total is None or _half(total, twin)[-1] < count:
            blocks = self.sample.members(arc, wanted)[1]
            total = self._totals[arc] = self._both.take(blocks, mode="clip")
            total.cumsum(out=total)
            if len(blocks) < wanted:
                break
            wanted *= 2
        return total

    def positions(self, arc: Arc) -> IntArray:
        """Those of its `totals`."""
        return self.sample.members(arc, len(self._totals[arc]))[0]

    def others_between(self, arc: Arc) -> IntArray:
        """The copies from outside the arc that lie above each of its `positions`, and below the one before."""
        total = self._totals[arc]
        if len(self._others.get(arc, ())) != len(total):
            positions = self.positions(arc)
            above = self.ranks_to(int(positions[-1]) + 1)[1:].take(positions, mode="clip")
            above -= total
            between = self._others[arc] = np.empty_like(above)
            between[0] = above[0]
            np.subtract(above[1:], above[:-1], out=between[1:])
        return self._others[arc]


def _half(both: IntArray, twin: int) -> IntArray:
    return both.view(np.int32)[twin::2]


class Resample:
    """One replicate of a `RankedSample`. Copies of a value take consecutive ranks."""

    def __init__(self, twins: _Twins, bin_sizes: IntArray, at_knots: Callable[[int], FloatArray], row: int) -> None:
        self.sample, self._twins, self._twin = twins.sample, twins, row % 2
        self.size = int(bin_sizes.sum())
        self._bin_sizes, self._at_knots, self._row = bin_sizes, at_knots, row
        self._sizes: dict[Arc, int] = {}
        self.knot_counts = self.sector_knot_counts(SECTORS)
        self._is_whole = bool((twins.counts[self._twin] == 1).all())

    def sector_knot_counts(self, sectors: int) -> FloatArray:
        """(sectors + 1, knots). They are counted for a whole batch of replicates, when the first one asks."""
        return self._at_knots(sectors)[self._row]

    def size_of(self, arc: Arc) -> int:
        if arc not in self._sizes:
            self._sizes[arc] = int(self._bin_sizes.dot(bins_of(arc)))
        return self._sizes[arc]

    def _ranks_to(self, depth: int) -> IntArray:
        return _half(self._twins.ranks_to(depth), self._twin)

    def top(self, count: int) -> FloatArray:
        """The `count` highest values, downwards; in a rounded record, with their ties spread anew."""
        sample, depth = self.sample, _with_margin(count)
        if self._is_whole and not sample.resolution:
            return sample.highest(count).astype(float)
        while self._ranks_to(depth)[-1] < count and depth < len(sample):
            depth *= 2
        depth = int(self._ranks_to(depth).searchsorted(np.int32(count)))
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

    def _sector_top(self, arc: Arc, count: int) -> IntArray:
        """The running sum of the copies of the positions that hold a sector's `count` highest values."""
        total = _half(self._twins.totals(arc, count, self._twin), self._twin)
        return total[: int(total.searchsorted(np.int32(count))) + 1]

    def sector_ranks(self, requests: list[tuple[Arc, int, Arc, int]]) -> Iterator[tuple[int, IntArray]]:
        """For each (narrow arc, its count, wide arc, its count), ranks in the whole replicate.

        They are the rank of the narrow sector's value at its count, and those of the wide sector's highest values.
        """
        twins = self._twins
        twins.expect([need for request in requests for need in (request[:2], request[2:])])
        for narrow, narrow_count, wide, wide_count in requests:
            total = self._sector_top(narrow, narrow_count)
            after = int(twins.positions(narrow)[len(total) - 1]) + 1
            location = int(self._ranks_to(after)[after] - total[-1]) + narrow_count
            total = self._sector_top(wide, wide_count)
            others = _half(twins.others_between(wide), self._twin)
            steps = np.ones(wide_count, dtype=np.int32)  # from copy to copy
            steps[0] += others[0]
            np.add.at(steps, total[:-1].astype(np.intp), others[1 : len(total)])
            yield location, steps.cumsum(out=steps)


def every_block_once(sample: RankedSample) -> Resample:
    """The sample itself."""

    def at_knots(sectors: int) -> FloatArray:
        in_sector = sector_index(BIN_CENTRES, sectors) == np.arange(sectors + 1)[:, None]
        return np.cumsum(in_sector @ sample.by_knot_and_bin.T, axis=-1)[None]

    bin_sizes = sample.by_knot_and_bin.sum(axis=0).astype(np.int64)
    return Resample(_Twins(sample, np.ones((1, sample.block_count), dtype=np.int32)), bin_sizes, cache(at_knots), 0)


def resamples(sample: RankedSample, counts: IntArray) -> Iterator[Resample]:
    """The replicates that hold block b `counts[replicate, b]` times."""
    for start in range(0, len(counts), BATCH):
        batch = counts[start : start + BATCH]
        bin_sizes = _counted(sample, batch, sample.bins.__getitem__, BINS + 1).astype(np.int64)
        at_knots = cache(partial(_at_knots, sample, batch))
        for row in range(len(batch)):
            if row % 2 == 0:
                twins = _Twins(sample, batch[row : row + 2])
            yield Resample(twins, bin_sizes[row], at_knots, row)


def _at_knots(sample: RankedSample, counts: IntArray, sectors: int) -> FloatArray:
    """How many values of each sector (and of none, last) reach each knot: (replicates, sectors + 1, knots)."""
    knots = len(sample.knot_ranks)
    offsets = (sector_index(BIN_CENTRES, sectors) * knots).astype(np.uint16)
    between = _counted(
        sample, counts, lambda rows: offsets.take(sample.bins[rows]) + sample.strata.labels[rows], (sectors + 1) * knots
    )
    return np.cumsum(between.reshape(len(counts), sectors + 1, knots), axis=-1)


def _counted(sample: RankedSample, counts: IntArray, cells_of: Callable[[slice], IntArray], cells: int) -> FloatArray:
    """How many values each replicate has in each cell: (replicates, cells)."""
    total = np.zeros((len(counts), cells))
    for part, present, which, lengths in sample.stretches:
        index = np.repeat(which * cells, lengths)
        index += cells_of(part)
        weights = counts[:, present]
        exact: Any = np.float32 if int(weights.max()) * len(index) < 2**24 else np.float64
        table = np.zeros(len(present) * cells, dtype=exact)
        np.add.at(table, index, exact(1))
        total += weights.astype(exact) @ table.reshape(-1, cells)
    return total


def _repeated(values: NDArray[Any], total: IntArray) -> NDArray[Any]:
    """`np.repeat` from the running sum of the counts. It has no branch to mispredict, and so is quicker."""
    return values.take(np.cumsum(np.bincount(total)[:-1]), mode="clip")


def _with_margin(count: int) -> int:
    """How many positions nearly always hold `count` copies."""
    return count + 8 * int(count**0.5) + 20
