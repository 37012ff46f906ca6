"""Starting a train: empty, or from an earlier one."""

from functools import partial
from typing import get_args

import flet as ft

from kocnik.train import Train, TrainKind
from kocnik_app.tablet.ui.consist.details import DetailsScreen
from kocnik_app.tablet.ui.consist.train import TrainScreen
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.parts.wording import train_name, train_summary
from kocnik_app.tablet.ui.screen import Screen
from kocnik_app.tablet.ui.testing.happened import HappenedScreen

EARLIER_TRAINS = 20


async def _open_new(screen: Screen, train: Train) -> None:
    app, sheet = screen.app, await screen.desk.create(train)
    app.open(TrainScreen(app, sheet.id))
    app.open(DetailsScreen(app, sheet.id))
    if train.vehicles:
        app.say(screen.t("consist.copied"), "warn")


def _pick_earlier(screen: Screen) -> None:
    options = [
        Option(
            train_name(sheet.train, screen.language),
            partial(_open_new, screen, sheet.train),
            train_summary(sheet.train, screen.language),
        )
        for sheet in screen.desk.sheets.recent(EARLIER_TRAINS)
        if sheet.train.vehicles
    ]
    screen.app.open(PickOne(screen, screen.t("consist.from-earlier"), options))


def start_new_train(screen: Screen) -> None:
    kinds = [
        Option(
            screen.t(f"common.kind.{kind}"),
            partial(_open_new, screen, Train(kind=kind)),
            icon=ft.Icons.TRAIN,
        )
        for kind in get_args(TrainKind)
    ]
    earlier = Option(
        screen.t("consist.from-earlier"), partial(_pick_earlier, screen), icon=ft.Icons.HISTORY
    )
    screen.app.open(PickOne(screen, screen.t("consist.which-kind"), [*kinds, earlier]))


def start_test_without_consist(screen: Screen) -> None:
    async def begin(kind: TrainKind) -> None:
        sheet = await screen.desk.create(Train(kind=kind))
        screen.app.open(HappenedScreen(screen.app, sheet.id))

    kinds: tuple[TrainKind, ...] = ("passenger", "freight", "multiple-unit", "empty-coaches")
    options = [
        Option(screen.t(f"common.kind.{kind}"), partial(begin, kind), icon=ft.Icons.TRAIN)
        for kind in kinds
    ]
    screen.app.open(PickOne(screen, screen.t("consist.which-kind"), options))
