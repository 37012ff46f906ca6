"""What a wagon list says and was not understood, where the user may say what it means."""

from collections.abc import Sequence
from functools import partial

import flet as ft

from kocnik.wagon_lists.preview import MAX_CHOICES, MAX_MESSAGES, ListRemark
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.tools.list_columns import Answer


def remark_items(screen: Screen, remarks: Sequence[ListRemark], answer: Answer) -> Controls:
    def item(remark: ListRemark) -> ft.Control:
        meaning = remark.options[remark.answer](screen.language) if remark.answer else None
        return screen.ui.item(
            meaning or screen.t("import.unread.title"),
            partial(_ask_meaning, screen, remark, answer),
            remark.message(screen.language),
            icon=ft.Icons.EDIT if meaning else ft.Icons.HELP,
            tone="plain" if meaning else "warn",
        )

    waiting_first = sorted(remarks, key=lambda remark: remark.answer is not None)
    return [item(remark) for remark in waiting_first[:MAX_MESSAGES]]


def _option(screen: Screen, remark: ListRemark, answer: Answer, key: str) -> Option:
    return Option(remark.options[key](screen.language), partial(answer, remark.id, key))


def _ask_meaning(screen: Screen, remark: ListRemark, answer: Answer) -> None:
    speeds = [key for key in remark.options if key.startswith("speed-")]
    options = [_option(screen, remark, answer, key) for key in remark.options if key not in speeds]
    if speeds:
        ask = partial(_ask_speed, screen, remark, answer, speeds)
        options.append(Option(screen.t("import.unread.a-speed"), ask))
    screen.shell.open(PickOne(screen, remark.message(screen.language), options))


def _ask_speed(screen: Screen, remark: ListRemark, answer: Answer, keys: list[str]) -> None:
    shown = keys if len(keys) <= MAX_CHOICES else keys[: MAX_CHOICES - 1]
    options = [_option(screen, remark, answer, key) for key in shown]
    if rest := keys[len(shown) :]:
        more = partial(_ask_speed, screen, remark, answer, rest)
        options.append(Option(screen.t("import.option.more"), more))
    screen.shell.open(PickOne(screen, remark.message(screen.language), options))
