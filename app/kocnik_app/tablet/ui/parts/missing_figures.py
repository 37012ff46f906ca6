"""Asking for figures that nobody has given, and about one that is unlikely."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

import flet as ft

from kocnik.base.errors import InputError, field_words
from kocnik_app.tablet.services.missing_figures import Asking, Question, Value
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.keypad import FigureField, FormScreen
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.parts.wording import vehicle_name
from kocnik_app.tablet.ui.screen import Controls, RegionName, Screen

# The unit and the decimals of each figure that is one number.
_TYPED = {
    "load_t": ("t", 3),
    "tare_t": ("t", 3),
    "length_m": ("m", 3),
    "axles": ("", 0),
    "max_speed_kmh": ("km/h", 0),
}


def yes_or_no(screen: Screen, key: str, answer: Callable[[bool], object]) -> Controls:
    ui, t = screen.ui, screen.t
    return [
        ui.text(f"{field_words(key, screen.language)}?", "large", bold=True),
        ui.buttons(
            ui.button(t("missing.no"), partial(answer, False), ft.Icons.CLOSE, "main"),
            ui.button(t("missing.yes"), partial(answer, True), ft.Icons.CHECK, "main"),
        ),
    ]


def is_typed(question: Question) -> bool:
    return question.key in _TYPED


def if_as_painted(screen: Screen, tonnes: Decimal | None, go_on: Action) -> object:
    """Asks first where `tonnes` is an unlikely braked mass."""
    if tonnes is None:
        return go_on()
    t = screen.t
    options = [
        Option(t("missing.retype"), lambda: None, icon=ft.Icons.EDIT),
        Option(t("missing.as-painted", tonnes=tonnes), go_on, icon=ft.Icons.CHECK, tone="warn"),
    ]
    screen.shell.open(PickOne(screen, t("missing.unlikely", tonnes=tonnes), options))
    return None


class MissingFiguresScreen(FormScreen):
    """It closes after the last answer. `open_form` is for what is more than one number.

    With a `draft_key`, the figure being typed is stored.
    """

    def __init__(
        self,
        parent: Screen,
        asking: Asking,
        open_form: Callable[[Question], object],
        draft_key: str | None = None,
    ) -> None:
        super().__init__(parent.shell)
        self._asking, self._open_form = asking, open_form
        self._value: Decimal | None = None
        self._shown_for: Question | None = None
        self._draft_key = draft_key
        if draft_key and self._question and (kept := self.workspace.drafts.get(draft_key)):
            self._value = Decimal(kept)

    @property
    def _question(self) -> Question | None:
        """What was typed for one vehicle never stands for the next."""
        question = self._asking.question
        if question != self._shown_for:
            self._shown_for, self._value = question, None
            self.focus_on(question.key if question and is_typed(question) else None)
        return question

    def title(self) -> str:
        return self.t("missing.title")

    def focused(self) -> FigureField | None:
        return next(iter(self.entries()), None)

    def takes_keys(self) -> bool:
        return self.focused() is not None

    def stamp(self, region: RegionName) -> object:
        return None

    def entries(self) -> list[FigureField]:
        question = self._question
        if question is None or not is_typed(question):
            return []
        (unit, decimals), label = _TYPED[question.key], field_words(question.key, self.language)
        return [FigureField(question.key, label, unit, self._value, self._put, decimals)]

    async def _put(self, value: Decimal | None) -> None:
        self._value = value
        if self._draft_key:
            await self.workspace.drafts.put(self._draft_key, "" if value is None else str(value))

    def body(self) -> Controls:
        ui, t, question = self.ui, self.t, self._question
        if question is None:
            return [ui.banner("main", t("missing.none"))]
        vehicle, count = question.vehicle, len(question.alike)
        facts = [t("common.vehicle-at", position=question.position)]
        facts += [t("missing.left", count=count)] if count > 1 else []
        return [
            ui.text(vehicle_name(vehicle, self.language), "huge", bold=True),
            ui.text(" · ".join(facts)),
            *([ui.banner("warn", f"„{vehicle.remark}”")] if vehicle.remark else []),
        ]

    async def _answer(self, question: Question, value: Value, for_all: bool = False) -> None:
        await self._asking.answer(question, value, for_all)
        if self._question is None:
            self.shell.close()

    async def _take_typed(self, question: Question, for_all: bool = False) -> None:
        if self._value is None:
            raise InputError.of("walk.figure-missing")
        await self._answer(question, self._value, for_all)

    def under_keypad(self) -> Controls:
        ui, t, question = self.ui, self.t, self._question
        if question is None:
            return []
        count, one, every = len(question.alike), [], []
        blank = {"load_t": ("empty", Decimal(0)), "max_speed_kmh": ("unmarked", None)}
        if question.key in blank:
            name, value = blank[question.key]
            answer = partial(self._answer, question, value)
            one.append(ui.button(t(f"missing.{name}"), answer))
            every.append(ui.button(t(f"missing.all-{name}", count=count), partial(answer, True)))
        take = partial(self._take_typed, question)
        one.append(ui.filled_button(t("ui.next"), take, ft.Icons.ARROW_FORWARD))
        every.append(ui.button(t("missing.all-same", count=count), partial(take, True)))
        return [*([ui.buttons(*every)] if count > 1 else []), ui.buttons(*one)]

    def actions(self) -> Controls:
        ui, t, question = self.ui, self.t, self._question
        if question is None:
            return [ui.main_button(t("ui.done"), self.shell.close, ft.Icons.CHECK)]
        if question.is_flag:
            return yes_or_no(self, question.key, partial(self._answer, question))
        if question.key == "remark":
            nothing = partial(self._answer, question, question.vehicle.remark)
            follows = partial(self._open_form, question)
            return [
                ui.text(t("import.unread.title"), "large", bold=True),
                ui.button(t("import.unread.follows"), follows, ft.Icons.EDIT),
                ui.button(t("import.unread.nothing"), nothing, ft.Icons.CHECK),
            ]
        label = t("missing.give", figure=field_words(question.key, self.language))
        return [ui.main_button(label, partial(self._open_form, question), ft.Icons.EDIT)]
