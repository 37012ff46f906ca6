"""Writes the hand-over code of release 1.0.0. `wire.handover` reads it."""

from kocnik.wire.handover import DICTIONARY, K1_PREFIX, Handover, link_to, sealed
from kocnik.wire.packing import compact_json, pack


def handover_link(handover: Handover, app_url: str) -> str:
    """The code stands in the fragment, which a browser never sends to a server."""
    return link_to(_code(handover), app_url)


def handover_file(handover: Handover) -> bytes:
    return f"{_code(handover)}\n".encode()


def _code(handover: Handover) -> str:
    document = handover.model_dump(mode="json", exclude_defaults=True)
    document["train"]["vehicles"], number = pack(document["train"].get("vehicles", []))
    return _sealed(compact_json(document).encode(), number)


def _sealed(source: bytes, number: int) -> str:
    return sealed(source, number, K1_PREFIX, DICTIONARY)
