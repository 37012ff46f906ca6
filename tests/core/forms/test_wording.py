import pytest

from kocnik.forms import wording
from kocnik.trains.vehicle_number import painted
from tests.support.records import sample_record
from tests.support.trains import coach, freight_train, passenger_train, train_of, unit_7123

ISOLATED = [("applied", 3, "no-apply", "isolated")]
ISOLATED_LINE = "Vagoni s isključenim kočnicama: 31 78 5375 002-2"


def dmu(*units):
    return train_of(*units, kind="multiple-unit", speed_kmh=100)


@pytest.mark.parametrize(("tests", "name"), [("B", "SPK B"), ("CD", "SPK C + D")])
def test_a_shortened_test_is_entered_by_its_abbreviation(tests, name):
    record = sample_record(procedure="shortened", plan={"tests": tuple(tests), "checked": (2,)})
    [line] = wording.journey_log_entry(record)
    assert line.startswith(f"{name} obavljena: Demo Ranžirni, 2. 3. 2026. u 22:")


def test_the_entry_carries_the_lists_that_name_a_wagon():
    record = sample_record(means="train-locomotive", defects=ISOLATED)
    head, isolated = wording.journey_log_entry(record)
    assert head.startswith("PPK A obavljena")
    assert isolated == ISOLATED_LINE


@pytest.mark.parametrize("outcome", ["failed", "abandoned"])
def test_a_test_that_did_not_pass_is_never_entered_as_made(outcome):
    head, stop = wording.journey_log_entry(sample_record(procedure="shortened", outcome=outcome))
    assert "obavljena" not in head
    assert stop.endswith("VLAK NE SMIJE KRENUTI")


@pytest.mark.parametrize(
    ("positions", "words"),
    [
        (["R+H+Mg"], "R+H+Mg ispravne i uključene"),
        (["R+H+Mg", "R+Mg"], "R+Mg ispravne i uključene"),
        (["R+H", "R+Mg"], "R ispravna i uključena"),
    ],
)
def test_the_7123_enters_only_the_brakes_that_work(positions, words):
    train = dmu(*(unit_7123(position=position) for position in positions))
    assert wording.journey_log_entry(sample_record(train, procedure="full-7123"))[-1] == words


def test_a_failed_hydrodynamic_brake_is_not_entered():
    record = sample_record(dmu(unit_7123(defects=["no-dynamic"])), procedure="full-7123")
    assert wording.journey_log_entry(record)[-1] == "R+Mg ispravne i uključene"


def test_yard_tests_and_the_shortened_test_of_the_7123_need_no_entry():
    yard = sample_record(procedure="shortened", plan={"yard_only": True})
    shortened = sample_record(dmu(unit_7123()), procedure="shortened-7123")
    assert wording.journey_log_entry(yard) == wording.journey_log_entry(shortened) == []


def test_coaches_whose_accelerator_is_off_are_named():
    without = coach(3, accelerator=False, no_accelerator=True)
    train = passenger_train(coach(1), coach(2, accelerator=False), without)
    entry = wording.journey_log_entry(sample_record(train, procedure="shortened"))
    assert entry[-1] == "Vagoni s isključenim brzačem: 61 78 2070 002-0"


def test_the_carry_over_note_repeats_test_a_and_its_results():
    note, isolated, stamp = wording.carry_over_note(sample_record(defects=ISOLATED).full_test)
    assert note.startswith("Potpuna proba kočnica obavljena u kolodvoru Demo Ranžirni u 22:")
    assert isolated == ISOLATED_LINE
    assert "prometnika vlakova" in stamp


def test_a_locomotives_short_number_is_not_regrouped():
    assert painted("1141-101") == "1141-101"


def test_a_files_name_is_safe_whatever_the_train_is_called():
    record = sample_record(freight_train(number='../Đ "č"\r\n45'), outcome="abandoned", id="r-7")
    assert wording.pdf_name(record) == "TV-54_D-c-45_2026-03-02_2240_r-7.pdf"
