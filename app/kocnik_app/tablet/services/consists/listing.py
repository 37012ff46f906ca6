"""The order of the home screen: what needs doing comes first."""

from functools import cache
from itertools import islice

from kocnik.log.by_number import may_be_meant, plain_number, same_number
from kocnik.log.card import Card
from kocnik.log.status import Status
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.log_store import Listed

# A train with no news for this long is yesterday's, whatever it owes.
IDLE_S = 24 * 3600
_GROUPS = {"may-not-leave": "to-do", "test-owed": "to-do", "may-leave": "ready"}
_ORDER = ("to-do", "ready", "set-aside", "elsewhere", "earlier")


def _is_set_aside(workspace: Workspace, card: Card) -> bool:
    """With no consist: its tests are done, he broke the last one off, or he gave it no number.

    A train with a consist still has to leave, and so has one whose test failed.
    """
    if card.vehicles:
        return False
    if card.answer.next_step == "papers" or not (card.number or card.tested):
        return True
    last = workspace.store.record_rows(1, sheet_id=card.train_id)
    broken_off = any(row.outcome == "abandoned" for row in last)
    return broken_off and card.answer.state == "test-owed" and "A" not in card.answer.tests


def listed_trains(workspace: Workspace, number: str, limit: int) -> list[tuple[str, Card]]:
    """Each with its group. A search by number is one group, the nearest in time first."""
    now, station = clock.now().timestamp(), workspace.settings.station

    def distance(row: Listed) -> float:
        return abs((row.departs_at or row.active_at) - now)

    @cache
    def group(row: Listed) -> str:
        if row.train_id in workspace.runs:
            return "to-do"
        if row.state not in _GROUPS or now - max(row.active_at, row.departs_at or 0) > IDLE_S:
            return "earlier"
        if row.opened and _is_set_aside(workspace, workspace.trains.card(row.train_id)):
            return "set-aside"
        is_here = row.opened or not station or row.station in ("", station)
        return _GROUPS[row.state] if is_here else "elsewhere"

    def rank(row: Listed) -> tuple[object, ...]:
        if number:
            return row.state == "closed", row.number.casefold() != number.casefold(), distance(row)
        minutes = distance(row) // 60
        is_idle = row.train_id not in workspace.runs
        return _ORDER.index(group(row)), is_idle, not row.opened, minutes, row.number

    def is_a_train(row: Listed) -> bool:
        """A tablet of an earlier release passes on a test that got no further than its event."""
        return bool(row.number or row.opened or workspace.trains.card(row.train_id).vehicles)

    ranked = sorted(workspace.store.logs.listing(number), key=rank)
    rows = islice(filter(is_a_train, ranked), limit)
    return [
        ("found" if number else group(row), workspace.trains.card(row.train_id)) for row in rows
    ]


def own_stations(workspace: Workspace) -> list[str]:
    """Where it is, where it has lately tested, and where its user works. None until it is told."""
    settings = workspace.settings
    worker_id = settings.tester.worker_id if settings.tester else None
    worker = workspace.register.workers.get(worker_id or "")
    others = *settings.stations, *(worker.stations if worker else ())
    return [settings.station, *others] if settings.station else []


async def follow_renamed_stations(workspace: Workspace) -> None:
    """A name that the office has since given to another station stays."""
    register, settings = workspace.register, workspace.settings

    def todays(name: str) -> str:
        renamed = register.former_stations.get(name)
        return renamed.name if renamed and not register.stations.get(name) else name

    station, others = todays(settings.station), tuple(dict.fromkeys(map(todays, settings.stations)))
    if (station, others) != (settings.station, settings.stations):
        await workspace.change_settings(station=station, stations=others)


def twins_without_consist(workspace: Workspace) -> list[str]:
    """Today's trains with no consist that have the number of another."""
    now, by_number = clock.now().timestamp(), dict[str, list[str]]()
    for row in workspace.store.logs.listing(""):
        if row.number and now - row.active_at < IDLE_S:
            by_number.setdefault(plain_number(row.number), []).append(row.train_id)
    shared = (name for names in by_number.values() if len(names) > 1 for name in names)
    return [name for name in shared if not workspace.trains.card(name).vehicles]


def trains_of_same_number(workspace: Workspace, status: Status) -> list[Card]:
    """For a train with no consist: today's trains of its number, which have theirs.

    Where that working has ended, it is the one that its vehicles are in.
    """
    number, now = status.train.number, clock.now()
    rows = workspace.store.logs.listing("") if not status.ids else []
    trains = workspace.trains
    cards = [trains.card(row.train_id) for row in rows if same_number(row.number, number)]
    if found := [card for card in cards if may_be_meant(card, number, now)]:
        return found
    ended = (e for e in cards if e.closed and (now - e.active_at).total_seconds() < IDLE_S)
    went_on = map(trains.card, dict.fromkeys(trains.current(each.train_id) for each in ended))
    return [card for card in went_on if may_be_meant(card, card.number, now)]
