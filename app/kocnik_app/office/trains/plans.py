"""Trains as another system plans them: it sends a whole train, and knows nothing of the yard.

So only what differs from its last plan is entered, and as by a device that was offline. A repeated
plan cannot undo what an inspector found, and where both changed the consist the log shows a clash.
"""

from collections.abc import Callable, Mapping
from typing import Any

from sqlite_utils import Database

from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik.log.replay import replay_of
from kocnik.records.record import content_hash
from kocnik.trains.train import Train
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import one, writing
from kocnik_app.office.trains import consists, statuses, workings


class ChangedMeanwhileError(Exception):
    pass


class HasLeftError(Exception):
    pass


def version_of(log: Log) -> str:
    return content_hash(" ".join(log.heads))[:32]


def _train_in(log: Log) -> Train | None:
    return replay_of(log).lineup.train if log else None


def put(
    db: Database,
    actor: str,
    train_id: str,
    make: Callable[[Train | None], Train],
    place: Mapping[str, Any],
    seen: str | None = None,
) -> bool:
    """Gives whether the train is new. `make` is given the train as the system last knew it.

    `place` has the keys of `Placed` that were given. A system that names the version that it has
    `seen` knows all that the log holds.
    """
    with writing(db):
        judged = statuses.judge(db, train_id)
        log = judged.log if judged else Log(train_id)
        _check_version(log, seen)
        last = one(db, "SELECT * FROM plans WHERE train_id = ?", train_id)
        last = last if seen in (None, "*") else None
        known = log.known_at(last["heads"].split()) if last else log
        planned, standing = _train_in(known), _train_in(log)
        train = make(planned)
        is_renumbered = planned is not None and planned.number != train.number
        if judged and is_renumbered and workings.is_next_working(judged.status, train.number):
            raise HasLeftError("It has left, so a new number is its next working.")
        if standing in (planned, train):
            known = log
        stands_at = judged.status.place if judged else acts.Placed()
        planned_at = acts.Placed.model_validate_json(last["place"]) if last else stands_at
        news = {key: each for key, each in place.items() if each != getattr(planned_at, key)}
        moved_to = stands_at.changed(**news)

        edits = consists.acts_between(known, train, replay_of(known).place if log else moved_to)
        made = consists.enter(db, actor, known, edits)
        rest: list[acts.Act] = [moved_to] if log and moved_to != stands_at else []
        rest += consists.reopening(log) if last is None else []
        also = consists.enter(db, actor, log.merged(made), rest)
        db.execute(
            "INSERT OR REPLACE INTO plans VALUES (?, ?, ?)",
            [
                train_id,
                " ".join(known.merged(made).heads),
                planned_at.changed(**news).model_dump_json(),
            ],
        )
        if made or also:
            subject = f"prepared {train.number} ({train_id})"
            audit.note(db, actor, "data-saved", subject, entered=[*made, *also])
    return judged is None


def _check_version(log: Log, seen: str | None) -> None:
    if seen is not None and not (log and seen in ("*", version_of(log))):
        raise ChangedMeanwhileError


def cancel(db: Database, actor: str, train_id: str) -> None:
    """The next plan for it opens it again."""
    with writing(db):
        if consist := consists.find(db, train_id):
            consists.delete(db, actor, consist)
        db.execute("DELETE FROM plans WHERE train_id = ?", [train_id])
