"""Typing a vehicle's number, and the vehicles that the register offers for it."""

from collections.abc import Callable, Iterable
from functools import partial

import flet as ft

from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import LENGTH, digits
from kocnik_app.tablet.ui.parts.keypad import ERASE
from kocnik_app.tablet.ui.parts.wording import vehicle_facts, vehicle_name
from kocnik_app.tablet.ui.screen import Controls, Screen


def number_after(typed: str, key: str) -> str:
    return typed[:-1] if key == ERASE else digits(typed + key)[:LENGTH]


def vehicle_offers(
    screen: Screen, vehicles: Iterable[Vehicle], choose: Callable[[Vehicle], object]
) -> Controls:
    return [
        screen.ui.item(
            vehicle_name(each, screen.language),
            partial(choose, each),
            vehicle_facts(each, screen.language),
            icon=ft.Icons.ADD,
            tone="main",
        )
        for each in vehicles
    ]
