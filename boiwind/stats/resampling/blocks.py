"""Block bootstrap draws."""

from collections.abc import Iterable

import numpy as np

from boiwind.arrays import IntArray
from boiwind.stats.resampling.seeds import Seeds


def draw_counts(blocks: int, seeds: Seeds, replicates: Iterable[int]) -> IntArray:
    """How often each block is drawn, with replacement: (replicates, blocks). A replicate has its own stream."""
    rows = [
        np.bincount(seeds.generator("blocks", r).integers(blocks, size=blocks), minlength=blocks) for r in replicates
    ]
    return np.array(rows, dtype=np.int32).reshape(len(rows), blocks)
