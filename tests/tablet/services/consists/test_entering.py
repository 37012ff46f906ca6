from asyncio import run

import pytest

from kocnik.base.errors import InputError
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.entering import Adding, VehicleForm, begin_editing
from kocnik_app.tablet.services.workspace import Workspace
from tests.support.trains import wagon


def vehicles(workspace, train_id):
    return workspace.trains.status(train_id).train.vehicles


def new_form(workspace, train_id, vehicle):
    run(Adding(workspace, train_id, 6).begin_form(vehicle, known=True))
    return VehicleForm(workspace, train_id)


def test_a_blank_load_is_refused_both_ways(workspace, train_id):
    blank = wagon(9, load_t=None)
    form = new_form(workspace, train_id, blank)
    for attempt in (
        lambda: form.confirming(True),
        lambda: Adding(workspace, train_id, 6).adding(blank),
    ):
        with pytest.raises(InputError) as raised:
            attempt()
        assert raised.value.problems[0].key == "consist.load-missing"


def test_a_new_vehicle_outlasts_a_reload_and_joins_only_when_confirmed(workspace, train_id):
    form = new_form(workspace, train_id, wagon(9))
    run(form.set_fields(form.draft.fields | {"load_t": 12}, lever=False))
    reloaded = Workspace(workspace.store)
    form = VehicleForm(reloaded, train_id)
    assert form.leaving() is None and not forming.may_edit(reloaded, train_id)
    run(forming.apply(reloaded, form.confirming(True)))
    assert [each.load_t for each in vehicles(reloaded, train_id)[1:]] == [40, 40, 40, 40, 12]
    assert forming.may_edit(reloaded, train_id)


@pytest.mark.parametrize("compared", [True, False])
def test_figures_stay_guessed_until_they_are_compared(workspace, train_id, compared):
    form = new_form(workspace, train_id, wagon(9, guessed=True))
    assert form.confirming(compared).entered.guessed is not compared


def test_a_lever_stays_where_he_set_it(workspace, train_id):
    form = new_form(workspace, train_id, wagon(9, position="G"))
    assert form.draft.fields["position"] == "P"
    run(form.set_fields(form.draft.fields | {"position": "G"}, lever=True))
    run(form.set_fields(form.draft.fields | {"load_t": 12}, lever=False))
    assert form.draft.fields["position"] == "G"


def test_leaving_takes_a_whole_change_and_dropping_takes_none(workspace, train_id):
    run(begin_editing(workspace, train_id, workspace.trains.status(train_id).ids[1]))
    form = VehicleForm(workspace, train_id)
    run(form.set_fields(form.draft.fields | {"load_t": 7}, lever=False))
    assert form.leaving().entered.load_t == 7
    run(form.set_fields(form.draft.fields | {"load_device": {"kind": "manual"}}, lever=False))
    assert form.leaving() is None
    run(form.drop())
    assert vehicles(workspace, train_id)[1].load_t == 40 and forming.may_edit(workspace, train_id)


def test_each_wagon_goes_in_behind_the_one_before(workspace, train_id):
    adding = Adding(workspace, train_id, 2)
    assert adding.like_the_last() is None
    for load in (1, 2):
        run(forming.apply(workspace, adding.adding(wagon(10 + load, load_t=load))))
    assert [each.load_t for each in vehicles(workspace, train_id)[1:4]] == [1, 2, 40]
    assert (adding.like_the_last().number, adding.like_the_last().load_t) == (None, None)
    assert adding.is_in_train(wagon(11)) and not adding.is_in_train(wagon(13))


def test_no_paper_overlooks_a_half_entered_vehicle(workspace, train_id):
    assert workspace.shown_status(train_id).state == "test-owed"
    new_form(workspace, train_id, wagon(9))
    assert workspace.shown_status(train_id).state == "may-not-leave"
