"""Finding records, newest first, in a time that does not grow with the archive.

One filter walks its own index in time order; the others are looked up for each row. Pages
continue from the last row seen, and nothing is counted.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice

from sqlite_utils import Database

from kocnik.records.record import Record
from kocnik_app.office import clock
from kocnik_app.office.records import indexing
from kocnik_app.office.storage.database import Row, one, rows, value

OUTCOMES = ("passed", "failed", "abandoned", "no-go", "limited", "flagged")
Place = tuple[int, int]
NEWEST: Place = (2**62, 0)

CORRECTED = "EXISTS (SELECT 1 FROM records AS later WHERE later.corrects = records.id)"
_FORKED = """EXISTS (SELECT 1 FROM records AS rival
    WHERE rival.corrects = records.corrects AND rival.number != records.number)"""
_LISTED = f"""records.*, {CORRECTED} AS corrected, {_FORKED} AS forked,
    (SELECT later.id FROM records AS later WHERE later.corrects = records.id
        ORDER BY later.number DESC) AS superseded_by,
    EXISTS (SELECT 1 FROM reviews WHERE reviews.number = records.number) AS reviewed"""
_UNCONFIRMED = "recomputed != 'same'"
_ALSO_HAS = """ AND EXISTS (SELECT 1 FROM terms AS other
    WHERE other.field = ? AND other.term IN (SELECT value FROM json_each(?))
    AND other.ended_at = walked.ended_at AND other.number = walked.number)"""


@dataclass(frozen=True)
class Search:
    """Days are local, and both are included. The filters stand rarest first."""

    vehicle: str = ""
    train: str = ""
    worker: str = ""
    station: str = ""
    outcome: str = ""
    since: date | None = None
    until: date | None = None


def place(row: Row) -> Place:
    return row["ended_at"], row["number"]


def known_terms(db: Database, field: str, starting: str = "") -> Iterator[str]:
    """Skips from each term to the next, whatever number of records it has."""
    query = "SELECT min(term) FROM terms WHERE field = ? AND term {} ?"
    term = value(db, query.format(">="), field, starting)
    while term is not None and term.startswith(starting):
        yield term
        term = value(db, query.format(">"), field, term)


def _terms_meant(db: Database, field: str, typed: str) -> list[str]:
    """The term itself if it is known. Else those with these last digits, or with these words."""
    term = indexing.vehicle_term(typed) if field == "vehicle" else indexing.folded(typed)
    exact = value(db, "SELECT 1 FROM terms WHERE field = ? AND term = ?", field, term)
    if exact or not term or field in ("train", "outcome"):
        return [term]
    if field == "vehicle":
        return list(known_terms(db, field, term))
    return [known for known in known_terms(db, field) if all(w in known for w in term.split())]


def _walks(db: Database, search: Search) -> Iterator[tuple[str, list[str]]]:
    """Each index to walk, as the part of a query after FROM, with its parameters."""
    typed = {
        name: words for name, words in vars(search).items() if words and isinstance(words, str)
    }
    flagged = search.outcome == "flagged"
    if flagged:
        del typed["outcome"]
    filters = [(field, _terms_meant(db, field, words)) for field, words in typed.items()]
    walked = filters.pop(0) if filters and not flagged else None
    others = _ALSO_HAS * len(filters)
    parameters = [part for field, terms in filters for part in (field, json.dumps(terms))]
    if walked is None:
        yield f"records AS walked WHERE {_UNCONFIRMED if flagged else 'true'} {others}", parameters
        return
    for term in walked[1]:
        yield (
            f"terms AS walked WHERE field = ? AND term = ? {others}",
            [walked[0], term, *parameters],
        )


def find(db: Database, search: Search, limit: int, before: Place = NEWEST) -> list[Row]:
    start = clock.midnight(search.since) if search.since else -NEWEST[0]
    if search.until:
        before = min(before, (clock.midnight(search.until + timedelta(days=1)), 0))
    newest: list[Place] = []
    for walk, parameters in _walks(db, search):
        query = f"""SELECT ended_at, number FROM {walk} AND ended_at >= ? AND ended_at <= ?
            AND (ended_at, number) < (?, ?) ORDER BY ended_at DESC, number DESC LIMIT ?"""
        found = rows(db, query, *parameters, start, before[0], *before, limit)
        newest = sorted({*newest, *map(place, found)}, reverse=True)[:limit]
        if len(newest) == limit:
            start = newest[-1][0]
    return rows(
        db,
        f"""SELECT {_LISTED} FROM records WHERE number IN (SELECT value FROM json_each(?))
        ORDER BY ended_at DESC, number DESC""",
        json.dumps([number for _, number in newest]),
    )


def every(db: Database, search: Search) -> Iterator[Row]:
    before = NEWEST
    while found := find(db, search, 500, before):
        yield from found
        before = place(found[-1])


def by_id(db: Database, record_id: str) -> Row | None:
    return one(db, f"SELECT {_LISTED} FROM records WHERE id = ?", record_id)


def of_sheet(db: Database, sheet_id: str) -> list[Row]:
    """All the tests of one train, oldest first."""
    query = f"SELECT {_LISTED} FROM records WHERE sheet_id = ? ORDER BY ended_at, number"
    return rows(db, query, sheet_id)


def corrections(db: Database, record_id: str) -> list[Row]:
    return rows(db, f"SELECT {_LISTED} FROM records WHERE corrects = ? ORDER BY number", record_id)


def unreviewed_forks(db: Database) -> list[str]:
    """Corrections of a record that has another correction too."""
    query = f"""SELECT id FROM records INDEXED BY records_by_corrected WHERE corrects IS NOT NULL
        AND {_FORKED} AND number NOT IN (SELECT number FROM reviews)"""
    return [record_id for (record_id,) in rows(db, query)]


def rivals(db: Database, record: Record) -> list[Row]:
    """The stored records that have this one's id, or its place in its tablet's sequence."""
    query = f"SELECT {_LISTED} FROM records WHERE id = ? OR (tablet_id = ? AND sequence = ?)"
    return rows(db, query, record.id, record.tablet_id, record.sequence)


def counts_on(db: Database, day: date) -> dict[str, int]:
    """How many tests that day had, and how many went wrong. A corrected one counts once."""
    counts = one(
        db,
        f"""SELECT count(*) AS "all", total(outcome = 'failed') AS failed,
            total(verdict = 'no-go') AS "no-go", count(limited_kmh) AS limited
        FROM records WHERE ended_at >= ? AND ended_at < ? AND NOT {CORRECTED}""",
        clock.midnight(day),
        clock.midnight(day + timedelta(days=1)),
    )
    return {name: int(count) for name, count in dict(counts or {}).items()}


def vehicles_ending(db: Database, last_digits: str, limit: int) -> list[str]:
    found = known_terms(db, "vehicle", indexing.vehicle_term(last_digits))
    return [indexing.vehicle_term(term) for term in islice(found, limit)]
