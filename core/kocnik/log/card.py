"""What a list of trains shows of one. It is kept, so that a list replays no logs."""

from collections.abc import Iterable
from datetime import datetime

from pydantic import AwareDatetime

from kocnik.base.model import Model
from kocnik.log.entries import Log
from kocnik.log.status import Status
from kocnik.records.answer import Answer
from kocnik.rulebooks import editions
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import TrainKind


class Card(Model):
    """`active_at` is the time of its newest entry. `tested`: a test has been made or is known."""

    train_id: str
    number: str
    kind: TrainKind
    vehicles: int
    wagons: int
    station: str
    track: str
    departs_at: AwareDatetime | None
    answer: Answer
    tested: bool
    closed: bool
    active_at: AwareDatetime
    changes_at: AwareDatetime | None


def card_of(log: Log, status: Status, at: datetime) -> Card:
    train = status.train
    return Card(
        train_id=log.train_id,
        number=train.number,
        kind=train.kind,
        vehicles=len(train.vehicles),
        wagons=sum(vehicle.type != "traction" for vehicle in train.vehicles),
        **status.place.model_dump(exclude={"do"}),
        answer=status.answer,
        tested=bool(status.full_test or status.last_test),
        closed=status.closed,
        active_at=min(at, max((entry.at for entry in log), default=at)),
        changes_at=status.changes_at,
    )


def basis_of(rulebook: Rulebook, coming: Iterable[OperatorRules] = ()) -> str:
    """A card that was made on another basis must be made again."""
    ref = rulebook.ref
    rules = f" {ref.rules.sha256}" if ref.rules else ""
    rules += "".join(f" then {each.ref.sha256}" for each in coming)
    return f"{editions.release()} {rulebook.name} {ref.tables_sha256}{rules}"
