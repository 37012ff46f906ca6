"""Exchanging logs with a tablet: its entries are stored, and it is given those that it lacks."""

from itertools import accumulate

from sqlite_utils import Database

from kocnik.log.entries import MAX_ENTRIES, Parents, ancestors, heads_of
from kocnik.wire.protocol import LogPart, Logs
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import log_proofs, statuses

ANSWER_CHARACTERS = 1_000_000


def _acknowledged(parents: Parents, its_own: list[str]) -> Parents:
    """Without what this tablet sent on top of entries that the office lacks, as after a restore.

    A tablet takes the office to hold all that leads to its heads, and would never fill the gap.
    """
    loose = [name for name in its_own if any(each not in parents for each in parents[name])]
    followers: dict[str, list[str]] = {name: [] for name in parents}
    for name, names in parents.items() if loose else ():
        for parent in filter(followers.__contains__, names):
            followers[parent].append(name)
    beyond_gap = ancestors(followers, loose)
    return {name: names for name, names in parents.items() if name not in beyond_gap}


def _page(texts: list[str], room: int) -> list[str]:
    """Never empty while there is an entry, however long that is."""
    fitting = sum(size <= room for size in accumulate(map(len, texts[:MAX_ENTRIES])))
    return texts[: max(fitting, 1)]


def _answer(db: Database, part: LogPart, tablet_id: str, room: int) -> LogPart:
    train_id = part.train_id
    listed = statuses.is_listed(db, train_id)
    parents = logs.parents(db, train_id)
    held = ancestors(parents, part.heads)
    lacking = [text for name, text in logs.texts(db, train_id).items() if name not in held]
    lacking = lacking[part.skip :]
    if room and len(page := _page(lacking, room)) < len(lacking):
        return LogPart(train_id=train_id, heads=(), entries=page, more=True)
    heads = heads_of(_acknowledged(parents, logs.sent_by(db, train_id, tablet_id)))
    return LogPart(
        train_id=train_id,
        heads=heads[:MAX_ENTRIES],
        unverified=logs.unverified(db, train_id, parents),
        entries=lacking[:MAX_ENTRIES],
        listed=listed,
    )


def exchange(db: Database, sent: Logs, tablet_id: str) -> Logs:
    """All that was sent is stored, also for trains that the answer has no room for."""
    parts, size = list[LogPart](), 0
    room = min(sent.room, ANSWER_CHARACTERS)
    with writing(db):
        for part in sent.trains:
            log_proofs.add_sent(db, part, tablet_id)
        for part in sent.trains:
            answer = _answer(db, part, tablet_id, room)
            size += sum(map(len, answer.entries))
            if parts and size > (room or ANSWER_CHARACTERS):
                break
            parts.append(answer)
    return Logs(trains=parts)
