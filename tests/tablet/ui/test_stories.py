"""The stories of the train's log, played with taps. They must end as they do in the core."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from kocnik.base.texts import text
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.trains.train import Train
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.ui.parts.wording import vehicle_name

LOG = Path(__file__).parents[2] / "core" / "log"
CASES = {
    name: (folder / f"{name}.json", expected)
    for folder in (LOG / "stories", LOG / "leave" / "journeys")
    for name, expected in json.loads((folder / "expected.json").read_text()).items()
}
EVENTS = {"doubt": ["Sumnja u kočnice"], "cold-stand": ["Nešto drugo", "Stajao dulje od sata"]}


def open_vehicle(pilot, position):
    vehicle = pilot.train.vehicles[position - 1]
    return pilot.tap(f"{position} {vehicle_name(vehicle, 'hr')}")


def it_really_changed(pilot):
    if "Bilo je pogrešno upisano" in pilot.text:
        pilot.tap("Vlak se promijenio")


def make_test(pilot, tests, means=None, outcome=None, by=None, yard_only=False):
    if yard_only:
        pilot.tap("Više radnji", "Druge probe", "samo za manevriranje")
    else:
        pilot.tap(
            "Proba A"
            if pilot.status.next_step == "remedy" and tests == ["A"]
            else pilot.buttons[-1]
        )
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
    if "pipe_broken" in values or "load_t" in values:
        name = pilot.status.ids[position - 1]
        vehicle = pilot.train.vehicles[position - 1].changed(**values)
        pilot.do(
            lambda: forming.apply(pilot.workspace, forming.changing(pilot.status, name, vehicle))
        )
    elif "place" in values:
        pilot.tap("Podatci o vlaku", text("consist.place.open-line", "hr"))
    elif position:
        state = "Uključena" if values["brake"] == "on" else "Isključena"
        open_vehicle(pilot, position).tap("Uredi", state, "Slaže se s natpisima")
    elif "number" in values:
        pilot.tap("Što se dogodilo?", "Nešto drugo", "samo broj vlaka")
        pilot.fill("Broj vlaka", values["number"]).tap("Gotovo")
    else:
        pilot.tap("Podatci o vlaku", "Ep kočnica")


def go_on(pilot, values, loads=None, reverse=False):
    if "sections" in values:
        route = Route(name="Demo", stopping_distance_m=1000, sections=values["sections"])
        entry = TimetableEntry(train_number="45002", speed_kmh=values["speed_kmh"], route="Demo")
        pilot.from_office("route", "Demo", route)
        pilot.from_office("timetable", "45002", entry)
    pilot.tap("Sljedeća vožnja", "Upiši broj vlaka").fill("Broj vlaka", values["number"])
    pilot.tap("Gotovo", "Mijenja smjer" if reverse else "Isti smjer")
    pilot.tap("Isti teret" if loads else "Drugi teret", "Preuzmi vožnju")


PLAYS = {
    "reach": lambda pilot, station: pilot.tap(f"Stigao: {station}"),
    "arrive": lambda pilot: pilot.tap("Drugi kolodvor", "Kraj vožnje"),
    "next": go_on,
    "test": make_test,
    "remove": remove,
    "add": add,
    "set": set_values,
    "event": lambda pilot, event: pilot.tap("Što se dogodilo?", *EVENTS[event]),
    "depart": lambda pilot: pilot.tap("Vlak je otpremljen"),
    "reverse": lambda pilot: pilot.tap("Što se dogodilo?", "Promijenjen smjer"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_story_on_the_screens(pilot, monkeypatch, name):
    story, expected = json.loads(CASES[name][0].read_text()), dict(CASES[name][1])

    def it_is(time):
        monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(time))

    it_is(story["log"][0]["at"])
    train_id = pilot.open_train(Train.model_validate(story["train"])).train_id
    for line in story["log"]:
        it_is(line.pop("at"))
        PLAYS[line.pop("do")](pilot, **line)
        it_really_changed(pilot)
        pilot.show(train_id := pilot.workspace.trains.current(train_id))
    it_is(story["now"])
    status = pilot.show(train_id).status

    found = {"may_leave": status.may_leave, "tests": [*status.tests], "check": [*status.check]}
    if ground := expected.pop("ground", None):
        assert not status.grounds[ground].holds
    assert expected.items() <= found.items()
    assert pilot.says_may_leave is pilot.back().says_may_leave is expected["may_leave"]
