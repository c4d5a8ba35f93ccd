"""A screen's pixels as an array of colours, and as a PNG file."""

import struct
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def to_rgb(pixels: bytes | bytearray, size: tuple[int, int]) -> NDArray[np.uint8]:
    words = np.frombuffer(pixels, "<u2").reshape(size[1], size[0]).astype(np.uint32)
    parts = ((words >> 11) * 255 // 31, (words >> 5 & 63) * 255 // 63, (words & 31) * 255 // 31)
    return np.dstack(parts).astype(np.uint8)


def save(path: Path, rgb: NDArray[np.uint8]) -> None:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = struct.pack(">IIBBBBB", rgb.shape[1], rgb.shape[0], 8, 2, 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in rgb), 9)
    path.write_bytes(
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    )
