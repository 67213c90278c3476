"""Block bootstrap draws."""

from collections.abc import Iterable

import numpy as np

from boiwind.arrays import IntArray
from boiwind.stats.resampling.seeds import Seeds


def draw_counts(blocks: int, seeds: Seeds, replicates: Iterable[int], size: int | None = None) -> IntArray:
    """How often each block is drawn, with replacement: (replicates, blocks). A replicate has its own stream.

    It holds `size` blocks, or as many as there are.
    """
    rows = [
        np.bincount(seeds.generator("blocks", r).integers(blocks, size=size or blocks), minlength=blocks)
        for r in replicates
    ]
    return np.array(rows, dtype=np.int32).reshape(len(rows), blocks)


def size_for_few(blocks: int) -> int:
    """The size at which the replicates of a mean have the variance of Student's t, s^2 / n times (n - 1) / (n - 3).

    With all n they have (n - 1) / n times s^2 / n, and hide that s is itself uncertain.
    """
    return max(blocks - 3, (blocks + 1) // 2)
