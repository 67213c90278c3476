"""A sort for processors on which numpy's quicksort is slow. Either gives the same result.

On AMD's Zen 4 that quicksort takes five times as long with AVX-512 as without. A radix sort by class and a sort within
short windows, which leave little to a last merge, win most of that back.
"""

from functools import cache, partial
from timeit import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boiwind.arrays import FloatArray

_CLASSES, _WINDOW = 2**16, 128
_SHORTEST, _LONGEST = 2000, 2**22  # a longer array overfills the classes, and its copies take too much memory


def sorted_like(keys: NDArray[Any], guide: FloatArray) -> NDArray[Any]:
    """`keys` sorted along the last axis, perhaps in place. `guide` has about their order, and bears on speed alone."""
    if keys.size and _SHORTEST <= keys.shape[-1] <= _LONGEST and _classes_are_quicker():
        return _by_classes(keys, guide)
    keys.sort()
    return keys


@cache
def _classes_are_quicker() -> bool:
    """From a trial of a few milliseconds."""
    guide = np.random.default_rng(0).random(2**14)
    ours, numpys = partial(_by_classes, guide, guide), partial(np.sort, guide)
    return 1.5 * min(repeat(ours, number=1, repeat=3)) < min(repeat(numpys, number=1, repeat=3))


def _by_classes(keys: NDArray[Any], guide: FloatArray) -> NDArray[Any]:
    length = keys.shape[-1]
    with np.errstate(all="ignore"):
        above = guide - guide.min()
        above *= (_CLASSES - 1) ** 2 / above.max()
        classes = np.sqrt(above, out=above).astype(np.uint16)  # the root spreads the crowded foot of a tail
    order = np.argsort(classes, kind="stable")
    if keys.size > length:
        order += np.arange(0, keys.size, length).reshape(*keys.shape[:-1], 1)
    keys = keys.take(order, mode="clip")
    for start in (0, _WINDOW // 2):
        stop = length - (length - start) % _WINDOW
        keys[..., start:stop].reshape(*keys.shape[:-1], -1, _WINDOW).sort()
    keys.sort(kind="stable")
    return keys
