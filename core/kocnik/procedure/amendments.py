"""Putting the list right in mid-test. The train has not changed, so no pipe was opened."""

from dataclasses import replace

from kocnik.base.errors import InputError
from kocnik.braking.check import vehicle_problems
from kocnik.procedure import route
from kocnik.procedure.consequences import defects_at, with_findings
from kocnik.procedure.consist import Consist, Tag
from kocnik.procedure.doubts import after_new_figures, looked_at_again, naming
from kocnik.procedure.figures import changed_figures
from kocnik.procedure.ledger import Seen
from kocnik.procedure.renumbering import Row, mirrored, renumbered, rows_of
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik.records.record import VehicleRef
from kocnik.records.run import Amendment
from kocnik.trains import scope
from kocnik.trains.consist_edits import insert, move, put, remove
from kocnik.trains.identity import same_number
from kocnik.trains.open_defects import with_open_defects
from kocnik.trains.train import Vehicle


def place_for_extra(progress: Progress, vehicle: Vehicle | None = None) -> int:
    """The position that a vehicle found here takes: before the one in hand, as he walks."""
    consist, task, to_rear = progress.consist, progress.task, progress.heading == "to-rear"
    behind_all = len(consist.tags) + 1
    if task and task.vehicle:
        return task.vehicle + (not to_rear)
    if not consist.building:
        return (progress.feet.at or consist.extent[0]) + to_rear
    if vehicle and not vehicle.hauled and consist.whole.kind != "multiple-unit":
        return behind_all if vehicle.role == "banker" else 1
    if consist.walked:
        return consist.walked[-1] + 1 if to_rear else consist.walked[0]
    bankers = (at for at, each in enumerate(consist.whole.vehicles, 1) if each.role == "banker")
    return next(bankers, behind_all)


def amended(progress: Progress, amendment: Amendment) -> Progress:
    """The tasks must then be laid out again."""
    if progress.consist.listless:
        raise InputError.of("procedure.amend.no-list")
    position, vehicle = amendment.position, amendment.vehicle
    if amendment.kind == "reversed":
        return _reversed(progress)
    if amendment.kind == "extra" and position and vehicle:
        return _extra(progress, position, vehicle)
    if position is None or position not in progress.consist.positions:
        raise InputError.of("procedure.amend.which-vehicle")
    if amendment.kind == "moved" and amendment.to:
        return _moved(progress, position, amendment.to)
    if not progress.consist.is_his(position):
        raise InputError.of("procedure.amend.other-part")
    if amendment.kind == "missing":
        return renumbered(progress, remove(rows_of(progress.consist), position))
    if amendment.kind == "another" and vehicle:
        return _another(progress, position, vehicle)
    if amendment.kind == "figure" and vehicle:
        return _figure(progress, position, vehicle)
    raise InputError.of("procedure.amend.incomplete")


def subject_of(amendment: Amendment, before: Consist, now: Consist) -> VehicleRef | None:
    """The vehicle that an amendment was about, once it is made."""
    position = amendment.to if amendment.kind == "moved" else amendment.position
    if position is None or amendment.kind == "reversed":
        return None
    if amendment.kind == "missing":
        return VehicleRef(number=before.ref(position).number)
    return now.ref(position)


def _check(progress: Progress, vehicle: Vehicle, position: int | None = None) -> None:
    """Refuses what the amendment itself would get wrong of the vehicle that was at `position`."""
    consist = progress.consist
    before = consist.whole.vehicles[position - 1] if position else None
    if not (before and same_number(before, vehicle)):
        for at in consist.positions:
            if same_number(vehicle, consist.whole.vehicles[at - 1]):
                raise InputError.of("procedure.amend.listed-elsewhere", position=at)
    problems = vehicle_problems(vehicle, consist.whole, progress.rulebook)
    known = vehicle_problems(before, consist.whole, progress.rulebook) if before else []
    if new := [problem for problem in problems if problem not in known]:
        raise InputError(*new)


def _in_rear_part(progress: Progress, rows: list[Row], position: int) -> bool:
    """Whose is a vehicle that comes in at `position`. With a tablet each, it must be his own."""
    consist, task = progress.consist, progress.task
    boundary = sum(not row.tag.rear for row in rows) + 1
    if not 1 <= position <= len(rows) + 1:
        raise InputError.of("procedure.amend.no-such-place", position=position)
    if consist.plan.is_rear_part or consist.awaits_part:
        rear = consist.plan.is_rear_part
        if position < boundary if rear else position > boundary:
            raise InputError.of("procedure.amend.other-part")
        return rear
    if position == boundary:
        return bool(task and task.vehicle and consist.tags[task.vehicle - 1].rear)
    return position > boundary


def _extra(progress: Progress, position: int, vehicle: Vehicle) -> Progress:
    _check(progress, vehicle)
    rows, task = rows_of(progress.consist), progress.task
    tag = Tag(rear=_in_rear_part(progress, rows, position))
    is_here = position == place_for_extra(progress, vehicle)
    builds = task is not None and task.step.kind == "build"
    rows = insert(rows, position, Row(vehicle.changed(guessed=False) if builds else vehicle, tag))
    progress = naming(renumbered(progress, rows), {position})
    if builds:
        look = Task(next(step for step in progress.consist.steps if step.identifies), position)
        progress = progress.with_seen(position, Seen().after(look.step, swept=False))
        return route.arrived(progress, look) if position in progress.consist.walked else progress
    return replace(progress, feet=replace(progress.feet, start=position)) if is_here else progress


def _another(progress: Progress, position: int, vehicle: Vehicle) -> Progress:
    _check(progress, vehicle, position)
    rows = rows_of(progress.consist)
    tag = replace(rows[position - 1].tag, id=None, replaces=True, amended=frozenset())
    vehicle = with_findings(progress, position, vehicle)
    rows = put(rows, position, Row(vehicle, tag, position))
    progress = naming(renumbered(progress, rows), {position}).with_seen(position, Seen())
    chosen = frozenset(each for each in progress.consist.chosen if each[0] != position)
    return progress.with_consist(chosen=chosen)


def _figure(progress: Progress, position: int, vehicle: Vehicle) -> Progress:
    _check(progress, vehicle, position)
    rows = rows_of(progress.consist)
    before, tag, _ = rows[position - 1]
    if same_number(before, vehicle):
        vehicle = with_open_defects(vehicle, before.open_defects)
    if before.guessed and position in progress.consist.walked:
        # One figure put right does not confirm the others.
        vehicle = vehicle.changed(guessed=True)
    tag = replace(tag, amended=tag.amended.union(changed_figures(before, vehicle)))
    rows = put(rows, position, Row(vehicle, tag, position))
    return after_new_figures(renumbered(progress, rows), position, before)


def _moved(progress: Progress, position: int, to: int) -> Progress:
    if to == position:
        raise InputError.of("procedure.amend.incomplete")
    rows = rows_of(progress.consist)
    row = rows[position - 1]
    tag = replace(row.tag, rear=_in_rear_part(progress, remove(rows, position), to), moved=True)
    rows = put(move(rows, position, to), to, row._replace(tag=tag))
    return _displaced(progress, renumbered(progress, rows, same_places=True), to)


def _reversed(progress: Progress) -> Progress:
    places = scope.walked(progress.consist.whole)
    if len(places) < 2:
        raise InputError.of("procedure.amend.incomplete")
    rows = mirrored(rows_of(progress.consist), places)
    turned = renumbered(progress, rows, same_places=True)
    for at, row in enumerate(rows, 1):
        turned = turned if row.was == at else _displaced(progress, turned, at)
    return turned


def _displaced(before: Progress, progress: Progress, position: int) -> Progress:
    """A check counts only if it was made both for this entry and at this place in the train.

    Its figures were confirmed, if at all, against another wagon.
    """
    if position in before.owed or defects_at(before, position):
        # A defect stays with the entry, but may have been this wagon's.
        return naming(progress, {position}).with_seen(position, Seen())
    seen = progress.ledger[position]
    seen = seen.without(seen.steps - before.ledger[position].steps)
    return looked_at_again(progress.with_seen(position, seen), position)
