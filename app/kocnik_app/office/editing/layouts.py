"""The form of each kind of reference data."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, get_args

from sqlite_utils import Database

from kocnik.base.texts import Language, text
from kocnik.braking.pipe_links import link_name
from kocnik.catalogues.timetable import WEEKDAYS
from kocnik.records.run import WorkerRole
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.hazards import RidClass
from kocnik.trains.train import (
    Marking,
    PipeLink,
    Place,
    Position,
    Regime,
    Stage,
    TrainKind,
    Vehicle,
)
from kocnik.trains.unknown import KEYS
from kocnik.trains.vehicle_edits import OF_THE_JOURNEY
from kocnik.wagon_lists.preview import Label, verbatim
from kocnik.wagon_lists.words.vocabulary import measure_of, values_of, word_for
from kocnik_app.office.editing.forms import DEVICE_KIND, Field, Form, Group, worded
from kocnik_app.office.reference import reference_data, rulebooks

_CHANGEOVERS = ("manual", "automatic")
_PLATE = ("empty_t", "loaded_t", "changeover_t", "partial_t", "partial_changeover_t")
_G_PLATE = tuple(f"g_{name}" for name in _PLATE)


def _own(path: str, name: str, *kind: Any, **details: Any) -> Field:
    return Field(path, worded(f"office.field.{name}"), *kind, **details)


def _core(path: str, *kind: Any, **details: Any) -> Field:
    """A key of the train file, with the core's name and unit for it."""
    key = path.rpartition(".")[2]
    return Field(path, worded(f"fields.{key}"), *kind, **{"unit": measure_of(key) or "", **details})


def _texts(prefix: str, values: Iterable[str]) -> dict[str, Label]:
    return {value: worded(f"{prefix}.{value}") for value in values}


def _plain(values: Iterable[object]) -> dict[str, Label]:
    return {str(value): verbatim(str(value)) for value in values}


def _words(group: str) -> dict[str, Label]:
    return {value: partial(word_for, group, value) for value in values_of(group)}


def _worded_choice(path: str, **details: Any) -> Field:
    return _core(path, "choice", options=_words(path.rpartition(".")[2]), **details)


def _distance(db: Database, name: str = "stopping-distance", required: bool = False) -> Field:
    options = _plain(rulebooks.chosen_rulebook(db).stopping_distances)
    return _own("stopping_distance_m", name, "choice", "m", options, required)


def _sections(db: Database) -> Group:
    columns = (
        _own("name", "section"),
        _core("gradient_permille", "decimal", unit="‰", required=True),
        _own("speed_kmh", "section-speed", "whole", "km/h"),
        _distance(db, "section-distance"),
        _own("to", "section-to"),
    )
    return Group("fields.sections", columns, rows="sections", hint="office.hint.sections")


def _train_kind() -> Field:
    return _core(
        "kind", "choice", options=_texts("common.kind", get_args(TrainKind)), required=True
    )


def _route(db: Database, hint: str = "") -> Field:
    return _own(
        "route", "route", "choice", options=_plain(reference_data.keys(db, "route")), hint=hint
    )


def _valid_until(role: str, language: Language) -> str:
    return text("office.field.valid-until", language, role=text(f"common.role.{role}", language))


def worker_form(db: Database) -> Form:
    roles = _texts("common.role", get_args(WorkerRole))
    fields = (
        _own("name", "worker", required=True),
        _own("id", "worker-id", required=True, hint="office.hint.worker-id"),
        _own("pin", "pin", "pin", hint="office.hint.pin"),
        _own("roles", "roles", "choices", options=roles, required=True),
        _own("stations", "stations", "choices", options=_plain(reference_data.keys(db, "station"))),
    )
    ends = tuple(Field(f"last_days.{role}", partial(_valid_until, role), "day") for role in roles)
    return Group("", fields), Group("office.field.last-days", ends, hint="office.hint.last-days")


def station_form(_: Database) -> Form:
    return (Group("", (_own("name", "station", required=True), _own("unit", "unit"))),)


def route_form(db: Database) -> Form:
    fields = (
        _own("name", "route", required=True),
        _distance(db, required=True),
        _own("from_station", "from-station"),
    )
    return Group("", fields), _sections(db)


def timetable_form(db: Database) -> Form:
    fields = (
        _own("train_number", "train", required=True),
        _train_kind(),
        _core("speed_kmh", "whole", required=True),
        _distance(db),
        _own("timetable_percent", "percent", "whole", "%"),
        _route(db),
        _core("regime", "choice", options=_plain(get_args(Regime))),
    )
    runs = (
        _own("from_station", "from-station"),
        _own("departs", "departs-daily", "time"),
        _own("to_station", "to-station"),
        _own("arrives", "arrives-daily", "time"),
        _own("days", "days", "choices", options=_texts("timetable.day", WEEKDAYS)),
    )
    return Group("", fields), Group("", runs, hint="timetable.days-hint")


def place_form(db: Database) -> Form:
    stations = _plain(reference_data.keys(db, "station"))
    fields = (
        _own("station", "station", "choice", options=stations),
        _own("track", "track"),
        _own("departs_at", "departs", "moment"),
    )
    return (Group("", fields),)


def train_form(db: Database) -> Form:
    places = _texts("office.place", get_args(Place))
    fields = (
        _own("number", "train", required=True, hint="office.hint.train"),
        _train_kind(),
        *place_form(db)[0].fields,
        _core("place", "choice", options=places, required=True),
        _core("regime", "choice", options=_plain(get_args(Regime)), required=True),
        _core("speed_kmh", "whole"),
        _distance(db),
        _own("timetable_percent", "percent", "whole", "%"),
        _route(db, "office.hint.route"),
    )
    flags = ("ep", "brake_override", "crewed", "lead_valve_failed")
    return Group("", (*fields, *(_core(name, "flag") for name in flags))), _sections(db)


def _braked(markings: Sequence[str]) -> tuple[Field, ...]:
    names = _plain(markings) | {"R red": partial(word_for, "marking", "R red")}
    return tuple(Field(f"braked_t.{each}", names[each], "decimal", "t") for each in markings)


def _device_masses(names: Iterable[str], **details: Any) -> tuple[Field, ...]:
    return tuple(_core(f"load_device.{name}", "decimal", **details) for name in names)


def _load_device(in_a_train: bool) -> Form:
    lever = _worded_choice("load_device.lever", devices=("manual",))
    fields = (
        Field(DEVICE_KIND, worded("office.field.device"), "choice", options=_words("device")),
        *_device_masses(_PLATE, devices=_CHANGEOVERS),
        _core("load_device.max_t", "decimal", devices=("continuous",)),
        *([lever] if in_a_train else []),
    )
    columns = (_core("gross_t", "decimal", required=True), *_braked(get_args(Marking)))
    return (
        Group("fields.load_device", fields),
        Group("", _device_masses(_G_PLATE), hint="rules.hint.g-plate", devices=_CHANGEOVERS),
        Group("fields.rows", columns, rows="load_device.rows", devices=("table",)),
    )


def _distributors(in_a_train: bool) -> Group:
    kinds = {kind: name for kind, name in _words("device").items() if kind != "table"}
    cock = _core("brake", "choice", options=_texts("common.brake", ("on", "isolated")))
    lever = _worded_choice("load_device.lever")
    position = Field(
        "position", worded("fields.own-position"), "choice", options=_plain(get_args(Stage))
    )
    every = (
        _core("axles", "whole"),
        cock,
        *_braked(("G", "P")),
        Field(DEVICE_KIND, worded("fields.load_device"), "choice", options=kinds),
        *_device_masses(("max_t", *_PLATE)),
        lever,
        position,
        *_braked([each for each in get_args(Marking) if each not in ("G", "P")]),
        *_device_masses(_G_PLATE),
    )
    columns = tuple(each for each in every if in_a_train or each not in (cock, lever, position))
    return Group(
        "fields.distributors", columns, rows="distributors", hint="rules.hint.distributors"
    )


def _bogie_speeds() -> Group:
    columns = (_core("braking", "whole", required=True), _core("speed_kmh", "whole", required=True))
    return Group(
        "fields.bogie_speeds", columns, rows="bogie_speeds", hint="rules.hint.bogie-speeds"
    )


def _bolster(rulebook: Rulebook) -> Group:
    links: dict[str, Label] = {
        link: partial(link_name, link, rulebook) for link in get_args(PipeLink)
    }
    fields = (
        _core("bolster.gap_cm", "whole", unit="cm"),
        _core("bolster.joined_by", "choice", options=_texts("rules.joined-by", ("bar", "load"))),
        _core("bolster.load_length_m", "decimal"),
        _core("bolster.link", "choice", options=links),
    )
    return Group("fields.bolster", fields, hint="rules.hint.bolster")


def _hazards() -> Group:
    classes = _core("rid_class", "choice", options=_plain(get_args(RidClass)))
    columns = (_core("hazard_number"), _core("un_number"), classes)
    return Group("fields.hazards", columns, rows="hazards")


def vehicle_form(db: Database, *, in_a_train: bool = False) -> Form:
    """The register's form leaves out what belongs to one journey."""

    def wanted(*fields: Field) -> tuple[Field, ...]:
        return tuple(each for each in fields if in_a_train or each.path not in OF_THE_JOURNEY)

    rulebook = rulebooks.chosen_rulebook(db)
    coach_types = _texts("rules.coach-type", rulebook.coach_types)
    types = _texts("common.vehicle", ("wagon", "coach", "traction"))
    brakes = _texts("common.brake", ("on", "none", "isolated") if in_a_train else ("on", "none"))
    flags = [name for name, info in Vehicle.model_fields.items() if info.annotation is bool]
    body = wanted(
        _own("number", "vehicle", required=not in_a_train),
        _core("type", "choice", options=types, required=True),
        _core("series", hint="office.hint.series"),
        _own("role", "traction-role", "choice", options=_words("role")),
        _core("axles", "whole"),
        *(_core(name, "decimal") for name in ("length_m", "tare_t", "load_t")),
        _core("holding_force_kn", "decimal", unit="kN"),
        _core("coach_type", "choice", options=coach_types),
        *(_core(name, "whole") for name in ("max_speed_kmh", "speed_loaded_kmh")),
        _worded_choice("speed_regime"),
        _core("remark"),
    )
    brake = wanted(
        _core("brake", "choice", options=brakes, required=True),
        _core("position", "choice", options=_plain(get_args(Position))),
        _worded_choice("friction"),
        _core("holding_force_kn", "decimal"),
        _core("defects", "choices", options=_words("defects")),
    )
    keys = (key for key in KEYS if in_a_train or key not in OF_THE_JOURNEY)
    unknown = _core("unknown", "choices", options=_texts("fields", keys), hint="missing.hint")
    return (
        Group("", body),
        Group("fields.brake", brake),
        Group("fields.braked_t", _braked(get_args(Marking)), hint="office.hint.braked"),
        *_load_device(in_a_train),
        _distributors(in_a_train),
        _bogie_speeds(),
        Group("office.field.fittings", wanted(*(_core(name, "flag") for name in flags))),
        *([_hazards(), _bolster(rulebook)] if in_a_train else []),
        Group("", (unknown,)),
    )
