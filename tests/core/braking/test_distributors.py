"""A wagon's cocks and levers as the log compares them, and what is refused of its figures."""

import pytest

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.braking.levers import Levers, stand_otherwise, with_levers
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.vehicle_edits import as_built, with_cock, with_distributors
from kocnik.trains.vehicle_notes import unusual_notes
from tests.core.braking.shorthand import train_of

RULEBOOK = load_rulebook()


def vehicle(line):
    return train_of(line).vehicles[0]


@pytest.mark.parametrize(
    ("line", "on", "braked"),
    [
        ("wagon", {1}, True),
        ("wagon defects=self-releasing", {1}, False),
        ("isolated", set(), False),
        ("piped", set(), False),
        ("twin", {1, 2}, True),
        ("twin distributors.1.brake=isolated", {2}, True),
        ("twin distributors.1.brake=isolated distributors.2.brake=isolated", set(), False),
        ("twin brake=isolated", set(), False),
    ],
)
def test_which_brakes_are_on(line, on, braked):
    assert (vehicle(line).brakes_on, vehicle(line).braked) == (on, braked)


def test_cocks_are_shut_and_opened_one_by_one():
    twin = vehicle("twin")
    neither = with_cock(with_cock(twin, "isolated", 1), "isolated", 2)
    assert neither == with_cock(twin, "isolated") == vehicle("twin brake=isolated")
    assert with_cock(neither, "on", 2) == vehicle("twin distributors.1.brake=isolated")
    assert with_cock(with_cock(twin, "isolated", 1), "on") == twin
    for line, cock in (("twin", 3), ("wagon", 2), ("piped", None)):
        with pytest.raises(InputError, match="no such distributor"):
            with_cock(vehicle(line), "on", cock)


@pytest.mark.parametrize(
    ("changes", "must_move"),
    [
        ("", False),
        ("position=G", True),
        ("distributors.2.position=G", True),
        ("distributors.2.position=P", False),
        ("distributors.2.load_device.lever=empty", True),
        ("distributors.2.load_device.lever=empty distributors.2.brake=isolated", False),
    ],
)
def test_only_the_levers_of_working_brakes_must_be_moved(changes, must_move):
    assert stand_otherwise(vehicle(f"lever-twin {changes}"), Levers("P", "loaded")) == must_move


def test_every_lever_is_among_the_settings_and_is_set():
    wagon = vehicle("lever-twin distributors.2.position=G distributors.1.load_device.lever=empty")
    assert wagon.lever_settings == (("P", "empty"), ("G", "loaded"))
    assert with_levers(wagon, Levers("P", "loaded")) == vehicle("lever-twin")
    assert vehicle("continuous-wagon").lever_settings == (("P", None),)
    assert as_built(wagon).lever_settings == ((None, None), (None, None))


def test_a_wagon_entered_whole_is_shared_out_as_a_guess():
    halves = with_distributors(vehicle("lever-wagon load_device.loaded_t=49"), 2)
    train = train_of("loco").changed(vehicles=[with_cock(halves, "isolated", 1), halves])
    assert halves.guessed and check_train(train, RULEBOOK).vehicle_braked_t == (24.5, 49)
    for line, count in (("coach", 2), ("twin", 2), ("wagon", 1), ("wagon", 9)):
        with pytest.raises(InputError):
            with_distributors(vehicle(line), count)


@pytest.mark.parametrize(
    ("line", "notes"),
    [
        ("lever-wagon", []),
        ("lever-twin", ["2 distributors", "loaded"]),
        ("lever-twin distributors.2.load_device.lever=empty", ["2 distributors", "loaded/empty"]),
        ("twin distributors.2.position=G", ["2 distributors", "P/G"]),
        ("twin distributors.2.brake=isolated", ["distributor no. 2 isolated (it has 2)"]),
        ("bolster guessed=true", ["bolster wagon", "figures unconfirmed"]),
    ],
)
def test_what_a_line_notes(line, notes):
    assert unusual_notes(vehicle(line), "en") == notes


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("twin type=coach", "distributors: this is for a freight wagon only"),
        ("wagon braked_t=none distributors=[{}]", "distributors: give from 2 to 8"),
        ("twin braked_t.P=75", "distributors: give the braked masses for the whole wagon or"),
        ("twin brake=none", "distributors: a pipe-only wagon has no distributors"),
        ("twin axles=8", "distributors: the distributors' axles (6 in all) do not agree"),
        ("twin distributors.1.axles=6 distributors.2.axles=none", "distributors: the distrib"),
        ("twin distributors.2.braked_t=none", "distributors: distributor 2 lacks the braked mass"),
        ("twin distributors.2.braked_t.P=0", "distributors: distributor 2 is on and cannot count"),
        ("twin distributors.2.braked_t.P=500", "distributors: a braked mass of 550 t is imposs"),
        ("lever-twin distributors.2.load_device=none", "distributors: all distributors of one"),
        (
            "lever-twin distributors.2.load_device.lever=none",
            "distributors: say where the lever of distributor 2 stands",
        ),
        (
            "lever-twin distributors.2.load_device.changeover_t=33",
            "distributors: the changeover mass is the whole wagon's",
        ),
        (
            "lever-twin distributors.1.load_device.empty_t=60",
            "distributors: the empty value of distributor 1 is above",
        ),
        (
            "lever-twin distributors.1.load_device.g_loaded_t=40",
            "distributors: give distributor 1 both the empty and the loaded",
        ),
        (
            "lever-twin distributors.1.load_device.kind=automatic",
            "distributors: the automatic changeover of distributor 1 has no lever",
        ),
        ("lever-wagon load_device.g_changeover_t=40", "load_device: for position G give both"),
        ("g-plate-wagon load_device.g_empty_t=41", "load_device: the empty value is above"),
        ("bolster bolster.gap_cm=251", "bolster: with a gap over 250 cm the link goes by"),
        ("bolster type=coach", "bolster: this is for a freight wagon only"),
        ("mg-unit defects=no-mg braked_t.R+E=none", "braked_t: the braked mass for position R+E"),
    ],
)
def test_figures_that_cannot_be_counted_are_refused(line, message):
    with pytest.raises(InputError) as caught:
        check_train(train_of("loco", line), RULEBOOK)
    assert f"Vehicle 2, {message}" in caught.value.message("en")
    assert caught.value.message("hr")
