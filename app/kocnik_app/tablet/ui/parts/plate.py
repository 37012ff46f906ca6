"""The one answer, in words, shape and colour. Nothing else in the app is green."""

from collections.abc import Callable

import flet as ft

from kocnik.records.answer import Answer
from kocnik_app.tablet.ui.kit import RADIUS, Size
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Aspect

SHAPES: dict[Aspect, ft.IconData] = {
    "may-leave": ft.Icons.CHECK_CIRCLE,
    "conditional": ft.Icons.SPEED,
    "ended": ft.Icons.SCHEDULE,
    "test-owed": ft.Icons.WARNING,
    "may-not-leave": ft.Icons.DANGEROUS,
}


def aspect_of(answer: Answer) -> Aspect:
    if answer.has_ended or answer.lapsed_under_way:
        return "ended"
    return "conditional" if answer.is_conditional else answer.state


def sign(screen: Screen, aspect: Aspect, size: float) -> ft.Icon:
    return ft.Icon(SHAPES[aspect], color=screen.ui.palette.signal[aspect].ink, size=size)


def headline(screen: Screen, answer: Answer, size: Size, condition_size: Size) -> Controls:
    """Of leave on a condition, it is the condition that must catch the eye."""
    ui, words = screen.ui, answer.headline(screen.language)
    ink = ui.palette.signal[aspect_of(answer)].ink
    if not answer.is_conditional:
        return [ui.text(words, size, bold=True, colour=ink)]
    lead, _, limit = words.partition(": ")
    if not limit or any(each.kind == "next-station" for each in answer.conditions):
        return [ui.text(words, condition_size, bold=True, colour=ink)]
    return [
        ui.text(f"{lead}:", "small", bold=True, colour=ink),
        ui.text(limit, condition_size, bold=True, colour=ink),
    ]


def details(screen: Screen, answer: Answer) -> list[str]:
    """Until when, at which vehicles, or why not and what to do."""
    language, more = screen.language, len(answer.reasons) - 1
    if answer.may_leave:
        lines = [*(reason.words(language) for reason in answer.reasons), answer.detail(language)]
    elif answer.state == "test-owed":
        lines = [answer.detail(language)]
    else:
        others = screen.t("ui.and-more", count=more) if more > 0 and not answer.has_ended else ""
        lines = [f"{answer.detail(language)} {others}".strip(), answer.advice(language)]
    departed = screen.t("status.departed", at=answer.departed_at) if answer.departed_at else ""
    return list(filter(None, [*lines, departed]))


def plate(
    screen: Screen, answer: Answer, action: Callable[[], object] | None = None, slim: bool = False
) -> ft.Control:
    """`slim` leaves out the details, where the screen needs the room."""
    ui = screen.ui
    fill, ink = ui.palette.signal[aspect_of(answer)]
    if slim:
        lines = headline(screen, answer, "body", "large")
    else:
        lines = headline(screen, answer, "large", "huge")
    if not slim:
        size = "body" if screen.shell.roomy else "small"
        lines += [ui.text(line, size, colour=ink) for line in details(screen, answer)]  # type: ignore[arg-type]
    shape = sign(screen, aspect_of(answer), ui.sizes["large"] * (1 if slim else 2))
    content = ui.row(shape, ui.column(*lines, spacing=0, expand=True))
    if action and not slim:
        return ui.pressable(content, action, fill=fill)
    padding = ft.Padding.symmetric(horizontal=12, vertical=4 if slim else 8)
    return ft.Container(content, bgcolor=fill, border_radius=RADIUS, padding=padding)
