"""Finding a stored record that was altered or removed, or that a search would miss."""

import hashlib
import itertools
import re
import sqlite3
from collections.abc import Callable, Iterator
from functools import cache, partial

from sqlite_utils import Database

from kocnik.base.errors import InputError, Problem
from kocnik.catalogues.reference import TableFiles
from kocnik.log.entries import entry_id
from kocnik.records.record import Record
from kocnik.rulebooks.tables import tables_hash
from kocnik.wire.proofs import LogProof
from kocnik_app.office.intake import receiving, recompute
from kocnik_app.office.records import indexing, record_proofs
from kocnik_app.office.reference import reference_data, rulebooks
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import Row, one, rows, snapshot, value
from kocnik_app.office.trains import log_proofs


def _problem(kind: str, **values: object) -> Problem:
    return Problem(f"serve.verify.{kind}", values)


class _Terms:
    """The search terms of each record in turn, read in one pass over their table."""

    def __init__(self, db: Database) -> None:
        found = db.execute("SELECT number, field, term, ended_at FROM terms ORDER BY number")
        self._groups = (
            (number, {row[1:] for row in group})
            for number, group in itertools.groupby(found, key=lambda row: row[0])
        )
        self._next = next(self._groups, None)

    def of(self, number: int) -> set[tuple[object, ...]]:
        while self._next and self._next[0] < number:
            self._next = next(self._groups, None)
        return self._next[1] if self._next and self._next[0] == number else set()


class _Evidence:
    """Whether what is noted of a record, its signature and its recomputation, is still so."""

    def __init__(self, db: Database, replay: bool) -> None:
        self._db, self._replay = db, replay
        # A backup is checked as it is, and one of 1.0.0 has no signatures.
        self.has_proofs = "record_proofs" in db.table_names()
        self._find_rulebook = cache(partial(rulebooks.rulebook, db))

    def problem(self, listed: Row, record: Record) -> Problem | None:
        number, confirmed = listed["number"], listed["recomputed"] == "same"
        if self.has_proofs and (confirmed or listed["origin"] == "signed"):
            origin = record_proofs.origin_of(self._db, number, record)
            if origin != listed["origin"] or origin not in ("signed", "unsigned"):
                return _problem("signature", number=number, id=record.id)
        if self._replay and confirmed:
            state, fields = recompute.judge(record, self._find_rulebook)
            if state != "same":
                cause = ", ".join(fields) or state
                return _problem("replay", number=number, id=record.id, cause=cause)
        return None


def _index_agrees(db: Database, listed: Row, record: Record, terms: _Terms) -> bool:
    number = listed["number"]
    defects = rows(db, "SELECT * FROM defects WHERE number = ? ORDER BY place", number)
    at = indexing.ended_at(record)
    return (
        all(listed[name] == wanted for name, wanted in indexing.columns(record).items())
        and terms.of(number) == {(*term, at) for term in indexing.terms(record)}
        and list(map(tuple, defects)) == indexing.defect_rows(number, record)
    )


def _entry_problem(db: Database, entry: Row, terms: _Terms, evidence: _Evidence) -> Problem | None:
    number, content = entry["number"], entry["content"] or b""
    listed = one(db, "SELECT * FROM records WHERE number = ?", number)
    place = {"number": number, "id": listed["id"] if listed else "?"}
    if hashlib.sha256(content).hexdigest() != entry["sha256"]:
        return _problem("altered", **place)
    if listed:
        record = receiving.parse(content)
        if record is None or not _index_agrees(db, listed, record, terms):
            return _problem("index", **place)
        return evidence.problem(listed, record)
    if entry["status"] == "stored" or not one(
        db, "SELECT 1 FROM set_aside WHERE number = ?", number
    ):
        return _problem("unlisted", number=number)
    return None


def _ledger_problems(
    db: Database, evidence: _Evidence, step: Callable[[], object]
) -> Iterator[Problem]:
    count, previous, terms = 0, "", _Terms(db)
    for entry in db.execute(
        f"""SELECT {", ".join(ledger.CHAINED)}, chain, CAST(text AS BLOB) AS content
        FROM ledger ORDER BY number"""
    ):
        if entry["number"] > count + 1:
            yield _problem("removed", first=count + 1, last=entry["number"] - 1)
        elif ledger.link(previous, entry) != entry["chain"]:
            yield _problem("chain", number=entry["number"])
        if problem := _entry_problem(db, entry, terms, evidence):
            yield problem
        step()
        count, previous = entry["number"], entry["chain"]
    if ledger.head(db) != f"{count}:{previous}":
        yield _problem("head", count=count, expected=ledger.head(db).partition(":")[0])


def _orphan_problems(db: Database) -> Iterator[Problem]:
    for number, record_id in db.execute(
        "SELECT number, id FROM records WHERE number NOT IN (SELECT number FROM ledger)"
    ):
        yield _problem("no-text", number=number, id=record_id)


def _table_problems(db: Database) -> Iterator[Problem]:
    for (sha256,) in rows(db, "SELECT sha256 FROM table_sets"):
        try:
            tables = reference_data.get(db, "tables", sha256, TableFiles)
        except ValueError:
            tables = None
        if tables is None or tables_hash(tables.files) != sha256:
            yield _problem("tables", sha256=sha256)


def _log_problems(db: Database) -> Iterator[Problem]:
    """An entry is named by the hash of its text."""
    for name, train_id, text in db.execute("SELECT id, train_id, text FROM log_entries"):
        if entry_id(text) != name:
            yield _problem("entry", id=name, train=train_id)


def _log_proof_problems(db: Database, step: Callable[[], object]) -> Iterator[Problem]:
    """A signature names its entries, so this also finds one that was removed."""
    for sha256, text in db.execute("SELECT sha256, text FROM log_proofs WHERE checked"):
        try:
            holds = log_proofs.holds(db, LogProof.model_validate_json(text))
        except ValueError:
            holds = False
        if not holds:
            yield _problem("log-signature", id=sha256[:12])
        step()


def tally(db: Database) -> dict[str, int]:
    """How many records are signed, unsigned, and doubted for their signature."""
    has_origin = "origin" in db.table("records").columns_dict
    origin = "origin" if has_origin else "'unsigned'"
    found = dict(map(tuple, rows(db, f"SELECT {origin}, count(*) FROM records GROUP BY 1")))
    sound = {name: found.pop(name, 0) for name in ("signed", "unsigned")}
    return sound | {"doubted": sum(found.values())}


def _photo_problems(db: Database) -> Iterator[Problem]:
    query = "SELECT sha256, CAST(content AS BLOB) FROM photos WHERE length(content) >= size"
    for sha256, content in db.execute(query):
        if hashlib.sha256(content).hexdigest() != sha256:
            yield _problem("photo", sha256=sha256)


def _reaches(db: Database, earlier_head: str) -> bool:
    count, _, link = earlier_head.partition(":")
    return link == (value(db, "SELECT chain FROM ledger WHERE number = ?", count) or "") and (
        bool(link) or count == "0"
    )


def _head_problems(db: Database, earlier_head: str | None) -> list[Problem]:
    """What is no head at all says nothing of the chain."""
    if not earlier_head or _reaches(db, earlier_head):
        return []
    if not re.fullmatch("[0-9]+:[0-9a-f]{64}", earlier_head):
        raise InputError(_problem("not-a-head", head=earlier_head))
    return [_problem("other-head", head=earlier_head)]


def verify(
    db: Database,
    earlier_head: str | None = None,
    *,
    replay: bool = False,
    on_progress: Callable[[int, int], object] = lambda done, count: None,
) -> tuple[str, list[Problem]]:
    """The chain's head and all that is wrong. `earlier_head` was noted down somewhere else.

    With `replay`, each confirmed record is worked out again from its observations.
    """
    try:
        with snapshot(db):
            # First, so that a mistyped head does not wait for the whole archive.
            of_the_head = _head_problems(db, earlier_head)
            evidence, done = _Evidence(db, replay), itertools.count(1)
            total = value(db, "SELECT coalesce(max(number), 0) FROM ledger")
            if evidence.has_proofs:
                total += value(db, "SELECT count(*) FROM log_proofs WHERE checked")

            def step() -> None:
                on_progress(next(done), total)

            on_progress(0, total)
            if (integrity := value(db, "PRAGMA integrity_check")) != "ok":
                return "", [_problem("damaged", cause=integrity)]
            problems = [
                *_ledger_problems(db, evidence, step),
                *_orphan_problems(db),
                *_table_problems(db),
            ]
            # A backup is checked as it is, and one of 1.0.0 has no logs or photos.
            problems += _log_problems(db) if "log_entries" in db.table_names() else ()
            problems += _log_proof_problems(db, step) if evidence.has_proofs else ()
            problems += _photo_problems(db) if "photos" in db.table_names() else ()
            return ledger.head(db), problems + of_the_head
    except sqlite3.DatabaseError as error:
        return "", [_problem("damaged", cause=error)]
