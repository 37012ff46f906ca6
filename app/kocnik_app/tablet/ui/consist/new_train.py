"""Starting a train: empty, from an earlier one, or from another tablet."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import get_args

import flet as ft

from kocnik.trains.train import Train, TrainKind
from kocnik_app.tablet.services.consists import forming, inheriting
from kocnik_app.tablet.services.consists.listing import listed_trains
from kocnik_app.tablet.ui.consist.details import DetailsScreen
from kocnik_app.tablet.ui.consist.happened import what_happened_without_consist
from kocnik_app.tablet.ui.consist.next_working import pick_next_working
from kocnik_app.tablet.ui.parts.camera import scan_hand_over
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne, train_option
from kocnik_app.tablet.ui.parts.wording import train_name
from kocnik_app.tablet.ui.screen import Screen

EARLIER_TRAINS = 20


async def _open_new(screen: Screen, form: Callable[[], Awaitable[str]]) -> None:
    shell, train_id = screen.shell, await form()
    shell.show_train(train_id)
    shell.open(DetailsScreen(shell, train_id))
    if screen.workspace.trains.status(train_id).ids:
        shell.say(screen.t("consist.copied"), "warn")


async def _form_like(screen: Screen, train_id: str) -> None:
    t, workspace = screen.t, screen.workspace
    earlier = workspace.trains.status(train_id)
    copy = partial(_open_new, screen, partial(forming.form_like, workspace, train_id))
    if not (earlier.full_test and inheriting.has_a_test_to_give(earlier)):
        return await copy()
    name = train_name(earlier.train, screen.language)
    detail = t("journey.inherit-detail", train=name, at=earlier.full_test.at)
    options = [
        Option(t("journey.inherit"), partial(pick_next_working, screen, train_id), detail),
        Option(t("journey.copy"), copy, t("journey.copy-detail")),
    ]
    screen.shell.open(PickOne(screen, t("consist.from-earlier"), options))


def _pick_earlier(screen: Screen) -> None:
    workspace = screen.workspace
    options = [
        train_option(
            screen,
            card,
            partial(_form_like, screen, card.train_id),
        )
        for _, card in listed_trains(workspace, "", EARLIER_TRAINS)
        if card.vehicles
    ]
    screen.shell.open(PickOne(screen, screen.t("consist.from-earlier"), options))


def new_train_menu(screen: Screen) -> Screen:
    kinds = [
        Option(
            screen.t(f"common.kind.{kind}"),
            partial(_open_new, screen, partial(forming.form, screen.workspace, Train(kind=kind))),
            icon=ft.Icons.TRAIN,
        )
        for kind in get_args(TrainKind)
    ]
    earlier = Option(
        screen.t("consist.from-earlier"), partial(_pick_earlier, screen), icon=ft.Icons.HISTORY
    )
    scanned = Option(
        screen.t("camera.take-over"), partial(scan_hand_over, screen), icon=ft.Icons.QR_CODE_SCANNER
    )
    return PickOne(screen, screen.t("consist.which-kind"), [*kinds, earlier, scanned])


def without_consist_menu(screen: Screen) -> Screen:
    def ask(kind: TrainKind) -> None:
        screen.shell.open(what_happened_without_consist(screen, Train(kind=kind)))

    kinds: tuple[TrainKind, ...] = ("passenger", "freight", "multiple-unit", "empty-coaches")
    options = [
        Option(screen.t(f"common.kind.{kind}"), partial(ask, kind), icon=ft.Icons.TRAIN)
        for kind in kinds
    ]
    return PickOne(screen, screen.t("consist.which-kind"), options)
