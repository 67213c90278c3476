"""Passes over a long array that stay in the processor's cache, and need no temporary array of its length."""

from collections.abc import Iterator

CHUNK = 32_768


def chunks(length: int, size: int = CHUNK) -> Iterator[slice]:
    return (slice(start, min(start + size, length)) for start in range(0, length, size))
