"""The question "What happened?". The answer is in the train's log from that tap on."""

import inspect
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import flet as ft

from kocnik.log.offers import earlier_test_would_count, events_that_fit
from kocnik.log.status import may_go_on_running_check
from kocnik.procedure.due import Event
from kocnik.trains.train import Role, Train
from kocnik_app.tablet.services.consists import forming, happenings, reporting, running
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.ui.consist.add_vehicle import AddVehicleScreen
from kocnik_app.tablet.ui.consist.earlier_test import EarlierTestScreen
from kocnik_app.tablet.ui.consist.grounds import ConfirmListScreen
from kocnik_app.tablet.ui.consist.journey import pick_stop
from kocnik_app.tablet.ui.consist.next_working import renumber
from kocnik_app.tablet.ui.consist.take_over import TakeOverScreen
from kocnik_app.tablet.ui.consist.vehicle import edit_vehicle
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.pickers import (
    AskText,
    Option,
    PickOne,
    PickVehicle,
    PickVehicles,
    train_option,
)
from kocnik_app.tablet.ui.parts.train_view import TrainView, go_on_to_test
from kocnik_app.tablet.ui.parts.which_brake import ask_which_brake
from kocnik_app.tablet.ui.parts.wording import train_name
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell

# What is reported for a change to the list that is no event of the regulation's.
_ANY_EDIT = "being-edited"
_ICONS = {
    "driver-changed": ft.Icons.PERSON,
    "direction-changed": ft.Icons.SWAP_HORIZ,
    "doubt": ft.Icons.HELP_OUTLINE,
    "locomotive": ft.Icons.TRAIN,
    "vehicles": ft.Icons.LINK,
    "brakes": ft.Icons.BUILD,
    "other": ft.Icons.MORE_HORIZ,
}


def _question(
    screen: Screen, train: Train, answer: Callable[[Event], Action], more: dict[str, list[Option]]
) -> Screen:
    t, groups = screen.t, events_that_fit(train, screen.workspace.rulebook.self_testing_series)
    options = {
        group: [Option(t(f"due.event.{e.id}"), answer(e), icon=_ICONS.get(e.id)) for e in events]
        + more.get(group, [])
        for group, events in groups.items()
    }
    first = options.pop("")
    for group, members in options.items():
        title = t(f"due.group.{group}")
        opening = partial(screen.shell.open, PickOne(screen, title, members))
        first.append(Option(f"{title}…", opening, icon=_ICONS[group], stays=True))
    return PickOne(screen, t("start.happened"), first)


def what_happened_without_consist(screen: Screen, train: Train) -> Screen:
    async def report(event: Event) -> None:
        train_id = await happenings.report_without_consist(screen.workspace, train, event.id)
        go_on_to_test(screen, train_id)

    return _question(screen, train, lambda event: partial(report, event), {})


class Happenings(TrainView):
    """Never shown itself. An event that changes the consist is logged as that change."""

    def question(self) -> Screen:
        t, status = self.t, self.status
        other = [Option(t("consist.departed"), partial(self._log, reporting.note_departure))]
        if running.is_running(status):
            other.append(Option(t("journey.reached"), partial(pick_stop, self)))
        if may_go_on_running_check(status):
            check = partial(self._log, reporting.note_running_check)
            other.insert(
                0, Option(t("consist.running-check"), check, t("consist.running-check-detail"))
            )
        elif may_go_on_running_check(status, unstaffed_station=True):
            note = partial(reporting.note_running_check, unstaffed_station=True)
            title, detail = t("consist.running-check-unstaffed"), t("consist.running-check-detail")
            other.append(Option(title, partial(self._log, note), detail))
        if earlier_test_would_count(status):
            earlier = partial(self._open, partial(EarlierTestScreen, self.shell, self.train_id))
            other.insert(0, Option(t("start.earlier-test"), earlier))
        braked = happenings.candidates(self.train)["brake-isolated"]
        which = partial(
            self._pick_several, "isolated", braked, partial(self._set_brakes, "isolated")
        )
        isolating = partial(self._enter, _ANY_EDIT, which)
        brakes = [Option(t("consist.brake-isolated"), isolating)] if braked else []
        more = {"other": other, "brakes": brakes, "locomotive": self._banker_options()}
        return _question(self, self.train, self._answer, more)

    def _banker_options(self) -> list[Option]:
        names = running.bankers(self.status)
        positions = [self.status.ids.index(name) + 1 for name in names]
        which = partial(self._pick_one, "loco", positions, lambda name: self._remove([name]))
        detaching = partial(self._enter, _ANY_EDIT, which)
        return [Option(self.t("journey.banker-detached"), detaching)] if names else []

    def _answer(self, event: Event) -> Action:
        if event.id == "renumbered":
            return self._ask_number
        if event.id == "border-takeover":
            return self._take_over
        if not self.train.vehicles:
            return partial(self._report, event.id)
        if event.id == "brake-restored":
            return partial(self._enter, _ANY_EDIT, self._questions(event.id))
        if event.alters_consist:
            return partial(self._enter_event, event.id)
        return self._questions(event.id)

    async def _take_over(self) -> None:
        """Test A is owed from this tap on, until the other operator's is found to count."""
        await reporting.report(self.workspace, self.train_id, "border-takeover")
        self._open(partial(TakeOverScreen, self.shell, self.train_id))

    async def _enter_event(self, event: str) -> None:
        if event == "direction-changed":
            # This one tap enters all of it.
            return await self._apply(forming.turning(self.status))
        await self._enter(event, self._questions(event))

    async def _enter(self, event: str, ask: Action) -> None:
        await happenings.begin_entering(self.workspace, self.train_id, event)
        # Back then leads to the train, which says what is still missing.
        self.shell.show_train(self.train_id)
        if inspect.isawaitable(result := ask()):
            await result

    def _questions(self, event: str) -> Action:
        train, report = self.train, partial(self._report, event)
        event = "split-same-loco" if event == "split-new-loco" else event
        among = happenings.candidates(train).get(event, [])
        several, one = partial(partial, self._pick_several), partial(partial, self._pick_one)
        answers: dict[str, Action] = {
            "head-loco-changed": one("loco", among, self._change_locomotive),
            "head-loco-added": partial(self._add, 1),
            "head-loco-removed": one("loco", among, lambda name: self._remove([name])),
            "loco-coupled": report if among else partial(self._add, 1),
            "banker-added": partial(self._add, len(train.vehicles) + 1, "banker"),
            "vehicles-added": self._pick_place,
            "vehicles-removed": several("removed", among, self._remove),
            "pipe-reconnected": one("joint", among, lambda name: report([name])),
            "trains-joined": self._pick_train,
            "split-same-loco": one("split", among, self._split),
            "brake-restored": several("restored", among, partial(self._set_brakes, "on")),
            "hand-released": several("vehicles", among, report),
            "shunting": several("vehicles", among, report),
            "lever-changed": one("lever", among, self._move_lever),
        }
        return answers.get(event, report)

    def _done(self, _: object = None) -> None:
        go_on_to_test(self, self.train_id)

    def _open(self, screen: Callable[[], Screen]) -> None:
        self.shell.show_train(self.train_id)
        self.shell.open(screen())

    async def _log(self, note: Callable[[Workspace, str], Awaitable[None]]) -> None:
        await note(self.workspace, self.train_id)
        self.shell.show_train(self.train_id)

    async def _report(self, event: str, vehicles: Sequence[str] = ()) -> None:
        await reporting.report(self.workspace, self.train_id, event, vehicles)
        self._done()

    async def _apply(self, change: forming.Change) -> None:
        await self.change(replace(change, ends_report=True), self._done, mistake=False)

    def _pick_one(self, what: str, positions: list[int], take: Callable[[str], object]) -> object:
        ids, question = self.status.ids, self.t(f"start.pick.{what}")
        if len(positions) == 1:
            return take(ids[positions[0] - 1])
        self.shell.open(
            PickVehicle(self, question, self.train, positions, lambda at: take(ids[at - 1]))
        )
        return None

    def _pick_several(
        self, what: str, positions: list[int], take: Callable[[list[str]], object]
    ) -> None:
        ids, question = self.status.ids, self.t(f"start.pick.{what}")
        self.shell.open(
            PickVehicles(
                self,
                question,
                self.train,
                positions,
                lambda some: take([ids[at - 1] for at in some]),
            )
        )

    async def _remove(self, names: list[str]) -> None:
        await self._apply(forming.removing(self.status, names))

    async def _set_brakes(
        self,
        brake: Literal["on", "isolated"],
        names: list[str],
        only: Mapping[str, int | None] | None = None,
    ) -> None:
        chosen = dict(only or {})
        for name in (each for each in names if each not in chosen):
            vehicle = forming.vehicle_named(self.status, name)
            if numbers := happenings.cocks_to_choose(vehicle, brake):

                async def take(number: int | None, name: str = name) -> None:
                    await self._set_brakes(brake, names, chosen | {name: number})

                position = self.status.ids.index(name) + 1
                return ask_which_brake(self, vehicle, position, brake, numbers, take)
        await self._apply(happenings.setting_brakes(self.status, brake, names, chosen))

    def _add(self, position: int, role: Role = "working") -> None:
        self._open(partial(AddVehicleScreen, self.shell, self.train_id, position, False, role))

    def _pick_place(self) -> None:
        count, t = len(self.train.vehicles), self.t
        last = happenings.last_before_bankers(self.train)
        self.shell.open(
            PickVehicle(
                self,
                t("start.pick.behind"),
                self.train,
                range(1, count + 1),
                lambda at: self._add(at + 1),
                (t("start.pick.at-the-rear"), last),
            )
        )

    def _change_locomotive(self, name: str) -> None:
        t, old = self.t, forming.vehicle_named(self.status, name)
        position = self.status.ids.index(name) + 1

        async def exchange(number: str) -> None:
            await self._apply(happenings.exchanging_for_its_like(self.status, name, number))

        def by_its_like() -> None:
            self.shell.open(
                AskText(self, t("grounds.new-locomotive"), t("consist.number"), exchange)
            )

        async def by_another() -> None:
            await forming.apply(self.workspace, forming.removing(self.status, [name]))
            self._add(position)

        options = [Option(t("consist.other-locomotive"), by_another, icon=ft.Icons.EDIT)]
        if old.series:
            same = t("consist.same-series", series=old.series)
            options.insert(0, Option(same, by_its_like, icon=ft.Icons.TRAIN))
        self.shell.open(PickOne(self, t("consist.which-locomotive"), options))

    async def _move_lever(self, name: str) -> None:
        await reporting.report(self.workspace, self.train_id, "lever-changed", [name])
        self.shell.show_train(self.train_id)
        await edit_vehicle(self, name, mistake=False)
        self.shell.say(self.t("consist.enter-lever"))

    async def _split(self, name: str) -> None:
        await forming.split(self.workspace, self.train_id, name)
        self._done()
        self.shell.say(self.t("consist.split-done"))

    def _pick_train(self) -> None:
        async def join(rear_id: str) -> None:
            await forming.join(self.workspace, self.train_id, rear_id)
            self._done()

        options = [
            train_option(self, card, partial(join, card.train_id))
            for card in happenings.joinable_trains(self.workspace, self.train_id)
        ]
        options.append(
            Option(self.t("consist.not-on-tablet"), self._pick_place, icon=ft.Icons.EDIT)
        )
        self.shell.open(PickOne(self, self.t("consist.join"), options))

    def _ask_number(self) -> None:
        async def take(number: str) -> None:
            if self.status.has_left and self.status.ids:
                return await renumber(self, self.status, number)
            train = forming.renumbered(self.status, number)
            await self._apply(forming.becoming(self.status, train, same_vehicles=True))

        self.shell.open(
            AskText(self, self.t("consist.new-number"), self.t("ui.train-number"), take)
        )


class EnterChangeScreen(Happenings):
    """A change was reported and is not all in. `at_once` goes straight to its first question."""

    def __init__(self, shell: Shell, train_id: str, at_once: bool = False) -> None:
        super().__init__(shell, train_id)
        self._at_once = at_once

    def title(self) -> str:
        return self.t("grounds.change.title")

    async def prepare(self) -> None:
        if self._at_once:
            self._at_once = False
            await self._go_on()

    def body(self) -> Controls:
        reasons = (each for each in self.status.reasons if each.rule == "unentered")
        return [self.ui.banner("stop", each.words(self.language)) for each in reasons]

    async def _go_on(self) -> None:
        if event := next((each for each in self.status.unentered if each != _ANY_EDIT), None):
            await self._enter_event(event)
        else:
            self.shell.swap(self.question())

    async def _end(self) -> None:
        await happenings.end_entering(self.workspace, self.train_id)
        self.shell.show_train(self.train_id)

    def _confirm_list(self) -> None:
        self.shell.open(ConfirmListScreen(self.shell, self.train_id))

    def actions(self) -> Controls:
        ui, t = self.ui, self.t
        if not self.status.unentered:
            return [ui.main_button(t("ui.done"), self.shell.close)]
        other = ui.button(t("grounds.change.list-is-right"), self._confirm_list)
        if happenings.can_end_entering(self.workspace, self.train_id):
            other = ui.button(t("grounds.change.all-in"), self._end)
        return [other, ui.main_button(t("grounds.change.go-on"), self._go_on, ft.Icons.EDIT)]


def what_happened(shell: Shell, train_id: str, resumes: bool) -> Screen:
    if resumes:
        return EnterChangeScreen(shell, train_id, at_once=True)
    view = Happenings(shell, train_id)
    if (current := view.workspace.trains.current(train_id)) != train_id:
        view = Happenings(shell, current)
        name = train_name(view.train, view.language)
        shell.say(view.t("journey.goes-to", train=name), "warn")
    return view.question()
