"""The steps and defects of `tables/procedures/`. Without an edition, they are today's."""

import tomllib
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, Literal

from kocnik.base.errors import InputError
from kocnik.records.run import DefectOutcome, ProcedureId
from kocnik.rulebooks.editions import folder_of

_FILES: dict[ProcedureId, str] = {
    "full": "train-test",
    "shortened": "train-test",
    "full-7123": "dmu-7123",
    "shortened-7123": "dmu-7123",
    "full-self": "self-test",
    "shortened-self": "self-test",
    "towing-7123": "towing-7123",
    "periodic-traction": "periodic",
    "periodic-coaches": "periodic",
    "periodic-wagons": "periodic",
    "depot": "depot",
    "consist": "consist",
}
# The first edition's steps do not state it, and its files never change.
LEAK_START_BAR = (Decimal("4.8"), Decimal("5.5"))
# A brake is tried by these two steps.
APPLIED, RELEASED = "applied", "released"

Heading = Literal["to-rear", "to-front"]
Brakes = Literal["released", "applied", "rapid"]


@lru_cache(maxsize=8192)
def _holds(condition: str, traits: frozenset[str]) -> bool:
    return all(
        any(term[1:] not in traits if term[0] == "!" else term in traits for term in clause)
        for clause in (each.split("|") for each in condition.split())
    )


def holds(condition: str | None, traits: Set[str]) -> bool:
    """`a !b c|d` holds where trait a is present, b is absent, and c or d is present."""
    return condition is not None and _holds(condition, frozenset(traits))


@dataclass(frozen=True)
class Check:
    id: str
    when: str = ""
    values: Mapping[str, int | Decimal] = field(default_factory=dict)
    # Where he stands for it. Neighbours with the same spot are shown as one group.
    spot: str = ""


@dataclass(frozen=True)
class Limit:
    when: str = ""
    at_least: int | Decimal | None = None
    at_most: int | Decimal | None = None
    seconds: int = 0
    # The highest pressure that a leak test may start from, where that is below its step's.
    start_at_most: Decimal | None = None

    def allows(self, value: Decimal) -> bool:
        too_low = self.at_least is not None and value < self.at_least
        too_high = self.at_most is not None and value > self.at_most
        return not (too_low or too_high)


@dataclass(frozen=True, eq=False)
class Step:
    id: str
    source: str
    kind: Literal["confirm", "leak", "measure", "choose", "build", "part"] = "confirm"
    when: str = ""
    walk: Heading | None = None
    stop: str = ""
    vehicles: str = ""
    with_traction: bool = False
    on_demand: bool = False
    unit: str = ""
    out_of_limits: str = ""
    checks: tuple[Check, ...] = ()
    limits: tuple[Limit, ...] = ()
    choices: tuple[str, ...] = ()
    defects: tuple[str, ...] = ()
    help: tuple[str, ...] = ()
    start_bar: tuple[Decimal, Decimal] = LEAK_START_BAR
    reported_when: str | None = None
    drops: tuple[Decimal, ...] = ()
    once: bool = False
    again_with: tuple[str, ...] = ()
    after: str = ""
    voids: tuple[str, ...] = ()
    identifies: bool = False
    covers: tuple[str, ...] = ()
    during: tuple[Brakes, ...] = ()
    leaves: Brakes | None = None
    serves: tuple[str, ...] = ()
    from_nearest_end: bool = False
    at_head: str | None = None
    at_rear: str | None = None
    on_next_card: str | None = None

    @property
    def walk_id(self) -> str:
        """Steps that share it are all done at one vehicle before walking on."""
        return self.stop or self.id


@dataclass(frozen=True)
class Manner:
    """How the procedures of one file are walked. The defaults are the first edition's."""

    amendable: bool = False
    builds: str | None = None
    by_stops: str | None = None
    stop_gap: int | None = None


@dataclass(frozen=True)
class Defect:
    id: str
    source: str
    outcomes: tuple[DefectOutcome, ...]
    when: str = ""
    whole_train: bool = False
    after_mending: Literal["reapply", "repeat", "restart", "full-test"] | None = None
    mend_once: bool = False
    sets_levers: bool = False
    marks: str = ""
    clears: str = ""
    opens_pipe: bool = False


@cache
def procedure_table(name: str, edition: int | None = None) -> dict[str, Any]:
    file = folder_of(edition) / "procedures" / f"{name}.toml"
    if not file.exists():
        raise InputError.of("procedure.earlier-edition")
    return tomllib.loads(file.read_text(encoding="utf-8"), parse_float=Decimal)


def _frozen(row: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in row.items()}


@cache
def steps_of(procedure: ProcedureId, edition: int | None = None) -> tuple[Step, ...]:
    return tuple(
        Step(
            **_frozen(
                row
                | {"checks": [Check(**check) for check in row.get("checks", ())]}
                | {"limits": [Limit(**limit) for limit in row.get("limits", ())]}
            )
        )
        for row in procedure_table(_FILES[procedure], edition)["step"]
    )


def manner_of(procedure: ProcedureId, edition: int | None = None) -> Manner:
    return Manner(**procedure_table(_FILES[procedure], edition).get("manner", {}))


@cache
def defect_named(name: str, edition: int | None = None) -> Defect:
    return Defect(id=name, **_frozen(procedure_table("defects", edition)[name]))
