"""What the step screen shows: the train, the vehicle before him, and what to check there."""

from functools import partial

import flet as ft

from kocnik.base.errors import InputError
from kocnik.procedure.cards import Card
from kocnik.procedure.describe import describe_defect
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik_app.tablet.services.brake_tests.readings import KeptReadings
from kocnik_app.tablet.services.brake_tests.unfinished import Unfinished, unfinished
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.missing_figures import AtTheWagon
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.brake_tests import step_views
from kocnik_app.tablet.ui.brake_tests.asked_figures import asked
from kocnik_app.tablet.ui.brake_tests.differences import open_found
from kocnik_app.tablet.ui.brake_tests.summary import summary
from kocnik_app.tablet.ui.parts import pictures
from kocnik_app.tablet.ui.parts.figures import figures_bar, strip_width, vehicle_strip
from kocnik_app.tablet.ui.parts.findings import open_defect_banners
from kocnik_app.tablet.ui.parts.keypad import FigureField, FormScreen
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.parts.paging import Pager, wholes
from kocnik_app.tablet.ui.parts.pickers import PickVehicle
from kocnik_app.tablet.ui.parts.plate import plate
from kocnik_app.tablet.ui.parts.wording import test_name
from kocnik_app.tablet.ui.screen import Controls, Shell

POINTER = 18
# On a window lower than this the train's drawing gives way to the checks.
SHORT = 640
TIME_UP_BUZZ_MS = 600


class WalkView(FormScreen):
    keeps_awake = True
    follows_sync = True

    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell)
        self.walker = Walker(self.workspace, train_id)
        self._readings_for: tuple[Progress, KeptReadings] | None = None
        self._unfinished_for: tuple[Progress, int, list[Unfinished]] | None = None
        self.pager = Pager(self)
        # The test as the pages show it, and how many of the card's tasks they have come to.
        self._paged: tuple[int, Progress] = 0, self.walker.progress
        self._tasks_reached = 0
        self._heading_asked = self.walker.missing_heading

    @property
    def _progress(self) -> Progress:
        return self.walker.progress

    def _readings(self) -> KeptReadings | None:
        progress = self._progress
        task = progress.task
        if task is None or task.step.kind not in ("leak", "measure") or progress.out_of_limits:
            return None
        if self._readings_for is None or self._readings_for[0] is not progress:
            monotonic, drafts = self.shell.device.browser.monotonic, self.workspace.drafts
            readings = KeptReadings(progress, task, monotonic, drafts, self.walker.run.id)
            self._readings_for = progress, readings
            self.focus_on(None)
        return self._readings_for[1]

    @property
    def _unfinished(self) -> list[Unfinished]:
        known, progress, version = (
            self._unfinished_for,
            self._progress,
            self.workspace.drafts.version,
        )
        if known is None or known[0] is not progress or known[1] != version:
            known = self._unfinished_for = progress, version, unfinished(self.walker, self.language)
        return known[2]

    def _check_finished(self) -> None:
        if self._unfinished:
            raise InputError.of("walk.unfinished.first")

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
                partial(readings.put, name),
                decimals,
            )
            for name, value in typed.items()
        ]

    def focused(self) -> FigureField | None:
        entries = self.entries()
        if entries and self.focus is None:
            self.focus_on(entries[-1].key)
        return super().focused()

    def watched(self) -> object:
        return self.walker.status if self._progress.outcome else None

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
        self._check_finished()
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

    @property
    def _is_interrupted(self) -> bool:
        return bool(self.walker.signed_without_him or self._unfinished or self.walker.has_news)

    @property
    def _wants_figure(self) -> bool:
        """The card's last page has the keypad."""
        return not self._is_interrupted and self.focused() is not None

    def takes_keys(self) -> bool:
        return self._wants_figure and self.pager.is_last

    def _cramped(self) -> bool:
        return self._wants_figure and not self.shell.roomy

    @property
    def _short(self) -> bool:
        return self.ui.compact and self.shell.height < SHORT

    @property
    def _has_tall_buttons(self) -> bool:
        return self._task is not None and self._task.step.kind in ("choose", "leak", "measure")

    def _has_strip(self) -> bool:
        return bool(self._progress.consist.whole.vehicles) and not (self._short or self._cramped())

    def pinned(self) -> Controls:
        consist, calculation = self._progress.consist, self.walker.calculation
        answer, ui = self.walker.answer, self.ui
        is_stopped = answer.state == "may-not-leave"
        slim = not is_stopped or self._has_tall_buttons or self._short
        controls = [plate(self, answer, self._open_verdict, slim)]
        if is_stopped and slim:
            controls = [ui.tappable(controls[0], self.t("walk.why"), self._open_verdict)]
        if not self._has_strip():
            return controls
        flagged: set[int] = set()
        if consist.plan.is_for_a_train:
            # On a phone the figures give way to the checks until a defect has changed them.
            if not ui.compact or (self._progress.defects and not self._shows_wagon):
                controls.append(figures_bar(self, calculation, self._open_verdict))
            places = calculation.flagged()
            flagged = {at for place, at in enumerate(consist.positions, 1) if place in places}
        [strip] = vehicle_strip(self, consist.whole.vehicles, flagged, consist.set_out)
        return [*controls, ui.tappable(strip, self.t("walk.jump"), self._jump)]

    def marker(self) -> Controls:
        """Here the vehicle's number is in view on every page."""
        ui, task = self.ui, self._task
        place = [] if self._place_by_the_thumb() else self._place(strip_width(self))
        if task and task.vehicle and self._has_strip():
            count = len(self._progress.consist.whole.vehicles)
            middle = (task.vehicle - 0.5) * pictures.vehicle_width(count, strip_width(self))
            pointer = ft.Icon(ft.Icons.NAVIGATION, size=POINTER, color=ui.palette.strong["main"])
            pointer.align = ft.Alignment.CENTER_LEFT
            pointer.margin = ft.Margin.only(left=max(0, middle - POINTER / 2))
            place.insert(0, pointer)
        elif task and task.vehicle and place and not self._cramped():
            return [ui.tappable(ui.column(*place, spacing=0), self.t("walk.jump"), self._jump)]
        return [ui.column(*place, spacing=0)] if place else []

    def _place(self, width: int) -> Controls:
        card, brief = self.walker.card, self._cramped() and self.ui.compact
        return step_views.place(self, card.states[-1], card.task, width, brief) if card else []

    def _place_by_the_thumb(self) -> bool:
        """Held sideways, the checks need the whole body."""
        task = self._task
        is_plain = bool(task and task.vehicle and task.step.kind == "confirm")
        return self.shell.side_by_side and is_plain

    def display(self) -> Controls:
        if self._place_by_the_thumb():
            return [self.ui.column(*self._place(self.thumb_width), spacing=0)]
        return self._typed_figure() if self.takes_keys() else []

    def _typed_figure(self) -> Controls:
        """On a phone two figures are typed in their tiles alone."""
        return [] if self.ui.compact and len(self.entries()) > 1 else super().display()

    def subject(self) -> object:
        return len(self.walker.run.observations), self._is_interrupted, self.pager.number

    def body(self) -> Controls:
        walker, card, progress = self.walker, self.walker.card, self._progress
        if walker.signed_without_him:
            told = self.t("grounds.signed-without-you"), self.t("grounds.signed-without-you-detail")
            found = (describe_defect(each, self.language) for each in progress.defects)
            return [self.ui.banner("stop", *told), *self.ui.lines(found)]
        if left := self._unfinished:
            return [self.ui.banner("warn", self.t("walk.unfinished.title"), left[0].words)]
        if walker.has_news:
            return [lines_card(self, self.t("walk.news"), walker.news(self.language))]
        return self._page(card) if card else summary(self, walker, self._heading_asked)

    def _about_the_vehicle(self, position: int) -> Controls:
        walker = self.walker
        by_second = (
            self.ui.banner(
                "stop", describe_defect(each, self.language), self.t("walk.found-by-second")
            )
            for each in walker.found_by_second(position)
        )
        edit = partial(open_found, self, walker, "figure")
        return [
            *by_second,
            *open_defect_banners(self, self._progress.consist.whole.vehicles[position - 1]),
            *(step_views.as_listed(self, walker, position, edit) if self._shows_wagon else []),
        ]

    def _page(self, card: Card) -> Controls:
        progress, task, readings = self._progress, card.task, self._readings()
        self.focused()
        # He has confirmed a leak test's checks by the tap that began its timing.
        is_timed = readings is not None and (readings.timed_by_driver or progress.timer_started_at)
        groups = [] if is_timed or progress.out_of_limits else card.groups(self.language)
        event = [] if is_timed else step_views.last_event(self, progress)
        vehicle = self._about_the_vehicle(task.vehicle) if task.vehicle else []
        below = [
            *(step_views.measuring(self, task, readings) if readings else []),
            *(self.tiles(self.entries(), 2) if len(self.entries()) > 1 else []),
            *asked(self, AtTheWagon(self.walker).question),
        ]
        crowded = self._shows_wagon or len(card.tasks) > 1
        checks = step_views.checks(self, card, groups, crowded)
        # In the order of his work: the signals on top of the card come before the vehicle.
        signals = [each for each in groups if each.task < len(card.tasks) - 1]
        before, after = checks[: len(signals)], checks[len(signals) :]
        parts = [*wholes(event), *before, *wholes(vehicle), *after, *wholes(below)]
        if self._paged[1] is not progress:
            self._paged = self._paged[0] + 1, progress
        room, (buttons, last_buttons) = self.room(), self._heights_of_buttons()
        about = self._paged[0], bool(is_timed)
        controls = self.pager.page(about, parts, room - buttons, room - last_buttons)
        of_lines = [group.task for group in signals for _ in group.lines]
        unseen = of_lines[max(0, self.pager.seen - len(event)) :]
        self._tasks_reached = unseen[0] + 1 if unseen else len(card.tasks)
        return controls

    def _heights_of_buttons(self) -> tuple[float, float]:
        """Under the card's earlier pages, and under its last."""
        raise NotImplementedError
