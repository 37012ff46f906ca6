"""The defects that cost a brake: the office's, and those that it has not yet heard of."""

from datetime import timedelta

from kocnik.base.model import Model
from kocnik.log import defect_news
from kocnik.log.entries import Entry, Log
from kocnik.log.replay import replay_of
from kocnik.log.status import Status
from kocnik.procedure.lost_brakes import defects_in
from kocnik.records.record import Record
from kocnik.records.vehicle_defects import VehicleDefect
from kocnik.trains.open_defects import costs_something, with_open_defects
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import digits
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.storage.store import Store

# An older report is not taken from a log: its repair may have been forgotten by now.
_NEWS_FOR = timedelta(days=7)


class _Working(Model):
    """A test that this tablet knows of found the brake working."""


class KnownDefects:
    """Writes go inside `Store.saving`. Only the office tells a train that a defect is closed."""

    def __init__(self, store: Store) -> None:
        self._office = store.reference("brake-defect", VehicleDefect)
        self._own = store.collection("brake-defects", VehicleDefect)
        self._working = store.collection("found-working", _Working)

    def _open_at(self, number: str) -> list[VehicleDefect]:
        known = {
            each.key: each
            for source in (self._own, self._office)
            for each in source.starting_with(f"{number}:")
        }
        still_open = (each for each in known.values() if not each.closed)
        return [each for each in still_open if self._working.get(each.fault.id) is None]

    def of(self, vehicle: Vehicle) -> list[VehicleDefect]:
        number = digits(vehicle.number)
        return self._open_at(number) if number else []

    def is_over(self, number: str, defect: str) -> bool:
        """The office still warns of it, but a test has since found that brake working."""
        told = (e for e in self._office.starting_with(f"{number}:") if e.fault.defect == defect)
        still_open = [each.fault.id for each in told if not each.closed]
        return bool(still_open) and all(self._working.get(each) is not None for each in still_open)

    def marked(self, vehicle: Vehicle) -> Vehicle:
        """For a vehicle that comes into a test, whose log does not list it yet."""
        faults = sorted((each.fault for each in self.of(vehicle)), key=lambda each: each.id)
        return with_open_defects(vehicle, (e for e in faults if costs_something(vehicle, e)))

    def news_for(self, log: Log, now: Status) -> list[Entry]:
        held = {key.partition(":")[0] for key in (*self._own.keys(), *self._office.keys())}
        known = [
            each
            for number in (defect_news.numbers_in(now) & held if held else ())
            for each in self._open_at(number)
        ]
        return defect_news.opened(log, now, known)

    def untold(self, log: Log, now: Status) -> list[Entry]:
        """The entries for the defects that `now` has taken in, and the log lacks."""
        if not any(each.open_defects for each in now.train.vehicles):
            return []
        return self.news_for(log, now.model_copy(update={"train": replay_of(log).lineup.train}))

    def hear_of_record(self, record: Record) -> bool:
        """Gives whether that was news."""
        found = [] if record.corrects else defects_in(record)
        for each in found:
            self._own.put(each.key, each)
        return bool(found)

    def hear_of_train(self, log: Log, now: Status) -> bool:
        """Gives whether that was news."""
        before = {*self._own.keys()}
        for each in now.defects_reported:
            is_new = each.key not in before and self._office.get(each.key) is None
            if is_new and clock.now() - each.found_at < _NEWS_FOR:
                self._own.put(each.key, each)
        standing = {each.key for each in now.defects_reported}
        for key in before - standing:
            if defect_news.is_reported_in(log, key.partition(":")[2]):
                self._own.delete(key)
        working = {each.id for each in now.found_working} - {*self._working.keys()}
        for each_id in working:
            self._working.put(each_id, _Working())
        return bool(working or {*self._own.keys()} - before)

    def taken_over(self) -> list[str]:
        """The keys of its own that the office now answers for."""
        return [key for key in self._own.keys() if self._office.get(key)]  # noqa: SIM118

    def forget(self, keys: list[str]) -> None:
        for key in keys:
            self._own.delete(key)
