"""The buttons of the step in hand. They pass on what the tester says."""

from functools import partial

import flet as ft

from kocnik.procedure.cards import Card
from kocnik.procedure.state import Progress
from kocnik.wire.handover import is_handover
from kocnik_app.tablet.platform.camera import Left, NumberRead
from kocnik_app.tablet.services.brake_tests.readings import Readings
from kocnik_app.tablet.services.consists.handing_over import receive_part
from kocnik_app.tablet.services.missing_figures import AtTheWagon
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests.asked_figures import asking_buttons
from kocnik_app.tablet.ui.brake_tests.defects import open_defects
from kocnik_app.tablet.ui.brake_tests.differences import DifferenceMenu, ask_about, open_found
from kocnik_app.tablet.ui.brake_tests.ending import EndingScreen
from kocnik_app.tablet.ui.brake_tests.help import HelpScreen
from kocnik_app.tablet.ui.brake_tests.signing import SigningScreen
from kocnik_app.tablet.ui.brake_tests.walk_view import WalkView
from kocnik_app.tablet.ui.parts.camera import look_of
from kocnik_app.tablet.ui.parts.pickers import PickVehicle
from kocnik_app.tablet.ui.parts.wording import with_unit
from kocnik_app.tablet.ui.screen import Controls, RegionName

STORED_BUZZ_MS = 30


class StepScreen(WalkView):
    _read_by_camera: Progress | None = None

    def stamp(self, region: RegionName) -> object:
        """From one vehicle to the next only the body and the marker change."""
        progress, card = self._progress, self.walker.card
        if region == "pinned":
            return (
                id(self.walker.status),
                id(self.walker.answer),
                self.takes_keys(),
                self._shows_wagon,
            )
        if region not in ("bar", "thumb"):
            return None
        readings = self._readings()
        return (
            card and (card.task.step, bool(card.defects()), self.walker.can_sweep),
            self.walker.signed_without_him,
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
        if task.step.help:
            helping = partial(shell.open, HelpScreen(self, task.step.help))
            tools.append(ui.icon_button(t("help.title"), ft.Icons.HELP_OUTLINE, helping))
        return [
            *tools,
            ui.icon_button(
                t("walk.end"), ft.Icons.FLAG, lambda: shell.open(EndingScreen(self, walker))
            ),
        ]

    async def _read_number(self) -> None:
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
        await self._sound("confirmed", by_camera=self._read_by_camera is self._progress)

    async def _sound(self, kind: str, **fields: object) -> None:
        await self.walker.see(kind, **fields)
        self.shell.device.browser.vibrate(STORED_BUZZ_MS)
        if self.walker.has_nothing_to_tell:
            self._sign()

    def _sweep(self) -> None:
        reach, card = list(self.walker.sweepable()), self.walker.card
        farthest = "walk.sweep-all" if card and reach == card.sweepable() else "grounds.to-defect"
        self.shell.open(
            PickVehicle(
                self,
                self.t("walk.sweep-question"),
                self._progress.consist.whole,
                reach,
                lambda through: self._sound("swept", through=through),
                (self.t(farthest, position=reach[-1]), reach[-1]),
            )
        )

    async def _measure(self) -> None:
        if readings := self._readings():
            await self.walker.see("measured", values=readings.values())

    async def _undo(self) -> None:
        self.shell.say(self.t("ui.undone", what=await self.walker.undo(self.language)))

    def _undo_button(self) -> Controls:
        # Three buttons beside the body have no room for this icon.
        icon = None if self.shell.side_by_side else ft.Icons.UNDO
        undo = self.ui.button(self.t("ui.undo"), self._undo, icon)
        return [undo] if self.walker.can_undo else []

    def under_keypad(self) -> Controls:
        enter = self.ui.filled_button(self.t("walk.enter"), self._measure, ft.Icons.CHECK)
        return [self.ui.buttons(*self._undo_button(), enter)]

    async def _give_late_part(self) -> None:
        await self.walker.give_part()
        self.shell.show_train(self.walker.train_id)
        if not self.workspace.trains.status(self.walker.train_id).may_leave:
            self.shell.open(places.Sharing(self.walker.train_id))

    def thumb(self) -> Controls:
        if self.walker.signed_without_him:
            return [self.ui.main_button(self.t("grounds.give-late-part"), self._give_late_part)]
        if self.walker.has_news:
            label = self.t("walk.take-over" if self.walker.part_refused else "walk.take-in")
            return [self.ui.main_button(label, self.walker.take_in)]
        return super().thumb()

    def actions(self) -> Controls:
        ui, t, walker, card = self.ui, self.t, self.walker, self.walker.card
        small, defects = self._undo_button(), partial(open_defects, self, walker)
        main: Controls
        if card is None:
            main = self._ending(small)
        elif self._progress.out_of_limits:
            main = [ui.main_button(t("walk.what-to-do"), defects, ft.Icons.BUILD, "stop")]
        elif card.task.step.kind == "choose":
            main = [
                ui.button(
                    t(f"steps.choice.{each}"),
                    partial(walker.see, "chosen", choice=each),
                    tone="main",
                )
                for each in card.task.step.choices
            ]
        elif card.task.step.kind == "part":
            main = [
                ui.button(t("walk.take-over"), partial(walker.see, "taken-over")),
                ui.main_button(t("walk.scan-part"), self._scan_part, ft.Icons.QR_CODE_SCANNER),
            ]
        elif readings := self._readings():
            main = self._timer_buttons(readings)
        else:
            small += [ui.button(t("walk.defect"), defects, ft.Icons.BUILD, "stop")] * bool(
                card.defects()
            )
            main = (
                self._building()
                if card.task.step.kind == "build"
                else self._confirming(card, small)
            )
        return [*([ui.buttons(*small)] if small else []), *main]

    def _confirming(self, card: Card, small: Controls) -> Controls:
        ui, t, task = self.ui, self.t, card.task
        if task.vehicle and self.walker.can_be_amended:
            small.append(ui.button(t("walk.differs.title"), self._differs, tone="warn"))
        if asking := asking_buttons(self, self.walker, self._confirm):
            return asking
        label = t("walk.sound" if task.target else "walk.done")
        sound = ui.main_button(label, self._confirm, ft.Icons.CHECK)
        if not self.walker.can_sweep:
            return [sound]
        sweep = ui.button(t("walk.sweep"), self._sweep, ft.Icons.DONE_ALL)
        if not ui.compact:
            return [sweep, sound]
        row = ui.buttons(sweep, sound)
        sound.expand = 2
        return [row]

    def _differs(self) -> None:
        if self._task and self._task.vehicle:
            self.shell.open(DifferenceMenu(self, self.walker, self._task.vehicle))

    def _building(self) -> Controls:
        ui, t, walker, progress = self.ui, self.t, self.walker, self._progress
        adding = ui.main_button(
            t("walk.next-wagon"), partial(open_found, self, walker, "extra"), ft.Icons.ADD
        )
        if progress.consist.walked:
            return [
                ui.button(t("walk.was-last"), partial(walker.see, "confirmed"), ft.Icons.DONE_ALL),
                adding,
            ]
        ends = {each: t(f"walk.begins.{each}") for each in ("to-rear", "to-front")}
        return [
            *ui.choice("", ends, progress.heading, lambda each: walker.see("chosen", choice=each)),
            adding,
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

    def _timer_buttons(self, readings: Readings) -> Controls:
        if readings.seconds_left() is not None or readings.limit is None:
            return []

        def timed_by_driver() -> None:
            if current := self._readings():
                current.timed_by_driver = True

        ui, start = self.ui, self.t("walk.start-timer", seconds=readings.limit.seconds)
        drops = [
            ui.button(
                with_unit(drop, "bar", self.language),
                partial(self.walker.see, "measured", values=[drop]),
            )
            for drop in self._progress.drops()
        ]
        return [
            *(
                [ui.text(self.t("walk.drop-reported"), bold=True), *ui.grid(drops, 3)]
                if drops
                else []
            ),
            ui.button(self.t("walk.timed-by-driver"), timed_by_driver),
            ui.main_button(start, partial(self.walker.see, "timed"), ft.Icons.TIMER),
        ]

    def _ending(self, small: Controls) -> Controls:
        ui, t, plan = self.ui, self.t, self._progress.plan
        if plan.procedure == "consist" and not self._progress.stopped:
            small.append(
                ui.button(t("walk.one-more"), partial(open_found, self, self.walker, "extra"))
            )
        if self.walker.asks_why:
            answers = (
                ui.item(
                    t(f"consist.why.{key}"),
                    partial(self.walker.say_why, wrong),
                    t(f"consist.why.{key}-detail"),
                )
                for key, wrong in (("changed", False), ("wrong", True))
            )
            return [ui.text(t("consist.why.question"), bold=True), *answers]
        if plan.is_rear_part:
            return [ui.main_button(t("walk.give-part"), self._give_part, ft.Icons.QR_CODE)]
        return [ui.main_button(t("walk.sign"), self._sign, ft.Icons.DRAW)]

    async def _give_part(self) -> None:
        await self.walker.give_part()
        self.shell.swap(places.Sharing(self.walker.train_id))

    def _sign(self) -> None:
        walker = self.walker
        give_up = partial(walker.see, "abandoned")
        signing = walker.signing(self.shell.device)
        self.shell.open(SigningScreen(self, signing, walker.status, give_up))
