from asyncio import run

import pytest

from kocnik.base.errors import InputError
from kocnik.trains.train import Train
from kocnik_app.tablet.services.consists import timetable
from tests.support.trains import train_of


def test_a_saved_entry_gives_the_next_train_its_speed_and_route(workspace):
    run(timetable.save_route(workspace, train_of(), "Demo pruga"))
    run(timetable.save_entry(workspace, train_of(), "Vlak 40101"))
    assert [route.name for route in workspace.register.routes()] == ["Demo pruga"]
    begun = Train(kind="freight", number="401")
    [entry] = timetable.suggested_entries(workspace, begun)
    named = train_of(route="Demo pruga", timetable="40101")
    assert timetable.with_entry(workspace, begun, entry) == named
    assert timetable.suggested_entries(workspace, train_of()) == []
    assert timetable.clashes(workspace, train_of()) == []


def test_nothing_is_saved_without_a_name(workspace):
    with pytest.raises(InputError):
        run(timetable.save_entry(workspace, train_of(number=""), "Vlak"))
    assert workspace.register.routes() == []
