"""Stretches of equal labels."""

import numpy as np

from boiwind.arrays import IntArray


def group_starts(labels: IntArray) -> IntArray:
    """The first row of each stretch of equal labels."""
    return np.flatnonzero(np.append(len(labels) > 0, labels[1:] != labels[:-1]))
