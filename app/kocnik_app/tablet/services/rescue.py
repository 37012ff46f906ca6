"""Files that carry a tablet's work to an office that it cannot reach."""

from dataclasses import dataclass, field

from kocnik_app.tablet.device import Device
from kocnik_app.tablet.services import clock

# Making a file takes several times its size in memory.
FILE_BYTES = 10_000_000


@dataclass
class Part:
    """What goes into one file."""

    sequences: list[int] = field(default_factory=list)
    train_ids: list[str] = field(default_factory=list)
    size: int = 0


def rescue_parts(device: Device, *, everything: bool = False) -> list[Part]:
    """By default only what the office has not confirmed.

    The logs come after the records, so that the office judges a test before it counts.
    """
    outbox, logs, parts = device.store.outbox, device.store.logs, list[Part]()

    def with_room_for(size: int) -> Part:
        if not parts or parts[-1].size + size > FILE_BYTES:
            parts.append(Part())
        parts[-1].size += size
        return parts[-1]

    for sequence in outbox.sequences() if everything else outbox.waiting():
        with_room_for(outbox.size(sequence)).sequences.append(sequence)
    unsettled = set(logs.unsettled())
    for train_id in logs.own_trains():
        if everything or (train_id in unsettled and logs.unsent(train_id)):
            with_room_for(logs.characters(train_id)).train_ids.append(train_id)
    return parts


async def rescue_file(device: Device, part: Part, number: int) -> tuple[str, bytes]:
    """Signed. With the file's name."""
    now = clock.now()
    name = f"kocnik-{device.store.tablet_id[:8]}-{now:%Y%m%d}-{number}.json"
    return name, await device.keyring.export_some(now, part.sequences, part.train_ids)
