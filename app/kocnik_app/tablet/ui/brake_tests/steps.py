"""The buttons of the step in hand. They pass on what the tester says."""

from functools import partial
from typing import cast

import flet as ft

from kocnik.procedure.cards import Card
from kocnik.procedure.state import Progress
from kocnik.wire.handover import is_handover
from kocnik_app.tablet.platform.camera import Left, NumberRead
from kocnik_app.tablet.services.brake_tests.finding import Kind
from kocnik_app.tablet.services.brake_tests.readings import KeptReadings
from kocnik_app.tablet.services.brake_tests.unfinished import ASKED, NOTE, PHOTOS, throw_away
from kocnik_app.tablet.services.consists.handing_over import receive_part
from kocnik_app.tablet.services.missing_figures import AtTheWagon
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests.asked_figures import asking_buttons, give_figure
from kocnik_app.tablet.ui.brake_tests.button_rows import (
    Place,
    button_rows,
    lower_rows,
    main_button,
    second_button,
    small_button,
    upper_row,
)
from kocnik_app.tablet.ui.brake_tests.defects import open_defects
from kocnik_app.tablet.ui.brake_tests.differences import DifferenceMenu, ask_about, open_found
from kocnik_app.tablet.ui.brake_tests.ending import EndingScreen
from kocnik_app.tablet.ui.brake_tests.help import HelpScreen
from kocnik_app.tablet.ui.brake_tests.signing import SigningScreen
from kocnik_app.tablet.ui.brake_tests.sweep import SweepScreen
from kocnik_app.tablet.ui.brake_tests.walk_view import WalkView
from kocnik_app.tablet.ui.parts.camera import look_of
from kocnik_app.tablet.ui.parts.wording import with_unit
from kocnik_app.tablet.ui.screen import Controls, RegionName

STORED_BUZZ_MS = 30


class StepScreen(WalkView):
    _read_by_camera: Progress | None = None
    _measured_buttons: tuple[object, tuple[float, float]] | None = None

    def stamp(self, region: RegionName) -> object:
        """From one vehicle to the next only the body and the marker change."""
        progress, card = self._progress, self.walker.card
        if region == "pinned":
            return (
                id(self.walker.status),
                id(self.walker.answer),
                self._wants_figure,
                self._has_strip(),
                self._has_tall_buttons,
                self._shows_wagon,
                bool(progress.defects),
            )
        if region == "bar":
            return card and card.task.step, self._shows_wagon, progress.consist.awaits_part
        if region != "thumb":
            return None
        pager = self.pager
        return self._on_offer(), pager.number, pager.count, self._tasks_reached

    def _on_offer(self) -> object:
        """All that the buttons depend on, but for the page."""
        progress, card, readings = self._progress, self.walker.card, self._readings()
        return (
            card and (card.task.step, bool(card.defects()), self.walker.can_sweep),
            self.walker.signed_without_him,
            self._unfinished,
            self._wants_figure,
            AtTheWagon(self.walker).question,
            self.walker.can_undo,
            self.walker.has_news,
            self.walker.part_refused,
            self.walker.asks_why,
            progress.out_of_limits,
            progress.timer_started_at,
            progress.consist.building and (len(progress.consist.tags), progress.heading),
            readings and readings.wanted,
        )

    def tools(self) -> Controls:
        ui, t, shell, walker, task = self.ui, self.t, self.shell, self.walker, self._task
        if task is None:
            return []
        tools = []
        if self._progress.consist.awaits_part:
            inviting = partial(shell.open, places.Sharing(walker.train_id))
            tools.append(ui.icon_button(t("walk.invite"), ft.Icons.QR_CODE, inviting))
        if self._shows_wagon:
            tools.append(ui.icon_button(t("walk.camera"), ft.Icons.PHOTO_CAMERA, self._read_number))
        # A phone's bar holds three tools beside the title.
        if task.step.help and not (ui.compact and len(tools) > 1):
            helping = partial(shell.open, HelpScreen(self, task.step.help))
            tools.append(ui.icon_button(t("help.title"), ft.Icons.HELP_OUTLINE, helping))
        return [*tools, ui.icon_button(t("walk.end"), ft.Icons.FLAG, self._end_early)]

    def _end_early(self) -> None:
        self._check_finished()
        self.shell.open(EndingScreen(self, self.walker))

    async def _read_number(self) -> None:
        self._check_finished()
        progress, task = self._progress, self._task
        if task is None or task.vehicle is None:
            return
        listed = [each.number for each in progress.consist.whole.vehicles]
        camera, look = self.shell.device.browser.camera, look_of(self)
        read = await camera.read_number(look, listed, task.vehicle, progress.heading)
        if read is Left.FOR_KEYPAD:
            open_found(self, self.walker, "another")
        elif isinstance(read, NumberRead) and read.place and read.place.as_listed:
            self._read_by_camera = progress
            self.shell.say(read.place.sentence(self.language))
        elif isinstance(read, NumberRead):
            ask_about(self, self.walker, task.vehicle, read)

    async def _confirm(self) -> None:
        if self._paged[1] is not self._progress:
            return
        if not self.pager.is_last:
            self.pager.turn()
        else:
            await self._sound("confirmed", by_camera=self._read_by_camera is self._progress)

    async def _sound(self, kind: str, **fields: object) -> None:
        await self.walker.see(kind, **fields)
        self.shell.device.browser.vibrate(STORED_BUZZ_MS)
        if self.walker.has_nothing_to_tell:
            self._sign()

    def _sweep(self) -> None:
        if card := self.walker.card:
            self.shell.open(
                SweepScreen(self, self.walker, card, lambda at: self._sound("swept", through=at))
            )

    async def _measure(self) -> None:
        if readings := self._readings():
            await self.walker.see("measured", values=readings.values())
            self._readings_for = None
            await readings.forget()

    async def _undo(self) -> None:
        """A page that he has confirmed comes back before a step does."""
        readings = self._readings()
        if readings and readings.step.kind == "leak":
            self._readings_for = None
            was_typing = readings.timed_by_driver
            await readings.forget()
            if was_typing:
                return
        if self.pager.number > 1 and self.walker.card:
            self.pager.turn_back()
        else:
            self.shell.say(self.t("ui.undone", what=await self.walker.undo(self.language)))

    @property
    def _can_undo(self) -> bool:
        readings, has_turned = self._readings(), self.pager.number > 1 and self.walker.card
        return bool(self.walker.can_undo or has_turned or (readings and readings.timed_by_driver))

    def _undo_button(self) -> Place:
        return small_button(self, self.t("ui.undo"), self._undo) if self._can_undo else None

    def under_keypad(self) -> Controls:
        enter = self.ui.filled_button(self.t("walk.enter"), self._measure, ft.Icons.CHECK)
        return [self.ui.buttons(self._undo_button() or ft.Container(), enter)]

    async def _give_late_part(self) -> None:
        await self.walker.give_part()
        self.shell.show_train(self.walker.train_id)
        if not self.workspace.trains.status(self.walker.train_id).may_leave:
            self.shell.open(places.Sharing(self.walker.train_id))

    def _finish(self) -> None:
        name = self._unfinished[0].name
        if name == ASKED:
            give_figure(self, self.walker)
        elif name == PHOTOS and not (self.walker.card and self.walker.card.defects()):
            self._differs()
        elif name in (NOTE, PHOTOS):
            # After a reload no page has been drawn yet.
            open_defects(self, self.walker, self._tasks_reached or None)
        else:
            open_found(self, self.walker, cast(Kind, name))

    def _report(self) -> None:
        open_defects(self, self.walker, self._tasks_reached)

    def _heights_of_buttons(self) -> tuple[float, float]:
        card, shell = self.walker.card, self.shell
        is_plain = card is not None and card.task.step.kind == "confirm"
        about = self.ui, shell.side_by_side, is_plain or self._on_offer()
        if self._measured_buttons is None or self._measured_buttons[0] != about:
            earlier = last = self.height_by_the_thumb(lambda: button_rows(self, [None] * 3))
            if self._wants_figure:
                typing = super().thumb
                last = self.height_by_the_thumb(lambda: [*self._typed_figure(), *typing()])
            elif card and not is_plain:
                last = self.height_by_the_thumb(partial(self._last_page, card))
            self._measured_buttons = about, (earlier, last)
        return self._measured_buttons[1]

    def thumb(self) -> Controls:
        t, walker, card = self.t, self.walker, self.walker.card
        nothing: list[Place] = [None] * 3
        if walker.signed_without_him:
            give = main_button(self, t("grounds.give-late-part"), self._give_late_part)
            return button_rows(self, nothing, main=give)
        if left := self._unfinished:
            # A photo may be meant for a difference as well.
            nothing[2] = self._differs_button() if left[0].name == PHOTOS else None
            discard = partial(throw_away, walker, left[0])
            return button_rows(
                self,
                nothing,
                second_button(self, t("walk.unfinished.throw-away"), discard),
                main_button(self, t("walk.unfinished.finish"), self._finish, "warn"),
            )
        if walker.has_news:
            label = t("walk.take-over" if walker.part_refused else "walk.take-in")
            return button_rows(self, nothing, main=main_button(self, label, walker.take_in))
        if card is None:
            return self._ending()
        if not self.pager.is_last:
            return self._rows(card, main=self._sound_button(card))
        return super().thumb() if self.takes_keys() else self._last_page(card)

    @property
    def _can_differ(self) -> bool:
        return bool(self._task and self._task.vehicle and self.walker.can_be_amended)

    def _differs_button(self) -> Place:
        label = self.t("walk.differs.title")
        return small_button(self, label, self._differs, "warn") if self._can_differ else None

    def _rows(self, card: Card, second: Place = None, main: Place = None) -> Controls:
        """From page to page the upper row is mostly the same control."""
        reports = bool(card.defects(self._tasks_reached)) and not self._progress.out_of_limits

        def upper() -> ft.Control:
            defect = small_button(self, self.t("walk.defect"), self._report, "stop")
            small = self._undo_button(), defect if reports else None, self._differs_button()
            return upper_row(self, small)

        shows = self._can_undo, reports, self._can_differ
        return [self.ui.kept("small buttons", shows, upper), *lower_rows(self, second, main)]

    def _sound_button(self, card: Card) -> ft.Control:
        label = self.t("walk.sound" if card.task.target else "walk.done")
        return main_button(self, self.pager.label(label), self._confirm)

    def _last_page(self, card: Card) -> Controls:
        """Whatever is more than the two rows stands above them."""
        ui, t, walker, step = self.ui, self.t, self.walker, card.task.step
        rows = partial(self._rows, card)
        if self._progress.out_of_limits:
            return rows(main=main_button(self, t("walk.what-to-do"), self._report, "stop"))
        if step.kind == "choose":
            choices = (
                ui.button(
                    t(f"steps.choice.{each}"),
                    partial(walker.see, "chosen", choice=each),
                    tone="main",
                )
                for each in step.choices
            )
            return [*ui.grid(choices, 2 if len(step.choices) > 3 else 1), *rows()]
        if step.kind == "part":
            return rows(
                second_button(self, t("walk.take-over"), partial(walker.see, "taken-over")),
                main_button(self, t("walk.scan-part"), self._scan_part),
            )
        if step.kind == "build":
            return self._building(card)
        if readings := self._readings():
            return self._timer_buttons(readings)
        if question := AtTheWagon(walker).question:
            return rows(*asking_buttons(self, walker, question, self._confirm))
        sweep = second_button(self, t("walk.sweep"), self._sweep) if walker.can_sweep else None
        return rows(sweep, self._sound_button(card))

    def _differs(self) -> None:
        if self._task and self._task.vehicle:
            self.shell.open(DifferenceMenu(self, self.walker, self._task.vehicle))

    def _building(self, card: Card) -> Controls:
        ui, t, walker, progress = self.ui, self.t, self.walker, self._progress
        adding = main_button(self, t("walk.next-wagon"), partial(open_found, self, walker, "extra"))
        rows = partial(self._rows, card, main=adding)
        if progress.consist.walked:
            return rows(second_button(self, t("walk.was-last"), partial(walker.see, "confirmed")))
        ends = {each: t(f"walk.begins.{each}") for each in ("to-rear", "to-front")}
        return [
            *ui.choice("", ends, progress.heading, lambda each: walker.see("chosen", choice=each)),
            *rows(),
        ]

    async def _scan_part(self) -> None:
        camera, look = self.shell.device.browser.camera, look_of(self)
        code = await camera.scan_code(look, is_handover)
        if code is Left.FOR_KEYPAD:
            self.shell.open(places.Import())
        elif isinstance(code, str):
            train_id, keyring = self.walker.train_id, self.shell.device.keyring
            status = await receive_part(self.workspace, keyring, train_id, code)
            if status.next_step == "compare":
                self.shell.open(places.Compare(train_id))
            else:
                await self.walker.take_in()

    def _timer_buttons(self, readings: KeptReadings) -> Controls:
        ui, t, see = self.ui, self.t, self.walker.see
        if readings.seconds_left() is not None or readings.limit is None:
            return button_rows(self, [self._undo_button(), None, None])

        async def timed_by_driver() -> None:
            if current := self._readings():
                await current.leave_timing_to_driver()

        drops = [
            ui.button(
                with_unit(drop, "bar", self.language), partial(see, "measured", values=[drop])
            )
            for drop in self._progress.drops()
        ]
        by_driver = small_button(self, t("walk.timed-by-driver"), timed_by_driver, places=2)
        start = t("walk.start-timer", seconds=readings.limit.seconds)
        return [
            *([ui.text(t("walk.drop-reported"), "small", bold=True)] if drops else []),
            *ui.grid(drops, 3),
            *button_rows(
                self,
                [self._undo_button(), by_driver],
                main=main_button(self, start, partial(see, "timed")),
            ),
        ]

    def _ending(self) -> Controls:
        ui, t, plan = self.ui, self.t, self._progress.plan
        one_more = None
        if plan.procedure == "consist" and not self._progress.stopped:
            adding = partial(open_found, self, self.walker, "extra")
            one_more = small_button(self, t("walk.one-more"), adding, places=2)
        rows = partial(button_rows, self, [self._undo_button(), one_more])
        if self.walker.asks_why:
            answers = (
                ui.item(
                    t(f"consist.why.{key}"),
                    partial(self.walker.say_why, wrong),
                    t(f"consist.why.{key}-detail"),
                )
                for key, wrong in (("changed", False), ("wrong", True))
            )
            return [ui.text(t("consist.why.question"), bold=True), *answers, rows()[0]]
        if plan.is_rear_part:
            return rows(main=main_button(self, t("walk.give-part"), self._give_part))
        return rows(main=main_button(self, t("walk.sign"), self._sign))

    async def _give_part(self) -> None:
        await self.walker.give_part()
        self.shell.swap(places.Sharing(self.walker.train_id))

    def _sign(self) -> None:
        self.shell.open(SigningScreen(self, self.walker.signing(self.shell.device), self.walker))
