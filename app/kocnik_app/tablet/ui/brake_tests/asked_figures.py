"""The buttons by which a walk asks at the wagon for what nobody has given."""

from functools import partial

import flet as ft

from kocnik.base.errors import field_words
from kocnik_app.tablet.services.brake_tests.unfinished import ASKED
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.missing_figures import AtTheWagon, Question
from kocnik_app.tablet.ui.brake_tests.button_rows import main_button, second_button
from kocnik_app.tablet.ui.brake_tests.differences import open_found
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.missing_figures import MissingFiguresScreen, is_typed
from kocnik_app.tablet.ui.screen import Controls, Screen


def asked(screen: Screen, question: Question | None) -> Controls:
    """The question that "yes" and "no" answer."""
    if question is None or not question.is_flag:
        return []
    return [screen.ui.text(f"{field_words(question.key, screen.language)}?", "large", bold=True)]


def give_figure(screen: Screen, walker: Walker) -> None:
    def open_form(_: Question) -> None:
        screen.shell.close_to(screen)
        open_found(screen, walker, "figure")

    asking = AtTheWagon(walker)
    question = asking.question
    if question and (is_typed(question) or question.key == "remark"):
        screen.shell.open(MissingFiguresScreen(screen, asking, open_form, walker.draft_key(ASKED)))
    else:
        open_found(screen, walker, "figure")


def asking_buttons(
    screen: Screen, walker: Walker, question: Question, go_on: Action
) -> tuple[ft.Control, ft.Control]:
    """The second and the main one. A figure that he cannot read stays unknown if he goes on."""
    t, answer = screen.t, partial(AtTheWagon(walker).answer, question)
    if question.is_flag:
        return (
            second_button(screen, t("missing.no"), partial(answer, False)),
            main_button(screen, t("missing.yes"), partial(answer, True)),
        )
    label = t("missing.give", figure=field_words(question.key, screen.language))
    label = t("import.unread.title") if question.key == "remark" else label
    return (
        second_button(screen, t("missing.later"), go_on),
        main_button(screen, label, partial(give_figure, screen, walker)),
    )
