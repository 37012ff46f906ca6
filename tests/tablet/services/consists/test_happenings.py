from asyncio import run
from decimal import Decimal

import pytest

from kocnik.base.errors import InputError
from kocnik.trains.train import Train
from kocnik_app.tablet.services.consists import forming, happenings, reporting
from tests.support.trains import freight_train


def test_only_an_isolated_brake_can_be_restored(workspace, train_id):
    now = workspace.trains.status(train_id)
    assert happenings.candidates(now.train)["brake-restored"] == []
    run(forming.apply(workspace, happenings.setting_brakes(now, "isolated", now.ids[2:4])))
    candidates = happenings.candidates(workspace.trains.status(train_id).train)
    assert candidates["brake-restored"] == [3, 4]
    assert not {3, 4} & set(candidates["brake-isolated"])
    assert (candidates["head-loco-changed"], candidates["split-same-loco"]) == ([1], [3, 4, 5])


def test_a_locomotive_of_the_same_series_is_another_vehicle(workspace, train_id):
    was = workspace.trains.status(train_id)
    run(forming.apply(workspace, happenings.exchanging_for_its_like(was, was.ids[0])))
    now = workspace.trains.status(train_id)
    assert now.ids[0] != was.ids[0] and now.ids[1:] == was.ids[1:]
    assert now.train.vehicles[0].series == "1 141 100"


def test_no_cancelled_train_and_none_without_a_consist_can_be_joined(workspace, train_id):
    other, cancelled = (run(forming.form(workspace, freight_train(1))) for _ in range(2))
    run(reporting.cancel_train(workspace, cancelled))
    bare = run(happenings.report_without_consist(workspace, Train(kind="freight"), "doubt"))
    assert "doubt" in workspace.trains.status(bare).events
    assert workspace.trains.status(cancelled).closed
    assert run(workspace.trains.settle())
    assert [card.train_id for card in happenings.joinable_trains(workspace, train_id)] == [other]


@pytest.mark.parametrize("time", [(None, 0), (0, None), (Decimal(24), 0), (0, Decimal(60))])
def test_a_time_that_no_clock_shows_is_refused(time):
    with pytest.raises(InputError) as raised:
        reporting.time_on_paper(0, *time)
    assert raised.value.problems[0].key == "start.bad-time"
