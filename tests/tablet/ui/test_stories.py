"""The stories of the train's log, played with taps. They must end as they do in the core."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from kocnik.trains.train import Train
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.ui.parts.wording import vehicle_name

STORIES = Path(__file__).parents[2] / "core" / "log" / "stories"
EXPECTED = json.loads((STORIES / "expected.json").read_text())
EVENTS = {"doubt": ["Sumnja u kočnice"], "cold-stand": ["Nešto drugo", "Stajao dulje od sata"]}


def open_vehicle(pilot, position):
    vehicle = pilot.train.vehicles[position - 1]
    return pilot.tap(f"{position} {vehicle_name(vehicle, 'hr')}")


def it_really_changed(pilot):
    if "Bilo je krivo upisano" in pilot.text:
        pilot.tap("Vlak se promijenio")


def make_test(pilot, tests, means=None, outcome=None, by=None, yard_only=False):
    if yard_only:
        pilot.tap("Više radnji", "Druge probe", "samo za manevriranje")
    else:
        pilot.tap(pilot.buttons[-1])
    if "Čime se obavlja?" in pilot.text:
        pilot.tap("Stabilnim uređajem" if means else "Vučnim vozilom")
    if by == "train-manager":
        pilot.begin(role="Vlakovođa").tap(pilot.buttons[-1])
        assert "samo pregledač vagona" in pilot.text
        return
    pilot.begin()
    assert list(pilot.app.screen.walker.run.plan.tests) == tests
    if outcome:
        pilot.tap("Završi probu ranije", "Proba je prekinuta")
    for reading in ("1,5", "1,5", "3") if by == "driver" else ():
        pilot.walk_to("Izmjereno").type(reading).tap("Upiši")
    pilot.walk_to().sign()


def remove(pilot, positions):
    for position in positions:
        open_vehicle(pilot, position).tap("Ukloni iz vlaka")


def add(pilot, position, vehicles):
    [vehicle] = vehicles
    open_vehicle(pilot, position).tap("Umetni vozila ispred")
    if vehicle["type"] == "traction":
        pilot.tap(vehicle["series"], "Slaže se s natpisima")
    elif "number" in vehicle:
        pilot.type(vehicle["number"]).tap("Dodaj prazan")
    else:
        pilot.tap("Novi vagon", "Otvoreni").type("0").tap("Sakrij", "Slaže se s natpisima")


def set_values(pilot, values, position=None):
    if position:
        state = "Uključena" if values["brake"] == "on" else "Isključena"
        open_vehicle(pilot, position).tap("Uredi", state, "Slaže se s natpisima")
    elif "number" in values:
        pilot.tap("Što se dogodilo?", "Nešto drugo", "samo broj vlaka")
        pilot.fill("Broj vlaka", values["number"]).tap("Gotovo")
    else:
        pilot.tap("Podatci o vlaku", "Ep kočnica")


PLAYS = {
    "test": make_test,
    "remove": remove,
    "add": add,
    "set": set_values,
    "event": lambda pilot, event: pilot.tap("Što se dogodilo?", *EVENTS[event]),
    "depart": lambda pilot: pilot.tap("Vlak je otišao"),
    "reverse": lambda pilot: pilot.tap("Što se dogodilo?", "Promijenjen smjer"),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_story_on_the_screens(pilot, monkeypatch, name):
    story, expected = json.loads((STORIES / f"{name}.json").read_text()), EXPECTED[name]

    def it_is(time):
        monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(time))

    it_is(story["log"][0]["at"])
    train_id = pilot.open_train(Train.model_validate(story["train"])).train_id
    for line in story["log"]:
        it_is(line.pop("at"))
        PLAYS[line.pop("do")](pilot, **line)
        it_really_changed(pilot)
        pilot.show(train_id)
    it_is(story["now"])
    status = pilot.show(train_id).status

    found = {"may_leave": status.may_leave, "tests": [*status.tests], "check": [*status.check]}
    assert expected.items() <= found.items()
    assert pilot.says_may_leave is pilot.back().says_may_leave is expected["may_leave"]
