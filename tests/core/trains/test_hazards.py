import pytest

from kocnik.base.errors import InputError
from kocnik.trains.hazards import hazards_written, typed_hazards
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_edits import with_values


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("33/1203 3", "33/1203 (3)"),
        ("un1203", "UN 1203"),
        ("x423 1428 4.3; 1830/80", "X423/1428 (4.3); 80/1830"),
        ("", ""),
    ],
)
def test_typed_numbers(typed, written):
    assert hazards_written(typed_hazards(typed)) == written


@pytest.mark.parametrize("typed", ["33/120", "33/12033", "0000", "benzin", "33/1203 (3.7)"])
def test_a_mistyped_number_is_refused(typed):
    with pytest.raises(InputError, match="33/1203 \\(3\\)"):
        typed_hazards(typed)


def test_numbers_and_the_flag_never_disagree():
    wagon = Vehicle(type="wagon", hazards=[{"un_number": "1203"}])
    assert wagon.dangerous_goods
    assert with_values(wagon, {"dangerous_goods": False}).hazards == ()
    assert with_values(Vehicle(type="wagon"), {"hazards": wagon.hazards}).dangerous_goods
