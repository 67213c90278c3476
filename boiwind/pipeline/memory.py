"""How a process of ours deals with the memory that it frees."""

import ctypes
import os
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from malloc.h
_LARGEST_REUSED = (2**27, 2**25)  # bytes: a column of an 8,000-year archive, or the most that an older glibc takes
_MOST_KEPT = 2**29


def reuse_freed_memory() -> None:
    """Keep freed arrays for the next ones, unless the user has tuned the allocator. Only glibc can be told so.

    It otherwise hands each large array back, and the system clears new pages for the next.
    """
    is_tuned = any(name.startswith("MALLOC_") or name == "GLIBC_TUNABLES" for name in os.environ)
    if platform.libc_ver()[0] == "glibc" and not is_tuned:
        library = ctypes.CDLL(None)
        if any(library.mallopt(_M_MMAP_THRESHOLD, size) for size in _LARGEST_REUSED):
            library.mallopt(_M_TRIM_THRESHOLD, _MOST_KEPT)
