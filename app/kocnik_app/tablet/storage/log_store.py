"""The trains' logs, how each stands with the office, and the card of each for the home screen."""

from collections import Counter
from collections.abc import Container, Iterable
from datetime import datetime
from typing import NamedTuple

from sqlite_utils import Database

from kocnik.log.card import Card
from kocnik.log.entries import Entry, Parents, ancestors, heads_of, short_of_gaps, vouched_for
from kocnik.wire.proofs import LogProof
from kocnik.wire.protocol import MAX_PROOFS_PER_TRAIN, LogPart, TrainHeads
from kocnik_app.tablet.storage.collection import OFFICE_PREFIX, delete_item, put_item
from kocnik_app.tablet.storage.database import write

# A card made further ahead than this was made by a clock that has since been set back.
_CLOCK_SLACK_S = 600
_STALE = f"""(basis IS NOT :basis OR coalesce(changes_at <= :now, 0)
    OR made_at > :now + {_CLOCK_SLACK_S})"""
_HELD_BACK = "held-back"
_HELD_BACK_IDS = f"SELECT key FROM items WHERE shelf = '{_HELD_BACK}'"
_ASKED_FOR = "asked-for"
_ASKED_FOR_IDS = f"SELECT key FROM items WHERE shelf = '{_ASKED_FOR}'"
_LISTING = f"{OFFICE_PREFIX}train"
_LISTED_IDS = f"SELECT key FROM items WHERE shelf = '{_LISTING}'"


class Listed(NamedTuple):
    """What a list is sorted by. `state` may also be `departed`, `arrived` or `closed`."""

    train_id: str
    number: str
    station: str
    state: str
    active_at: int
    departs_at: int | None
    opened: bool


def _joined(heads: Iterable[str]) -> str:
    return " ".join(sorted(heads))


class LogStore:
    """A train is settled once the office's own list shows the heads that the tablet has,
    and nothing as unverified that the tablet can answer for.
    """

    def __init__(self, db: Database) -> None:
        self._db = db
        # Counts the writes to each log, so that a copy in memory knows when it is old.
        self.versions = Counter[str]()
        self._asked_at = 0

    def _column(self, name: str, train_id: str) -> str | None:
        row = self._db.execute(f"SELECT {name} FROM trains WHERE id = ?", [train_id]).fetchone()
        return row[0] if row else None

    def _set(self, train_id: str, assignments: str, *values: object) -> None:
        write(self._db, "INSERT OR IGNORE INTO trains (id) VALUES (?)", train_id)
        write(self._db, f"UPDATE trains SET {assignments} WHERE id = ?", *values, train_id)

    def has_news(self) -> bool:
        """Whether any log has grown since this was last asked."""
        before, self._asked_at = self._asked_at, self.versions.total()
        return before != self._asked_at

    def texts(self, train_id: str) -> dict[str, str]:
        sql = "SELECT id, text FROM log_entries WHERE train_id = ? ORDER BY number"
        return dict(self._db.execute(sql, [train_id]).fetchall())

    def _parents(self, train_id: str) -> Parents:
        sql = "SELECT id, parents FROM log_entries WHERE train_id = ?"
        return {name: parents.split() for name, parents in self._db.execute(sql, [train_id])}

    def marks(self, train_id: str) -> dict[str, bool]:
        """Whether each entry is unverified."""
        sql = "SELECT id, unverified FROM log_entries WHERE train_id = ?"
        return {name: bool(mark) for name, mark in self._db.execute(sql, [train_id])}

    def mark_verified(self, train_id: str, names: Iterable[str]) -> None:
        """For good: no later copy makes an entry unverified again."""
        marks = self.marks(train_id)
        if proved := [name for name in names if marks.get(name)]:
            for name in proved:
                write(self._db, "UPDATE log_entries SET unverified = 0 WHERE id = ?", name)
            self._set(train_id, "settled = 0")
            self.outdate(train_id)

    def keep_proof(self, train_id: str, proof: LogProof) -> None:
        """Another tablet's, until the office has it."""
        sql = "INSERT OR IGNORE INTO log_proofs VALUES (?, ?)"
        write(self._db, sql, train_id, proof.model_dump_json())

    def kept_proofs(self, train_id: str) -> list[LogProof]:
        """The newest, leaving room in a message for the tablet's own."""
        sql = "SELECT json FROM log_proofs WHERE train_id = ? ORDER BY rowid DESC LIMIT ?"
        found = self._db.execute(sql, [train_id, MAX_PROOFS_PER_TRAIN - 1])
        return [LogProof.model_validate_json(json) for (json,) in found]

    def drop_proofs(self, proofs: Iterable[LogProof]) -> None:
        for proof in proofs:
            write(self._db, "DELETE FROM log_proofs WHERE json = ?", proof.model_dump_json())

    def heads(self, train_id: str) -> list[str]:
        return (self._column("heads", train_id) or "").split()

    def sound_heads(self, train_id: str) -> list[str]:
        """All that leads to these is here. A restored office may pass on a log with a gap."""
        return heads_of(short_of_gaps(self._parents(train_id)))

    def add(self, entries: Iterable[Entry]) -> int:
        """Gives how many were new. News brings back a train that was put away."""
        sql = """INSERT OR IGNORE INTO log_entries (id, train_id, parents, text, unverified)
            VALUES (?, ?, ?, ?, ?)"""
        grown, again = Counter[str](), dict[str, list[str]]()
        for each in entries:
            row = each.id, each.train_id, _joined(each.parents), each.text, each.unverified
            is_new = write(self._db, sql, *row)
            grown[each.train_id] += is_new
            if not is_new and not each.unverified:
                again.setdefault(each.train_id, []).append(each.id)
        for train_id, names in again.items():
            self.mark_verified(train_id, names)
        for train_id in +grown:
            heads = _joined(heads_of(self._parents(train_id)))
            self._set(train_id, "heads = ?, settled = 0, hidden = 0", heads)
            self.outdate(train_id)
        return grown.total()

    def outdate(self, train_id: str) -> None:
        self.versions[train_id] += 1
        self._set(train_id, "basis = NULL")

    def outdate_cards(self) -> None:
        write(self._db, "UPDATE trains SET basis = NULL WHERE state NOT IN ('closed', 'departed')")

    def own_trains(self) -> list[str]:
        sql = "SELECT id FROM trains WHERE seen_heads IS NOT NULL AND heads != ''"
        return [train_id for (train_id,) in self._db.execute(sql)]

    def own_texts(self) -> tuple[str, ...]:
        """Of the trains that were opened here."""
        sql = """SELECT text FROM log_entries JOIN trains ON trains.id = train_id
            WHERE seen_heads IS NOT NULL ORDER BY log_entries.number"""
        return tuple(text for (text,) in self._db.execute(sql))

    def seen_heads(self, train_id: str) -> list[str] | None:
        """The log as the tablet's user last saw it. None if he has never opened it."""
        seen = self._column("seen_heads", train_id)
        return None if seen is None else seen.split()

    def mark_seen(self, train_id: str, heads: Iterable[str]) -> None:
        self._set(train_id, "seen_heads = ?, hidden = 0", _joined(heads))

    def hide(self, train_id: str) -> None:
        self._set(train_id, "hidden = 1")

    def hold_back(self, train_id: str) -> None:
        """The office hears nothing of it until it is released."""
        put_item(self._db, _HELD_BACK, train_id, "{}")

    def release(self, train_id: str) -> None:
        delete_item(self._db, _HELD_BACK, train_id)

    def held_back(self) -> set[str]:
        return {train_id for (train_id,) in self._db.execute(_HELD_BACK_IDS)}

    def erase(self, train_id: str) -> None:
        write(self._db, "DELETE FROM log_entries WHERE train_id = ?", train_id)
        write(self._db, "DELETE FROM trains WHERE id = ?", train_id)
        self.release(train_id)
        delete_item(self._db, _ASKED_FOR, train_id)
        self.versions[train_id] += 1

    def follow(self, train_id: str) -> None:
        """Whatever its station, though it has not been opened."""
        put_item(self._db, _ASKED_FOR, train_id, "{}")

    def followed(self) -> list[str]:
        """Those opened here or asked for, the latest first."""
        sql = f"""SELECT id FROM trains WHERE (seen_heads IS NOT NULL OR id IN ({_ASKED_FOR_IDS}))
            AND id NOT IN ({_HELD_BACK_IDS}) ORDER BY active_at IS NOT NULL, active_at DESC"""
        return [train_id for (train_id,) in self._db.execute(sql)]

    def numbers_without_consist(self, since: datetime) -> list[str]:
        """Of the trains that are known here by their number alone."""
        sql = """SELECT DISTINCT number FROM trains WHERE active_at > ? AND seen_heads IS NOT NULL
            AND number != '' AND state != 'closed' AND json_extract(card, '$.vehicles') = 0"""
        return [number for (number,) in self._db.execute(sql, [since.timestamp()])]

    def keep_listed_only(self, train_ids: Container[str]) -> None:
        """The office will tell of no others, and a copy that nobody renews would mislead."""
        for (train_id,) in self._db.execute(_LISTED_IDS).fetchall():
            if train_id in train_ids:
                continue
            if self.seen_heads(train_id) is None and self.unsent(train_id):
                self.follow(train_id)
            else:
                delete_item(self._db, _LISTING, train_id)
                self.listed(train_id, None)

    def done_with(self, ended_before: datetime, idle_before: datetime) -> list[str]:
        """Those that the office holds whole and lists no more, and whose records it has.

        One with a doubt stays, since its record's paper must go on saying so.
        """
        sql = f"""SELECT id FROM trains WHERE settled
            AND max(active_at, coalesce(departs_at, 0)) < iif(state IN ('closed', 'arrived'), ?, ?)
            AND id NOT IN ({_LISTED_IDS}) AND id NOT IN (SELECT train_id FROM log_proofs)
            AND id NOT IN (SELECT sheet_id FROM records WHERE state = 'waiting')
            AND NOT EXISTS (SELECT 1 FROM log_entries
                WHERE train_id = trains.id AND instr(text, '"doubted"'))"""
        found = self._db.execute(sql, [ended_before.timestamp(), idle_before.timestamp()])
        return [train_id for (train_id,) in found]

    def characters(self, train_id: str) -> int:
        sql = "SELECT total(length(text)) FROM log_entries WHERE train_id = ?"
        return int(self._db.execute(sql, [train_id]).fetchone()[0])

    def may_be_continued(self, train_id: str) -> bool:
        """Whether it may have a working before or after it, told without reading its entries."""
        sql = """SELECT 1 FROM log_entries WHERE train_id = ? AND instr(text, '"continued"')"""
        return self._db.execute(sql, [train_id]).fetchone() is not None

    def unsettled(self) -> list[str]:
        """The tablet's own trains first."""
        sql = f"""SELECT id FROM trains WHERE NOT settled AND id NOT IN ({_HELD_BACK_IDS})
            ORDER BY seen_heads IS NULL, rowid DESC"""
        return [train_id for (train_id,) in self._db.execute(sql)]

    def unsent_count(self) -> int:
        sql = f"""SELECT count(*) FROM trains WHERE id NOT IN ({_HELD_BACK_IDS})
            AND NOT settled AND seen_heads IS NOT NULL AND heads != office_heads"""
        return int(self._db.execute(sql).fetchone()[0])

    def _to_vouch_for(self, train_id: str) -> set[str]:
        wanted = (self._column("office_unverified", train_id) or "").split()
        marks = self.marks(train_id) if wanted else {}
        return {name for name in wanted if marks.get(name) is False}

    def unsent(self, train_id: str) -> dict[str, str]:
        """The texts, by id, that the office did not hold or could not verify when it last said."""
        office_heads = (self._column("office_heads", train_id) or "").split()
        held = ancestors(self._parents(train_id), office_heads) - self._to_vouch_for(train_id)
        return {name: text for name, text in self.texts(train_id).items() if name not in held}

    def _hear(self, train_id: str, office: TrainHeads, may_settle: bool = True) -> None:
        if any(self.marks(train_id).values()):
            parents = self._parents(train_id)
            self.mark_verified(train_id, vouched_for(parents, office.heads, office.unverified))
        self._set(train_id, "office_unverified = ?", _joined(office.unverified))
        may_settle &= not self._to_vouch_for(train_id)
        self._set(train_id, "settled = heads = ? AND ?", _joined(office.heads), may_settle)

    def answered(self, office: LogPart) -> bool:
        """Whether both now hold the same."""
        train_id, heads = office.train_id, _joined(office.heads)
        self._set(train_id, "office_heads = ?", heads)
        self._hear(train_id, office, not office.listed or self._listed_heads(train_id) == heads)
        return self._column("heads", train_id) == heads

    def _listed_heads(self, train_id: str) -> str | None:
        """None also where the list lacks its word for an entry, or the log has a gap."""
        sql = "SELECT json FROM items WHERE shelf = ? AND key = ?"
        row = self._db.execute(sql, [_LISTING, train_id]).fetchone()
        if row is None or self.sound_heads(train_id) != self.heads(train_id):
            return None
        listed = TrainHeads.model_validate_json(row[0])
        marks = self.marks(train_id)
        return _joined(listed.heads) if all(map(marks.get, listed.unverified)) else None

    def listed(self, train_id: str, office: TrainHeads | None) -> None:
        """None: the office lists it no more. Then it is kept only if it was opened here."""
        if office is not None:
            self._hear(train_id, office, self.sound_heads(train_id) == self.heads(train_id))
        elif self._column("seen_heads", train_id) is None:
            self.erase(train_id)

    def unsettle_all(self) -> None:
        """The office may have been restored from a backup, and lack what it once held."""
        write(self._db, "UPDATE trains SET settled = 0")

    def card(self, train_id: str, basis: str, now: datetime) -> Card | None:
        """None if it must be made again."""
        sql = f"SELECT card FROM trains WHERE id = :id AND NOT {_STALE}"
        row = self._db.execute(sql, {"id": train_id, "basis": basis, "now": now.timestamp()})
        return next((Card.model_validate_json(card) for (card,) in row), None)

    def stale(self, basis: str, now: datetime, limit: int) -> list[str]:
        sql = f"""SELECT id FROM trains WHERE heads != '' AND NOT hidden AND {_STALE}
            ORDER BY seen_heads IS NULL, card IS NOT NULL, rowid DESC LIMIT :limit"""
        found = self._db.execute(sql, {"basis": basis, "now": now.timestamp(), "limit": limit})
        return [train_id for (train_id,) in found]

    def keep_card(self, card: Card, basis: str, now: datetime) -> None:
        answer = card.answer
        state: str = "departed" if answer.departed_at else answer.state
        state = "closed" if card.closed else "arrived" if answer.has_ended else state
        times = [now, card.changes_at, card.active_at, card.departs_at]
        self._set(
            card.train_id,
            """card = ?, basis = ?, number = ?, station = ?, state = ?,
                made_at = ?, changes_at = ?, active_at = ?, departs_at = ?""",
            *(card.model_dump_json(), basis, card.number, card.station, state),
            *(at and int(at.timestamp()) for at in times),
        )

    def listing(self, number_holds: str, limit: int = -1) -> list[Listed]:
        """The most lately active first."""
        sql = """SELECT id, number, station, state, active_at, departs_at, seen_heads IS NOT NULL
            FROM trains WHERE card IS NOT NULL AND NOT hidden AND instr(lower(number), lower(?))
            ORDER BY active_at DESC, rowid DESC LIMIT ?"""
        return list(map(Listed._make, self._db.execute(sql, [number_holds, limit])))
