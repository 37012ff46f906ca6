"""Another vehicle owes its test (U 28.2), whether it is typed or comes in a list."""

import pytest

from kocnik.trains.consist_edits import replaced
from kocnik_app.tablet.services.consists import forming
from tests.support.days import Device
from tests.support.trains import freight_train, wagon

TRAIN = replaced(freight_train(), 3, wagon(number="Eas 12"))


@pytest.mark.parametrize(("number", "owes_b"), [("Gbs 12", True), ("EAS-12", False)])
@pytest.mark.parametrize("as_list", [False, True])
def test_other_letters_make_another_number(number, owes_b, as_list):
    device, other = Device.forming(TRAIN).test(), wagon(number=number)
    change = (
        forming.taking_list(device.status, replaced(TRAIN, 3, other).vehicles, instead=True)
        if as_list
        else forming.changing(device.status, device.vehicle(3), other)
    )
    now = device.do(*change.as_acts(mistake=False)).status
    assert ("B" in now.tests, now.may_leave) == (owes_b, not owes_b)
