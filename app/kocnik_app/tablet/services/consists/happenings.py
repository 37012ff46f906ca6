"""Which vehicles an event can have happened to, and the change to the consist that it is."""

from collections.abc import Mapping, Sequence
from typing import Literal

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.card import Card
from kocnik.log.evidence import Unentered
from kocnik.log.offers import has_isolated_brake
from kocnik.log.replay import replay_of
from kocnik.log.status import Status
from kocnik.trains import scope
from kocnik.trains.identity import same_number
from kocnik.trains.journeys import between_journeys
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.vehicle_edits import with_cock
from kocnik_app.tablet.services.consists import forming, reporting
from kocnik_app.tablet.services.consists.listing import listed_trains
from kocnik_app.tablet.services.workspace import Workspace

JOINABLE_TRAINS = 20


def candidates(train: Train) -> dict[str, list[int]]:
    """For each event that is of particular vehicles, the positions that it can be of."""
    walked, count = scope.walked(train), len(train.vehicles)
    leading = list(range(1, walked[0] if walked else count + 1))
    cocked = scope.with_cocks(train)
    behind_leading = list(range(len(leading) + 1, count + 1))
    return {
        "head-loco-changed": leading,
        "head-loco-removed": leading,
        "loco-coupled": leading,
        "vehicles-removed": behind_leading,
        "pipe-reconnected": behind_leading,
        "split-same-loco": walked[1:],
        "brake-isolated": [at for at in cocked if train.vehicles[at - 1].braked],
        "brake-restored": [at for at in cocked if has_isolated_brake(train.vehicles[at - 1])],
        "hand-released": walked,
        "shunting": walked,
        "lever-changed": walked,
    }


def last_before_bankers(train: Train) -> int:
    return max(scope.walked(train), default=len(train.vehicles))


def cocks_to_choose(vehicle: Vehicle, brake: Literal["on", "isolated"]) -> list[int]:
    """Those that can be turned so, where there is more than one."""
    on = vehicle.brakes_on
    numbers = [at for at in range(1, len(vehicle.brakes) + 1) if (at in on) != (brake == "on")]
    return numbers if len(numbers) > 1 else []


def setting_brakes(
    now: Status,
    brake: Literal["on", "isolated"],
    names: Sequence[str],
    only: Mapping[str, int | None] | None = None,
) -> forming.Change:
    """`only` has, for a vehicle with several, the one bogie or distributor that is meant."""
    one = (only or {}).get
    changes = (
        forming.changing(now, name, with_cock(forming.vehicle_named(now, name), brake, one(name)))
        for name in names
    )
    return forming.Change(now.train_id, [edit for each in changes for edit in each.edits])


def exchanging_for_its_like(now: Status, name: str, number: str | None = None) -> forming.Change:
    """Another locomotive of the same series, with nothing that was the old one's own."""
    if number is not None and not any(map(str.isdigit, number)):
        raise InputError.of("grounds.number-missing")
    old = between_journeys(forming.vehicle_named(now, name))
    alike = old.changed(number=number and number.strip(), brake="on", defects=())
    if alike.number and any(same_number(each, alike) for each in now.train.vehicles):
        raise InputError.of("grounds.number-in-train", number=alike.number)
    return forming.Change(now.train_id, forming.exchanging(name, alike))


def _being_entered(workspace: Workspace, train_id: str) -> list[Unentered]:
    if not workspace.trains.status(train_id).unentered:
        return []
    reports = replay_of(workspace.trains.log(train_id)).evidence.unentered.values()
    return [each for each in reports if each.waits]


async def begin_entering(workspace: Workspace, train_id: str, event: str) -> None:
    """From this tap on the train is stopped, whatever becomes of him or of this tablet."""
    is_begun = any(each.event.id == event for each in _being_entered(workspace, train_id))
    if not (is_begun and forming.end_of_report(workspace, train_id)):
        await workspace.trains.do(train_id, acts.Reported(event=event, entering=True))


def can_end_entering(workspace: Workspace, train_id: str) -> bool:
    """Not before some of the change is in the list."""
    return any(each.has_edit for each in _being_entered(workspace, train_id))


async def end_entering(workspace: Workspace, train_id: str) -> None:
    if can_end_entering(workspace, train_id):
        await workspace.trains.do(train_id, *forming.end_of_report(workspace, train_id))


def joinable_trains(workspace: Workspace, train_id: str) -> list[Card]:
    cards = (card for _, card in listed_trains(workspace, "", JOINABLE_TRAINS))
    return [e for e in cards if e.train_id != train_id and e.vehicles and not e.closed]


async def report_without_consist(workspace: Workspace, train: Train, event: str) -> str:
    """The train is not formed until there is something to say of it. Gives its id."""
    train_id = await forming.form(workspace, train, under_way=True)
    await reporting.report(workspace, train_id, event)
    return train_id
