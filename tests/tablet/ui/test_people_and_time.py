import asyncio
import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime, timedelta

from kocnik.base.texts import local
from kocnik.catalogues.reference import RoleEnds, SigningRule, Worker
from kocnik.log import acts
from kocnik_app.office.access.credentials import hash_pin
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.store import Store
from tests.support.trains import freight_train

WORKER = Worker(id="w", name="Demo pregledač 1", roles=["inspector"], pin=hash_pin("1234"))
ENDED = RoleEnds(last_days={"inspector": date(2020, 1, 1)})


def asked_who(pilot, listed_only=True):
    pilot.from_office("signing", "office", SigningRule(listed_only=listed_only))
    pilot.from_office("worker", "w", WORKER)
    pilot.open_train(freight_train(2)).tap("Proba A").fill("Kolodvor", "Demo Ranžirni")
    return pilot.tap("Započni probu")


def copied(store, path):
    with closing(sqlite3.connect(path)) as copy:
        store._db.conn.backup(copy)
    return path


def set_device_clock(monkeypatch, hours):
    monkeypatch.setattr(clock, "own", lambda: datetime.now(UTC) + timedelta(hours=hours))


def test_a_typed_name_has_no_role_until_he_chooses_one(pilot):
    asked_who(pilot, listed_only=False).fill("Ime i prezime", "x").tap("Uzmi upisano ime")
    assert "Odaberite svoju ulogu" in pilot.text and not pilot.workspace.runs


def test_no_test_starts_on_a_typed_name_or_a_role_that_has_run_out(pilot):
    pilot.from_office("role-ends", "w", ENDED)
    assert "Uzmi upisano ime" not in asked_who(pilot).buttons
    assert "uloga je istekla" in pilot.tap(WORKER.name).text and not pilot.workspace.runs


def test_his_pin_goes_into_the_log_and_he_is_not_his_own_receiver(pilot):
    asked_who(pilot).tap(WORKER.name).walk_to().fill_heading().to_signing()
    pilot.type("1234").tap("Potpiši")
    pilot.fill("Ime i prezime", "demo pregledac 1").draw_signature().tap("Primio")
    assert "Potpisuje druga osoba" in pilot.text
    pilot.fill("Ime i prezime", "Demo prometnik 1").tap("Primio")
    log = pilot.workspace.trains.log(pilot.train_id)
    assert [e.act.pin_checked for e in log if isinstance(e.act, acts.Tested)] == [True]


def test_one_who_is_deleted_during_his_test_can_only_abandon_it(pilot):
    asked_who(pilot).tap(WORKER.name).walk_to().fill_heading()
    pilot.from_office("worker", "w", None)
    pilot.to_signing()
    assert "više nije na popisu" in pilot.text and "Potpiši" not in pilot.buttons
    pilot.tap("Završi kao prekinutu").sign()
    assert pilot.record.outcome == "abandoned" and not pilot.status.may_leave


def test_a_clock_that_jumps_back_stops_the_train_until_the_time_is_stated(
    pilot, monkeypatch, tmp_path
):
    pilot.pass_test_a(freight_train(2))
    train_id, true = pilot.train_id, local(datetime.now(UTC))
    set_device_clock(monkeypatch, -5)
    assert pilot.workspace.trains.card(train_id).answer.next_step == "check-clock"
    pilot.show(train_id).tap("Provjeri sat", "To je točno vrijeme")
    assert "Upišite datum kao" in pilot.text
    pilot.fill("Datum", f"{true:%d.%m.%Y}").fill("Vrijeme", f"{true:%H:%M}")
    assert pilot.tap("To je točno vrijeme").status.may_leave
    restarted = Workspace(Store(copied(pilot.device.store, tmp_path / "copy.sqlite")))
    assert abs(clock.now() - true) < timedelta(minutes=2)
    set_device_clock(monkeypatch, -9)
    assert restarted.trains.status(train_id).next_step == "check-clock"
    restarted.store.close()


def test_a_correction_adds_nothing_to_a_running_timer():
    store = Store(":memory:")
    clock.follow(store.clock)
    started = clock.now()

    async def correct():
        async with store.saving():
            store.clock.correct(clock.own(), timedelta(hours=3), by_office=True)

    asyncio.run(correct())
    assert timedelta() <= clock.now() - clock.as_now(started) < timedelta(minutes=1)
    store.close()
