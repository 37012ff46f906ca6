from asyncio import run

import pytest

from kocnik.base.errors import InputError
from kocnik.records.run import Tester
from kocnik_app.tablet.services.brake_tests.starting import Starting
from kocnik_app.tablet.services.consists.handing_over import Receiving, receive_part, signed_code
from kocnik_app.tablet.services.workspace import Workspace
from tests.support.device import fake_device


def test_another_trains_code_is_no_part_of_this_test(device, workspace, train_id):
    code = run(signed_code(device.keyring, workspace.trains.log(train_id)))
    with pytest.raises(InputError) as raised:
        run(receive_part(workspace, device.keyring, "another", code))
    assert raised.value.problems[0].key == "procedure.part.another-test"


def test_a_test_under_way_elsewhere_is_taken_over_only_on_purpose(device, workspace, train_id):
    first = Starting(workspace, train_id)
    assert not first.asks_to_take_over
    run(first.start(Tester(name="Demo pregledač 1", role="inspector")))
    other = Workspace(run(fake_device()).store)
    run(Receiving(other, run(signed_code(device.keyring, workspace.trains.log(train_id)))).take())
    second = Starting(other, train_id)
    assert second.asks_to_take_over
    second.takes_over = True
    assert not second.asks_to_take_over
    other.store.close()
