"""The parts of the step screen's body."""

import flet as ft

from kocnik.procedure.cards import Card, Group
from kocnik.procedure.describe import (
    describe_defect,
    describe_limits,
    describe_observation,
    describe_reading,
)
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik_app.tablet.services.brake_tests.readings import Readings
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui.brake_tests.check_lists import check_parts
from kocnik_app.tablet.ui.kit import Size
from kocnik_app.tablet.ui.parts.paging import Part
from kocnik_app.tablet.ui.parts.wagon_card import Edit, wagon_card
from kocnik_app.tablet.ui.parts.wording import levers_to_set, vehicle_name
from kocnik_app.tablet.ui.ruler import text_width
from kocnik_app.tablet.ui.screen import Controls, Screen


def last_event(screen: Screen, progress: Progress) -> Controls:
    """What the latest tap brought about, where that was more than moving on."""
    ui, before = screen.ui, progress.previous
    if progress.out_of_limits:
        return [ui.banner("stop", describe_reading(progress.readings[-1], screen.language))]
    if before is None or progress.latest is None:
        return []
    if progress.latest.amendment:
        told = describe_observation(
            progress.latest, progress.plan, screen.language, before.consist.whole
        )
        return [ui.text(told, "small", bold=True, colour=ui.palette.strong["main"])]
    if len(progress.readings) > len(before.readings):
        told = describe_reading(progress.readings[-1], screen.language)
        gives_way = progress.task and progress.task.step.kind == "choose" and not screen.shell.roomy
        return [] if gives_way else [ui.banner("main", told)]
    if len(progress.defects) == len(before.defects):
        return []
    follows = ""
    if progress.index < before.index and not progress.repeating:
        follows = screen.t("walk.starts-again")
    elif progress.owed - before.owed or progress.repeating != before.repeating:
        follows = screen.t("walk.repeat-follows")
    return [ui.banner("warn", describe_defect(progress.defects[-1], screen.language), follows)]


def _name(screen: Screen, name: str, width: int, largest: Size) -> ft.Control:
    """A vehicle's number stays on one line."""
    ui = screen.ui
    words = ui.text(name, largest, bold=True)
    needs = text_width(name, ui.sizes[largest] * ui.font_scale, bold=True)
    words.size = max(ui.sizes["body"], int(ui.sizes[largest] * min(1, (width - 4) / needs)))
    return words


def place(screen: Screen, progress: Progress, task: Task, width: int, brief: bool) -> Controls:
    """The vehicle before him and, unless it must be `brief`, the way he is walking."""
    ui, t, plan = screen.ui, screen.t, progress.plan
    facts = [t("walk.repeat")] if progress.repeating else []
    if task.target is None:
        return [] if brief else [ui.note(" · ".join([*facts, task.step.source]))]
    if task.vehicle is None:
        name: ft.Control = ui.text(t(f"walk.target.{task.target}"), bold=True)
    else:
        vehicle = progress.consist.whole.vehicles[task.vehicle - 1]
        name = _name(
            screen, vehicle_name(vehicle, screen.language), width, "body" if brief else "huge"
        )
        facts = [
            t("walk.vehicle-of", position=task.vehicle, count=len(progress.consist.tags)),
            t(f"walk.{progress.heading}"),
            *facts,
            *([progress.tester_of(task.vehicle).name] if len(plan.testers) > 1 else []),
        ]
    size: Size = "body" if screen.shell.roomy else "small"
    told = ui.text(" · ".join([*facts, task.step.source]), size, colour=ui.palette.quiet)
    return [name] if brief else [name, told]


def checks(screen: Screen, card: Card, groups: list[Group], crowded: bool) -> list[Part]:
    """A few checks alone on a tablet are in large type."""
    few = sum(len(each.lines) for each in groups) <= (8 if screen.shell.roomy else 3)
    large = few and not (crowded or screen.ui.compact) and card.task.step.kind == "confirm"
    return check_parts(screen, groups, "large" if large else "body")


def as_listed(screen: Screen, walker: Walker, position: int, edit: Edit) -> Controls:
    vehicle = walker.progress.consist.whole.vehicles[position - 1]
    controls = wagon_card(screen, vehicle, edit, walker.braked_t(position))
    if state := levers_to_set(vehicle, walker.wanted_levers(position), screen.language):
        should = screen.t("consist.levers", state=state)
        controls.insert(0, screen.ui.banner("warn", should, screen.t("walk.levers-detail")))
    return controls


def measuring(screen: Screen, task: Task, readings: Readings) -> Controls:
    ui, limit, left = screen.ui, readings.limit, readings.seconds_left()
    if limit is None:
        return []
    allowed = describe_limits(limit.at_least, limit.at_most, task.step.unit, screen.language)
    key = "walk.allowed-drop" if task.step.kind == "leak" else "walk.allowed"
    controls: Controls = [
        ui.text(
            screen.t(key, limits=allowed, seconds=limit.seconds),
            "small" if ui.compact and readings.wanted else "body" if ui.compact else "large",
            bold=True,
        )
    ]
    if left:
        clock = ui.text(f"{left} s", "huge", bold=True, centred=True)
        clock.size = (1.6 if ui.compact else 2.4) * ui.sizes["huge"]
        bar = ft.ProgressBar(
            1 - left / limit.seconds,
            bar_height=14,
            bgcolor=ui.palette.ground["main"],
            border_radius=7,
        )
        advice = screen.shell.device.browser.status.about_timer(screen.language)
        return [ui.column(*controls, clock, bar, ui.note(advice), spacing=4)]
    return controls
