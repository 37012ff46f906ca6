"""From what happened to a train to the tests that it needs (U 26.4, 28, 31)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Literal, cast

from kocnik.base.errors import InputError
from kocnik.base.model import Model, Name
from kocnik.base.texts import Language, text
from kocnik.procedure.definitions import procedure_table
from kocnik.records.run import Means, TestLetter, VehiclePosition
from kocnik.trains import scope
from kocnik.trains.train import Train

# The rows of due.toml, for the code that raises or answers one by name.
EventName = Literal[
    "driver-changed",
    "head-loco-changed",
    "direction-changed",
    "vehicles-added",
    "vehicles-removed",
    "loco-coupled",
    "pipe-reconnected",
    "head-loco-added",
    "head-loco-removed",
    "banker-added",
    "compressor-off",
    "compressor-off-braked",
    "depot-checked",
    "brake-restored",
    "hand-released",
    "lever-changed",
    "shunting",
    "trains-joined",
    "split-same-loco",
    "split-new-loco",
    "control-off",
    "renumbered",
    "formed",
    "cold-stand",
    "overcharged",
    "doubt",
    "border-takeover",
    "all-hand-released",
    "failed",
    "kind-changed",
    "nothing-left",
    "gap",
    "late-part",
    "cold-hour",
    "day-of-7123",
    "day-of-unit",
    "not-self-testing",
    "bogie-restored",
    "untested-unit",
    "released-on-the-way",
    "plant",
    "means-unknown",
    "journey-log",
    "ep-on",
    "mg-on",
    "taken-on-trust",
    "taken-untrusted",
    "taken-too-late",
    "never-tried",
    "never-tried-at-head",
    "never-tried-at-rear",
    "being-edited",
    "late-news",
    "late-change",
]


class Happening(Model):
    """An event, and where in the train it happened if that is known."""

    event: Name
    vehicles: tuple[VehiclePosition, ...] = ()


@dataclass(frozen=True)
class Event:
    id: str
    tests: str
    source: str
    needs_full_test: bool = False
    alters_consist: bool = False
    place: Literal["vehicles", "joint"] | None = None
    group: str = ""
    when: str = ""
    entered_by: str = ""
    runs_round: bool = False
    on_a_unit: str = ""
    on_the_way: str = ""
    waived_by_fresh_test: bool = False
    running_check: bool = True

    def instead(self, *, multiple_unit: bool, on_the_way: bool) -> str:
        """The graver cause that it is on such a train, if any."""
        return (self.on_a_unit if multiple_unit else "") or (self.on_the_way if on_the_way else "")


@dataclass(frozen=True)
class Reason:
    event: Event
    tests: tuple[TestLetter, ...]
    full_test_lapsed: bool
    source: str
    # What the answer depends on, where it is not outright.
    proviso: Literal["if-fresh", "waived"] | None = None

    def describe(self, language: Language) -> str:
        key = "lapsed" if self.full_test_lapsed else "tests" if self.tests else "none"
        return text(
            f"due.reason.{self.proviso or key}",
            language,
            event=text(f"due.event.{self.event.id}", language),
            tests=" + ".join(self.tests),
            hours=valid_hours(),
            source=self.source,
        )


@dataclass(frozen=True)
class Due:
    tests: tuple[TestLetter, ...]
    reasons: tuple[Reason, ...]


@cache
def events(edition: int | None = None) -> dict[str, Event]:
    """Every event, the commonest first."""
    rows = procedure_table("due", edition)["event"]
    return {name: Event(name, **row) for name, row in rows.items()}


def valid_hours() -> int:
    return int(procedure_table("due")["full_test_valid_hours"])


def _elapsed(since: datetime, now: datetime) -> timedelta:
    # Two times of one zone subtract as wall-clock times, which is wrong when the clocks change.
    return now.astimezone(UTC) - since.astimezone(UTC)


def hours_since(full_test_at: datetime | None, now: datetime) -> Decimal | None:
    """None where the time is unknown, or lies so far ahead that one of the clocks is wrong."""
    if full_test_at is None or _elapsed(full_test_at, now) < -timedelta(minutes=10):
        return None
    return Decimal(max(0, _elapsed(full_test_at, now) // timedelta(seconds=1))) / 3600


def time_left(full_test_at: datetime | None, now: datetime) -> timedelta:
    """How much longer the last test A counts."""
    hours = hours_since(full_test_at, now)
    if hours is None:
        return timedelta()
    return timedelta(seconds=round(max(Decimal(0), valid_hours() - hours) * 3600))


def _reason(
    name: str, hours_since_a: Decimal | None, multiple_unit: bool, on_the_way: bool
) -> Reason:
    if name not in events():
        raise InputError.of("due.unknown-event", event=name, known=", ".join(sorted(events())))
    event, table = events()[name], procedure_table("due")
    if graver := event.instead(multiple_unit=multiple_unit, on_the_way=on_the_way):
        cause = table["found"][graver]
        return Reason(event, tuple(cause["tests"]), full_test_lapsed=False, source=cause["source"])
    is_fresh = hours_since_a is not None and hours_since_a * 60 <= table["cold_test_valid_minutes"]
    if event.waived_by_fresh_test and is_fresh:
        return Reason(event, (), full_test_lapsed=False, source=event.source, proviso="waived")
    runs_round = event.runs_round and not multiple_unit
    needs_full_test = event.needs_full_test or (runs_round and hours_since_a is not None)
    if needs_full_test and (hours_since_a is None or hours_since_a >= valid_hours()):
        return Reason(event, ("A",), full_test_lapsed=True, source="U 26.4")
    if multiple_unit and event.tests not in ("", "A"):
        return Reason(event, ("C",), full_test_lapsed=False, source="U 28.1, 28.7")
    tests = cast(tuple[TestLetter, ...], tuple(event.tests))
    if runs_round and hours_since_a is None:
        return Reason(event, tests, full_test_lapsed=False, source=event.source, proviso="if-fresh")
    return Reason(event, tests, full_test_lapsed=False, source=event.source)


def tests_due(
    happened: Sequence[str],
    hours_since_a: Decimal | None = None,
    multiple_unit: bool = False,
    *,
    on_the_way: bool = False,
) -> Due:
    reasons = tuple(
        _reason(name, hours_since_a, multiple_unit, on_the_way) for name in dict.fromkeys(happened)
    )
    tests = sorted({test for reason in reasons for test in reason.tests})
    return Due(("A",) if "A" in tests else tuple(tests), reasons)


def _service(train: Train) -> str:
    return "passenger" if train.kind in ("passenger", "multiple-unit") else "freight"


def _hauled_axles(train: Train) -> int:
    return sum(train.vehicles[position - 1].axles or 0 for position in scope.walked(train))


def minutes_to_allow(
    train: Train, full: bool, means: Means = "train-locomotive", testers: int = 1
) -> tuple[int, int]:
    """U 31.2–3, least and most. A train under the stated axles gets the stated time."""
    table = procedure_table("due")["minutes"]
    row = table[_service(train)]
    if not full:
        return row["shortened"], row["shortened"]
    way = "stationary_plant" if means == "stationary-plant" else "full"
    base = row["two_inspectors" if testers == 2 and way == "full" else way]
    more_tens = max(0, -(-(_hauled_axles(train) - row["axles"]) // 10))
    least, most = (base + more_tens * each for each in table["more_per_ten_axles"])
    return least, most


def charging_minutes(train: Train) -> tuple[int, int] | None:
    """U 31.1, least and most; None for a train that it gives no time for."""
    axles = _hauled_axles(train)
    rows = procedure_table("due")["charging_minutes"][_service(train)]
    return next((tuple(row["range"]) for row in rows if 0 < axles <= row["axles"]), None)
