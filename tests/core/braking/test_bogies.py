"""Traction with brakes by bogie: what counts, how fast it may run, and what is refused."""

import pytest

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.catalogues.operator_lists.series import read_series
from kocnik.catalogues.series import with_figures_of
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.stricter import wants_a_look
from kocnik.trains.vehicle_edits import with_cock
from kocnik.wagon_lists.export import wagon_list_csv
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.support.trains import locomotive, train_of, wagon
from tests.support.units import SERIES, commuter_train, unit_6112

RULEBOOK = load_rulebook()


def without(vehicle, *bogies):
    for number in bogies:
        vehicle = with_cock(vehicle, "isolated", number)
    return vehicle


def blocks(train, rulebook=RULEBOOK):
    return [each for each in check_train(train, rulebook).findings if each.severity == "block"]


def test_the_bogies_that_brake_are_summed():
    units = [unit_6112(), without(unit_6112(), 1), without(unit_6112(), 2)]
    results = [check_train(commuter_train(each, speed_kmh=100), RULEBOOK) for each in units]
    assert [each.actual_braked_t for each in results] == [270, 210, 220]
    assert {each.verdict for each in results} == {"go"}


def test_the_operators_speed_binds():
    [finding] = blocks(commuter_train(without(unit_6112(), 2), speed_kmh=105))
    assert finding.rule == "too-fast" and "100 km/h" in finding.message_en


def test_no_speed_is_derived_for_fewer_bogies():
    [finding] = blocks(commuter_train(without(unit_6112(), 2, 3), speed_kmh=20, place="en-route"))
    assert "The operator must supply the top speed" in finding.message_en


@pytest.mark.parametrize(
    ("rulebook", "fields"),
    [("pravilnik", {"place": "home"}), ("uputa-278", {}), ("pravilnik", {"speed_kmh": 125})],
)
def test_the_operators_speed_lifts_no_rule_on_brakes_off(rulebook, fields):
    unit = without(unit_6112(bogie_speeds=[{"braking": 4, "speed_kmh": 160}]), 2)
    found = blocks(commuter_train(unit, **fields), load_rulebook(rulebook))
    assert "passenger-brake-off" in [each.rule for each in found]


def test_the_annex_never_stands_in_for_a_bogie():
    engine = locomotive(distributors=[{"braked_t": {"R": 40}}] * 2)
    with pytest.raises(InputError, match=r"bogie 1|postolju 1"):
        check_train(train_of(engine, wagon()), RULEBOOK)


def test_a_light_engine_needs_every_bogie():
    bogies = {"distributors": [{"braked_t": {"R": 50}}] * 2, "position": "R"}
    engine = locomotive(**bogies, bogie_speeds=[{"braking": 1, "speed_kmh": 60}])
    assert not blocks(train_of(engine, kind="light-engine", speed_kmh=40))
    assert blocks(train_of(without(engine, 1), kind="light-engine", speed_kmh=40))


@pytest.mark.parametrize(
    "fields",
    [
        {"braked_t": {"R": 270}},
        {"distributors": [{"braked_t": {"R": 270}}], "bogie_speeds": []},
        {"distributors": [{"braked_t": {"R": 60}}] * 4 + [{}]},
        {"bogie_speeds": [{"braking": 5, "speed_kmh": 100}]},
        {"bogie_speeds": [{"braking": 4, "speed_kmh": 100}] * 2},
    ],
)
def test_half_entered_bogies_are_refused(fields):
    with pytest.raises(InputError):
        check_train(commuter_train(unit_6112(**fields)), RULEBOOK)


@pytest.mark.parametrize(
    ("speeds", "wanted"), [({4: 90}, False), ({}, False), ({4: 110}, True), ({3: 40}, True)]
)
def test_a_higher_or_a_new_speed_wants_a_look(speeds, wanted):
    rows = [{"braking": braking, "speed_kmh": speed} for braking, speed in speeds.items()]
    assert wants_a_look(unit_6112(), unit_6112(bogie_speeds=rows)) == wanted


def test_a_series_list_gives_bogies_and_speeds():
    [series] = read_series(SERIES).items
    vehicle, unit = series.vehicle(RULEBOOK), unit_6112()
    assert (vehicle.distributors, vehicle.bogie_speeds) == (unit.distributors, unit.bogie_speeds)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"40 + 30 + 30 + 30 + 40", b"170"),
        (b"+ 60;", b"+ ;"),
        (b"4: 100", b"5: 100"),
        (b"4: ", b""),
    ],
)
def test_a_series_list_with_half_given_bogies_is_refused(old, new):
    with pytest.raises(InputError):
        read_series(SERIES.replace(old, new))


def test_the_next_unit_of_a_series_has_every_bogie_on():
    typical = unit_6112(distributors=[], bogie_speeds=[])
    assert with_figures_of(typical, without(unit_6112(), 2)) == unit_6112()


def test_a_wagon_list_keeps_the_bogies():
    train = commuter_train(without(unit_6112(), 2))
    assert read_wagon_list(wagon_list_csv(train)).vehicles == train.vehicles
