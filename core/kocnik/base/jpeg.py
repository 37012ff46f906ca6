"""Telling a JPEG, and its size, from its first bytes."""

import struct
from typing import NamedTuple

# Baseline, extended and progressive: the frames that PDF readers decode.
_FRAMES, _SCAN, _FILL = (0xC0, 0xC1, 0xC2), 0xDA, 0xFF


class Jpeg(NamedTuple):
    content: bytes
    width: int
    height: int
    colours: int


def read_jpeg(content: bytes) -> Jpeg | None:
    """None unless it is a grey or colour JPEG that a PDF can hold."""
    at = 2 if content.startswith(b"\xff\xd8") else len(content)
    while at + 10 <= len(content) and content[at] == _FILL and content[at + 1] != _SCAN:
        marker, length, bits, height, width, colours = struct.unpack_from(">xBHBHHB", content, at)
        if marker in _FRAMES:
            fits = bits == 8 and width and height and colours in (1, 3)
            return Jpeg(content, width, height, colours) if fits else None
        at += 1 if marker == _FILL else 2 + length
    return None
