import pytest

from kocnik_app.tablet.platform.browser import Status
from tests.support.device import seal_records


def home_with(pilot, **status):
    pilot.do(lambda: pilot.web_page.emit("status", {"offline_ready": True, **status}))
    return pilot.text


def test_home_says_when_the_app_must_be_opened_to_send(pilot):
    assert "zatvoren ne šalje" not in home_with(pilot)
    seal_records(pilot.device.store, 1)
    assert "zatvoren ne šalje" in home_with(pilot)
    assert "zatvoren ne šalje" not in home_with(pilot, sends_when_closed=True)


def test_home_names_safaris_seven_days(pilot):
    assert "sedam dana" not in home_with(pilot)
    assert "sedam dana" in home_with(pilot, cleared_if_unused=True, persistent=True)


@pytest.mark.parametrize(
    ("status", "said", "unsaid"),
    [
        (Status(), "Stay on this screen", "go dark"),
        (Status(silent=True, screen_may_sleep=True), "does not buzz. The screen may go", "Stay"),
    ],
)
def test_the_timer_promises_no_buzz_that_cannot_come(status, said, unsaid):
    assert said in status.about_timer("en") and unsaid not in status.about_timer("en")
