"""The real WebCrypto key: it stays in the browser, outlasts a restart, and can be lost."""

import shutil

from kocnik.log import acts
from kocnik.wire.log_code import log_code
from tests.browser import journeys
from tests.browser.disk import query
from tests.browser.harness import Tablet, long_run_only
from tests.browser.support import give_records, hurry_until, words
from tests.office.support import now
from tests.support.days import Device
from tests.support.trains import freight_train

pytestmark = long_run_only
KEYS = "'kocnik /kocnik/ keys'"
EXPORT = f"""new Promise((done) => {{
    indexedDB.open({KEYS}).onsuccess = ({{ target: {{ result }} }}) => {{
        result.transaction("pairs").objectStore("pairs").getAll().onsuccess = (event) => {{
            result.close();
            const [{{ privateKey }}] = event.target.result;
            crypto.subtle.exportKey("jwk", privateKey).then(done, (error) => done(error.name));
        }};
    }};
}})"""
LOSE = f"new Promise((done) => (indexedDB.deleteDatabase({KEYS}).onsuccess = () => done()))"


def in_office(office, sql):
    return query(office.data / "demo.sqlite", sql)


def test_a_lost_key_loses_no_record(tablet, gateway, office, tmp_path):
    give_records(tablet, tmp_path, 2)
    gateway.office = office
    gateway.meddle = lambda request, pass_on: None if "records" in request.path else pass_on()
    tablet.open().wait_until(lambda: in_office(office, "SELECT id FROM tablet_keys"), "its key")
    assert tablet.page.evaluate(EXPORT) == "InvalidAccessError"
    tablet.page.evaluate(LOSE)
    tablet.close()
    gateway.go_online()
    hurry_until(tablet.open(), lambda: tablet.shows(words("home.all-sent")), "the receipts")
    own = "SELECT origin FROM records WHERE tablet_id NOT LIKE 'demo-%'"
    assert in_office(office, own) == ["signed"] * 2
    assert len(in_office(office, "SELECT id FROM tablet_keys")) == 2


def test_a_hand_over_is_verified_offline(playwright, tablet, gateway, office, tmp_path, request):
    shutil.copytree(tablet.profile, tmp_path / "second", symlinks=True)
    receiver = Tablet(playwright, tmp_path / "second", gateway.url)
    request.addfinalizer(receiver.close)
    give_records(receiver, tmp_path, 0)
    gateway.office = office
    for each in (tablet, receiver):
        each.open().see("Vlak DEMO 1")
        each.close()
    gateway.go_offline()

    journeys.open_train(tablet.open(), "DEMO 1")
    for name in ("Više radnji", "Predaj vlak"):
        tablet.tap(name)
    tablet.see(words("transfer.code"))
    _, code = tablet.download(lambda: tablet.tap(words("transfer.as-file")))
    tablet.close()
    receiver.open(f"h={code.decode().strip()}").see(words("proofs.code.verified"))
    receiver.close()

    day = Device(at=now()).do(acts.Formed(train=freight_train(), station="Demo Luka")).test()
    receiver.open(f"h={log_code(day.log)}").see(words("proofs.code.unverified"))
    receiver.tap(words("transfer.take"))
    receiver.tap(words("proofs.compare.title"))
    receiver.see(words("proofs.compare.question"))
    for index in range(2):
        receiver.page.get_by_text(words("proofs.compare.same")).nth(index).click()
        receiver.pause(0.5)
    receiver.tap(words("proofs.compare.agrees"))
    receiver.tap(journeys.INSPECTOR)
    receiver.see(words("consist.departed"))
    assert receiver.errors == []
