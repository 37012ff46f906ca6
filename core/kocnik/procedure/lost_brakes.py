"""Which defects cost a brake, and when a test has found such a brake working."""

from typing import cast

from kocnik.procedure.copying import replace
from kocnik.procedure.definitions import APPLIED, RELEASED, defect_named, holds, procedure_table
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik.records.record import Record
from kocnik.records.vehicle_defects import VehicleDefect, finding_id
from kocnik.trains.open_defects import with_open_defects
from kocnik.trains.train import BrakeFault, Loss
from kocnik.trains.vehicle_number import digits

# They are of how two wagons are joined, or of no one brake.
_OF_NO_BRAKE = ("link-fault", "overcharged", "all-stuck", "dmu-fault", "self-fault")


def loss_of(name: str, outcome: str | None = None) -> Loss | None:
    """Without an outcome, as a workshop reports it: a defect that may be only noted is."""
    if name not in procedure_table("defects") or name in _OF_NO_BRAKE:
        return None
    defect = defect_named(name)
    if outcome in ("mended", "noted") or (outcome is None and "noted" in defect.outcomes):
        return None
    part = None if outcome in ("isolated", "not-counted") else defect.marks or defect.clears
    return cast(Loss, part or "brake")


def fault_of(
    found_by: str, vehicle: str, name: str, outcome: str | None, distributor: int | None = None
) -> BrakeFault | None:
    """For a test, `found_by` is the first record of its chain of corrections."""
    loss = loss_of(name, outcome)
    own_id = finding_id(found_by, vehicle, name, distributor)
    return loss and BrakeFault(id=own_id, defect=name, loss=loss, distributor=distributor)


def defects_in(record: Record) -> list[VehicleDefect]:
    """Of a record that corrects no other."""
    return [
        VehicleDefect(
            vehicle_number=number,
            fault=fault,
            found_at=record.ended_at.replace(microsecond=0),
            station=record.plan.station,
        )
        for found in record.defects
        if found.vehicle and (number := digits(found.vehicle.number))
        if (fault := fault_of(record.id, number, found.defect, found.outcome, found.distributor))
    ]


def after_confirming(progress: Progress, task: Task) -> Progress:
    """The vehicle was confirmed by itself, on a card that shows its open defects."""
    if task.vehicle is None:
        return progress
    vehicle = progress.consist.whole.vehicles[task.vehicle - 1]
    working = {each.id for each in vehicle.open_defects if _works(progress, task, each)}
    if not working:
        return progress
    left = with_open_defects(vehicle, (e for e in vehicle.open_defects if e.id not in working))
    progress = progress.with_vehicle(task.vehicle, left)
    return replace(progress, found_working=progress.found_working | working)


def _works(progress: Progress, task: Task, fault: BrakeFault) -> bool:
    assert task.vehicle
    vehicle = progress.consist.whole.vehicles[task.vehicle - 1]
    if fault.loss == "brake":
        tried = task.step.id == RELEASED and APPLIED in progress.ledger[task.target].steps
        is_shut = fault.distributor in vehicle.isolated_distributors
        return tried and vehicle.braked and not is_shut and task.target not in progress.owed
    # A part works once he has passed a check at which its failure would have been reported.
    offered = (defect_named(name, progress.plan.edition) for name in task.step.defects)
    traits = progress.consist.traits(task.target)
    return fault.loss not in vehicle.defects and any(
        fault.loss in (each.marks, each.clears) and holds(each.when, traits) for each in offered
    )
