"""What a train's screens offer, given its status."""

from collections.abc import Sequence

from kocnik.braking.levers import Levers, stand_otherwise, with_levers
from kocnik.log.status import Status
from kocnik.procedure.planning import other_procedures, procedure_for
from kocnik.records.run import ProcedureId
from kocnik.trains import scope
from kocnik.trains.consist_edits import with_vehicles
from kocnik.trains.train import Train


def was_tested(status: Status) -> bool:
    return bool(status.full_test or status.last_test)


def can_be_built(status: Status) -> bool:
    """With no list, he enters the wagons on the first walk of test A."""
    return status.untested and status.procedure == "full" and not scope.walked(status.train)


def owed_procedure(status: Status) -> ProcedureId | None:
    """None also while the consist must first be entered or settled."""
    waits = can_be_built(status) or status.next_step in ("confirm-consist", "update")
    return None if waits else status.procedure


def can_be_tested_meanwhile(status: Status) -> bool:
    """A train that the calculation stops can, but not one that lacks figures."""
    return bool(status.train.vehicles) and not status.problems


def is_ready_for_first_test(status: Status) -> bool:
    is_owed = status.next_step == "test" and status.procedure == "full"
    return is_owed and not was_tested(status) and bool(scope.walked(status.train))


def full_procedure(train: Train, self_testing: Sequence[str] = ()) -> ProcedureId:
    return procedure_for(train, ["A"], self_testing)


def unowed_procedures(train: Train, self_testing: Sequence[str] = ()) -> list[ProcedureId]:
    """Those that he may make of his own accord. "shortened" is test B for the yard."""
    procedures: list[ProcedureId] = [
        full_procedure(train, self_testing),
        full_procedure(train),
        "consist",
        *other_procedures(train),
    ]
    if scope.braked(train) and train.kind != "multiple-unit":
        procedures.append("shortened")
    return list(dict.fromkeys(procedures))


def lacks_traction(status: Status) -> bool:
    return any(reason.rule == "no-traction" for reason in status.reasons)


def first_to_mend(status: Status) -> str | None:
    """The first vehicle that the gravest reason names. None stands for the train's own data."""
    of_train = any(problem.vehicle is None for problem in status.problems)
    if of_train or not status.reasons[0].vehicles:
        return None
    return status.ids[status.reasons[0].vehicles[0] - 1]


def with_levers_set(train: Train, levers: Sequence[Levers]) -> Train | None:
    """None where all stand so already."""
    if not any(map(stand_otherwise, train.vehicles, levers)):
        return None
    return with_vehicles(train, tuple(map(with_levers, train.vehicles, levers)))
