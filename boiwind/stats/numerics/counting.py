"""The numbers 1, 2, 3, ... and their logarithms, from tables that all replicates share."""

from functools import cache

import numpy as np

from boiwind.arrays import FloatArray, IntArray

_MOST_TABLED = 2**19  # a larger table falls out of the processor's cache


def counting(last: int) -> FloatArray:
    """From 1 to `last`. Not to be written to."""
    return _numbers(last.bit_length())[:last] if last < _MOST_TABLED else np.arange(1.0, last + 1)


def log_of_counts(ascending: IntArray) -> FloatArray:
    last = int(ascending[-1])
    if last >= _MOST_TABLED or _log_beats_a_table():
        return np.log(ascending)
    return _logs(last.bit_length()).take(ascending, mode="clip")


@cache
def _log_beats_a_table() -> bool:
    """With AVX-512 numpy takes eight at a time. The table holds what it gives, so this bears on speed alone."""
    loops = np.lib.introspect.opt_func_info("^log$", "float64").get("log", {})
    return any(loop["current"].startswith(("X86_V4", "AVX512")) for loop in loops.values())


@cache
def _numbers(bits: int) -> FloatArray:
    numbers = np.arange(1.0, 2**bits)
    numbers.flags.writeable = False
    return numbers


@cache
def _logs(bits: int) -> FloatArray:
    return np.append(-np.inf, np.log(np.arange(1.0, 2**bits)))
