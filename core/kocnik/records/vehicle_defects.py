"""A defect that costs a brake, or a part of one. It belongs to the vehicle, not to a train."""

from pydantic import AwareDatetime

from kocnik.base.model import Model, Name
from kocnik.records.record import content_hash
from kocnik.trains.train import BrakeFault


class VehicleDefect(Model):
    """`vehicle_number` is digits only. One that is `closed` is told of so that none reopens it."""

    vehicle_number: Name
    fault: BrakeFault
    found_at: AwareDatetime
    station: Name = ""
    closed: bool = False

    @property
    def key(self) -> str:
        return f"{self.vehicle_number}:{self.fault.id}"


def finding_id(*found_by: object) -> str:
    """The same on every device that hears of one finding."""
    return content_hash(" ".join(map(str, found_by)))[:20]
