"""Passes over a long array that stay in the processor's cache, and need no temporary array of its length."""

from collections.abc import Iterator

CHUNK = 32_768


def chunks(length: int) -> Iterator[slice]:
    return (slice(start, min(start + CHUNK, length)) for start in range(0, length, CHUNK))
