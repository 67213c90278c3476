"""Pixels as a PNG file. Pillow tries a filter on each row, which takes three times as long and gains a plot nothing."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA, _PER_METRE = 6, 1  # the format's codes
_INCH = 0.0254
_COMPRESSION = 3  # the usual 6 takes far longer, for files that are little smaller


def png_bytes(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    """`pixels` is (rows, columns, RGBA), from the top."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each starts with its filter: 0, for none
    rows[:, 1:] = pixels.reshape(height, -1)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, _RGBA, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", round(dpi / _INCH), round(dpi / _INCH), _PER_METRE),
        b"IDAT": zlib.compress(rows.data, _COMPRESSION),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks.items()
    )
