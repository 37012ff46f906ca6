import asyncio

import pytest

from kocnik.records.run import Tester
from kocnik_app.tablet.services.brake_tests.starting import Starting
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.workspace import Workspace
from tests.support.device import fake_device
from tests.support.trains import freight_train


@pytest.fixture
def device():
    device = asyncio.run(fake_device())
    yield device
    device.store.close()


@pytest.fixture
def workspace(device):
    workspace = Workspace(device.store)
    asyncio.run(workspace.change_settings(station="Demo Ranžirni"))
    return workspace


@pytest.fixture
def train_id(workspace):
    """A locomotive and four wagons."""
    return asyncio.run(forming.form(workspace, freight_train(4)))


@pytest.fixture
def walker(workspace, train_id):
    tester = Tester(name="Demo pregledač 1", role="inspector")
    asyncio.run(Starting(workspace, train_id).start(tester))
    return Walker(workspace, train_id)
