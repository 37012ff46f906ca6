"""The first screen: the trains, with what needs doing first."""

from functools import partial
from itertools import groupby

import flet as ft

from kocnik.base.texts import date_and_time, local, time_of_day
from kocnik.log.card import Card
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists.listing import listed_trains
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.kit import RADIUS
from kocnik_app.tablet.ui.parts.plate import aspect_of, details, headline, sign
from kocnik_app.tablet.ui.parts.readiness import readiness
from kocnik_app.tablet.ui.parts.wording import summary_of, title_of
from kocnik_app.tablet.ui.screen import Controls, Screen

PAGE = 7
_LONGEST_NUMBER = 20


class HomeScreen(Screen):
    follows_sync = True
    _shown = PAGE
    _search = ""
    _minute = 0

    def title(self) -> str:
        return "Kočnik"

    def tools(self) -> Controls:
        ui, shell = self.ui, self.shell
        night = self.workspace.settings.theme == "night"
        switch_theme = partial(
            self.workspace.change_settings, theme="sunlight" if night else "night"
        )
        return [
            ui.icon_button(
                self.t("archive.title"), ft.Icons.FOLDER, partial(shell.open, places.Archive())
            ),
            ui.icon_button(
                self.t("yard.title"), ft.Icons.CALCULATE, partial(shell.open, places.YardTools())
            ),
            ui.icon_button(
                self.t(f"settings.theme.{'sunlight' if night else 'night'}"),
                ft.Icons.LIGHT_MODE if night else ft.Icons.DARK_MODE,
                switch_theme,
            ),
            ui.icon_button(
                self.t("settings.title"), ft.Icons.SETTINGS, partial(shell.open, places.Settings())
            ),
        ]

    def tick(self) -> bool:
        before, self._minute = self._minute, clock.now().minute
        return before != self._minute

    def body(self) -> Controls:
        ui, t = self.ui, self.t
        trains = listed_trains(self.workspace, self._search.strip(), self._shown + 1)
        more = len(trains) > self._shown
        # Each has a fixed place, so that the field keeps its focus as the list changes.
        search = [ui.field(t("home.search"), self._search, self._set_search)]
        stations = self.shell.device.sync.held_stations
        controls: Controls = [
            ui.column(*readiness(self)),
            *(search if more or self._search or stations else []),
        ]
        for group, rows in groupby(trains[: self._shown], lambda row: row[0]):
            controls += [
                ui.heading(t(f"home.group.{group}")),
                *(self._row(card) for _, card in rows),
            ]
        if more:
            controls.append(ui.button(t("ui.show-more"), self._show_more))
        if not trains:
            key = "home.not-found" if self._search else "home.empty"
            controls.append(ui.banner("main", t(key), t("home.empty-detail")))
        if stations and (number := self._search.strip()[:_LONGEST_NUMBER]):
            ask = partial(self._ask_office, number)
            controls.append(ui.button(t("home.ask-office", number=number), ask))
        elif stations:
            controls.append(ui.note(t("home.only-stations", stations=", ".join(stations))))
        return controls

    async def _ask_office(self, number: str) -> None:
        await self.shell.busy()
        if not await self.shell.device.sync.ask_for(number):
            self.shell.say(self.t("home.not-at-office", number=number), "warn")
        await self.workspace.trains.renew_cards()

    def thumb(self) -> Controls:
        ui, shell = self.ui, self.shell
        return [
            ui.buttons(
                ui.button(self.t("home.import"), partial(shell.open, places.Import())),
                ui.button(
                    self.t("home.without-consist"), partial(shell.open, places.TestWithoutConsist())
                ),
            ),
            ui.main_button(
                self.t("home.new-train"), partial(shell.open, places.NewTrain()), ft.Icons.ADD
            ),
        ]

    def _set_search(self, search: str) -> None:
        self._search = search

    def _show_more(self) -> None:
        self._shown += 2 * PAGE

    def _facts(self, card: Card) -> str:
        departs = ""
        if card.departs_at:
            is_today = local(card.departs_at).date() == local(clock.now()).date()
            at = (
                time_of_day(card.departs_at)
                if is_today
                else date_and_time(card.departs_at, self.language)
            )
            departs = self.t("timeline.departs", at=at)
        summary = summary_of(card.kind, card.wagons, card.vehicles, self.language)
        return " · ".join(filter(None, [summary, card.station, departs]))

    async def _open(self, train_id: str, place: places.Place) -> None:
        await self.workspace.trains.mark_seen(train_id, only_first=True)
        self.shell.open(place)
        self._search = ""

    def _row(self, card: Card) -> ft.Control:
        ui, t, train_id = self.ui, self.t, card.train_id
        answer, under_way = (
            self.workspace.shown(train_id, card.answer),
            train_id in self.workspace.runs,
        )
        aspect = aspect_of(answer)
        words = headline(self, answer, "body", "large" if ui.compact else "huge")
        band = ft.Container(
            ui.row(
                sign(self, aspect, ui.sizes["large"]), ui.column(*words, spacing=0, expand=True)
            ),
            bgcolor=ui.palette.signal[aspect].fill,
            border_radius=RADIUS - 4,
            padding=ft.Padding.symmetric(horizontal=8, vertical=4),
        )
        gives_way = answer.is_conditional and ui.compact
        name = ui.text(
            title_of(card.number, self.language), "body" if gives_way else "large", bold=True
        )
        told = " ".join(details(self, answer))
        if under_way:
            is_news = answer.state == "may-not-leave" or not card.answer.under_test
            told = (
                f"{answer.detail(self.language)} {t('home.resume')}"
                if is_news
                else t("home.resume")
            )
        content = ui.column(
            name, ui.note(self._facts(card)), band, ui.text(told, "small"), spacing=3
        )
        place = places.TestSteps(train_id) if under_way else places.Train(train_id)
        row = ui.pressable(
            content, partial(self._open, train_id, place), fill=ui.palette.ground["plain"]
        )
        row.expand = True
        if under_way or not card.tested or card.closed:
            # In a row even alone, so that it stays the same button when the other joins it.
            return ft.Row([row])
        happened = ui.button(
            t("start.happened"),
            partial(self._open, train_id, places.WhatHappened(train_id)),
            tone="main",
            width=100 if ui.compact else 170,
        )
        return ft.Row(
            [row, happened], intrinsic_height=True, vertical_alignment=ft.CrossAxisAlignment.STRETCH
        )
