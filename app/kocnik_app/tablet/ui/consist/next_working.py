"""Choosing the working that a train's vehicles go on as, and saying how they go on."""

from functools import partial

import flet as ft

from kocnik.base.errors import InputError
from kocnik.base.texts import date_and_time, local, time_of_day
from kocnik.log.status import Status
from kocnik.trains.route import stations_ahead
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists import continuing
from kocnik_app.tablet.services.consists.continuing import Working
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.parts.pickers import AskText, Option, PickOne
from kocnik_app.tablet.ui.parts.train_view import go_on_to_test
from kocnik_app.tablet.ui.parts.wording import train_name, train_summary, with_unit
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell


def _facts(screen: Screen, working: Working) -> str:
    journey, place, language = working.journey, working.place, screen.language
    ends = [place.station if place else "", *stations_ahead(journey.sections)[-1:]]
    facts = [" – ".join(filter(None, ends))]
    if place and (at := place.departs_at):
        is_today = local(at).date() == local(clock.now()).date()
        facts.insert(0, time_of_day(at) if is_today else date_and_time(at, language))
    if journey.speed_kmh:
        facts.append(with_unit(journey.speed_kmh, "km/h", language))
    return " · ".join(filter(None, facts))


def _show(screen: Screen, train_id: str) -> None:
    """Its route and speed come before its test."""
    go_on_to_test(screen, train_id)
    if any(each.ground == "journey" for each in screen.workspace.trains.status(train_id).reasons):
        screen.shell.show_train(train_id)
        screen.shell.open(places.TrainDetails(train_id))


class GoOnScreen(Screen):
    """Neither question has a default."""

    def __init__(self, shell: Shell, train_id: str, working: Working) -> None:
        super().__init__(shell)
        self.train_id, self._working = train_id, working
        self._now = self.workspace.trains.status(train_id)
        self._answers: dict[str, bool] = {}
        self._questions = ["turns", *(["same-loads"] if continuing.has_loads(self._now) else [])]

    def title(self) -> str:
        return self.t("journey.next")

    def body(self) -> Controls:
        ui, t, train = self.ui, self.t, self._now.train
        vehicles = t("journey.vehicles-of", train=train_name(train, self.language))
        controls = [
            ui.card(
                ui.text(train_name(self._working.journey, self.language), "large", bold=True),
                ui.text(_facts(self, self._working) or t("journey.no-route")),
                ui.note(f"{vehicles}: {train_summary(train, self.language)}"),
                tone="main",
            )
        ]
        for key in self._questions:
            answers = {True: t(f"journey.{key}.yes"), False: t(f"journey.{key}.no")}
            choose = partial(self._answers.__setitem__, key)
            label = t(f"journey.{key}.question")
            controls += ui.choice(label, answers, self._answers.get(key), choose, 2)
        return controls

    async def _go_on(self) -> None:
        for key in self._questions:
            if key not in self._answers:
                raise InputError.of(f"journey.{key}.missing")
        later_id = await continuing.go_on(
            self.workspace,
            self.train_id,
            self._working,
            reverse=self._answers["turns"],
            same_loads=self._answers.get("same-loads", False),
        )
        _show(self, later_id)

    def thumb(self) -> Controls:
        return [self.ui.main_button(self.t("journey.go-on"), self._go_on, ft.Icons.CHECK)]


def confirm_number(screen: Screen, now: Status, number: str) -> None:
    working = continuing.numbered(screen.workspace, now, number)
    screen.shell.open(GoOnScreen(screen.shell, now.train_id, working))


async def renumber(screen: Screen, now: Status, number: str) -> None:
    """He has said that nothing but the number changes."""
    workspace = screen.workspace
    working = continuing.numbered(workspace, now, number)
    later_id = await continuing.go_on(
        workspace, now.train_id, working, reverse=False, same_loads=True
    )
    _show(screen, later_id)


def pick_next_working(screen: Screen, train_id: str) -> None:
    t, shell, workspace = screen.t, screen.shell, screen.workspace
    now = workspace.trains.status(train_id)

    def option(title: str, working: Working, icon: ft.IconData) -> Option:
        confirming = partial(shell.open, GoOnScreen(shell, train_id, working))
        return Option(title, confirming, _facts(screen, working), icon, stays=True)

    options = [
        option(train_name(each.journey, screen.language), each, ft.Icons.SCHEDULE)
        for each in continuing.from_timetable(workspace, now)
    ]
    if back := continuing.way_back(workspace, now):
        options.append(option(t("journey.way-back"), back, ft.Icons.SWAP_HORIZ))
    typing = AskText(
        screen, t("journey.next"), t("ui.train-number"), partial(confirm_number, screen, now)
    )
    options.append(Option(t("journey.type"), partial(shell.open, typing), icon=ft.Icons.EDIT))
    shell.open(PickOne(screen, t("journey.next"), options))


def inheriting_offer(screen: Screen, train_id: str, tested: Status) -> ft.Control:
    def confirm() -> None:
        working = continuing.planned(screen.workspace, train_id)
        screen.shell.open(GoOnScreen(screen.shell, tested.train_id, working))

    t, name = screen.t, train_name(tested.train, screen.language)
    detail = t("journey.inherit-detail", train=name, at=tested.full_test and tested.full_test.at)
    return screen.ui.item(t("journey.inherit"), confirm, detail, icon=ft.Icons.HISTORY, tone="main")
