"""The parts of the step screen's body."""

from functools import partial

import flet as ft

from kocnik.procedure.cards import Card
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
from kocnik_app.tablet.ui.kit import Size
from kocnik_app.tablet.ui.parts.wagon_card import Edit, wagon_card
from kocnik_app.tablet.ui.parts.wording import levers_to_set, vehicle_name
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
        return [ui.banner("main", describe_reading(progress.readings[-1], screen.language))]
    if len(progress.defects) == len(before.defects):
        return []
    follows = ""
    if progress.index < before.index and not progress.repeating:
        follows = screen.t("walk.starts-again")
    elif progress.owed - before.owed or progress.repeating != before.repeating:
        follows = screen.t("walk.repeat-follows")
    return [ui.banner("warn", describe_defect(progress.defects[-1], screen.language), follows)]


def place(screen: Screen, progress: Progress, task: Task) -> Controls:
    """The vehicle before him, and the way he is walking."""
    ui, t, plan = screen.ui, screen.t, progress.plan
    facts = [t("walk.repeat")] if progress.repeating else []
    if task.target is None:
        return [ui.note(" · ".join([*facts, task.step.source]))]
    if task.vehicle is None:
        return [
            ui.text(t(f"walk.target.{task.target}"), "large", bold=True),
            ui.note(" · ".join([*facts, task.step.source])),
        ]
    vehicle = progress.consist.whole.vehicles[task.vehicle - 1]
    facts = [
        t("walk.vehicle-of", position=task.vehicle, count=len(progress.consist.tags)),
        t(f"walk.{progress.heading}"),
        *facts,
    ]
    if len(plan.testers) > 1:
        facts.append(progress.tester_of(task.vehicle).name)
    return [
        ui.text(vehicle_name(vehicle, screen.language), "huge", bold=True),
        ui.text(
            " · ".join([*facts, task.step.source]),
            "small" if ui.compact else "body",
            colour=ui.palette.quiet,
        ),
    ]


def checks(screen: Screen, card: Card, crowded: bool) -> Controls:
    """A signal that comes first stands above the vehicle's checks, under its own title."""
    ui, sections = screen.ui, [each for each in card.sections(screen.language) if each.lines]
    count = sum(len(each.lines) for each in sections)
    large = (screen.shell.roomy and not crowded) or (
        count <= 3 and card.task.step.kind == "confirm"
    )
    size: Size = "large" if large else "body"

    def draw() -> ft.Control:
        controls: Controls = []
        for index, section in enumerate(sections):
            controls += [ui.heading(section.title)] if len(sections) > 1 else []
            points = (
                ui.kept(f"check {index} {at}", (line, size), partial(ui.point, line, size))
                for at, line in enumerate(section.lines)
            )
            controls.append(ui.card(*points))
        return ui.column(*controls)

    return [ui.kept("checks", (large, [(each.title, each.lines) for each in sections]), draw)]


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
            "body" if ui.compact else "large",
            bold=True,
        )
    ]
    if left:
        clock = ui.text(f"{left} s", "huge", bold=True, centred=True)
        clock.size = 2.4 * ui.sizes["huge"]
        bar = ft.ProgressBar(
            1 - left / limit.seconds,
            bar_height=14,
            bgcolor=ui.palette.ground["main"],
            border_radius=7,
        )
        advice = screen.shell.device.browser.status.about_timer(screen.language)
        controls += [clock, bar, ui.note(advice)]
    return controls
