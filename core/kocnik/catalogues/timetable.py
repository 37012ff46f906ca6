"""The trains that a timetable calls for, day by day."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import get_args
from zoneinfo import ZoneInfo

from kocnik.base.texts import LOCAL_ZONE, local
from kocnik.catalogues.reference import Route, TimetableEntry, Weekday
from kocnik.catalogues.routes import laid_over
from kocnik.log.acts import Formed, Placed
from kocnik.records.record import content_hash
from kocnik.trains.journeys import unloaded
from kocnik.trains.route import same_station
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.unknown import with_blank_load_unknown

WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
_ID_LENGTH = 20


def train_id_on(number: str, day: date) -> str:
    """The same on every device, so that two who form it make no twins. `day` is of departure."""
    return content_hash(f"timetable {number} {day.isoformat()}")[:_ID_LENGTH]


def usual_consist(vehicles: Iterable[Vehicle]) -> tuple[Vehicle, ...]:
    """What its wagons carry on any one day is not known. Passengers count at a standing figure."""
    return tuple(
        with_blank_load_unknown(unloaded(each))
        if each.type == "wagon" or "load_t" in each.unknown
        else unloaded(each).changed(load_t=each.load_t)
        for each in vehicles
    )


@dataclass(frozen=True)
class Departure:
    """An entry's train on one day."""

    entry: TimetableEntry
    at: datetime

    @property
    def train_id(self) -> str:
        return train_id_on(self.entry.train_number, local(self.at).date())

    @property
    def place(self) -> Placed:
        return Placed(station=self.entry.from_station, departs_at=self.at)

    def formed(self, route: Route | None) -> Formed:
        """`route` is the entry's own."""
        train = Train(kind=self.entry.kind, vehicles=usual_consist(self.entry.consist))
        laid = laid_over(train, self.entry, route)
        return Formed(train=laid, station=self.entry.from_station, departs_at=self.at)


def departure_on(entry: TimetableEntry, day: date) -> Departure | None:
    if entry.departs is None or WEEKDAYS[day.weekday()] not in entry.days:
        return None
    # When the clocks change, a repeated time is its first, and a skipped 02:30 is 03:30.
    at = datetime.combine(day, time.fromisoformat(entry.departs), ZoneInfo(LOCAL_ZONE))
    return Departure(entry, at.astimezone(UTC))


def departures(
    entries: Iterable[TimetableEntry], since: datetime, until: datetime
) -> list[Departure]:
    """The earliest first."""
    first, last = local(since).date(), local(until).date()
    days = [first + timedelta(days=count) for count in range((last - first).days + 1)]
    found = (departure_on(entry, day) for entry in entries for day in days)
    within = (each for each in found if each and since <= each.at <= until)
    return sorted(within, key=lambda each: (each.at, each.entry.train_number))


def leaving(entries: Iterable[TimetableEntry], station: str, after: datetime) -> list[Departure]:
    """The workings that start at this station within a day, the earliest first."""
    its_own = (each for each in entries if same_station(each.from_station, station))
    return departures(its_own, after, after + timedelta(days=1, seconds=-1))
