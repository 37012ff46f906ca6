"""A braked mass that is possible, but more likely mistyped than true."""

from decimal import Decimal

from kocnik.trains.train import Changeover, ContinuousDevice, Distributor, LoadTable, Vehicle
from kocnik.trains.vehicle_edits import as_built

LIKELY_T_AN_AXLE = Decimal("22.5")
LIKELY_TIMES_GROSS = Decimal("1.3")
_ZERO = Decimal(0)


def unlikely_braked_mass(vehicle: Vehicle) -> Decimal | None:
    """The wagon's braked mass that is too high for its axles or its gross mass, if one is.

    A figure that is not known yet is not compared with.
    """
    if vehicle.type != "wagon":
        return None
    if vehicle.axles and "axles" not in vehicle.unknown:
        highest = sum((_highest(brake) for brake in vehicle.brakes), _ZERO)
        if highest > LIKELY_T_AN_AXLE * vehicle.axles:
            return highest
    if vehicle.tare_t and not {"tare_t", "load_t"} & {*vehicle.unknown}:
        gross = vehicle.tare_t + (vehicle.load_t or _ZERO)
        as_loaded = sum((_at_gross(brake, gross) for brake in vehicle.brakes), _ZERO)
        if as_loaded > LIKELY_TIMES_GROSS * gross:
            return as_loaded
    return None


def newly_unlikely(before: Vehicle | None, now: Vehicle) -> Decimal | None:
    """To be asked about where it is typed: not one that stood there already."""
    is_new = before is None or _plates(before) != _plates(now)
    return unlikely_braked_mass(now) if is_new else None


def _plates(vehicle: Vehicle) -> list[object]:
    return [(each.braked_t, each.load_device) for each in as_built(vehicle).brakes]


def _highest(brake: Vehicle | Distributor) -> Decimal:
    device = brake.load_device
    if isinstance(device, ContinuousDevice):
        return device.max_t
    if isinstance(device, Changeover):
        return max(device.empty_t, device.loaded_t, device.g_loaded_t or _ZERO)
    rows = device.rows if isinstance(device, LoadTable) else (brake,)
    return max((tonnes for row in rows for tonnes in row.braked_t.values()), default=_ZERO)


def _at_gross(brake: Vehicle | Distributor, gross: Decimal) -> Decimal:
    """The most that it could count at this load. A continuous brake never exceeds the gross."""
    device = brake.load_device
    if isinstance(device, ContinuousDevice):
        return _ZERO
    if isinstance(device, Changeover):
        return max(device.stage_at(gross, position).braked_t for position in "GP")
    if isinstance(device, LoadTable):
        reached = (row for row in device.rows if row.gross_t <= gross)
        return max((tonnes for row in reached for tonnes in row.braked_t.values()), default=_ZERO)
    return _highest(brake)
