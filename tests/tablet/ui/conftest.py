import pytest

from tests.tablet.ui.pilot import Pilot


@pytest.fixture
def pilot():
    pilot = Pilot()
    yield pilot
    pilot.close()
