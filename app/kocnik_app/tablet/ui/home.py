"""The first screen: the trains, with what needs doing first."""

from datetime import datetime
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
from kocnik_app.tablet.ui.parts.readiness import is_in_danger, readiness
from kocnik_app.tablet.ui.parts.wording import summary_of, title_of
from kocnik_app.tablet.ui.screen import Controls, Screen

PAGE = 7
_LONGEST_NUMBER = 20
# What a phone shows without scrolling. In a lower window, a train has only two lines.
IN_VIEW, LOW_PHONE = 3, 700


class HomeScreen(Screen):
    follows_sync = True
    _shown = PAGE
    _search = ""
    _minute = 0
    _changes_at: tuple[datetime, ...] = ()
    _has_lapsed = False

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
        now = clock.now()
        before, self._minute = self._minute, now.minute
        if any(moment <= now for moment in self._changes_at):
            self._has_lapsed = True
            self.shell.refresh()
        return self._has_lapsed or before != self._minute

    async def prepare(self) -> None:
        """A train whose leave has lapsed belongs to another group."""
        if self._has_lapsed:
            self._has_lapsed = False
            await self.workspace.trains.renew_cards()

    def body(self) -> Controls:
        ui, t = self.ui, self.t
        trains = listed_trains(self.workspace, self._search.strip(), self._shown + 1)
        more = len(trains) > self._shown
        self._changes_at = tuple(card.changes_at for _, card in trains if card.changes_at)
        # Each has a fixed place, so that the field keeps its focus as the list changes.
        stations = self.shell.device.sync.held_stations
        search = [ui.field(t("home.search"), self._search, self._set_search, low=ui.compact)]
        ready = ui.column(*readiness(self))
        # On a phone the trains go first, unless something is gravely wrong with the tablet.
        ready_last = ui.compact and not is_in_danger(self)
        hides_some = more or (ui.compact and len(trains) > IN_VIEW)
        controls: Controls = [
            *([] if ready_last else [ready]),
            *(search if hides_some or self._search or stations else []),
        ]
        for group, rows in groupby(trains[: self._shown], lambda row: row[0]):
            controls += [
                self._heading(t(f"home.group.{group}")),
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
        return [*controls, ready] if ready_last else controls

    def _heading(self, words: str) -> ft.Control:
        ui = self.ui
        if not ui.compact:
            return ui.heading(words)
        heading = ui.text(words, "small", bold=True, colour=ui.palette.strong["main"])
        heading.margin = ft.Margin.symmetric(vertical=-4)
        return heading

    async def _ask_office(self, number: str) -> None:
        await self.shell.busy()
        if not await self.shell.device.sync.ask_for(number):
            self.shell.say(self.t("home.not-at-office", number=number), "warn")
        await self.workspace.trains.renew_cards()

    def thumb(self) -> Controls:
        ui, shell = self.ui, self.shell
        others = [
            ui.button(self.t("home.import"), partial(shell.open, places.Import())),
            ui.button(
                self.t("home.without-consist"), partial(shell.open, places.TestWithoutConsist())
            ),
        ]
        new_train = self.t("home.new-train"), partial(shell.open, places.NewTrain()), ft.Icons.ADD
        if ui.compact:
            return [ui.buttons(*others, ui.filled_button(*new_train))]
        return [ui.buttons(*others), ui.main_button(*new_train)]

    def _set_search(self, search: str) -> None:
        self._search = search

    def _show_more(self) -> None:
        self._shown += 2 * PAGE

    def _departure(self, card: Card) -> str:
        if card.departs_at is None:
            return ""
        if local(card.departs_at).date() == local(clock.now()).date():
            return time_of_day(card.departs_at)
        return date_and_time(card.departs_at, self.language)

    def _on_a_phone(self, card: Card, band: ft.Control, told: str) -> ft.Control:
        """Only the state may take a second line. The rest is a tap away."""
        ui = self.ui
        name = ui.text(title_of(card.number, self.language), bold=True)
        when = ui.note(" · ".join(filter(None, [self._departure(card), card.station])))
        why = ui.text(told, "small")
        when.expand = True
        for line in (when, why):
            line.max_lines, line.overflow = 1, ft.TextOverflow.ELLIPSIS
        more = [why] if self.shell.height >= LOW_PHONE else []
        return ui.column(ui.row(name, when), band, *more, spacing=2)

    def _facts(self, card: Card) -> str:
        at = self._departure(card)
        departs = at and self.t("timeline.departs", at=at)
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
        told = " ".join(details(self, answer))
        if under_way:
            is_news = answer.state == "may-not-leave" or not card.answer.under_test
            told = (
                f"{answer.detail(self.language)} {t('home.resume')}"
                if is_news
                else t("home.resume")
            )
        if ui.compact:
            content = self._on_a_phone(card, band, told)
        else:
            name = ui.text(title_of(card.number, self.language), "large", bold=True)
            facts = ui.note(self._facts(card))
            content = ui.column(name, facts, band, ui.text(told, "small"), spacing=3)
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
