"""Made-up tests that between them come to every step and every check of every procedure."""

from functools import cache
from importlib.resources import files

from fontTools.ttLib import TTFont

from kocnik.log.of_tests import started
from kocnik.procedure.cards import card
from kocnik.procedure.parts import front_plan, rear_plan
from kocnik.records.run import Tester
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.ui.ruler import LETTER_SPACING
from tests.support.trains import (
    coach,
    freight_train,
    locomotive,
    passenger_train,
    train_of,
    unit_7123,
    wagon,
)
from tests.support.units import commuter_train, unit_6112
from tests.support.walking import Walk, plan_for

SIZES = ((320, 568), (360, 740), (600, 960), (1280, 800))
TEXT_SCALES = (1, 1.3)
_PLATE = {"empty_t": 24, "loaded_t": 52, "changeover_t": 44}
_GOODS = [{"hazard_number": "33", "un_number": "1203", "rid_class": "3"}] * 2


@cache
def roboto(bold):
    """Each letter's width in the font that the app is served with."""
    font = TTFont(files("font_roboto") / f"files/Roboto-{'Bold' if bold else 'Regular'}.ttf")
    em = font["head"].unitsPerEm
    return {chr(code): font["hmtx"][name][0] / em for code, name in font.getBestCmap().items()}


def broken_words(words, size, bold, width):
    return [
        f"{word} breaks"
        for word in words.replace("\n", " ").split(" ")
        if word[1:] and sum(roboto(bold)[letter] * size + LETTER_SPACING for letter in word) > width
    ]


def _with_device(serial, **device):
    return wagon(serial, braked_t={}, load_device=_PLATE | device, length_m=14.04, tare_t=22.35)


def _plans():
    mixed = train_of(
        locomotive(),
        _with_device(1, kind="manual", lever="loaded").changed(friction="cast-iron"),
        _with_device(2, kind="manual", lever="empty").changed(hazards=_GOODS, dangerous_goods=True),
        _with_device(3, kind="automatic").changed(friction="composite", guessed=True),
        wagon(4, brake="isolated", remark="Vidi brzojav, ne spuštati preko spuštalice"),
        wagon(5, bolster={"gap_cm": 120, "joined_by": "bar"}, unknown=["hand_brake"]),
        wagon(6, bolster={"gap_cm": 300, "joined_by": "load"}, tare_t=None, unknown=["tare_t"]),
        wagon(7, braked_t={}, distributors=[{"braked_t": {"P": 24}}] * 2),
    )
    coaches = passenger_train(
        coach(1, position="R+Mg", friction="disc", ep=True),
        coach(2, friction="cast-iron", ep=True),
        coach(3, friction="composite", ep=True),
        ep=True,
        brake_override=True,
    )
    unit = train_of(unit_7123(), unit_7123(), kind="multiple-unit")
    old_unit = train_of(locomotive(series="7 221", position="R"), kind="multiple-unit")
    two = [
        Tester(name=f"Demo pregledač {at}", role="inspector", first=at + 1, last=at + 1)
        for at in (1, 2)
    ]
    two[0] = two[0].changed(first=1)
    shared = plan_for(passenger_train(coach(1), coach(2, position="R+Mg")), testers=two)
    both = {"tests": ("C", "D"), "events": ("direction-changed",)}
    yield plan_for(mixed, winter=True, means="train-locomotive")
    yield plan_for(coaches, international=True, means="train-locomotive")
    yield plan_for(freight_train(1), means="stationary-plant")
    yield plan_for(train_of(locomotive()))
    yield plan_for(passenger_train(ep=True).changed(vehicles=[]))
    yield from (front_plan(shared, "shared"), rear_plan(front_plan(shared, "shared")))
    yield plan_for(coaches, "shortened", checked=(2, 4), **both)
    yield plan_for(coaches.changed(vehicles=[]), "shortened", **both)
    yield plan_for(old_unit, "shortened", checked=(1,))
    yield plan_for(freight_train(1), "consist")
    yield plan_for(train_of(), "consist")
    yield from (plan_for(unit, each) for each in ("full-7123", "shortened-7123"))
    with_mg = unit_6112(braked_t={"R+Mg": 300}, distributors=[], bogie_speeds=[], position="R+Mg")
    commuter = commuter_train(unit_6112(), with_mg)
    yield from (plan_for(commuter, each) for each in ("full-self", "shortened-self"))
    dead = unit_7123(role="dead", position="R")
    yield from (plan_for(train_of(e, dead), "towing-7123") for e in (locomotive(), unit_7123()))
    yield plan_for(train_of(locomotive(friction="cast-iron")), "depot")
    yield plan_for(train_of(locomotive(), unit_7123()), "periodic-traction")
    yield plan_for(train_of(*coaches.vehicles[1:]), "periodic-coaches")
    yield plan_for(train_of(mixed.vehicles[1], mixed.vehicles[3]), "periodic-wagons")


def _go_on(walk):
    """Soundly, but for what leads to the steps that only a defect or a difference brings."""
    step, kinds = walk.progress.task.step, [each.kind for each in walk.observations]
    is_on_foot = walk.plan.procedure == "full" and walk.plan.train.vehicles
    if step.kind == "build" and "amended" not in kinds:
        walk.amend("extra", len(walk.plan.train.vehicles) + 1, wagon(8))
    elif step.kind == "part":
        walk.see("taken-over")
    elif step.kind == "leak" and not walk.progress.timer_started_at:
        walk.see("timed")
    elif step.id == "applied" and is_on_foot and "defect" not in kinds:
        walk.defect("no-apply", "mended")
    elif step.id == "released" and walk.plan.means == "stationary-plant" and "amended" not in kinds:
        walk.amend("another", 2, wagon(9))
    elif len(card(walk.progress).tasks) > 1:
        walk.tap("confirmed")
    else:
        walk.sound()


async def store_tour(workspace):
    """Gives each distinct card as its train's id, its number of observations, and itself."""
    stops = {}
    for number, plan in enumerate(_plans()):
        train_id = await forming.form(workspace, plan.train.changed(number=f"9{number:03}"))
        walk = Walk(plan.changed(vehicle_ids=workspace.trains.status(train_id).ids))
        while shown := card(walk.progress):
            task, progress = shown.task, walk.progress
            vehicle = task.step.identifies and task.vehicle
            looks = (
                task.step.id,
                tuple(shown.groups("hr")),
                vehicle and progress.consist.whole.vehicles[vehicle - 1].model_dump_json(),
                bool(progress.timer_started_at),
                progress.drops(),
            )
            stops.setdefault(looks, (train_id, len(walk.observations), shown))
            _go_on(walk)
        run = walk.run(f"run-{number}", train_id)
        begun = workspace.trains.entries_for(train_id, [started(run.plan)], run.id)
        await workspace.start_run(run.changed(observations=()), begun)
        await workspace.observe(train_id, *run.observations)
    return list(stops.values())
