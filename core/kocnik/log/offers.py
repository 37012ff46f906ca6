"""Which events can have happened to this train."""

from collections.abc import Sequence

from kocnik.log.obligations import cause_named
from kocnik.log.status import Status
from kocnik.procedure.definitions import holds
from kocnik.procedure.due import Event, events
from kocnik.procedure.planning import is_self_testing, is_working_7123
from kocnik.records.run import ProcedureId
from kocnik.trains import scope
from kocnik.trains.train import Train, Vehicle


def has_isolated_brake(vehicle: Vehicle) -> bool:
    return vehicle.brake == "isolated" or bool(vehicle.isolated_distributors)


def _traits(train: Train) -> set[str]:
    """Of a train whose consist is not known, anything may be true that its kind allows."""
    unknown, unit = not train.vehicles, train.kind == "multiple-unit"
    walked = [train.vehicles[position - 1] for position in scope.walked(train)]
    flags = {
        "consist-known": not unknown,
        "unit": unit,
        "light-engine": train.kind == "light-engine",
        "has-locomotive": unknown or len(walked) < len(train.vehicles),
        "has-vehicles": unknown or walked,
        "several-vehicles": len(train.vehicles) != 1,
        "several-walked": unknown or len(walked) > 1,
        "has-isolated": unknown
        or any(has_isolated_brake(train.vehicles[at - 1]) for at in scope.with_cocks(train)),
        "has-7123": (unknown and unit) or any(map(is_working_7123, train.vehicles)),
    }
    return {name for name, present in flags.items() if present}


def events_that_fit(train: Train, self_testing: Sequence[str] = ()) -> dict[str, list[Event]]:
    """By their heading; the commonest stand under none, which is ""."""
    traits, groups = _traits(train), dict[str, list[Event]]()
    if any(is_self_testing(each, self_testing) for each in train.vehicles):
        traits.add("self-testing")
    for event in events().values():
        if holds(event.when, traits):
            groups.setdefault(event.group, []).append(event)
    return groups


def earlier_test_would_count(status: Status) -> bool:
    """Whether test A is owed only because none is known."""
    outright = {name for name in status.events if cause_named(name).tests == "A"}
    return status.untested and outright <= {"formed"}


def inspection_owed(status: Status) -> ProcedureId:
    """The one that would clear the first stopped vehicle."""
    position, kind = status.stopped[0]
    if kind == "depot":
        return "depot"
    by_type: dict[str, ProcedureId] = {"traction": "periodic-traction", "coach": "periodic-coaches"}
    return by_type.get(status.train.vehicles[position - 1].type, "periodic-wagons")
