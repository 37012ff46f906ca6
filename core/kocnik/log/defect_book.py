"""The defects that a log knows of. They go by a vehicle's number, whatever edits its entry."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from kocnik.base.model import Id, Model, Name
from kocnik.log.entries import Entry
from kocnik.records.vehicle_defects import VehicleDefect
from kocnik.trains.open_defects import losses_between, with_open_defects
from kocnik.trains.train import BrakeFault, Vehicle
from kocnik.trains.vehicle_number import digits

# A defect of the road is named by the start of the entry that reports it.
REPORT_LENGTH = 16


class FoundWorking(Model):
    """The test of `record` was shown the defect `id`, and found the brake working."""

    id: Id
    record: Id
    entry: Id
    worker: Name = ""


class _Reported(NamedTuple):
    name: str
    fault: BrakeFault
    entry: Entry
    station: str


class DefectBook:
    """A defect that is closed stays so, in whatever order the entries come."""

    def __init__(self) -> None:
        self.closed: set[str] = set()
        self.found_working: list[FoundWorking] = []
        self._told: dict[str, dict[str, BrakeFault]] = {}
        self._reported: list[_Reported] = []

    def tell(self, number: str, faults: Iterable[BrakeFault]) -> None:
        for fault in faults if number else ():
            self._told.setdefault(number, {}).setdefault(fault.id, fault)

    def marked(self, vehicle: Vehicle) -> Vehicle:
        if not (self._told or vehicle.open_defects):
            return vehicle
        told = self._told.get(digits(vehicle.number), {})
        return with_open_defects(vehicle, (told[key] for key in sorted(told.keys() - self.closed)))

    def note_losses(
        self, name: str, before: Vehicle, now: Vehicle, entry: Entry, station: str
    ) -> None:
        for place, (defect, loss, distributor) in enumerate(losses_between(before, now)):
            own_id = f"{entry.id[:REPORT_LENGTH]}-{place}"
            fault = BrakeFault(id=own_id, defect=defect, loss=loss, distributor=distributor)
            self._reported.append(_Reported(name, fault, entry, station))

    def reported(self, vehicles: Mapping[str, Vehicle]) -> Iterator[VehicleDefect]:
        """Under the numbers that their vehicles have now."""
        for name, fault, entry, station in self._reported:
            if number := digits(vehicles[name].number):
                yield VehicleDefect(
                    vehicle_number=number, fault=fault, found_at=entry.at, station=station
                )
