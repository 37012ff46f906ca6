"""JSON of many tiny values takes hundreds of times its size to parse and to find fault with."""

import re

MOST_CONTAINERS = 100_000
MOST_VALUES = 500_000
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def _counts_past(data: bytes, containers: int, values: int) -> bool:
    return data.count(b"{") + data.count(b"[") > containers or data.count(b",") > values


def is_crowded(
    text: str | bytes, containers: int = MOST_CONTAINERS, values: int = MOST_VALUES
) -> bool:
    """Told without parsing it. What stands inside strings does not count."""
    data = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text
    if not _counts_past(data, containers, values):
        return False
    # A value has at most two strings, its key and itself.
    bare, strings = _STRING.subn(b"", data, 2 * values + 2)
    return strings > 2 * values + 1 or _counts_past(bare, containers, values)
