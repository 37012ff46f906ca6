"""The one answer, in words, shape and colour. Nothing else in the app is green."""

from collections.abc import Callable

import flet as ft

from kocnik.records.answer import Answer, State
from kocnik_app.tablet.ui.kit import RADIUS
from kocnik_app.tablet.ui.screen import Screen

SHAPES: dict[State, ft.IconData] = {
    "may-leave": ft.Icons.CHECK_CIRCLE,
    "test-owed": ft.Icons.WARNING,
    "may-not-leave": ft.Icons.DANGEROUS,
}


def sign(screen: Screen, state: State, size: float) -> ft.Icon:
    return ft.Icon(SHAPES[state], color=screen.ui.palette.signal[state].ink, size=size)


def details(screen: Screen, answer: Answer) -> list[str]:
    """Until when, at which vehicles, or why not and what to do."""
    language, more = screen.language, len(answer.reasons) - 1
    if answer.may_leave:
        lines = [*(reason.words(language) for reason in answer.reasons), answer.detail(language)]
    elif answer.state == "test-owed":
        lines = [answer.detail(language)]
    else:
        others = screen.t("ui.and-more", count=more) if more > 0 else ""
        lines = [f"{answer.detail(language)} {others}".strip(), answer.advice(language)]
    departed = screen.t("status.departed", at=answer.departed_at) if answer.departed_at else ""
    return list(filter(None, [*lines, departed]))


def plate(
    screen: Screen, answer: Answer, action: Callable[[], object] | None = None, slim: bool = False
) -> ft.Control:
    """`slim` leaves out the details, where the screen needs the room."""
    ui = screen.ui
    fill, ink = ui.palette.signal[answer.state]
    headline = answer.headline(screen.language)
    lines = [ui.text(headline, "body" if slim else "large", bold=True, colour=ink)]
    if not slim:
        size = "body" if screen.shell.roomy else "small"
        lines += [ui.text(line, size, colour=ink) for line in details(screen, answer)]  # type: ignore[arg-type]
    shape = sign(screen, answer.state, ui.sizes["large"] * (1 if slim else 2))
    content = ui.row(shape, ui.column(*lines, spacing=0, expand=True))
    if action and not slim:
        return ui.pressable(content, action, fill=fill)
    padding = ft.Padding.symmetric(horizontal=12, vertical=4 if slim else 8)
    return ft.Container(content, bgcolor=fill, border_radius=RADIUS, padding=padding)
