"""A long array cut at given ranks without sorting it. A stratum is sorted only if someone asks for it.

A histogram places nearly every value. Only those in a class that holds one of the ranks are put in order.
"""

import numpy as np

from boiwind.arrays import FloatArray, IntArray
from boiwind.stats.numerics.chunks import chunks
from boiwind.stats.numerics.sorting import ascending_order

_CLASSES = 2**16
_UNDECIDED = 255


class Strata:
    """Stratum k holds the values below rank `ranks[k - 1]`, down to `ranks[k]`; ranks count from 1 at the highest.

    The ranks ascend to the number of values, and are fewer than 255. The order is `ascending_order` reversed.
    """

    def __init__(self, values: FloatArray, ranks: IntArray, ties: np.random.Generator | None = None) -> None:
        self._values = values
        self._turn = None  # of each row among those that it ties with
        if ties is not None:
            self._turn = np.empty(len(values), dtype=np.intp)
            self._turn[ties.permutation(len(values))] = np.arange(len(values))
        classes, sizes = _histogram(values)
        above = np.cumsum(sizes) - sizes
        is_cut = np.zeros(_CLASSES, dtype=bool)
        is_cut[np.searchsorted(above + sizes, ranks)] = True
        label_of_class = np.where(is_cut, _UNDECIDED, np.searchsorted(ranks, above, side="right")).astype(np.uint8)
        self.labels = np.empty(len(values), dtype=np.uint8)
        for part in chunks(len(values)):
            label_of_class.take(classes[part], out=self.labels[part], mode="clip")

        rows = self.rows(_UNDECIDED, _UNDECIDED + 1)
        rows = rows[self.downwards(rows)]
        skipped = np.cumsum(sizes * ~is_cut)
        own_ranks = skipped[classes[rows]] + np.arange(1, len(rows) + 1)
        places = np.searchsorted(own_ranks, ranks)
        self.labels[rows] = np.repeat(np.arange(len(ranks)), np.diff(places, prepend=-1))
        self.lowest: FloatArray = values[rows[places]]  # of each stratum

    def rows(self, first: int, stop: int) -> IntArray:
        """Those of the strata from `first` until `stop`, ascending."""
        parts = (
            part.start + np.flatnonzero(self.labels[part] - np.uint8(first) < stop - first)
            for part in chunks(len(self.labels), 2**18)
        )
        return np.concatenate(list(parts))

    def downwards(self, rows: IntArray) -> IntArray:
        """The order that puts these `rows` from the highest value down."""
        if self._turn is None:
            return ascending_order(self._values.take(rows))[::-1]
        by_turn = ascending_order(self._turn.take(rows).astype(float))
        return by_turn[ascending_order(self._values.take(rows[by_turn]))[::-1]]


def _histogram(values: FloatArray) -> tuple[IntArray, IntArray]:
    """The class of each value, counted from the top, and the size of each class."""
    highest = values.max()
    scale = -(_CLASSES - 2) / max(float(highest) - float(values.min()), 1e-30)
    classes, sizes = np.empty(len(values), dtype=np.uint16), np.zeros(_CLASSES, dtype=np.intp)
    for part in chunks(len(values)):
        classes[part] = (values[part] - highest) * scale
        np.add.at(sizes, classes[part].astype(np.intp), 1)
    return classes, sizes
