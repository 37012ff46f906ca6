import pytest

from tests.support.frames import frame

DEVICE = {"browser": "Made-up/1.0", "screen": "800 × 1280", "cores": 4, "renderer": "skwasm"}
SOUND = {
    "device": DEVICE | {"release": "abc", "start_s": 2.04, "free_bytes": 5e9},
    "camera": {"trouble": "", "width": 1920, "height": 1080, "torch": True},
    "reader": {"trouble": "", "frames": [frame("31 78 5375 101-2")] * 2, "seconds": 1.2},
}
STATUS = {"offline_ready": True, "persistent": True, "sends_when_closed": True, "scanner": "ready"}


def run(pilot, status=(), **measured):
    pilot.web_page.measured = SOUND | measured
    pilot.do(lambda: pilot.web_page.emit("status", STATUS | dict(status)))
    return pilot.tap("Postavke", "Provjera uređaja", "Pokreni provjeru")


def test_a_sound_device_gives_a_report_and_keeps_nothing_of_the_trial(pilot):
    assert run(pilot).text.count(": u redu") == 5
    report = pilot.tap("Spremi izvješće").web_page.downloads.popitem()[1].decode("utf-8-sig")
    assert "Made-up/1.0" in report and "Čitač brojeva: u redu" in report and "1,2 s" in report
    assert pilot.device.store.collection("self-test", None).keys() == []


@pytest.mark.parametrize(
    ("trouble", "said"),
    [
        ({"camera": {"trouble": "no-permission"}}, "Kamera: ne radi Kamera nije dopuštena"),
        ({"reader": {"trouble": "absent"}}, "Čitač brojeva: uz ograničenje Na tabletu nema"),
        ({"reader": SOUND["reader"] | {"frames": [[], []]}}, "Čitač brojeva: ne radi"),
        ({"device": SOUND["device"] | {"free_bytes": 5e6}}, "Spremanje: uz ograničenje"),
        ({"status": {"persistent": False}}, "Spremanje: uz ograničenje"),
        ({"status": {"offline_ready": False}}, "Rad bez mreže: ne radi"),
    ],
)
def test_each_trouble_is_named_and_the_other_trials_go_on(pilot, trouble, said):
    assert said in run(pilot, **trouble).text and pilot.text.count(": u redu") == 4


def test_storage_that_takes_no_write_fails(pilot):
    pilot.device.store._db.execute("PRAGMA query_only = ON")
    pilot.web_page.measured = SOUND
    assert "Spremanje: ne radi" in pilot.tap("Postavke", "Provjera uređaja", "Pokreni").text
