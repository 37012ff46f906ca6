import pytest
from hypothesis import HealthCheck, settings

from kocnik_app.tablet.services import clock

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_correction_left_over():
    """A process has one tablet clock, which follows the workspace that was opened last."""
    yield
    clock.follow(None)
