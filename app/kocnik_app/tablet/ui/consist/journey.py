"""A train on its way: a station reached, its arrival, a failure mended, its end."""

from functools import partial

import flet as ft

from kocnik_app.tablet.services.consists import running
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.consist.vehicle import edit_vehicle
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne, PickVehicle
from kocnik_app.tablet.ui.parts.train_view import TrainView


def stops_ahead(screen: TrainView) -> list[Option]:
    """The next one first. The last ends the working."""
    t, now, about = screen.t, screen.status, (screen.workspace, screen.train_id)
    if not running.is_running(now):
        return []
    stations, is_named = running.stations_ahead(now), running.ends_at_a_named_station(now)
    options = [
        Option(
            t("journey.reach", station=station),
            partial(running.reach, *about, station),
            t("journey.terminus") if is_named and station == stations[-1] else "",
        )
        for station in stations
    ]
    ending = t("journey.ends-short" if is_named else "journey.arrive")
    return [*options, Option(ending, partial(running.arrive, *about))]


def next_stop(screen: TrainView) -> tuple[str, Action] | None:
    stops = stops_ahead(screen) if screen.status.has_left else []
    return (stops[0].title, stops[0].action) if stops else None


def pick_stop(screen: TrainView) -> None:
    screen.shell.show_train(screen.train_id)
    screen.shell.open(PickOne(screen, screen.t("journey.where"), stops_ahead(screen)))


def ask_to_disband(screen: TrainView) -> None:
    t, disband = screen.t, partial(running.disband, screen.workspace, screen.train_id)
    options = [
        Option(t("consist.keep"), lambda: None, icon=ft.Icons.ARROW_BACK),
        Option(t("journey.disband"), disband, t("journey.disband-detail"), tone="stop"),
    ]
    screen.shell.open(PickOne(screen, t("journey.disband-question"), options))


def ask_about_failure(screen: TrainView) -> None:
    t, shell, now = screen.t, screen.shell, screen.status
    which = PickVehicle(
        screen,
        t("journey.failure.which"),
        now.train,
        range(1, len(now.ids) + 1),
        lambda at: edit_vehicle(screen, now.ids[at - 1], mistake=False),
    )
    happened = partial(shell.open, places.WhatHappened(screen.train_id))
    options = [
        Option(t("journey.failure.mended"), partial(shell.open, which), icon=ft.Icons.BUILD),
        Option(t("journey.failure.taken-out"), happened, icon=ft.Icons.LINK),
    ]
    shell.open(PickOne(screen, t("journey.failure.question"), options))
