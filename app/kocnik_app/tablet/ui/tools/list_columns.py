"""A wagon list's columns with their first values, where the user may say what each holds."""

from collections.abc import Callable, Sequence
from functools import partial

import flet as ft

from kocnik.wagon_lists.preview import MAX_CHOICES, ListColumn
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.screen import Controls, Screen

Answer = Callable[[str, str], object]


def column_items(screen: Screen, columns: Sequence[ListColumn], answer: Answer) -> Controls:
    def item(column: ListColumn) -> ft.Control:
        meaning = column.meaning(screen.language) if column.meaning else "?"
        return screen.ui.item(
            f"{_name(column)}: {meaning}",
            partial(_ask_meaning, screen, column, list(column.options), answer),
            " · ".join(column.values),
            icon=ft.Icons.EDIT if column.meaning else ft.Icons.HELP,
            tone="plain" if column.meaning else "warn",
        )

    return screen.ui.grid(map(item, columns), 2 if screen.shell.body_width > 700 else 1)


def _name(column: ListColumn) -> str:
    return f"{column.letter} «{column.heading}»" if column.heading else column.letter


def _ask_meaning(screen: Screen, column: ListColumn, keys: list[str], answer: Answer) -> None:
    shown = keys if len(keys) <= MAX_CHOICES else keys[: MAX_CHOICES - 1]
    options = [
        Option(column.options[key](screen.language), partial(answer, column.id, key))
        for key in shown
    ]
    if rest := keys[len(shown) :]:
        more = partial(_ask_meaning, screen, column, rest, answer)
        options.append(Option(screen.t("import.option.more"), more))
    question = screen.t("transfer.column-holds", column=_name(column), value=column.values[0])
    screen.shell.open(PickOne(screen, question, options))
