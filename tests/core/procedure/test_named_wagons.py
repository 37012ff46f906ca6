"""A record names each wagon that it concerns, and vouches for none that nobody checked."""

import pytest

from kocnik.base.errors import InputError
from kocnik.forms.pdf import record_pdf
from kocnik.procedure.comparison import list_differences
from kocnik.trains.vehicle_edits import with_distributors
from tests.core.forms.test_pdf import words_of
from tests.support.records import sample_record
from tests.support.trains import freight_train, locomotive, train_of, wagon, wagon_number
from tests.support.walking import Walk, plan_for


def test_a_record_with_no_consist_vouches_for_none_of_the_five_lists():
    words = words_of(record_pdf(sample_record(train_of(), procedure="shortened")))
    assert words.count("nije utvrđeno") == 5 and " nema " not in words


@pytest.mark.parametrize("note", ["", "zadnji", "; 3.1.1 Oštećen dio."])
def test_with_no_consist_a_defect_needs_its_wagons_number(note):
    walk = Walk(plan_for(train_of(), "shortened")).until("applied", "C")
    with pytest.raises(InputError, match=r"broj vagona|number of the wagon"):
        walk.defect("no-apply", "isolated", note=note)
    walk.defect("no-apply", "isolated", note=f"{wagon_number(1)}; 3.1.1 Oštećen dio.")
    assert walk.progress.defects[0].vehicle.number == wagon_number(1)


def test_the_tv_54_names_a_wagon_with_one_distributor_isolated():
    twin = with_distributors(wagon(2), 2)
    first, second = twin.distributors
    twin = twin.changed(distributors=[first, second.changed(brake="isolated")], guessed=False)
    record = sample_record(train_of(locomotive(), wagon(1), twin, wagon(3)))
    assert [each.number for each in record.lists.isolated] == [wagon_number(2)]
    assert "samo neki rasporednici ili postolja 31 78 5375 002" in words_of(record_pdf(record))


@pytest.mark.parametrize(("listed_at", "to"), [(3, 4), (4, 3), (5, 2)])
def test_a_swap_names_the_wagon_that_the_tester_moved(listed_at, to):
    walk = Walk(plan_for(freight_train())).until("inspect", 2).amend("moved", listed_at, to=to)
    (moved,) = list_differences(walk.progress.consist)
    assert (moved.found.number, moved.found.position) == (wagon_number(listed_at - 1), to)
