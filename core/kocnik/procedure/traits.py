"""The words that a procedure's conditions may ask about a vehicle, a train or a plan."""

import re
from collections.abc import Sequence
from decimal import Decimal

from kocnik.records.run import Plan
from kocnik.trains.train import Changeover, ContinuousDevice, LoadLever, Train, Vehicle

UNKNOWN_VEHICLE = frozenset({"unknown-vehicle", "brake-on", "braked", "friction-unknown"})
# After these the train may still stand on the hand brakes that held it without a locomotive.
_COUPLINGS = frozenset(
    {
        "plant",
        "means-unknown",
        "loco-coupled",
        "head-loco-changed",
        "direction-changed",
        "trains-joined",
        "split-new-loco",
    }
)


def _present(flags: dict[str, object]) -> frozenset[str]:
    return frozenset(name for name, value in flags.items() if value)


def series_digits(vehicle: Vehicle) -> str:
    """The series without its subseries: 1141 for `1 141 100`."""
    return re.sub(r"\D", "", vehicle.series)[:4] if vehicle.series else ""


def counts_mg(vehicle: Vehicle) -> bool:
    in_use = "Mg" in vehicle.sound_brakes
    return in_use and vehicle.braked and (vehicle.type != "traction" or vehicle.in_journey_log)


def load_stage(vehicle: Vehicle) -> LoadLever:
    """Where its changeover stands, as it is entered."""
    device = vehicle.load_device
    if not isinstance(device, Changeover):
        return "loaded" if vehicle.load_t else "empty"
    if device.kind == "manual":
        return device.lever or "empty"
    return device.stage_at(Decimal(vehicle.tare_t or 0) + (vehicle.load_t or 0), None).name


def vehicle_traits(vehicle: Vehicle) -> frozenset[str]:
    device = vehicle.load_device
    changeover = device.kind if isinstance(device, Changeover) else None
    in_r = (vehicle.position or "").startswith("R")
    loaded = load_stage(vehicle) != "empty"
    two_stages = in_r and vehicle.type != "traction" and vehicle.friction in ("cast-iron", None)
    return _present(
        {
            vehicle.type: True,
            vehicle.friction or "friction-unknown": True,
            f"axles-{vehicle.axles}": True,
            f"series-{series_digits(vehicle)}": vehicle.type == "traction",
            f"{changeover}-changeover": changeover,
            "brake-on": vehicle.brake == "on",
            "isolated": vehicle.brake == "isolated",
            "pipe-only": vehicle.brake == "none",
            "braked": vehicle.braked,
            "position-known": vehicle.position,
            "position-r": in_r,
            "has-r": in_r or "R" in vehicle.markings,
            "has-mg": "R+Mg" in vehicle.markings,
            "mg": counts_mg(vehicle),
            "high-stage": two_stages and vehicle.braked and "no-high-stage" not in vehicle.defects,
            "marked": vehicle.markings,
            "load-device": device,
            "continuous": isinstance(device, ContinuousDevice),
            "loaded": loaded,
            "changeover-loaded": device and loaded and "no-loaded" not in vehicle.defects,
            "accelerator": vehicle.accelerator and vehicle.brake == "on",
            "ep": vehicle.ep,
            "hand-brake": vehicle.hand_brake,
            "emergency-brake": vehicle.emergency_brake,
            "guessed": vehicle.guessed,
            "bolster": vehicle.bolster,
            f"joined-by-{vehicle.bolster and vehicle.bolster.joined_by}": vehicle.bolster,
            "several-brakes": vehicle.distributors and vehicle.brake == "on",
        }
    )


def train_traits(plan: Plan, train: Train, tested: Sequence[Vehicle]) -> frozenset[str]:
    """`tested` are the vehicles that the test covers, working traction units included."""
    vehicles = train.vehicles
    series = {series_digits(vehicle) for vehicle in vehicles}
    working = {series_digits(vehicle) for vehicle in vehicles if not vehicle.hauled}
    return _present(
        {
            plan.procedure: True,
            plan.walked_as or plan.means: True,
            f"train-{train.kind}": True,
            "winter": plan.winter,
            "ep-on": "ep-on" in plan.events,
            "just-coupled": _COUPLINGS.intersection(plan.events),
            "rear-part": plan.is_rear_part,
            "abroad": plan.international and train.kind == "passenger",
            "consist-known": vehicles,
            "one-vehicle": len(vehicles) == 1,
            "several-units": len(vehicles) != 1,
            "train-ep": train.ep,
            "brake-override": train.brake_override,
            "train-mg": any(counts_mg(vehicle) for vehicle in tested),
            "train-mg-position": not vehicles or any("Mg" in v.sound_brakes for v in vehicles),
            "train-h-position": not vehicles or any("H" in v.sound_brakes for v in vehicles),
            "train-e-position": any("E" in v.sound_brakes for v in vehicles),
            "train-7221": "7221" in series,
            "train-railcar": len(vehicles) == 1 and series == {"7122"},
            "train-track-machine": any(vehicle.track_machine for vehicle in vehicles),
            "towed-by-7123": working == {"7123"},
        }
    )
