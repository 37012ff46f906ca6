"""Giving a test's vehicles new positions, and taking along all that it knows of each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from kocnik.base.errors import InputError
from kocnik.procedure.consist import Consist, Tag
from kocnik.procedure.cover import HEAD
from kocnik.procedure.ledger import Ledger
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Target
from kocnik.records.record import FoundDefect, Photo, Reading, VehicleRef
from kocnik.trains.consist_edits import insert, reverse
from kocnik.trains.train import MAX_VEHICLES, Vehicle

Finding = TypeVar("Finding", FoundDefect, Reading, Photo)
Owned = frozenset[tuple[Target | None, str]]


class Row(NamedTuple):
    vehicle: Vehicle
    tag: Tag
    # Its position until now, or None for one that is new.
    was: int | None = None


def rows_of(consist: Consist) -> list[Row]:
    pairs = zip(consist.whole.vehicles, consist.tags, strict=True)
    return [Row(vehicle, tag, at) for at, (vehicle, tag) in enumerate(pairs, 1)]


def mirrored(rows: Sequence[Row], places: Sequence[int]) -> list[Row]:
    """The rows at these positions in the opposite order. Each inspector keeps his places."""
    pairs = zip(reverse(rows, places), rows, strict=True)
    return [row._replace(tag=replace(row.tag, rear=stood.tag.rear)) for row, stood in pairs]


def woven(frame: Sequence[Row], others: Sequence[Row]) -> list[Row]:
    """`frame`, and each row of `others` that it lacks, behind the one that it follows there."""
    rows, behind = list(frame), 0
    for row in others:
        places = [each.was for each in rows]
        if row.was is not None and row.was in places:
            behind = places.index(row.was) + 1
        else:
            rear = behind > 0 and rows[behind - 1].tag.rear
            rows = insert(rows, behind + 1, row._replace(tag=replace(row.tag, rear=rear)))
            behind += 1
    return rows


def place_behind(place: int, new: Mapping[int, int]) -> int:
    """A place in the train stays behind the vehicle that stood ahead of it."""
    return next((new[at] for at in range(place - 1, 0, -1) if at in new), 0) + 1


def moved_findings(
    findings: Iterable[Finding], new: Mapping[int, int], consist: Consist
) -> tuple[Finding, ...]:
    """One on a vehicle that is no longer listed keeps its number, and loses its position."""

    def moved(finding: Finding) -> Finding:
        ref = finding.vehicle
        if ref is None or ref.position is None:
            return finding
        at = new.get(ref.position)
        ref = consist.ref(at) if at else VehicleRef(number=ref.number)
        return finding.model_copy(update={"vehicle": ref})

    return tuple(map(moved, findings))


def moved_traits(owned: Owned, new: Mapping[int, int]) -> Owned:
    return frozenset(
        (new[owner] if isinstance(owner, int) else owner, trait)
        for owner, trait in owned
        if not isinstance(owner, int) or owner in new
    )


def renumbered(progress: Progress, rows: Sequence[Row], *, same_places: bool = False) -> Progress:
    """Its tasks must then be laid out again.

    With `same_places` the rows only changed their order: he and the joints are where they were.
    """
    if len(rows) > MAX_VEHICLES:
        raise InputError.of("procedure.too-many-vehicles", limit=MAX_VEHICLES)
    old, cover = progress.consist, progress.consist.cover
    new = {row.was: at for at, row in enumerate(rows, 1) if row.was}

    def moved(targets: Iterable[Target]) -> frozenset[int]:
        return frozenset(new[at] for at in targets if isinstance(at, int) and at in new)

    def places(joints: frozenset[int]) -> frozenset[int]:
        if not same_places:
            return frozenset(place_behind(place, new) for place in joints)
        # The list was out of order, so a joint named by it may be at its place or at its wagons.
        inner = joints - {HEAD}
        return joints | {max(moved((place - 1, place)), default=place) for place in inner}

    consist = replace(
        old,
        whole=old.whole.model_copy(update={"vehicles": tuple(row.vehicle for row in rows)}),
        tags=tuple(row.tag for row in rows),
        scope=moved(old.scope),
        set_out=moved(old.set_out),
        chosen=moved_traits(old.chosen, new),
        cover=replace(
            cover,
            named=moved(cover.named),
            joints=places(cover.joints),
            reopened=places(cover.reopened),
        ),
    )
    ledger = progress.ledger
    feet, task = progress.feet, progress.task

    def his_place(place: int | None) -> int | None:
        if place is None or same_places:
            return place
        onward = place_behind(place, new) - (feet.heading == "to-front")
        return new.get(place) or min(max(onward, 1), len(rows)) or None

    return replace(
        progress,
        consist=consist,
        owed=moved(progress.owed),
        mended=moved_traits(progress.mended, new),
        defects=moved_findings(progress.defects, new, consist),
        readings=moved_findings(progress.readings, new, consist),
        photos=moved_findings(progress.photos, new, consist),
        ledger=Ledger({None: ledger[None], **{at: ledger[was] for was, at in new.items()}}),
        feet=replace(
            feet, at=his_place(feet.at), start=his_place((task and task.vehicle) or feet.start)
        ),
    )
