"""A train's number, place, speed and route."""

from functools import partial
from typing import get_args

import flet as ft

from kocnik.base.errors import field_words
from kocnik.base.texts import time_of_day
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.trains.train import Place, TrainKind
from kocnik_app.tablet.services.consists import forming, offering, timetable
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.consist.live import LiveScreen
from kocnik_app.tablet.ui.consist.next_working import confirm_number
from kocnik_app.tablet.ui.consist.section import SectionScreen, section_summary
from kocnik_app.tablet.ui.parts.findings import clash_banners
from kocnik_app.tablet.ui.parts.keypad import FigureField
from kocnik_app.tablet.ui.parts.pickers import AskText, Option, PickOne
from kocnik_app.tablet.ui.parts.wording import with_unit
from kocnik_app.tablet.ui.screen import Controls


class DetailsScreen(LiveScreen):
    _typed_departure: str | None = None

    def title(self) -> str:
        return self.t("consist.details")

    async def _set(self, key: str, value: object) -> None:
        await forming.type_into_train(self.workspace, self.train_id, key, **{key: value})

    async def _choose(self, key: str, value: object) -> None:
        await self.become(self.train.changed(**{key: value}))

    def _number(self) -> ft.Control:
        """A tested train's new number may call for a test, so it is taken whole."""
        label, number = self.t("ui.train-number"), self.train.number
        if not (offering.was_tested(self.status) or self._is_under_way):
            typing = partial(forming.type_number, self.workspace, self.train_id)
            return self.ui.field(label, number, self.typing(typing))
        ask = AskText(self, label, label, self._take_number, number)
        return self.ui.item(label, partial(self.shell.open, ask), value=number, icon=ft.Icons.EDIT)

    @property
    def _is_under_way(self) -> bool:
        return self.status.has_left and bool(self.status.ids)

    async def _take_number(self, number: str) -> None:
        if not self._is_under_way:
            await self.become(forming.renumbered(self.status, number))
        elif number.strip() != self.train.number:
            confirm_number(self, self.status, number)

    def _departure(self) -> str:
        departs_at = self.status.place.departs_at
        if self._typed_departure is None and departs_at:
            return time_of_day(departs_at)
        return self._typed_departure or ""

    async def _set_departure(self, typed: str) -> None:
        self._typed_departure = typed
        await forming.type_place(
            self.workspace, self.train_id, "departs_at", forming.departure_at(typed)
        )

    async def _set_place(self, key: str, value: str) -> None:
        await forming.type_place(self.workspace, self.train_id, key, value)

    def entries(self) -> list[FigureField]:
        return [
            FigureField(
                key,
                field_words(key, self.language),
                unit,
                getattr(self.train, key),
                partial(self._set, key),
            )
            for key, unit in (("speed_kmh", "km/h"), ("timetable_percent", "%"))
        ]

    def _choice(
        self, key: str, options: dict[str, str] | dict[int, str], columns: int = 3
    ) -> Controls:
        label, value = field_words(key, self.language), getattr(self.train, key)
        return self.ui.choice(
            label, dict(options.items()), value, partial(self._choose, key), columns
        )

    def body(self) -> Controls:
        ui, t, place, train = self.ui, self.t, self.status.place, self.train
        flags = ["ep", "brake_override"] if train.kind != "freight" else ["crewed"]
        if train.place in ("en-route", "open-line") or train.lead_valve_failed:
            flags.append("lead_valve_failed")
        return [
            self._number(),
            ui.column(*self._timetable_offers(), *self._clashes()),
            ui.buttons(
                ui.field(
                    t("ui.station"), place.station, self.typing(partial(self._set_place, "station"))
                ),
                ui.field(
                    t("ui.track"), place.track, self.typing(partial(self._set_place, "track"))
                ),
                ui.field(t("consist.departs"), self._departure(), self.typing(self._set_departure)),
            ),
            *self.tiles(self.entries(), 2),
            *self._choice(
                "stopping_distance_m",
                {d: f"{d} m" for d in self.workspace.rulebook.stopping_distances},
            ),
            *self._sections(),
            *self._choice("kind", {kind: t(f"common.kind.{kind}") for kind in get_args(TrainKind)}),
            *self._choice("regime", {"P": t("consist.regime.P"), "G": t("consist.regime.G")}),
            *self._choice(
                "place", {each: t(f"consist.place.{each}") for each in get_args(Place)}, 2
            ),
            ui.heading(t("consist.more")),
            *(
                ui.toggle(
                    field_words(key, self.language), getattr(train, key), partial(self._choose, key)
                )
                for key in flags
            ),
            ui.button(t("consist.save-timetable"), self._save_timetable_entry, ft.Icons.BOOKMARK),
        ]

    def _to_the_test(self) -> None:
        self.shell.show_train(self.train_id)
        self.shell.open(places.StartTest(self.train_id))

    def actions(self) -> Controls:
        ui = self.ui
        if not offering.is_ready_for_first_test(self.status):
            return [ui.main_button(self.t("ui.done"), self.shell.back, ft.Icons.CHECK)]
        return [
            ui.button(self.t("ui.done"), self.shell.back, ft.Icons.CHECK),
            ui.main_button(self.t("consist.test", tests="A"), self._to_the_test),
        ]

    def _clashes(self) -> Controls:
        clashes = timetable.clashes(self.workspace, self.train)
        return [banner for each in clashes for banner in clash_banners(self, *each)]

    def _timetable_offers(self) -> Controls:
        return [
            self.ui.item(
                self.t("consist.from-timetable", number=entry.train_number),
                partial(self._take_entry, entry),
                " · ".join(
                    filter(None, [with_unit(entry.speed_kmh, "km/h", self.language), entry.route])
                ),
                icon=ft.Icons.SCHEDULE,
                tone="main",
            )
            for entry in timetable.suggested_entries(self.workspace, self.train)
        ]

    async def _take_entry(self, entry: TimetableEntry) -> None:
        if self._is_under_way and entry.train_number != self.train.number:
            return confirm_number(self, self.status, entry.train_number)
        await self.become(timetable.with_entry(self.workspace, self.train, entry))

    def _sections(self) -> Controls:
        ui, t, sections = self.ui, self.t, self.train.sections
        rows = [
            ui.item(
                section.name or self.t("consist.section", number=index + 1),
                partial(self._open_section, index),
                section_summary(section, self.language),
            )
            for index, section in enumerate(sections)
        ]
        buttons = [
            ui.button(t("consist.add-section"), partial(self._open_section, len(sections))),
            ui.button(t("consist.saved-routes"), self._pick_route),
        ]
        if sections:
            ask = AskText(self, t("consist.save-route"), t("consist.route-name"), self._save_route)
            buttons.append(ui.button(t("consist.save-route"), partial(self.shell.open, ask)))
        return [ui.heading(field_words("sections", self.language)), *rows, ui.buttons(*buttons)]

    def _open_section(self, index: int) -> None:
        self.focus_on(None)
        self.shell.open(SectionScreen(self.shell, self.train_id, index))

    def _pick_route(self) -> None:
        async def take(route: Route) -> None:
            await self.become(timetable.with_route(self.train, route))

        options = [
            Option(
                route.name,
                partial(take, route),
                self.t("consist.sections", count=len(route.sections)),
            )
            for route in self.workspace.register.routes()
        ]
        self.shell.open(PickOne(self, self.t("consist.saved-routes"), options))

    async def _save_route(self, name: str) -> None:
        await timetable.save_route(self.workspace, self.train, name)
        self.shell.say(self.t("ui.saved"))

    async def _save_timetable_entry(self) -> None:
        route_name = self.t("ui.train", number=self.train.number)
        await timetable.save_entry(self.workspace, self.train, route_name)
        self.shell.say(self.t("ui.saved"))
