"""What the step screen shows: the train, the vehicle before him, and what to check there."""

from functools import partial

import flet as ft

from kocnik.procedure.describe import describe_defect
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik_app.tablet.services.brake_tests.readings import Readings
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests import step_views
from kocnik_app.tablet.ui.brake_tests.differences import open_found
from kocnik_app.tablet.ui.brake_tests.summary import summary
from kocnik_app.tablet.ui.parts import pictures
from kocnik_app.tablet.ui.parts.figures import figures_bar, strip_width, vehicle_strip
from kocnik_app.tablet.ui.parts.findings import open_defect_banners
from kocnik_app.tablet.ui.parts.keypad import FigureField, FormScreen
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.parts.pickers import PickVehicle
from kocnik_app.tablet.ui.parts.plate import plate
from kocnik_app.tablet.ui.parts.wording import test_name
from kocnik_app.tablet.ui.screen import Controls, Shell

POINTER = 26
TIME_UP_BUZZ_MS = 600


class WalkView(FormScreen):
    keeps_awake = True
    follows_sync = True

    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell)
        self.walker = Walker(self.workspace, train_id)
        self._readings_for: tuple[Progress, Readings] | None = None
        self._heading_asked = self.walker.missing_heading

    @property
    def _progress(self) -> Progress:
        return self.walker.progress

    def _readings(self) -> Readings | None:
        progress = self._progress
        task = progress.task
        if task is None or task.step.kind not in ("leak", "measure") or progress.out_of_limits:
            return None
        if self._readings_for is None or self._readings_for[0] is not progress:
            self._readings_for = (
                progress,
                Readings(progress, task, self.shell.device.browser.monotonic),
            )
            self.focus_on(None)
        return self._readings_for[1]

    def entries(self) -> list[FigureField]:
        readings = self._readings()
        if readings is None or not readings.wanted:
            return []
        unit, typed = readings.step.unit, readings.typed
        decimals = 2 if unit == "bar" else 1
        return [
            FigureField(
                name,
                self.t(f"walk.{name}"),
                unit,
                value,
                partial(typed.__setitem__, name),
                decimals,
            )
            for name, value in typed.items()
        ]

    def focused(self) -> FigureField | None:
        entries = self.entries()
        if entries and self.focus is None:
            self.focus_on(entries[-1].key)
        return super().focused()

    def tick(self) -> bool:
        readings = self._readings()
        if readings is None or readings.seconds_left() is None or self.focus:
            return False
        if readings.wanted:
            self.shell.device.browser.vibrate(TIME_UP_BUZZ_MS)
        return True

    @property
    def _task(self) -> Task | None:
        return self.walker.card.task if self.walker.card else None

    @property
    def _shows_wagon(self) -> bool:
        return self._task is not None and self._task.step.identifies and self.walker.can_be_amended

    def title(self) -> str:
        task, plan = self._task, self._progress.plan
        if task is None:
            return test_name(plan.procedure, plan.tests, self.language)
        return self.t(f"steps.{task.step.id}.title")

    def _open_verdict(self) -> None:
        self.shell.open(places.Verdict(self.walker.train_id, self.walker))

    def _jump(self) -> None:
        positions, t = self.walker.positions_to_jump_to(), self.t
        # Whoever jumps most likely stands at the other end.
        far = positions[-1 if self._progress.heading == "to-rear" else 0]
        self.shell.open(
            PickVehicle(
                self,
                t("walk.jump-question"),
                self._progress.consist.whole,
                positions,
                lambda at: self.walker.see("jumped", vehicle=at),
                (t("walk.other-end", position=far), far),
            )
        )

    def _cramped(self) -> bool:
        return self.ui.compact and self.takes_keys()

    def pinned(self) -> Controls:
        consist, calculation = self._progress.consist, self.walker.calculation
        answer = self.walker.answer
        # On a phone the figures give way to the wagon, so a stop must say why.
        controls = [
            plate(
                self,
                answer,
                self._open_verdict,
                answer.state != "may-not-leave" or self.takes_keys(),
            )
        ]
        if not consist.whole.vehicles or self._cramped():
            return controls
        flagged: set[int] = set()
        if consist.plan.is_for_a_train and not (self.ui.compact and self._shows_wagon):
            controls.append(figures_bar(self, calculation, self._open_verdict))
        if consist.plan.is_for_a_train:
            places = calculation.flagged()
            flagged = {at for place, at in enumerate(consist.positions, 1) if place in places}
        [strip] = vehicle_strip(self, consist.whole.vehicles, flagged, consist.set_out)
        return [*controls, self.ui.tappable(strip, self.t("walk.jump"), self._jump)]

    def marker(self) -> Controls:
        task, count = self._task, len(self._progress.consist.whole.vehicles)
        if task is None or task.vehicle is None or self._cramped():
            return []
        middle = (task.vehicle - 0.5) * pictures.vehicle_width(count, strip_width(self))
        pointer = ft.Icon(ft.Icons.NAVIGATION, size=POINTER, color=self.ui.palette.strong["main"])
        pointer.align, pointer.margin = (
            ft.Alignment.CENTER_LEFT,
            ft.Margin.only(left=max(0, middle - POINTER / 2)),
        )
        # Here, so that the number stays in view however far the checks are scrolled.
        return (
            [pointer]
            if self._place_by_the_thumb()
            else [self.ui.column(pointer, *self._place(), spacing=0)]
        )

    def _place(self) -> Controls:
        card = self.walker.card
        return step_views.place(self, card.states[-1], card.task) if card else []

    def _place_by_the_thumb(self) -> bool:
        """On a low screen the checks need the whole body."""
        task = self._task
        return self.shell.low and bool(task and task.vehicle) and not self.takes_keys()

    def display(self) -> Controls:
        return self._place() if self._place_by_the_thumb() else super().display()

    def subject(self) -> object:
        return len(self.walker.run.observations), self.walker.has_news

    def body(self) -> Controls:
        walker, card, progress = self.walker, self.walker.card, self._progress
        if walker.signed_without_him:
            told = self.t("grounds.signed-without-you"), self.t("grounds.signed-without-you-detail")
            found = (describe_defect(each, self.language) for each in progress.defects)
            return [self.ui.banner("stop", *told), *self.ui.lines(found)]
        if walker.has_news:
            return [lines_card(self, self.t("walk.news"), walker.news(self.language))]
        if card is None:
            return summary(self, walker, self._heading_asked)
        task, readings = card.task, self._readings()
        self.focused()
        shows_wagon = self._shows_wagon
        edit = partial(open_found, self, walker, "figure")
        return [
            *step_views.last_event(self, progress),
            *(
                self.ui.banner(
                    "stop", describe_defect(each, self.language), self.t("walk.found-by-second")
                )
                for each in (walker.found_by_second(task.vehicle) if task.vehicle else ())
            ),
            *(self._place() if task.vehicle is None or self._cramped() else []),
            *(
                open_defect_banners(self, progress.consist.whole.vehicles[task.vehicle - 1])
                if task.vehicle
                else []
            ),
            *(
                step_views.as_listed(self, walker, task.vehicle, edit)
                if shows_wagon and task.vehicle
                else []
            ),
            *(step_views.measuring(self, task, readings) if readings else []),
            *(self.tiles(self.entries(), 2) if len(self.entries()) > 1 else []),
            *step_views.checks(self, card, shows_wagon or len(card.tasks) > 1),
        ]

    def takes_keys(self) -> bool:
        is_interrupted = self.walker.has_news or self.walker.signed_without_him
        return not is_interrupted and self.focused() is not None
