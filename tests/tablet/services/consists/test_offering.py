from asyncio import run

from kocnik.braking.levers import wanted_levers
from kocnik_app.tablet.services.consists import forming, offering
from tests.support.trains import freight_train, locomotive, train_of, wagon


def status_of(workspace, train):
    return workspace.trains.status(run(forming.form(workspace, train)))


def test_a_listed_train_is_tested_and_a_bare_locomotives_is_built(workspace):
    listed, bare = (status_of(workspace, e) for e in (freight_train(), train_of(locomotive())))
    assert offering.owed_procedure(listed) == "full" and offering.is_ready_for_first_test(listed)
    assert offering.can_be_built(bare) and offering.owed_procedure(bare) is None


def test_the_trains_own_data_is_mended_before_a_vehicles(workspace):
    vehicles = locomotive(), wagon(1), wagon(2, tare_t=None)
    lacking = status_of(workspace, train_of(*vehicles))
    assert offering.first_to_mend(lacking) == lacking.ids[2]
    assert not offering.can_be_tested_meanwhile(lacking)
    assert offering.first_to_mend(status_of(workspace, train_of(*vehicles, speed_kmh=None))) is None


def test_levers_are_offered_for_setting_only_where_one_stands_wrong(workspace):
    right, wrong = (train_of(locomotive(), wagon(position=each)) for each in "PG")
    assert offering.with_levers_set(right, wanted_levers(right, workspace.rulebook)) is None
    assert offering.with_levers_set(wrong, wanted_levers(wrong, workspace.rulebook)) == right
