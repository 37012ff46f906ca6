"""A test from its start to its correction, with no screen."""

import asyncio
import hashlib
from datetime import UTC, datetime, timedelta

import pytest

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import PinHash, Worker
from kocnik.records.run import Tester
from kocnik.wire.protocol import Change, Changes
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.brake_tests.correcting import Correcting
from kocnik_app.tablet.services.brake_tests.readings import Readings
from kocnik_app.tablet.services.brake_tests.starting import Starting
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.consists import forming
from tests.support.device import save
from tests.support.trains import freight_train

EVENING = datetime(2026, 3, 2, 21, 40, tzinfo=UTC)
PIN = PinHash(
    salt="00", iterations=1, digest=hashlib.pbkdf2_hmac("sha256", b"2468", b"\0", 1).hex()
)
INSPECTOR = Worker(id="w1", name="Demo pregledač 1", roles=["inspector"], pin=PIN)
TESTER = Tester(name=INSPECTOR.name, role="inspector", worker_id=INSPECTOR.id)
STROKES = [[(0, 0), (10, 10), (20, 0), (30, 10)]]
do = asyncio.run


@pytest.fixture(autouse=True)
def set_clock(monkeypatch):
    def set_clock(seconds):
        monkeypatch.setattr(clock, "now", lambda: EVENING + timedelta(seconds=seconds))

    set_clock(0)
    return set_clock


def list_worker(store, worker):
    change = Change(kind="worker", key="w1", data=worker and worker.model_dump(mode="json"))
    with save(store):
        store.apply_changes(Changes(changes=[change], cursor="1", more=False))


@pytest.fixture
def device(device):
    list_worker(device.store, INSPECTOR)
    return device


@pytest.fixture
def starting(workspace):
    return Starting(workspace, do(forming.form(workspace, freight_train(2))))


@pytest.fixture
def walker(workspace, starting):
    do(starting.start(TESTER))
    return Walker(workspace, starting.train_id)


@pytest.fixture
def signing(device, walker):
    do(walker.see("failed", note="Nema zraka"))
    do(walker.set_heading("track", "12"))
    do(walker.set_heading("unit", "Demo TPV"))
    return walker.signing(device)


def refusal(attempt):
    with pytest.raises(InputError) as raised:
        do(attempt)
    return raised.value.problems[0].key


def sealed(signing):
    signer = do(signing.signer("2468", []))
    return do(signing.seal(signer, signing.receiver("Demo prometnik 1", STROKES)))


def test_the_last_tester_is_offered_while_he_may_test(device, starting):
    do(starting.choose_tester(Tester(name="Demo kondukter 1", role="conductor")))
    assert starting.procedure == "full" and starting.tester is None
    do(starting.choose_tester(TESTER))
    assert starting.tester == TESTER
    list_worker(device.store, None)
    assert starting.tester is None


def test_the_leak_timer_outlasts_a_clock_that_is_set_back(walker, set_clock):
    while walker.progress.task.step.kind != "leak":
        do(walker.see("confirmed"))
    do(walker.see("timed"))
    monotonic = [0]
    readings = Readings(walker.progress, walker.progress.task, lambda: monotonic[0])
    set_clock(59)
    assert (readings.seconds_left(), readings.wanted) == (1, False)
    set_clock(-3600)
    monotonic[0] = 60
    assert (readings.seconds_left(), readings.wanted) == (0, True)


def test_five_wrong_pins_pause_signing_for_a_minute(signing, set_clock):
    assert [refusal(signing.signer("1111", [])) for _ in range(5)] == ["sign.pin-wrong"] * 5
    set_clock(59)
    assert refusal(signing.signer("2468", [])) == "sign.pin-paused"
    set_clock(60)
    assert do(signing.signer("2468", [])).pin_checked


def test_sealing_ends_the_test_and_remembers_the_receiver(workspace, signing):
    record = sealed(signing)
    assert (record.started_at, record.signer.at) == (EVENING, EVENING)
    assert workspace.runs == {} and workspace.store.record(record.id) == record
    assert signing.likely_receivers("PROMET") == ["Demo prometnik 1"]


def test_a_correction_needs_a_reason_and_names_the_old_record(workspace, device, signing):
    old = sealed(signing)
    correcting = Correcting(workspace, old)
    do(correcting.type("track", "7"))
    with pytest.raises(InputError, match=r"razlog|reason"):
        correcting.signing(device)
    do(correcting.type("reason", "Krivi kolosijek"))
    new = sealed(correcting.signing(device))
    assert (new.corrects, new.plan.track, new.observations) == (old.id, "7", old.observations)
