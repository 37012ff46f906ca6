"""Which test is owed and why, on which vehicles, who makes it and by what means."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import get_args

import flet as ft

from kocnik.base.errors import InputError
from kocnik.forms.wording import refs_at
from kocnik.procedure.describe import describe_vehicle
from kocnik.procedure.planning import who_may_test
from kocnik.records.run import Means, Tester, TesterException
from kocnik_app.tablet.services.brake_tests.starting import SECOND_TESTER_ROLES, Starting
from kocnik_app.tablet.services.consists import forming, reporting
from kocnik_app.tablet.services.consists.listing import trains_of_same_number
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests.steps import StepScreen
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.parts.pickers import AskText, Option, PickOne, PickVehicle, train_option
from kocnik_app.tablet.ui.parts.train_view import TrainView, go_on_to_test
from kocnik_app.tablet.ui.parts.wording import test_name, train_name
from kocnik_app.tablet.ui.parts.workers import WorkerScreen
from kocnik_app.tablet.ui.screen import Controls, Shell

VEHICLES_LISTED = 8


class StartScreen(TrainView):
    def __init__(self, shell: Shell, starting: Starting) -> None:
        super().__init__(shell, starting.train_id)
        self._starting = starting
        self._needs_number = not self.train.number
        self._typed_station = ""

    def title(self) -> str:
        if not self._starting.has_a_test:
            return self.t("due.no-test")
        return test_name(self._starting.procedure, self._starting.tests, self.language)

    def tools(self) -> Controls:
        return self.undo_tool()

    def body(self) -> Controls:
        ui, t, starting = self.ui, self.t, self._starting
        reasons = [
            f"{reason.words(self.language)} ({reason.source})"
            for reason in self.status.reasons
            if reason.tests and not starting.wanted
        ]
        name = ui.text(train_name(self.train, self.language), bold=True)
        summary = ui.card(name, *ui.lines(reasons), *self._time(), tone="main")
        if not starting.has_a_test:
            return [summary]
        number = ui.field(t("ui.train-number"), self.train.number, self._set_number)
        also = partial(self.shell.open, places.WhatHappened(self.train_id))
        return [
            ui.column(*([number] if self._needs_number else []), *self._known_trains()),
            summary,
            ui.column(*self._cautions()),
            *self._vehicles(),
            *self._testers(),
            *self._place(),
            *self._way(),
            *(
                []
                if starting.wanted or "A" in starting.tests
                else [ui.button(t("start.also"), also)]
            ),
            ui.note(who_may_test(starting.procedure, self.language)),
        ]

    async def _set_number(self, number: str) -> None:
        await forming.type_into_train(self.workspace, self.train_id, "number", number=number)

    def _place(self) -> Controls:
        if not self._starting.station_is_sure:
            return []
        ui, t, place = self.ui, self.t, self.status.place
        track = partial(forming.type_place, self.workspace, self.train_id, "track")
        station = ui.item(t("ui.station"), partial(self._pick_station, self._move), place.station)
        return [ui.buttons(station, ui.field(t("ui.track"), place.track, track))]

    async def _move(self, station: str) -> None:
        await forming.type_place(self.workspace, self.train_id, "station", station)

    def _pick_station(self, take: Callable[[str], object]) -> None:
        label = self.t("ui.station")
        typing = AskText(self, label, label, take)
        options = [
            Option(each.name, partial(take, each.name)) for each in self._starting.listed_stations()
        ]
        other = Option(self.t("settings.other-station"), partial(self.shell.open, typing))
        self.shell.open(PickOne(self, label, [other, *options]) if options else typing)

    def _time(self) -> Controls:
        minutes = self._starting.minutes()
        if minutes is None:
            return []

        def span(minutes: tuple[int, int]) -> str:
            return "–".join(map(str, dict.fromkeys(minutes)))

        line = self.t("start.time", minutes=span(minutes))
        if charging := self._starting.charging_minutes():
            line += " " + self.t("start.charging", minutes=span(charging))
        return [self.ui.note(line)]

    def _cautions(self) -> Controls:
        ui, t, starting, status, controls = self.ui, self.t, self._starting, self.status, []
        if news := self.workspace.trains.news(self.train_id, self.language):
            controls.append(lines_card(self, t("consist.news"), news))
        if barred := starting.barred:
            role = t(f"common.role.{barred.role}")
            title = t("start.may-not", name=barred.name, role=role.lower())
            controls.append(
                ui.banner("warn", title, who_may_test(starting.procedure, self.language))
            )
        if starting.offers_earlier_test:
            controls.append(
                ui.item(
                    t("start.earlier-test"),
                    partial(self.shell.open, places.EarlierTest(self.train_id)),
                    t("start.earlier-test-detail"),
                    icon=ft.Icons.SCHEDULE,
                    tone="warn",
                )
            )
        if starting.builds_consist:
            controls.append(ui.banner("main", t("start.builds"), t("start.builds-detail")))
        elif not status.ids:
            controls.append(ui.banner("warn", t("start.no-consist"), t("start.no-consist-detail")))
        elif status.state == "may-not-leave" and starting.tests:
            controls.append(
                ui.banner("stop", status.detail(self.language), t("start.no-go-detail"))
            )
        return controls

    def _vehicles(self) -> Controls:
        ui, t, train = self.ui, self.t, self.train
        if self._starting.procedure != "shortened":
            return []
        if not train.vehicles:
            return ui.lines(f"{test}: {t(f'due.vehicles.{test}')}" for test in self._starting.tests)
        checked = self._starting.checked()
        lines = [
            f"{describe_vehicle(refs_at(train, [position])[0], self.language)}: "
            + "; ".join(f"{test}, {t(f'start.why.{test}')}" for test in tests)
            for position, tests in list(checked.items())[:VEHICLES_LISTED]
        ]
        if len(checked) > VEHICLES_LISTED:
            lines.append(t("ui.and-more", count=len(checked) - VEHICLES_LISTED))
        return [ui.card(ui.text(t("start.check-these"), bold=True), *ui.lines(lines))]

    def _testers(self) -> Controls:
        ui, t, tester, second = self.ui, self.t, self._starting.tester, self._starting.second
        controls = [
            ui.item(
                t("start.tested-by", name=tester.name) if tester else t("start.who"),
                self._pick_tester,
                t(f"common.role.{tester.role}") if tester else "",
                icon=ft.Icons.PERSON,
                tone="plain" if tester else "warn",
            )
        ]
        if second and self._starting.procedure == "full":
            part = t("start.second-part", first=second.first, last=second.last)
            controls.append(
                ui.item(
                    t("start.second", name=second.name),
                    partial(setattr, self._starting, "second", None),
                    part,
                    icon=ft.Icons.CLOSE,
                )
            )
            switch = partial(setattr, self._starting, "own_tablets")
            controls.append(ui.toggle(t("start.own-tablets"), self._starting.own_tablets, switch))
        return controls

    def _pick_tester(self, then: Callable[[], Awaitable[None]] | None = None) -> None:
        async def choose(tester: Tester) -> None:
            await self._starting.choose_tester(tester)
            if then:
                await then()

        roles, station = self._starting.roles, self.status.place.station
        self.shell.open(WorkerScreen(self, roles, station, choose))

    def _pick_second(self) -> None:
        question, positions = self.t("start.second-from"), self._starting.places_for_a_second()

        def pick_part(tester: Tester) -> None:
            take = partial(self._starting.add_second, tester)
            self.shell.open(PickVehicle(self, question, self.train, positions, take))

        station = self.status.place.station
        self.shell.open(WorkerScreen(self, SECOND_TESTER_ROLES, station, pick_part))

    def _way(self) -> Controls:
        ui, t, starting, controls = self.ui, self.t, self._starting, []
        if starting.offers_means:
            means = {each: t(f"common.means.{each}") for each in get_args(Means)}
            choose = partial(setattr, starting, "wanted_means")
            controls += ui.choice(t("start.means"), means, starting.wanted_means, choose, 2)
        for option in starting.offered_options():
            switch = partial(starting.options.__setitem__, option)
            controls.append(
                ui.toggle(t(f"start.option.{option}"), starting.options[option], switch)
            )
        if not starting.second and starting.places_for_a_second():
            controls.append(
                ui.button(t("start.add-second"), self._pick_second, ft.Icons.PERSON_ADD)
            )
        return controls

    def actions(self) -> Controls:
        ui, t, starting = self.ui, self.t, self._starting
        if not starting.has_a_test:
            return [ui.main_button(t("ui.done"), self.shell.close)]
        if starting.station_is_sure:
            return [ui.main_button(t("start.begin"), self._start, ft.Icons.PLAY_ARROW)]
        if not starting.likely_stations():
            begin = ui.main_button(t("start.begin"), lambda: self._start(self._typed_station))
            typing = partial(setattr, self, "_typed_station")
            return [ui.field(t("ui.station"), self._typed_station, typing), begin]
        offers = [
            ui.filled_button(name, partial(self._start, name))
            for name in starting.likely_stations()
        ]
        other = ui.button(t("start.other-station"), partial(self._pick_station, self._start))
        return [ui.text(t("start.where"), bold=True), *ui.grid([*offers, other], 2)]

    def _ask_exception(self, options: list[TesterException], station: str) -> None:
        async def start_as(exception: TesterException) -> None:
            self._starting.exception = exception
            await self._start(station)

        def refuse() -> None:
            raise InputError.of("start.needs-inspector")

        answers = [
            Option(self.t(f"due.exception.{each}"), partial(start_as, each)) for each in options
        ]
        answers.append(Option(self.t("due.exception.none"), refuse))
        self.shell.open(PickOne(self, self.t("start.which-exception"), answers))

    def _ask_to_take_over(self, station: str) -> None:
        async def take_over() -> None:
            self._starting.takes_over = True
            await self._start(station)

        t = self.t
        answers = [
            Option(t("start.leave-to-him"), self.shell.close, icon=ft.Icons.ARROW_BACK),
            Option(t("start.take-over"), take_over, t("start.take-over-detail"), tone="stop"),
        ]
        under_way = next(each for each in self.status.reasons if each.rule == "under-test")
        self.shell.open(PickOne(self, under_way.words(self.language), answers))

    async def _go_to_known_train(self, train_id: str) -> None:
        await reporting.report_on_instead(self.workspace, self.train_id, train_id)
        go_on_to_test(self, train_id)
        if self.workspace.trains.status(train_id).next_step == "enter-change":
            self.shell.open(places.WhatHappened(train_id, resumes=True))

    def _known_trains(self) -> Controls:
        return [
            self.ui.item(
                self.t("start.known-train", number=card.number),
                partial(self._go_to_known_train, card.train_id),
                train_option(self, card, self.shell.close).detail,
                icon=ft.Icons.TRAIN,
                tone="warn",
            )
            for card in trains_of_same_number(self.workspace, self.status)
        ]

    async def _start(self, station: str = "") -> None:
        if known := trains_of_same_number(self.workspace, self.status):
            if len(known) > 1:
                raise InputError.of("grounds.which-train")
            return await self._go_to_known_train(known[0].train_id)
        if self._starting.asks_to_take_over:
            return self._ask_to_take_over(station)
        tester = self._starting.tester
        if tester is None:
            return self._pick_tester(partial(self._start, station))
        if exceptions := self._starting.exceptions_to_ask(tester):
            return self._ask_exception(exceptions, station)
        await self._starting.start(tester, station)
        self.shell.show_train(self.train_id)
        self.shell.open(StepScreen(self.shell, self.train_id))
        if self.workspace.runs[self.train_id].plan.sharing:
            self.shell.open(places.Sharing(self.train_id))
