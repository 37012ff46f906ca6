"""Vehicles outlive a train number. Each working has a log of its own, so no log grows for ever.

The vehicles go over with their tests and all that they owe. Bad news that the earlier log hears
afterwards is passed on.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.edits import changed_values
from kocnik.log.entries import Author, Entry, Log, make_entry
from kocnik.log.history import history_of
from kocnik.log.obligations import cause_named
from kocnik.log.status import Status, status
from kocnik.records.record import content_hash
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.route import with_journey_of, without_journey
from kocnik.trains.train import Train, Vehicle

_ID_LENGTH = 20
# These say where a train is, or only bring evidence. They are no news for its next working.
# Each working is told of defects by itself.
_NO_NEWS = (
    *(acts.Closed, acts.Arrived, acts.Reached, acts.Departed, acts.Placed, acts.Looked),
    *(acts.Defective, acts.Repaired),
    *(acts.Dispensed, acts.Withdrawn, acts.StationRenamed),
)


def id_after(train_id: str) -> str:
    """The same on every device, so that two who continue one train make no twins."""
    return content_hash(f"after {train_id}")[:_ID_LENGTH]


def _load_unknown(vehicle: Vehicle) -> Vehicle:
    if vehicle.type != "wagon":
        return vehicle
    keys = ["load_t", *(["dangerous_goods"] if vehicle.dangerous_goods else [])]
    return vehicle.changed(load_t=None, unknown=list(dict.fromkeys([*vehicle.unknown, *keys])))


def continued(earlier: Log, now: Status, same_loads: bool) -> acts.Continued:
    """`now` is the status of `earlier`."""
    if now.under_test or now.next_step == "update":
        raise InputError.of("consist.not-settled", number=now.train.number)
    vehicles = now.train.vehicles if same_loads else tuple(map(_load_unknown, now.train.vehicles))
    return acts.Continued(
        earlier=earlier.train_id,
        heads=tuple(earlier.heads),
        train=without_journey(now.train).changed(vehicles=vehicles),
        carried=now.carried(list(range(1, len(vehicles) + 1))),
        last_test=now.last_test,
        renewed_at=now.renewed_at,
    )


def next_working(
    earlier: Log,
    now: Status,
    later: Log,
    at: datetime,
    author: Author,
    *,
    journey: Train | None = None,
    place: acts.Placed | None = None,
    same_loads: bool = False,
    reverse: bool = False,
) -> list[Entry]:
    """The entries of both logs. `later` is empty, or that of a train that is planned already.

    An empty one gets the number, route and speed of `journey`, and stands at `place`.
    """
    done: list[acts.Act] = [continued(earlier, now, same_loads)]
    if not later:
        head = Train(kind=now.train.kind)
        where = place or now.place.changed(departs_at=None)
        formed = with_journey_of(head, journey or head)
        done.insert(0, acts.Formed(train=formed, **where.model_dump(exclude={"do"})))
    done += [acts.Reversed()] if reverse else []
    closed = acts.Closed(why="continued", into=later.train_id)
    return [*later.next_entries(done, at, author), *earlier.next_entries([closed], at, author)]


def loading(now: Status, tonnes: Sequence[Decimal]) -> list[acts.Changed]:
    """One load for each hauled vehicle, in the order in which they stand."""
    hauled = [pair for pair in zip(now.ids, now.train.vehicles, strict=True) if pair[1].hauled]
    if len(tonnes) != len(hauled):
        raise InputError.of("log.loads-do-not-fit", given=len(tonnes), count=len(hauled))
    return [
        acts.Changed(vehicle=name, values=changed)
        for (name, vehicle), load in zip(hauled, tonnes, strict=True)
        if (changed := changed_values(vehicle, _loaded(vehicle, load)))
    ]


def _loaded(vehicle: Vehicle, load: Decimal) -> Vehicle:
    """An empty wagon carries nothing dangerous that its list does not name anew."""
    settled = {"load_t"} if load else {"load_t", "dangerous_goods"}
    unknown = [key for key in vehicle.unknown if key not in settled]
    return vehicle.changed(load_t=load, unknown=unknown)


def earlier_ids(later: Log) -> list[str]:
    """The trains whose vehicles went on as this one."""
    return sorted({entry.act.earlier for entry in later if isinstance(entry.act, acts.Continued)})


def later_ids(earlier: Log) -> list[str]:
    closings = (entry.act for entry in earlier if isinstance(entry.act, acts.Closed))
    return sorted({act.into for act in closings if act.into})


def late_news(earlier: Log, later: Log, rulebook: Rulebook) -> list[Entry]:
    """What `later` must be told of what `earlier` has heard since its vehicles went over.

    The entries are the same on every device. Those that `later` has are left out.
    """
    found = [
        make_entry(later.train_id, act, at, Author(), [entry.id])
        for entry in later
        if isinstance(entry.act, acts.Continued) and entry.act.earlier == earlier.train_id
        for act, at in _news_for(entry, entry.act, earlier, later, rulebook)
    ]
    return list({entry.id: entry for entry in found if entry.id not in later}.values())


def _news_for(
    entry: Entry, act: acts.Continued, earlier: Log, later: Log, rulebook: Rulebook
) -> Iterator[tuple[acts.Act, datetime]]:
    known = earlier.known_at(act.heads)
    since = [each for each in earlier if each.id not in known]
    partings = [each for each in since if _goes_elsewhere(each.act, later.train_id)]
    news = [*partings, *(each for each in since if not isinstance(each.act, _NO_NEWS))]
    if not news or not all(head in earlier for head in act.heads):
        return
    then, now = status(known, rulebook, entry.at), status(earlier, rulebook, entry.at)
    # A doubt is dated by its discovery, but is of a test that came before.
    dated = [each.at for each in news if not isinstance(each.act, acts.Doubted)]
    own = status(later, rulebook, entry.at).full_test
    if own and own != act.carried.full_test and own.at > max(dated, default=entry.at):
        return  # A test A of the later working has found whatever it was.
    names = {name: entry.vehicle_id(index) for index, name in enumerate(then.ids)}
    yield from ((each, entry.at) for each in _differences(then, now, names))
    if any(each.id not in history_of(earlier).taken_back for each in partings):
        yield acts.Reported(event="late-change"), entry.at


def _goes_elsewhere(act: acts.Act, train_id: str) -> bool:
    """Two who knew nothing of each other have sent the same vehicles two ways."""
    return isinstance(act, acts.Closed) and act.why != "cancelled" and act.into != train_id


def _differences(then: Status, now: Status, names: dict[str, str]) -> Iterator[acts.Act]:
    """`names` are what the later log calls the vehicles."""
    debts = [each for each in now.debts if each not in then.debts]
    for debt in debts:
        name = names.get(now.ids[debt.position - 1]) if debt.position else None
        yield acts.Reported(
            event="late-news" if debt.test == "A" else debt.event, vehicles=[name] if name else []
        )
    changed = now.ids != then.ids or now.unentered != then.unentered or now.next_step == "update"
    if changed and not any(e.test != "A" and cause_named(e.event).alters_consist for e in debts):
        yield acts.Reported(event="late-change")
    if {*now.stopped} - {*then.stopped} and now.ids == then.ids:
        yield acts.Reported(event="late-news")
    before = dict(zip(then.ids, then.train.vehicles, strict=True))
    for name, vehicle in zip(now.ids, now.train.vehicles, strict=True):
        if name in before and (values := changed_values(before[name], vehicle)):
            yield acts.Changed(vehicle=names[name], values=values)
