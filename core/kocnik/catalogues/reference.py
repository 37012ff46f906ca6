"""What the office sends down to the tablets, and what one tablet hands to the next."""

from datetime import date
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field, StringConstraints

from kocnik.base.model import Id, Model, Name, Sha256
from kocnik.records.run import WorkerRole
from kocnik.rulebooks.ref import RulebookRef
from kocnik.trains.train import (
    MAX_SECTIONS,
    MAX_VEHICLES,
    Regime,
    Section,
    Speed,
    StoppingDistance,
    TrainKind,
    Vehicle,
)

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
TIME_OF_DAY = "([01][0-9]|2[0-3]):[0-5][0-9]"
TimeOfDay = Annotated[str, StringConstraints(pattern=f"^{TIME_OF_DAY}$")]

POLICY_WITH_RULES = "with-rules"


class PinHash(Model):
    """PBKDF2-HMAC-SHA256 of the PIN's digits. The salt's bytes are written in hex."""

    salt: str
    iterations: int
    digest: Sha256


class Worker(Model):
    """`last_days` has the last valid day of each role that ends."""

    id: Id
    name: Name
    roles: tuple[WorkerRole, ...] = Field(min_length=1)
    stations: tuple[Name, ...] = ()
    pin: PinHash | None = None
    last_days: dict[WorkerRole, date] = Field(default_factory=dict)


class RoleEnds(Model):
    """A worker's `last_days` travel apart from him: release 1.1.0 could not read him with them."""

    last_days: dict[WorkerRole, date]


class SigningRule(Model):
    """`listed_only`: only listed workers with a PIN and a role in date may sign."""

    listed_only: bool = False


class Station(Model):
    name: Name
    unit: Name = ""


class Route(Model):
    name: Name
    stopping_distance_m: StoppingDistance
    sections: tuple[Section, ...] = Field(min_length=1, max_length=MAX_SECTIONS)
    from_station: Name = ""


class TimetableEntry(Model):
    """It runs on `days`, those on which it `departs`. Times are Croatian.

    `consist` is its usual one. With no `regime`, the timetable does not say.
    """

    train_number: Name
    kind: TrainKind = "freight"
    speed_kmh: Speed
    stopping_distance_m: StoppingDistance | None = None
    timetable_percent: int | None = Field(default=None, ge=1, le=300)
    route: Name | None = None
    regime: Regime | None = None
    days: tuple[Weekday, ...] = Field(default=(), max_length=7)
    departs: TimeOfDay | None = None
    arrives: TimeOfDay | None = None
    from_station: Name = ""
    to_station: Name = ""
    consist: tuple[Vehicle, ...] = Field(default=(), max_length=MAX_VEHICLES)


class OpenDefect(Model):
    """Reported by a record and not yet marked as repaired. `vehicle_number` is digits only."""

    vehicle_number: Name
    defect: Name
    found_at: AwareDatetime
    station: Name = ""


class TableFiles(Model):
    """A whole set of tables: the text of each file by its name."""

    files: dict[str, str]


class Policy(Model):
    """Under "office" is what a tablet of any release reads. Where that must stop those that know
    no operator's rules, the true one is under `POLICY_WITH_RULES`.
    """

    rulebook: RulebookRef


# A kind's model and key: worker (Worker, id), station (Station, name), route (Route, name),
# timetable (TimetableEntry, train number), vehicle (Vehicle, the number's digits),
# brake-defect (VehicleDefect, its key),
# defect (OpenDefect, "<digits>:<any id>"), prepared and recent (Handover, sheet id),
# train (protocol.TrainHeads, its id), key (proofs.TabletKey, its id),
# tables (TableFiles, their hash), policy (Policy, "office"), columns (ColumnMap, its key),
# series (catalogue.OwnSeries, "office"), damage-codes (DamageCodes, "office"),
# rules (RuleVersions, "office"),
# role-ends (RoleEnds, the worker's id), signing (SigningRule, "office").
# sheet (SheetSettings, "office").
# former-station (Station with today's name, a name that it had).
ReferenceKind = Literal[
    "worker",
    "station",
    "route",
    "timetable",
    "vehicle",
    "defect",
    "brake-defect",
    "prepared",
    "recent",
    "train",
    "tables",
    "policy",
    "rules",
    "columns",
    "series",
    "damage-codes",
    "key",
    "role-ends",
    "signing",
    "sheet",
    "former-station",
]
