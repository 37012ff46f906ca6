"""The shell: the stack of screens, the screen at each place, and where actions run and fail."""

import asyncio
import gc
import inspect
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

import flet as ft
from pydantic import ValidationError

from kocnik.base.errors import InputError
from kocnik.base.texts import text
from kocnik.trains.trainfile import problems_of
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.brake_tests.starting import Starting
from kocnik_app.tablet.services.brake_tests.walker import give_late_findings
from kocnik_app.tablet.services.consists.forgetting import forget_old_trains
from kocnik_app.tablet.services.consists.listing import follow_renamed_stations, own_stations
from kocnik_app.tablet.services.consists.reporting import pass_on_reports_by_number
from kocnik_app.tablet.services.consists.slowing import log_stored_slowdowns
from kocnik_app.tablet.services.practice.exercises import Exercise
from kocnik_app.tablet.services.workspace import NotSavedError, Workspace
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.bounce import LONGEST_TAP_S, BounceGuard, Tap
from kocnik_app.tablet.ui.brake_tests.sharing import SharingScreen
from kocnik_app.tablet.ui.brake_tests.signing import SigningScreen
from kocnik_app.tablet.ui.brake_tests.start import StartScreen
from kocnik_app.tablet.ui.brake_tests.steps import StepScreen
from kocnik_app.tablet.ui.button_keys import purpose
from kocnik_app.tablet.ui.consist.details import DetailsScreen
from kocnik_app.tablet.ui.consist.earlier_test import EarlierTestScreen
from kocnik_app.tablet.ui.consist.happened import what_happened
from kocnik_app.tablet.ui.consist.new_train import new_train_menu, without_consist_menu
from kocnik_app.tablet.ui.consist.train import TrainScreen
from kocnik_app.tablet.ui.consist.verdict import VerdictScreen
from kocnik_app.tablet.ui.frame import SIDE_WIDTH, Frame
from kocnik_app.tablet.ui.home import HomeScreen
from kocnik_app.tablet.ui.kit import Action, Kit
from kocnik_app.tablet.ui.parts.wording import problem_lines
from kocnik_app.tablet.ui.records.archive import ArchiveScreen
from kocnik_app.tablet.ui.records.record import RecordScreen
from kocnik_app.tablet.ui.records.timeline import TimelineScreen
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell
from kocnik_app.tablet.ui.theme import FOCUS, PALETTES, Tone
from kocnik_app.tablet.ui.tools.comparing import CompareScreen
from kocnik_app.tablet.ui.tools.handover import HandoverScreen, ReceiveScreen
from kocnik_app.tablet.ui.tools.importing import ImportScreen
from kocnik_app.tablet.ui.tools.links import open_link
from kocnik_app.tablet.ui.tools.settings import SettingsScreen
from kocnik_app.tablet.ui.tools.yard import SecuringScreen, yard_menu

PHONE_WIDTH = 600
# A window narrower than any phone is one that the system has magnified.
NARROWEST = 340
SIDE_BY_SIDE_WIDTH = 700
# So many trains are judged before the first screen; any others behind it.
FIRST_CARDS = 8
_FOR_BUTTONS = ("Tab", "Enter", " ", "Shift Left", "Shift Right")
LOW, TALL = 720, 1100

# Lends the page to a second shell, which is built on this one.
Practise = Callable[["App", Exercise], Awaitable[None]]

log = logging.getLogger(__name__)


def _screen_at(shell: Shell, place: places.Place) -> Screen:
    match place:
        case places.NewTrain():
            return new_train_menu(shell.screen)
        case places.TestWithoutConsist():
            return without_consist_menu(shell.screen)
        case places.Train(train_id):
            return TrainScreen(shell, train_id)
        case places.TrainDetails(train_id):
            return DetailsScreen(shell, train_id)
        case places.Verdict(train_id, walker):
            return VerdictScreen(shell, train_id, walker)
        case places.WhatHappened(train_id, resumes):
            return what_happened(shell, train_id, resumes)
        case places.EarlierTest(train_id):
            return EarlierTestScreen(shell, train_id)
        case places.StartTest(train_id, wanted):
            return StartScreen(shell, Starting(shell.workspace, train_id, wanted))
        case places.TestSteps(train_id):
            return StepScreen(shell, train_id)
        case places.Sharing(train_id):
            return SharingScreen(shell, train_id)
        case places.Signing(signing):
            return SigningScreen(shell.screen, signing)
        case places.Record(record_id):
            return RecordScreen(shell, record_id)
        case places.Archive():
            return ArchiveScreen(shell)
        case places.Timeline(train_id):
            return TimelineScreen(shell, train_id)
        case places.HandOver(train_id):
            return HandoverScreen(shell, train_id)
        case places.TakeOver(code):
            return ReceiveScreen(shell, code)
        case places.Compare(train_id):
            return CompareScreen(shell, train_id)
        case places.Import(train_id):
            return ImportScreen(shell, train_id)
        case places.Securing(train):
            return SecuringScreen(shell, train)
        case places.YardTools():
            return yard_menu(shell.screen)
        case places.Settings():
            return SettingsScreen(shell)


class App:
    """Screens know it only as a `Shell`."""

    def __init__(
        self, page: ft.Page, device: Device, practise: Practise, workspace: Workspace | None = None
    ) -> None:
        self.page = page
        self.device = device
        self.workspace = workspace or Workspace(device.store)
        self.has_page, self._practise = False, practise
        self.stack: list[Screen] = [HomeScreen(self)]
        self.notice: tuple[Tone, str] | None = None
        self.kit = self._new_kit(keyboard=False)
        self._frame: Frame | None = None
        self._framed: tuple[object, ...] | None = None
        # In a tuple, which compares by identity first.
        self._watched: tuple[object] = (None,)
        self._last_tap: asyncio.Event | None = None
        self._one_key = asyncio.Lock()
        self._guard = BounceGuard(device.browser.monotonic)
        self._renewing: asyncio.Task[None] | None = None
        self._tasks: set[asyncio.Task[None]] = set()

    @property
    def screen(self) -> Screen:
        return self.stack[-1]

    @property
    def width(self) -> int:
        return int(self.page.width or 800)

    @property
    def height(self) -> int:
        return int(self.page.height or 1280)

    @property
    def side_by_side(self) -> bool:
        return self.width >= SIDE_BY_SIDE_WIDTH and self.width > self.height

    @property
    def low(self) -> bool:
        return self.side_by_side and self.height < LOW

    @property
    def roomy(self) -> bool:
        return self.height >= TALL

    @property
    def body_width(self) -> int:
        return self.width - 2 * self.kit.margin - (SIDE_WIDTH if self.side_by_side else 0)

    def _screen_for(self, target: Screen | places.Place) -> Screen:
        return target if isinstance(target, Screen) else _screen_at(self, target)

    def open(self, target: Screen | places.Place) -> None:
        self.stack.append(self._screen_for(target))

    def close(self) -> None:
        if len(self.stack) > 1:
            self.stack.pop()

    def swap(self, target: Screen | places.Place) -> None:
        screen = self._screen_for(target)
        self.close()
        self.open(screen)

    def close_to(self, screen: Screen) -> None:
        del self.stack[self.stack.index(screen) + 1 :]

    def drop(self, screen: Screen) -> None:
        self.stack.remove(screen)

    def go_home(self) -> None:
        del self.stack[1:]

    def show_train(self, train_id: str) -> None:
        self.go_home()
        self.open(places.Train(train_id))

    async def back(self) -> None:
        screen = self.screen
        await screen.leave()
        if self.screen is screen:
            self.close()

    def say(self, message: str, tone: Tone = "main") -> None:
        self.notice = tone, message

    async def practise(self, exercise: Exercise) -> None:
        await self._practise(self, exercise)

    async def busy(self) -> None:
        self.say(self.screen.t("ui.busy"), "main")
        self.draw()
        await asyncio.sleep(0)
        self.notice = None

    async def save_file(self, name: str, data: bytes, media_type: str) -> None:
        await self.device.browser.download(name, data, media_type)
        self.say(self.screen.t("ui.file-saved", name=name))
        # A PDF leaves megabytes in cycles, and Python's memory in a browser never shrinks again.
        gc.collect()

    def _is_a_key(self, action: Action) -> bool:
        return isinstance(action, partial) and action.func == self.press

    async def _tap(self, action: Action) -> None:
        assert self._frame
        tap = Tap(purpose(action), self._is_a_key(action), self._frame.layout)
        if not self._guard.is_a_bounce(tap):
            with self._guard.answering(tap):
                await self.perform(action)

    async def perform(self, action: Action) -> None:
        self.notice, before = None, self.screen
        done = asyncio.Event()
        self._last_tap = self._last_tap if self._is_a_key(action) else done
        try:
            if inspect.isawaitable(result := action()):
                await result
            if self.screen is not before:
                await self._settle()
            await self.screen.prepare()
        except Exception as error:
            self.say(self._explained(error), "stop")
        done.set()
        self.draw()

    async def press(self, key: str) -> None:
        async with self._one_key:
            if self._last_tap:
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._last_tap.wait(), LONGEST_TAP_S)
            self._last_tap = None
            if self.screen.wants_key(key):
                await self.screen.key(key)

    async def _settle(self) -> None:
        """What was typed joins its train's log, and the lists and the office learn of it."""
        await give_late_findings(self.workspace)
        await self.workspace.trains.finish_typing()
        in_view = [getattr(each, "train_id", "") for each in self.stack]
        await self.workspace.trains.drop_nameless(in_view)
        if await self.workspace.trains.settle():
            await forget_old_trains(self.workspace, in_view)
            await pass_on_reports_by_number(self.workspace)
            self.device.sync.nudge_if_reachable()

    async def _pass_on_late_findings(self) -> None:
        with suppress(NotSavedError):
            if await give_late_findings(self.workspace):
                self.device.sync.nudge_if_reachable()
                self._outside_change()

    async def _renew_cards(self) -> None:
        while await self.workspace.trains.renew_cards():
            if len(self.stack) == 1:
                self.draw()

    def refresh(self) -> None:
        async def prepare_and_draw() -> None:
            with suppress(InputError):
                await self.screen.prepare()
            self.draw()

        self._keep(asyncio.create_task(prepare_and_draw()))

    def perform_soon(self, action: Action) -> None:
        self._keep(asyncio.create_task(self.perform(action)))

    def _keep(self, task: asyncio.Task[None]) -> None:
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _explained(self, error: Exception) -> str:
        language = self.workspace.settings.language
        if isinstance(error, InputError):
            return problem_lines(error.problems, language)
        if isinstance(error, ValidationError):
            return problem_lines(problems_of(error), language)
        if isinstance(error, NotSavedError):
            return text("ui.not-saved", language)
        log.error("An action failed", exc_info=error)
        return text("ui.unexpected", language, cause=repr(error))

    def _new_kit(self, keyboard: bool) -> Kit:
        settings = self.workspace.settings
        compact = min(self.width, self.height) < PHONE_WIDTH
        zoom, scale = max(1, NARROWEST / self.width), self.device.browser.status.text_scale
        return Kit(
            PALETTES[settings.theme],
            settings.language,
            compact,
            self.perform,
            self._tap,
            lambda: self.body_width,
            zoom,
            scale,
            keyboard,
        )

    def draw(self) -> None:
        if not self.has_page:
            return
        try:
            self._draw()
        except Exception as error:
            if len(self.stack) == 1:
                raise
            # A screen that cannot be drawn must not trap its user.
            self.close()
            self.say(self._explained(error), "stop")
            self._framed = None
            self.draw()

    def _draw(self) -> None:
        self._watched = (self.screen.watched(),)
        settings = self.workspace.settings
        # Not the height: an on-screen keyboard changes it, and a new frame would take the focus.
        scale = self.device.browser.status.text_scale
        wanted = self.screen, self.width, settings.theme, settings.language, scale
        if self._frame and wanted == self._framed:
            self._frame.redraw()
            return
        looks_the_same = self._framed is not None and wanted[1:] == self._framed[1:]
        self.kit, self._framed = self._new_kit(self.kit.keyboard), wanted
        if not (self._frame and looks_the_same and self._frame.keeps_keypad_for(self.screen)):
            self._frame = Frame(self.screen, self._bar, self._notice)
            self._dress_page()
            self.page.controls = [self._around(self._frame.root)]
            self.page.update()
        self._keep(asyncio.create_task(self._frame.restore_scroll()))
        browser = self.device.browser
        browser.keep_awake(any(screen.keeps_awake for screen in self.stack))
        browser.set_quiet(len(self.stack) == 1 and not self.workspace.runs)

    def _around(self, frame: ft.Control) -> ft.Control:
        return frame

    def _dress_page(self) -> None:
        palette = self.kit.palette
        if self.page.bgcolor == palette.page:
            return
        night = self.workspace.settings.theme == "night"
        colours = ft.ColorScheme(primary=palette.strong["main"], surface=palette.page)
        scrollbar = ft.ScrollbarTheme(thumb_color=palette.line, thickness=5)
        self.page.theme = self.page.dark_theme = ft.Theme(
            color_scheme=colours, font_family="Roboto", scrollbar_theme=scrollbar, focus_color=FOCUS
        )
        self.page.theme_mode = ft.ThemeMode.DARK if night else ft.ThemeMode.LIGHT
        self.page.bgcolor = palette.page
        self.device.browser.set_theme_colour(palette.page)

    def _bar(self) -> Controls:
        ui, tools = self.kit, self.screen.tools()
        tight = ui.compact and len(tools) > 1 and len(self.stack) > 1
        title = ui.text(self.screen.title(), "body" if tight else "large", bold=True, expand=True)
        title.max_lines, title.overflow = 2, ft.TextOverflow.ELLIPSIS
        lead: ft.Control = ft.Container(width=6 if ui.compact else 14, height=56)
        if len(self.stack) > 1:
            lead = ui.icon_button(self.screen.t("ui.back"), ft.Icons.ARROW_BACK, self.back)
        return [
            ft.Row(
                [lead, title, *tools],
                spacing=0,
                margin=ft.Margin.only(top=4, bottom=4),
            )
        ]

    def _notice(self) -> Controls:
        if self.notice is None:
            return []
        return [ft.Semantics(content=self.kit.banner(*self.notice), live_region=True)]

    def tick(self) -> None:
        if self.screen.tick() or (self.screen.watched(),) != self._watched:
            self.draw()

    async def _keep_ticking(self) -> None:
        while True:
            await asyncio.sleep(1)
            try:
                self.tick()
            except Exception:
                # Without the next tick, leave that has lapsed would stay on the screen.
                log.exception("A tick failed")

    async def _key(self, event: ft.KeyboardEvent) -> None:
        if event.key == "Tab" and self._frame and not self.kit.keyboard:
            # In the same frame, or the field that this Tab has reached would lose the focus.
            self._frame.use_keyboard()
            self.draw()
        elif event.key == "Escape":
            await self.perform(self.back)
        elif self.screen.wants_key(event.key) and event.key not in _FOR_BUTTONS:
            await self.perform(partial(self.press, event.key))

    def _outside_change(self) -> None:
        self.workspace.forget_rulebook()
        if any(run.plan.is_rear_part for run in self.workspace.runs.values()):
            self._keep(asyncio.create_task(self._pass_on_late_findings()))
        if self._renewing is None or self._renewing.done():
            self._renewing = asyncio.create_task(self._renew_cards())
        if self.screen.follows_sync or self.kit.font_scale != self.device.browser.status.text_scale:
            self.draw()

    async def prepare(self) -> None:
        with suppress(NotSavedError):
            await self.workspace.trains.finish_typing()
            await self.workspace.trains.drop_nameless()
            await log_stored_slowdowns(self.workspace)
            await forget_old_trains(self.workspace)
        await self.workspace.trains.renew_cards(FIRST_CARDS)
        with suppress(NotSavedError):
            await pass_on_reports_by_number(self.workspace)

    def take_page(self, browser: Browser) -> None:
        self.has_page, self._framed = True, None
        self.page.on_resize = self.draw
        self.page.on_keyboard_event = self._key
        browser.on_back = lambda: self.perform_soon(self.back)
        browser.on_link = lambda fragment: self.perform_soon(partial(open_link, self, fragment))

    def begin(self) -> None:
        page, browser = self.page, self.device.browser
        page.title, page.padding, page.spacing = "Kočnik", 0, 0
        page.horizontal_alignment = ft.CrossAxisAlignment.STRETCH
        self.take_page(browser)
        browser.on_status = self.device.sync.on_change = self._outside_change
        self.device.sync.now = lambda: clock.own()
        self.device.sync.stations = lambda: own_stations(self.workspace)
        self.device.sync.after_pull = lambda: follow_renamed_stations(self.workspace)
        if run := self.workspace.run_last_worked_on():
            self.open(places.TestSteps(run.sheet_id))
        self.draw()
        browser.shown()
        self._renewing = asyncio.create_task(self._renew_cards())
        self._keep(asyncio.create_task(self._keep_ticking()))


async def start(page: ft.Page, device: Device, practise: Practise) -> None:
    # The frame updates exactly what changed.
    ft.context.disable_auto_update()  # type: ignore[no-untyped-call]
    app = App(page, device, practise)
    await app.prepare()
    app.begin()
