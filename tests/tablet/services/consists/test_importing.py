from asyncio import run

from kocnik.wagon_lists.export import wagon_list_csv
from kocnik_app.tablet.services.consists import forming, importing
from tests.support.trains import coach, train_of, wagon


def preview_of(workspace, *vehicles):
    return importing.read_list(workspace, wagon_list_csv(train_of(*vehicles), "hr"), {})


def test_a_list_with_coaches_makes_a_passenger_train(workspace):
    train_id = run(importing.form_of_list(workspace, preview_of(workspace, coach())))
    assert workspace.trains.status(train_id).train.kind == "passenger"


def test_a_list_replaces_the_wagons_and_leaves_the_locomotive(workspace, train_id):
    preview = preview_of(workspace, wagon(9))
    run(forming.apply(workspace, run(importing.take_list(workspace, train_id, preview, True))))
    vehicles = workspace.trains.status(train_id).train.vehicles
    assert [each.type for each in vehicles] == ["traction", "wagon"]
