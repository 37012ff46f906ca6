"""A take-over owes A, and from a trusted operator with a fresh test C and D (U 26.4)."""

import pytest

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.status import status
from kocnik.log.story import read_story
from kocnik.log.timeline import timeline
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rulebook import load_rulebook
from tests.support.days import Device, hours, story_file
from tests.support.trains import freight_train, wagon

TRUSTED = {"trusted_operators": {"value": ["Demo Rail"], "clause": "7.1"}}
BOOK = load_rulebook(rules=OperatorRules(operator="Demo Cargo", document="DC-7", set=TRUSTED))
TRAIN = freight_train()


def taken(hour=1, tested=-4, operator="Demo Rail"):
    return hour, "take-over", {"from": operator, "tested_at": hours(tested).isoformat()}


def event(hour, name):
    return hour, "event", {"event": name}


def made(hour, letters="CD", **keys):
    return hour, "test", {"tests": list(letters), **keys}


def told(*lines, now=None):
    story = read_story(story_file(TRAIN, *lines, now=now), BOOK)
    return status(story.log(), BOOK, story.now)


ADD = (0.5, "add", {"position": 3, "vehicles": [wagon(9)]})
OWED = {
    "trusted": ([taken()], "CD"),
    "however its name is spaced": ([taken(operator=" demo  RAIL")], "CD"),
    "a like name": ([taken(operator="Demo Rail 2")], "A"),
    "a minute short of a day": ([taken(tested=-22.8)], "CD"),
    "a day old": ([taken(tested=-23)], "A"),
    "a day old by the time of C and D": ([taken(tested=-22), made(2.5)], "A"),
    "a doubt before": ([event(0, "doubt"), taken()], "A"),
    "newly formed, as reported": ([event(0, "formed"), taken()], "A"),
    "a failed test before": ([made(0, "A", outcome="failed"), taken()], "A"),
    "a wagon reported as added": ([event(0, "vehicles-added"), ADD, taken()], "BCD"),
    "first reported with no details": ([event(0, "border-takeover"), taken()], "CD"),
    "a second name": ([taken(operator="Other"), taken(2)], "A"),
    "our own test before": ([made(0, "A"), taken(operator="Other")], "A"),
    "tried": ([taken(), made(2)], ""),
    "A serves too": ([taken(tested=-22), made(3, "A")], ""),
    "coupled within its day": ([taken(), made(2), event(19, "loco-coupled")], "CD"),
    "coupled after its day": ([taken(), made(2), event(20, "loco-coupled")], "A"),
}


@pytest.mark.parametrize("name", OWED)
def test_what_is_owed(name):
    lines, letters = OWED[name]
    now = told(*lines)
    assert ("".join(now.tests), now.may_leave) == (letters, not letters)


def test_its_day_runs_out_while_c_and_d_wait():
    assert told(taken()).changes_at == hours(20)
    assert told(taken(), now=20).tests == ("A",)


def test_the_brake_sheet_is_the_evidence_until_the_list_changes():
    now = told(taken(), made(2))
    assert all("Demo Rail" in now.grounds[each].words("en") for each in ("vehicles", "figures"))
    assert now.names_verified and "DC-7, 7.1" in told(taken()).reasons[0].source
    later = told(taken(), made(2), (3, "remove", {"positions": [6]}), made(4, "D"))
    assert "Demo Rail" not in later.grounds["vehicles"].words("en")


@pytest.mark.parametrize("line", [taken(tested=1.01), taken(operator="  ")])
def test_a_story_refuses_a_future_time_and_a_blank_operator(line):
    with pytest.raises(InputError, match=r"log\[1\]"):
        told(line)


def test_an_entry_with_a_future_time_owes_a():
    tablet = Device.forming(TRAIN).do(acts.TakenOver(operator="Demo Rail", tested_at=hours(0.1)))
    assert status(tablet.log, BOOK, hours(1)).tests == ("A",)
    assert "Demo Rail" in timeline(tablet.log, "hr")[-1].words
