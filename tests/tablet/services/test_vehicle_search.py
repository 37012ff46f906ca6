from kocnik.trains.vehicle_number import digits
from kocnik_app.tablet.services.vehicle_search import VehicleSearch
from tests.support.device import save
from tests.support.trains import locomotive, wagon, wagon_number

KNOWN = digits(wagon_number(1))
MISPAINTED = KNOWN[:-1] + str((int(KNOWN[-1]) + 1) % 10)


def remember(workspace, *vehicles):
    with save(workspace.store):
        workspace.register.remember(vehicles, read=True)


def test_an_ending_finds_a_known_wagon_without_its_old_load(workspace):
    remember(workspace, wagon(1))
    search = VehicleSearch(workspace, KNOWN[-4:])
    assert [(digits(each.number), each.load_t) for each in search.offers(False)] == [(KNOWN, None)]
    assert search.is_an_ending and not search.is_sound_or_known and search.fault() is None


def test_a_new_wagon_of_a_known_series_is_only_a_guess(workspace):
    remember(workspace, wagon(1))
    search = VehicleSearch(workspace, digits(wagon_number(2)))
    assert search.is_sound and search.vehicle().guessed
    assert search.offers(False) == [search.vehicle()]


def test_a_wrong_check_digit_is_taken_only_of_a_known_vehicle(workspace):
    search = VehicleSearch(workspace, MISPAINTED)
    assert search.fault() and not search.is_sound_or_known
    remember(workspace, wagon(number=MISPAINTED))
    assert search.is_sound_or_known and not search.is_sound


def test_traction_is_offered_only_at_the_head(workspace):
    remember(workspace, locomotive())
    search = VehicleSearch(workspace, "")
    assert [each.series for each in search.offers(True)] == ["1 141 100"]
    assert search.offers(False) == []
