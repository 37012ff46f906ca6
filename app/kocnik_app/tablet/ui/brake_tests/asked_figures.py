"""The buttons by which a walk asks at the wagon for what nobody has given."""

from functools import partial

import flet as ft

from kocnik.base.errors import field_words
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.missing_figures import AtTheWagon, Question
from kocnik_app.tablet.ui.brake_tests.differences import open_found
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.missing_figures import MissingFiguresScreen, is_typed, yes_or_no
from kocnik_app.tablet.ui.screen import Controls, Screen


def asking_buttons(screen: Screen, walker: Walker, go_on: Action) -> Controls:
    """None where nothing is asked. A figure that he cannot read stays unknown if he goes on."""
    ui, t, asking = screen.ui, screen.t, AtTheWagon(walker)
    question = asking.question
    if question is None:
        return []
    if question.is_flag:
        return yes_or_no(screen, question.key, partial(asking.answer, question))

    def open_form(_: Question) -> None:
        screen.shell.close_to(screen)
        open_found(screen, walker, "figure")

    is_remark = question.key == "remark"

    def give() -> None:
        if is_typed(question) or is_remark:
            screen.shell.open(MissingFiguresScreen(screen, asking, open_form))
        else:
            open_form(question)

    label = t("missing.give", figure=field_words(question.key, screen.language))
    label = t("import.unread.title") if is_remark else label
    return [ui.button(t("missing.later"), go_on), ui.main_button(label, give, ft.Icons.EDIT)]
