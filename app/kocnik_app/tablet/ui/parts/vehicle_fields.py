"""The fields of the vehicle form, and which of them a vehicle of each kind has."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import Any, get_args

import flet as ft

from kocnik.base.errors import field_words
from kocnik.trains.hazards import Hazard, hazards_written, typed_hazards
from kocnik.trains.number_meaning import number_fault
from kocnik.trains.train import (
    MAX_DISTRIBUTORS,
    BrakeDefect,
    BrakeState,
    Friction,
    Position,
    Role,
    Vehicle,
)
from kocnik.trains.vehicle_edits import with_distributors
from kocnik_app.tablet.services.vehicle_drafts import fields_of, with_given
from kocnik_app.tablet.ui.kit import TOUCH, Action
from kocnik_app.tablet.ui.parts.keypad import FigureField, FormScreen, camera_key
from kocnik_app.tablet.ui.parts.missing_figures import yes_or_no
from kocnik_app.tablet.ui.parts.pickers import AskText, Option, PickOne
from kocnik_app.tablet.ui.parts.wording import problem_lines, with_unit
from kocnik_app.tablet.ui.screen import Controls

Path = tuple[str | int, ...]

_POSITIONS = {
    "wagon": ("G", "P", "R"),
    "coach": ("G", "P", "R", "R+Mg"),
    "traction": get_args(Position),
}
_DEVICE_FIGURES = {
    "manual": ("empty_t", "loaded_t", "changeover_t"),
    "automatic": ("empty_t", "loaded_t", "changeover_t"),
    "continuous": ("max_t",),
    "table": (),
}
_MIDDLE_STAGE = ("partial_t", "partial_changeover_t")
# The first of each is asked for so often that it stands at the top of the form.
_SPEEDS = ("max_speed_kmh", "speed_loaded_kmh")
_FLAGS = {
    "wagon": (
        "hand_brake",
        "dangerous_goods",
        "no_gp_changeover",
        "occupied",
        "track_machine",
        "emergency_brake",
        "pipe_broken",
        "must_run_last",
    ),
    "coach": (
        "hand_brake",
        "emergency_brake",
        "accelerator",
        "no_accelerator",
        "ep",
        "occupied",
        "pipe_broken",
    ),
    "traction": (
        *("in_journey_log", "hand_brake", "emergency_brake", "ep", "uncoupled"),
        *("auxiliary_coupler", "track_machine", "no_gp_changeover", "pipe_broken"),
    ),
}
_DEFECTS: dict[str, tuple[BrakeDefect, ...]] = {
    "wagon": ("no-loaded", "self-releasing"),
    "coach": ("no-high-stage", "no-mg", "self-releasing"),
    "traction": ("no-mg", "no-dynamic", "self-releasing"),
}


def with_value(data: Any, path: Path, value: Any) -> Any:
    """A copy of nested dicts and lists with one value replaced. None takes a key out."""
    if isinstance(value, Decimal):
        value = float(value)  # The fields are stored as JSON.
    if not path:
        return value
    key, *rest = path
    if isinstance(key, int):
        return [
            with_value(item, tuple(rest), value) if index == key else item
            for index, item in enumerate(data)
        ]
    inner = with_value(data.get(key, {}), tuple(rest), value) if rest else value
    return {name: item for name, item in (data | {key: inner}).items() if item is not None}


def with_field(fields: Any, path: Path, value: Any) -> dict[str, Any]:
    changed: dict[str, Any] = with_value(fields, path, value)
    if path == ("dangerous_goods",) and not value:
        changed.pop("hazards", None)
    # A lever says nothing of the plate beside it.
    if not path or (
        len(path) > 1 and is_a_lever(path) and "braked_t" in changed.get("unknown", ())
    ):
        return changed
    return with_given(changed, str(path[0]))


def is_a_lever(path: Path) -> bool:
    return bool(path) and path[-1] in ("position", "lever")


def _has_three_stages(device: Mapping[str, Any]) -> bool:
    return any(key in device for key in _MIDDLE_STAGE)


def _figures_of(device: Mapping[str, Any]) -> tuple[str, ...]:
    middle = _MIDDLE_STAGE if _has_three_stages(device) else ()
    return (*_DEVICE_FIGURES.get(device.get("kind", ""), ()), *middle)


def _levers_of(device: Mapping[str, Any]) -> tuple[str, ...]:
    return ("empty", "partial", "loaded") if _has_three_stages(device) else ("empty", "loaded")


class VehicleFields:
    def __init__(
        self, screen: FormScreen, fields: Mapping[str, Any], put: Callable[[Path, Any], object]
    ) -> None:
        self._screen, self._fields, self._put = screen, fields, put
        self._type: str = fields["type"]
        self._device: Mapping[str, Any] = fields.get("load_device", {})
        self._bogie_count = len(fields.get("distributors", ())) if self._type == "traction" else 0
        self._series = screen.workspace.rulebook.find_series(fields.get("series"))

    def _name(self, key: str) -> str:
        return field_words(key, self._screen.language)

    def _value(self, path: Path) -> Any:
        value: Any = self._fields
        for key in path:
            value = value[key] if isinstance(key, int) else (value or {}).get(key)
        return value

    def _entry(self, path: Path, unit: str, decimals: int = 3, label: str = "") -> FigureField:
        value = self._value(path)
        figure = None if value is None else Decimal(str(value))
        key = ".".join(map(str, path))
        return FigureField(
            key, label or self._name(key), unit, figure, partial(self._put, path), decimals
        )

    def _measures(self) -> list[FigureField]:
        tare = self._screen.t("consist.tare-or-annex") if self._series else ""
        return [
            self._entry(("axles",), "", 0),
            self._entry(("length_m",), "m"),
            self._entry(("tare_t",), "t", label=tare),
            self._entry(("load_t",), "t"),
        ]

    def _markings(self, path: Path) -> list[FigureField]:
        position = self._fields.get("position") or "P"
        marks = {"coach": ["P", "R", "R red", "R+Mg"], "traction": ["G", "P", "R"]}.get(
            self._type, []
        )
        shown = dict.fromkeys([*marks, position, *(self._value(path) or ())])
        red = self._screen.t("consist.red")
        return [
            self._entry(
                (*path, mark), "t", label=f"{self._name('braked_t')} {mark.replace('red', red)}"
            )
            for mark in shown
        ]

    def _braked_masses(self) -> list[FigureField]:
        kind = self._device.get("kind")
        if self._bogie_count:
            return [each for index in range(self._bogie_count) for each in self._of_bogie(index)]
        if distributors := self._fields.get("distributors"):
            return [
                each for index in range(len(distributors)) for each in self._of_distributor(index)
            ]
        if kind is None:
            return self._markings(("braked_t",))
        keys = _figures_of(self._device)
        entries = [self._entry(("load_device", key), "t") for key in keys]
        if kind in ("manual", "automatic") and self._fields.get("position") == "G":
            entries += [self._entry(("load_device", f"g_{key}"), "t") for key in keys]
        for index in range(len(self._device.get("rows", ()))):
            row: Path = ("load_device", "rows", index)
            entries += [self._entry((*row, "gross_t"), "t"), *self._markings((*row, "braked_t"))]
        return entries

    def _of_distributor(self, index: int) -> list[FigureField]:
        at: Path = ("distributors", index)
        device, position = self._value((*at, "load_device")), self._fields.get("position", "P")
        paths: list[Path] = [("load_device", key) for key in _figures_of(device or {})]
        return [
            self._entry(
                (*at, *path), "t", label=f"{index + 1}. {self._name('.'.join(map(str, path)))}"
            )
            for path in paths or [("braked_t", position)]
        ]

    def _of_bogie(self, index: int) -> list[FigureField]:
        """Every bogie is asked for the positions that any of them has."""
        given = [mark for each in self._fields["distributors"] for mark in each.get("braked_t", ())]
        name = self._screen.t("consist.bogie", number=index + 1)
        return [
            self._entry(("distributors", index, "braked_t", mark), "t", label=f"{name} {mark}")
            for mark in dict.fromkeys(["P", "R", *given, self._fields.get("position") or "P"])
        ]

    def _bogie_speeds(self) -> list[FigureField]:
        count, rows = self._bogie_count, self._fields.get("bogie_speeds", ())
        speeds = {each["braking"]: each["speed_kmh"] for each in rows}

        def put(braking: int, speed: Decimal | None) -> object:
            given = sorted((speeds | {braking: speed}).items(), reverse=True)
            kept = [{"braking": at, "speed_kmh": int(each)} for at, each in given if each]
            return self._put(("bogie_speeds",), kept or None)

        return [
            FigureField(
                f"bogie_speeds.{braking}",
                self._screen.t("consist.bogie-speed", braking=braking, count=count),
                "km/h",
                Decimal(speeds[braking]) if braking in speeds else None,
                partial(put, braking),
                0,
            )
            for braking in range(count - 1, 0, -1)
        ]

    def _bogies(self) -> Controls:
        screen, ui = self._screen, self._screen.ui
        if self._type != "traction" or self._fields.get("brake") == "none":
            return []
        counts = {0: "–"} | {count: str(count) for count in range(2, MAX_DISTRIBUTORS + 1)}
        controls = ui.choice(
            screen.t("consist.bogies"), counts, self._bogie_count, self._count_bogies
        )
        if self._bogie_count:
            controls += [
                ui.note(screen.t("consist.bogies-hint")),
                *screen.tiles(self._bogie_speeds()),
            ]
        cocks = self._named("ui.brake", ("on", "isolated"))
        for index in range(self._bogie_count):
            cock: Path = ("distributors", index, "brake")
            name = screen.t("consist.bogie", number=index + 1)
            controls += ui.choice(name, cocks, self._value(cock) or "on", partial(self._put, cock))
        return controls

    def _count_bogies(self, count: int) -> object:
        """Nothing is shared out, and a speed was given for so many of so many."""
        if count == self._bogie_count:
            return None
        dropped = ("braked_t", "distributors", "bogie_speeds")
        whole = {key: value for key, value in self._fields.items() if key not in dropped}
        bogies: list[Any] = [*self._fields.get("distributors", ()), *[{}] * count][:count]
        return self._put((), whole | {"distributors": bogies} if count else whole)

    def _blank_middle_stage(self) -> list[FigureField]:
        """Typing either figure makes a changeover one of three stages."""
        is_offered = self._device.get("kind") in ("manual", "automatic")
        keys = _MIDDLE_STAGE if is_offered and not _has_three_stages(self._device) else ()
        return [self._entry(("load_device", key), "t") for key in keys]

    def _bolster(self) -> list[FigureField]:
        figures = [
            self._entry(("bolster", "gap_cm"), "cm", 0),
            self._entry(("bolster", "load_length_m"), "m"),
        ]
        return figures if "bolster" in self._fields else []

    def _rare_wagons(self) -> Controls:
        screen, ui, fields = self._screen, self._screen.ui, self._fields
        if self._type != "wagon":
            return []
        pair = {"joined_by": "bar"}
        controls = [
            ui.toggle(
                self._name("bolster"),
                "bolster" in fields,
                lambda on: self._put(("bolster",), pair if on else None),
            ),
            *screen.tiles(self._bolster()),
        ]
        if "bolster" in fields:
            controls += self._choice(
                ("bolster", "joined_by"), self._named("consist.joined-by", ("bar", "load"))
            )
        counts = {count: str(count) for count in (1, 2, 3)}
        count = len(fields.get("distributors", ())) or 1
        controls += ui.choice(self._name("distributors"), counts, count, self._share_out)
        for index, each in enumerate(fields.get("distributors", ())):
            at: Path = ("distributors", index)
            controls.append(ui.heading(screen.t("consist.distributor", number=index + 1)))
            cocks = self._named("ui.brake", ("on", "isolated"))
            controls += ui.choice(
                "", cocks, each.get("brake", "on"), partial(self._put, (*at, "brake"))
            )
            if each.get("load_device", {}).get("kind") == "manual":
                lever: Path = (*at, "load_device", "lever")
                levers = self._named("procedure.lever", _levers_of(each["load_device"]))
                controls += ui.choice("", levers, self._value(lever), partial(self._put, lever))
        return controls

    def _share_out(self, count: int) -> object:
        """Going back to one brake leaves its figures to be read off the wagon again."""
        if count == (len(self._fields.get("distributors", ())) or 1):
            return None
        whole = {key: value for key, value in self._fields.items() if key != "distributors"}
        if count > 1:
            shared = with_distributors(Vehicle.model_validate(whole), count)
            whole = fields_of(shared)
        return self._put((), whole)

    def _top_speed(self) -> FigureField:
        return self._entry(("max_speed_kmh",), "km/h", 0)

    def _loaded_speed(self) -> list[FigureField]:
        has_two = self._type == "wagon" and any(map(self._fields.get, _SPEEDS))
        return [self._entry(("speed_loaded_kmh",), "km/h", 0)] if has_two else []

    def _holding_force(self) -> list[FigureField]:
        return (
            [self._entry(("holding_force_kn",), "kN", 1)] if self._fields.get("hand_brake") else []
        )

    def entries(self) -> list[FigureField]:
        rare = [*self._bolster(), *self._bogie_speeds(), *self._blank_middle_stage()]
        rare += [*self._loaded_speed(), *self._holding_force()]
        return [*self._measures(), *self._braked_masses(), self._top_speed(), *rare]

    def first_missing(self) -> str | None:
        """The first figure that nothing else supplies."""
        needed = self._measures()[: 2 if self._series else 4 if self._type == "wagon" else 3]
        if not self._series and self._fields.get("brake") != "none":
            masses = self._braked_masses()
            needed += [] if any(each.value is not None for each in masses) else masses[:1]
        return next((entry.key for entry in needed if entry.value is None), None)

    def _choice(
        self, path: Path, options: Mapping[Any, str], default: str | None = None
    ) -> Controls:
        value = self._value(path) or default
        return self._screen.ui.choice(
            self._name(str(path[-1])), options, value, partial(self._put, path)
        )

    def _named(self, topic: str, values: tuple[str, ...]) -> dict[str | None, str]:
        return {value: self._screen.t(f"{topic}.{value}") for value in values}

    def controls(self, read_number: Action) -> Controls:
        screen, ui = self._screen, self._screen.ui
        number = self._fields.get("number", "")
        fault = number_fault(number, traction=self._type == "traction") if number else None
        field = ui.field(
            self._name("number"),
            number,
            screen.typing(lambda typed: self._put(("number",), typed or None)),
        )
        field.expand = True
        return [
            ui.column(*self._unknown()),
            ui.row(field, camera_key(screen, read_number, TOUCH, width=TOUCH + 24)),
            ui.column(
                *([ui.banner("warn", problem_lines([fault], screen.language))] if fault else [])
            ),
            *screen.tiles(self._measures(), 4),
            *(
                screen.tiles(self._braked_masses(), 4)
                if self._fields.get("brake") != "none"
                else []
            ),
            *self._identity(),
            self._flag(_FLAGS[self._type][0]),
            *self._brakes(),
            ui.heading(screen.t("consist.more")),
            *ui.grid(map(self._flag, _FLAGS[self._type][1:]), 1 if ui.compact else 2),
            ui.column(*self._hazards()),
            screen.tile(self._top_speed()),
            ui.column(*map(screen.tile, [*self._loaded_speed(), *self._holding_force()])),
            *self._choice(
                ("friction",),
                {None: screen.t("consist.not-entered")}
                | self._named("steps.choice", get_args(Friction)),
            ),
            *(
                self._choice(("speed_regime",), {None: "–", "S": "S", "SS": "SS"})
                if self._type == "wagon"
                else []
            ),
            *screen.tiles(self._blank_middle_stage()),
            *self._rare_wagons(),
            *self._bogies(),
            ui.heading(self._name("defects")),
            *map(
                self._defect,
                dict.fromkeys([*_DEFECTS[self._type], *self._fields.get("defects", ())]),
            ),
        ]

    def _unknown(self) -> Controls:
        """A switch that is off, or a choice left as it stands, would look like an answer."""
        screen, ui, fields, controls = self._screen, self._screen.ui, self._fields, []
        for key in fields.get("unknown", ()):
            field, put = Vehicle.model_fields[key], partial(self._put, (key,))
            if field.annotation is bool:
                controls += yes_or_no(screen, key, put)
                continue
            remark = f"„{fields['remark']}”" if key == "remark" and "remark" in fields else ""
            told = screen.t("missing.not-known", figures=self._name(key))
            controls.append(ui.banner("warn", told, remark))
            if remark and fields.get("brake", "on") == "on":
                isolated = with_given({**fields, "brake": "isolated"}, key)
                controls.append(
                    ui.button(screen.t("import.unread.brake-out"), partial(self._put, (), isolated))
                )
            if key not in ("axles", "length_m", "tare_t", "load_t", "position"):
                label = screen.t("missing.understood" if remark else "missing.as-shown")
                standing = fields.get(key, {} if key == "braked_t" else None)
                controls.append(ui.button(label, partial(put, standing)))
        return controls

    def _hazards(self) -> Controls:
        if not self._fields.get("dangerous_goods"):
            return []
        screen, name = self._screen, self._name("hazards")
        written = hazards_written([Hazard(**each) for each in self._fields.get("hazards", ())])

        def take(typed: str) -> object:
            hazards = [each.model_dump(exclude_none=True) for each in typed_hazards(typed)]
            return self._put(("hazards",), hazards or None)

        def ask() -> None:
            screen.shell.open(AskText(screen, name, screen.t("import.hazards-hint"), take, written))

        shown = written or screen.t("consist.not-entered")
        return [screen.ui.item(f"{name}: {shown}", ask, icon=ft.Icons.EDIT)]

    def _identity(self) -> Controls:
        screen, ui, t = self._screen, self._screen.ui, self._screen.t
        if self._type == "traction":
            names = {name: name for name in screen.workspace.rulebook.series}
            role = self._choice(("role",), self._named("consist.role", get_args(Role)), "working")
            return [self._picker("series", names), *role]
        if self._type == "wagon":
            return []
        kinds = {
            kind: f"{t(f'rules.coach-type.{kind}')} ({with_unit(net, 't', ui.language)})"
            for kind, net in screen.workspace.rulebook.coach_types.items()
        }
        return [self._picker("coach_type", kinds)]

    def _picker(self, key: str, names: Mapping[str, str]) -> ft.Control:
        screen, value = self._screen, self._fields.get(key)
        options = [Option(name, partial(self._put, (key,), each)) for each, name in names.items()]
        options.append(Option(screen.t("consist.not-entered"), partial(self._put, (key,), None)))
        picker = PickOne(screen, self._name(key), options)
        shown = names.get(value or "", value) or screen.t("consist.not-entered")
        return screen.ui.item(
            f"{self._name(key)}: {shown}", partial(screen.shell.open, picker), icon=ft.Icons.LIST
        )

    def _brakes(self) -> Controls:
        ui, t = self._screen.ui, self._screen.t
        kind = self._device.get("kind")
        positions = self._series.positions if self._series else _POSITIONS[self._type]
        controls = self._choice(("brake",), self._named("ui.brake", get_args(BrakeState)), "on")
        if self._fields.get("brake") == "none":
            return controls
        controls += self._choice(("position",), {position: position for position in positions})
        if self._type != "traction" and "distributors" not in self._fields:
            kinds = {None: t("consist.device.none")} | self._named(
                "consist.device", tuple(_DEVICE_FIGURES)
            )
            controls += ui.choice(self._name("load_device"), kinds, kind, self._change_device)
        if self._series and not self._bogie_count:
            controls.append(ui.note(t("consist.masses-from-annex")))
        if kind == "manual":
            controls += self._choice(
                ("load_device", "lever"), self._named("procedure.lever", _levers_of(self._device))
            )
        if kind == "table":
            rows = self._device["rows"]
            set_rows = partial(self._put, ("load_device", "rows"))
            more = ui.button(t("consist.add-row"), partial(set_rows, [*rows, {}]))
            controls.append(
                ui.buttons(
                    more, ui.button(t("consist.remove-row"), partial(set_rows, rows[:-1] or [{}]))
                )
            )
        return controls

    def _change_device(self, kind: str | None) -> object:
        if kind is None or kind == self._device.get("kind"):
            return self._put(("load_device",), kind and self._device)
        keys = _DEVICE_FIGURES[kind] + (_MIDDLE_STAGE if kind in ("manual", "automatic") else ())
        kept = {key: self._device[key] for key in keys if key in self._device}
        return self._put(
            ("load_device",), {"kind": kind, **kept, **({"rows": [{}]} if kind == "table" else {})}
        )

    def _flag(self, key: str) -> ft.Control:
        return self._screen.ui.toggle(
            self._name(key), self._fields.get(key, False), partial(self._put, (key,))
        )

    def _defect(self, defect: str) -> ft.Control:
        defects = self._fields.get("defects", [])
        others = [each for each in defects if each != defect]
        return self._screen.ui.toggle(
            self._screen.t(f"ui.defect.{defect}"),
            defect in defects,
            lambda on: self._put(("defects",), [*others, defect] if on else others),
        )
