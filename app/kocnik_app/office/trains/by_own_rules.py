"""What an operator decides of one train: to take it over at a border, or to waive a finding."""

from datetime import datetime

from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.history import history_of
from kocnik.log.replay import replay_of
from kocnik.log.take_over import taking_over
from kocnik.log.waiving import dispensing
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import writing
from kocnik_app.office.trains import consists, plans, statuses
from kocnik_app.office.trains.statuses import Judged


def _as_seen(db: Database, train_id: str, seen: str | None) -> Judged:
    """`seen` is the version of the log that the decision was made on."""
    judged = statuses.judge(db, train_id)
    if judged is None or judged.status.closed or judged.status.arrived_at:
        raise InputError.of("dispensation.ended")
    if seen is not None and seen != plans.version_of(judged.log):
        raise InputError.of("office.consists.changed-meanwhile")
    return judged


def _enter(db: Database, actor: str, judged: Judged, act: acts.Act, about: str) -> None:
    made = consists.enter(
        db, actor, judged.log, [act], whatever_its_size=isinstance(act, acts.Withdrawn)
    )
    audit.note(db, actor, act.do, f"{judged.status.train.number} ({about})", entered=made)


def take_over(
    db: Database,
    actor: str,
    train_id: str,
    operator: str,
    tested_at: datetime,
    seen: str | None = None,
) -> None:
    """Said twice, it is entered once."""
    with writing(db):
        judged = _as_seen(db, train_id, seen)
        act = taking_over(judged.status.train, operator, tested_at, judged.at)
        history = history_of(judged.log)
        if not any(e.act == act for e in history.entries if e.id not in history.taken_back):
            _enter(db, actor, judged, act, act.operator)


def dispense(
    db: Database,
    actor: str,
    train_id: str,
    finding: str,
    reason: str,
    authority: str,
    seen: str | None = None,
) -> None:
    with writing(db):
        judged = _as_seen(db, train_id, seen)
        now, rulebook = judged.status, rulebooks.chosen_rulebook(db)
        act = dispensing(now.train, now.ids, rulebook, finding, reason, authority)
        if act not in now.dispensations.values():
            _enter(db, actor, judged, act, f"{finding}; {act.authority}")


def withdraw(db: Database, actor: str, train_id: str, finding: str) -> None:
    with writing(db):
        judged = _as_seen(db, train_id, None)
        act = replay_of(judged.log).dispensations.withdrawing(finding)
        _enter(db, actor, judged, act, finding)
