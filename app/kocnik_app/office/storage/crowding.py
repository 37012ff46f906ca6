"""JSON of many tiny values takes hundreds of times its size to parse and to find fault with."""

import re
from operator import gt
from typing import NamedTuple

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


class Most(NamedTuple):
    """`containers` are objects and lists."""

    containers: int
    keys: int
    values: int


# Each is several times what the longest train needs.
IN_A_REQUEST = Most(2000, 10_000, 500_000)
IN_A_RECORD = Most(40_000, 150_000, 200_000)
IN_AN_ENTRY = Most(10_000, 50_000, 50_000)
IN_A_FILE = Most(200_000, 400_000, 2_000_000)


def _counts_past(data: bytes, most: Most) -> bool:
    counts = data.count(b"{") + data.count(b"["), data.count(b":"), data.count(b",")
    return any(map(gt, counts, most))


def is_crowded(text: str | bytes, most: Most) -> bool:
    """Told without parsing it. What stands inside strings does not count."""
    data = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    if not _counts_past(data, most):
        return False
    most_strings = most.keys + most.values + 1
    bare, strings = _STRING.subn(b"", data, most_strings + 1)
    return strings > most_strings or _counts_past(bare, most)
