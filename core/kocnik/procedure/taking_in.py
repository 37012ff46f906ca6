"""Taking in a train that the office or another tablet changed during the test.

These changes are real, unlike an amendment. What this test has found holds against them.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from kocnik.base.errors import InputError
from kocnik.procedure.comparison import reordering
from kocnik.procedure.consist import Consist, Listing, Tag
from kocnik.procedure.cover import HEAD
from kocnik.procedure.doubts import (
    after_new_figures,
    counts_for_more,
    looked_at_again,
    naming,
    pipe_opened_at,
    tried_again,
    with_traits_gained,
)
from kocnik.procedure.figures import changed_figures, levers_of, merged
from kocnik.procedure.ledger import Seen
from kocnik.procedure.renumbering import (
    Row,
    mirrored,
    place_behind,
    renumbered,
    rows_of,
    woven,
)
from kocnik.procedure.rounds import restarted
from kocnik.procedure.state import Progress
from kocnik.trains import scope
from kocnik.trains.identity import identity, number_key
from kocnik.trains.open_defects import with_open_defects
from kocnik.trains.train import Train, Vehicle


def taken_in(progress: Progress, train: Train, ids: Sequence[str]) -> Progress:
    """The tasks must then be laid out again."""
    before = progress.consist
    if before.plan.is_rear_part:
        raise InputError.of("procedure.part.first-takes-in")
    if ids and not len(ids) == len(set(ids)) == len(train.vehicles):
        raise InputError.of("procedure.ids-do-not-fit")
    if before.listless:
        # His findings name no positions, so they could not be laid over a list.
        train = train.model_copy(update={"vehicles": ()})
        listing = Listing(train, ())
    else:
        listing = _listing(before.listing, train, ids)
        progress = _with_vehicles(progress, listing)
    keys = merged(*(_keys(each) for each in (before.listing.train, before.whole, train)))
    whole = keys.model_copy(update={"vehicles": progress.consist.whole.vehicles})
    tags = tuple(replace(tag, listed=at) for at, tag in enumerate(listing.tags, 1))
    progress = progress.with_consist(whole=whole, taken_in=Listing(train, tags))
    if whole.kind != before.whole.kind:
        # Its limits and its checks are others.
        return restarted(progress)
    return with_traits_gained(progress, None, progress.consist.traits(None) - before.traits(None))


def _keys(train: Train) -> Train:
    return train.model_copy(update={"vehicles": ()})


def _names(vehicles: Sequence[Vehicle]) -> list[object]:
    """For want of ids: its identity, and the count among those alike."""
    alike: Counter[object] = Counter()
    names: list[object] = []
    for each in vehicles:
        name = identity(each)
        alike[name] += 1
        names.append((name, alike[name]))
    return names


def _listing(base: Listing, train: Train, ids: Sequence[str]) -> Listing:
    """Until it is stored, each tag's `listed` is its position in `base`."""
    old: Sequence[object] = [tag.id for tag in base.tags]
    new: Sequence[object] = ids
    if not ids or not all(old):
        old, new = _names(base.train.vehicles), _names(train.vehicles)
    known = {name: at for at, name in enumerate(old, 1)}
    tags = []
    for index, name in enumerate(new):
        was = known.get(name)
        tag = base.tags[was - 1] if was else Tag()
        tags.append(replace(tag, id=ids[index] if ids else tag.id, listed=was))
    return Listing(train, tuple(tags))


def _their_rows(consist: Consist, listing: Listing) -> list[Row]:
    """Their vehicles in their order, each merged with ours, less those that he found missing."""
    base, ours = consist.listing, rows_of(consist)
    by_listed = {row.tag.listed: row for row in ours if row.tag.listed}
    # He may have found at the train the very wagon that they have now entered.
    found = {number_key(row.vehicle): row for row in ours if row.tag.replaces or not row.tag.listed}
    entered = {number_key(vehicle) for vehicle in listing.train.vehicles} - {""}
    rows = []
    for at, (vehicle, tag) in enumerate(zip(listing.train.vehicles, listing.tags, strict=True), 1):
        row = by_listed.get(tag.listed or 0)
        if number_key(vehicle) and (same := found.pop(number_key(vehicle), None)):
            both = _with_restrictions(same.vehicle, vehicle)
            amended = frozenset(changed_figures(vehicle, both))
            new = replace(tag, listed=at, amended=amended, rear=same.tag.rear)
            rows.append(Row(both, new, same.was))
        elif tag.listed is None:
            rows.append(Row(vehicle, replace(tag, listed=at)))
        elif row and not row.tag.replaces:
            both = merged(base.train.vehicles[tag.listed - 1], row.vehicle, vehicle)
            rows.append(Row(both, replace(row.tag, id=tag.id, listed=at), row.was))
        elif row and number_key(row.vehicle) not in entered:
            rows.append(row._replace(tag=replace(row.tag, listed=at)))
    return rows


def _with_listed_defects(row: Row, listing: Listing, progress: Progress) -> Row:
    if row.tag.replaces or not row.tag.listed:
        return row
    listed = listing.train.vehicles[row.tag.listed - 1].open_defects
    still_open = (each for each in listed if each.id not in progress.found_working)
    return row._replace(vehicle=with_open_defects(row.vehicle, still_open))


def _with_restrictions(seen: Vehicle, entered: Vehicle) -> Vehicle:
    """His figures hold, with what only its papers could have told him."""
    speeds = filter(None, (seen.max_speed_kmh, entered.max_speed_kmh))
    loaded = filter(None, (seen.speed_loaded_kmh, entered.speed_loaded_kmh))
    return seen.changed(
        dangerous_goods=seen.dangerous_goods or entered.dangerous_goods,
        hazards=seen.hazards or entered.hazards,
        occupied=seen.occupied or entered.occupied,
        max_speed_kmh=min(speeds, default=None),
        speed_loaded_kmh=min(loaded, default=None),
    )


def _with_vehicles(progress: Progress, listing: Listing) -> Progress:
    consist = progress.consist
    theirs = [_with_listed_defects(row, listing, progress) for row in _their_rows(consist, listing)]
    ours, removed = _our_rows(consist, theirs)
    order = [row.was for row in theirs if row.was and row.was not in consist.set_out]
    turned, strays = reordering(order, consist.whole)
    their_order = [tag.listed for tag in listing.tags if tag.listed]
    if their_order != sorted(their_order):
        rows = woven(theirs, ours)
    else:
        # Any other order is his own finding, of which they know nothing.
        train = consist.whole.model_copy(update={"vehicles": [row.vehicle for row in theirs]})
        rows = woven(ours, mirrored(theirs, scope.walked(train)) if turned else theirs)
        turned, strays = False, set()
    after = renumbered(progress, rows)
    after = _opened_where_removed(after, rows, removed)
    if turned:
        after = pipe_opened_at(after, HEAD)
    for at, row in enumerate(rows, 1):
        if row.was in consist.set_out:
            continue
        if row.was is None or row.was in strays:
            after = pipe_opened_at(_to_be_tried(after.with_seen(at, Seen()), at), at)
        else:
            moved = _levers_moved(consist, row.was, listing, row.tag.listed)
            before = consist.whole.vehicles[row.was - 1]
            after = _changed(after, at, before, moved)
            if row.vehicle.braked and {*before.open_defects} - {*row.vehicle.open_defects}:
                after = _to_be_tried(after.with_seen(at, Seen()), at)
    return after


def _opened_where_removed(
    progress: Progress, rows: Sequence[Row], removed: Iterable[int]
) -> Progress:
    new = {row.was: at for at, row in enumerate(rows, 1) if row.was}
    for at in removed:
        progress = pipe_opened_at(progress, place_behind(at, new))
    return progress


def _our_rows(consist: Consist, theirs: Sequence[Row]) -> tuple[list[Row], list[int]]:
    """Those that stay, in our order, and the positions of those that they took out."""
    shared = {row.was: row for row in theirs}
    rows, removed = [], []
    for at, row in enumerate(rows_of(consist), 1):
        if at in shared:
            rows.append(shared[at])
        elif row.tag.listed and not row.tag.replaces and at not in consist.set_out:
            removed.append(at)
        else:
            rows.append(row._replace(tag=replace(row.tag, listed=None)))
    return rows, removed


def _levers_moved(consist: Consist, position: int, listing: Listing, listed: int | None) -> bool:
    """Whether they now have its levers neither as they had them, nor as he found them."""
    tag = consist.tags[position - 1]
    if listed is None or tag.listed is None or tag.replaces:
        return False
    known = (consist.listing.train.vehicles[tag.listed - 1], consist.whole.vehicles[position - 1])
    now = listing.train.vehicles[listed - 1]
    return all(each != now and levers_of(each) != levers_of(now) for each in known)


def _changed(progress: Progress, position: int, before: Vehicle, levers_moved: bool) -> Progress:
    now = progress.consist.whole.vehicles[position - 1]
    changed = bool(changed_figures(before, now))
    if changed:
        # Nobody has confirmed the new figures at the vehicle.
        progress = progress.with_seen(position, replace(progress.ledger[position], singly=False))
        progress = after_new_figures(progress, position, before)
    more = counts_for_more(before, now, entered_whole=progress.rulebook.has("entered-whole"))
    if (changed and more) or (levers_moved and now.braked):
        return _to_be_tried(looked_at_again(progress, position), position)
    return progress


def _to_be_tried(progress: Progress, position: int) -> Progress:
    """U 25.10 and 28.2. An application that began before the change proves nothing of it."""
    progress = tried_again(naming(progress, {position}), position)
    if progress.consist.brakes == "released":
        return progress
    return replace(progress, owed=progress.owed | {position})
