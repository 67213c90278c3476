"""Times kept as their stretches of one step. An archive of millions of rows has only a few for each model run."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from boiwind.arrays import IntArray


@dataclass(frozen=True)
class Stepped:
    """Whole numbers that go evenly from each of their `corners` to the next. The first and last row are corners."""

    corners: IntArray
    at_corners: IntArray

    @classmethod
    def of(cls, parts: Iterable[IntArray]) -> "Stepped":
        """Of the numbers that `parts` hold one after the other."""
        corners, values, length = [], [], 0
        last_two: IntArray = np.zeros(0, dtype=np.int64)
        for part in parts:
            numbers = np.concatenate([last_two, part])
            steps = np.diff(numbers)
            bends = 1 + np.flatnonzero(steps[1:] != steps[:-1])
            if not length and len(part):
                bends = np.append(0, bends)
            corners.append(bends + length - len(last_two))
            values.append(numbers[bends])
            length, last_two = length + len(part), numbers[-2:]
        ends = int(length > 1)
        return cls(np.concatenate([*corners, np.full(ends, length - 1)]), np.concatenate([*values, last_two[1:]]))

    @cached_property
    def steps(self) -> IntArray:
        """From each corner to the next."""
        return np.diff(self.at_corners) // np.diff(self.corners)

    def __getitem__(self, rows: IntArray) -> IntArray:
        corner = np.searchsorted(self.corners, rows, side="right") - 1
        return self.at_corners[corner] + (rows - self.corners[corner]) * np.append(self.steps, 0)[corner]
