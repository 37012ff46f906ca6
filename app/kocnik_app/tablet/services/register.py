"""Vehicles, routes and timetable entries: those the tablet has seen, and the office's."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, cast

from kocnik.base.model import Model
from kocnik.catalogues.operator_lists.damage_codes import DamageCode, DamageCodes, codes_for
from kocnik.catalogues.proposal import Proposal, propose
from kocnik.catalogues.reference import OpenDefect, Route, Station, TimetableEntry, Worker
from kocnik.catalogues.series import OwnSeries, TractionType, with_figures_of
from kocnik.log.edits import changed_values
from kocnik.records.record import Record
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.journeys import between_journeys, in_state_of
from kocnik.trains.train import Speed, Vehicle
from kocnik.trains.unknown import completed_from
from kocnik.trains.vehicle_edits import as_built
from kocnik.trains.vehicle_number import digits
from kocnik.wagon_lists.column_map import ColumnMap
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.drafts import Drafts
from kocnik_app.tablet.services.known_defects import KnownDefects
from kocnik_app.tablet.storage.collection import Collection, M, ReadOnlyCollection
from kocnik_app.tablet.storage.store import Store

LISTED = 200
DIGITS_TO_SEARCH = 3


class Slowed(Model):
    """A remedy lowered the train's speed, or that of a section."""

    from_kmh: Speed | None
    to_kmh: Speed | None


@dataclass(frozen=True)
class Clash:
    """The office and the tablet disagree on these keys. The newer of the two is used."""

    keys: tuple[str, ...]
    used: Model
    other: Model
    office_wins: bool
    at: datetime | None


class _TwoSources(Generic[M]):
    """The newer wins. Where neither time is known, the office does."""

    def __init__(
        self,
        own: Collection[M],
        office: ReadOnlyCollection[M],
        lasting: Callable[[M], M] = lambda each: each,
    ) -> None:
        self.own, self.office, self._lasting = own, office, lasting

    def office_wins(self, key: str) -> bool:
        ours, theirs = self.own.changed_at(key), self.office.changed_at(key)
        return ours is None or (theirs is not None and theirs >= ours)

    def get(self, key: str) -> M | None:
        ours, theirs = self.own.get(key), self.office.get(key)
        return theirs if theirs and (ours is None or self.office_wins(key)) else ours

    def put(self, key: str, value: M) -> None:
        self.own.put(key, value, clock.now())

    def clash(self, key: str) -> Clash | None:
        own, office = self.own.get(key), self.office.get(key)
        if own is None or office is None:
            return None
        ours, theirs = (cast(Model, self._lasting(each)) for each in (own, office))
        keys, office_wins = tuple(changed_values(ours, theirs)), self.office_wins(key)
        used, other = (theirs, ours) if office_wins else (ours, theirs)
        at = (self.office if office_wins else self.own).changed_at(key)
        return Clash(keys, used, other, office_wins, at) if keys else None


class Register:
    """Writes go inside `Store.saving`."""

    def __init__(self, store: Store) -> None:
        drafts = Drafts(store)
        self.drafts, self.remarks = drafts.vehicles, drafts.remarks  # Released names.
        self.slowed = store.collection("slowed", Slowed)
        self.workers = store.reference("worker", Worker)
        self.stations = store.reference("station", Station)
        self.former_stations = store.reference("former-station", Station)
        self.known_routes = _TwoSources(
            store.collection("routes", Route), store.reference("route", Route)
        )
        self.known_timetable = _TwoSources(
            store.collection("timetable", TimetableEntry),
            store.reference("timetable", TimetableEntry),
        )
        self._vehicles = _TwoSources(
            store.collection("vehicles", Vehicle), store.reference("vehicle", Vehicle), as_built
        )
        self._series = store.collection("series", Vehicle)
        self._defects = store.reference("defect", OpenDefect)
        self._brake_defects = KnownDefects(store)
        self.known_columns = _TwoSources(
            store.collection("columns", ColumnMap), store.reference("columns", ColumnMap)
        )
        self._own_series = store.reference("series", OwnSeries)
        self._damage_codes = store.reference("damage-codes", DamageCodes)

    def remember(self, vehicles: Iterable[Vehicle], read: bool = False) -> None:
        """Only figures that were `read` off the vehicle count as newer than those known."""
        for vehicle in map(between_journeys, vehicles):
            if vehicle.guessed:
                continue
            key, collection = digits(vehicle.number), self._vehicles.own
            if key and vehicle.unknown:
                vehicle = completed_from(vehicle, self._vehicles.get(key))
            if key and read:
                self._vehicles.put(key, vehicle)
            elif key and (known := collection.get(key)) and (at := collection.changed_at(key)):
                collection.put(key, in_state_of(known, vehicle), at)
            elif key:
                collection.put(key, vehicle)
            if vehicle.type == "traction" and vehicle.series:
                self._series.put(vehicle.series, vehicle)

    def remember_tested(self, record: Record) -> None:
        self.remember(record.train.vehicles)
        seen = {ref.number for ref in record.seen_singly}
        self.remember((each for each in record.train.vehicles if each.number in seen), read=True)

    def proposal(self, number: str, rulebook: Rulebook) -> Proposal | None:
        """From the known vehicles of its series, or else from what the number tells."""
        collections, series = (self._vehicles.own, self._vehicles.office), digits(number)[4:7]
        kin = (each for collection in collections for each in collection.of_series(series, LISTED))
        return propose(number, [*kin, *self._series.recent(LISTED)], rulebook, self.own_series())

    def known_or_proposed(self, number: str, rulebook: Rulebook) -> Vehicle | None:
        if known := self.vehicle(number):
            return known
        proposal = self.proposal(number, rulebook)
        return proposal.vehicle if proposal else None

    def vehicle(self, number: str | None) -> Vehicle | None:
        key = digits(number)
        newest, ours = self._vehicles.get(key), self._vehicles.own.get(key)
        return newest and between_journeys(in_state_of(newest, ours) if ours else newest)

    def vehicles_ending_with(self, suffix: str, limit: int) -> list[Vehicle]:
        if len(suffix) < DIGITS_TO_SEARCH:
            return []
        collections = self._vehicles.office, self._vehicles.own
        found = (
            each for collection in collections for each in collection.ending_with(suffix, limit)
        )
        keys = list(dict.fromkeys(digits(vehicle.number) for vehicle in found))
        return list(filter(None, map(self.vehicle, keys[:limit])))

    def vehicle_clash(self, vehicle: Vehicle) -> Clash | None:
        key = digits(vehicle.number)
        return self._vehicles.clash(key) if key else None

    def last_of_series(self, series: str) -> Vehicle | None:
        return self._series.get(series)

    def own_series(self) -> tuple[TractionType, ...]:
        return (self._own_series.get("office") or OwnSeries()).items

    def as_last_read(self, typical: Vehicle) -> Vehicle:
        """A new unit of a series, with what was read from the last one in place of a guess."""
        last = self.last_of_series(typical.series or "")
        return with_figures_of(typical, last) if last else typical

    def damage_codes(self, defect: str, typed: str = "") -> list[DamageCode]:
        """The operator's codes to offer at this defect, narrowed to what is `typed`."""
        return codes_for((self._damage_codes.get("office") or DamageCodes()).items, defect, typed)

    def recent_traction(self, limit: int) -> list[Vehicle]:
        recent = self._series.recent(limit)
        return [self.vehicle(each.number) or between_journeys(each) for each in recent]

    def open_defects(self, vehicle: Vehicle) -> list[OpenDefect]:
        """One of each kind: those of the office, and those that this tablet has found."""
        key, known = digits(vehicle.number), self._brake_defects
        told = self._defects.starting_with(f"{key}:") if key else []
        own = (
            OpenDefect(
                vehicle_number=key, defect=e.fault.defect, found_at=e.found_at, station=e.station
            )
            for e in known.of(vehicle)
        )
        standing = (each for each in told if not known.is_over(key, each.defect))
        return list({each.defect: each for each in (*own, *standing)}.values())

    def routes(self) -> list[Route]:
        collections = self.known_routes.office, self.known_routes.own
        names = dict.fromkeys(
            route.name for collection in collections for route in collection.all()
        )
        return list(filter(None, map(self.known_routes.get, names)))

    def timetable(self, number_begins: str, limit: int | None = None) -> list[TimetableEntry]:
        collections = self.known_timetable.office, self.known_timetable.own
        found = (
            each
            for collection in collections
            for each in collection.starting_with(number_begins, -1 if limit is None else limit)
        )
        numbers = list(dict.fromkeys(entry.train_number for entry in found))
        return list(filter(None, map(self.known_timetable.get, numbers[:limit])))
