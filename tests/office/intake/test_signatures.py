"""A real tablet's sync and files against the office: keys, signatures, and what edits come to."""

import asyncio
import gzip
import json
from datetime import timedelta
from functools import cache
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from kocnik.forms.pdf import record_pdf
from kocnik.log import acts
from kocnik.log.entries import Log, entry_text
from kocnik.records.answer import Answer
from kocnik.records.check_code import qr_text, short_code
from kocnik.records.record import content_hash, record_text
from kocnik.wire.log_code import log_code
from kocnik.wire.proofs import TabletKey
from kocnik_app.cli import main
from kocnik_app.office.access import keys, tablets
from kocnik_app.office.intake import receiving, review
from kocnik_app.office.storage import database
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import board, statuses
from kocnik_app.office.upkeep.verify import verify
from kocnik_app.tablet.services.consists.handing_over import Receiving, signed_code
from kocnik_app.tablet.services.workspace import Workspace
from tests.browser.support import pdf_text
from tests.office.support import now
from tests.support.days import Device
from tests.support.device import FakePage, fake_device, save
from tests.support.records import sample_record
from tests.support.trains import freight_train

do = asyncio.run


@cache
def passed():
    at = now() - timedelta(hours=1)
    record = sample_record(freight_train(2), means="train-locomotive", at=at, id="r", sheet_id="t")
    return record.changed(answer=Answer(state="may-leave"))


@cache
def first_release_file():
    packed = Path(__file__).parents[2] / "releases" / "1.0.0" / "records.json.gz"
    return gzip.decompress(packed.read_bytes())


class RealTablet:
    def __init__(self, app, db):
        client, self.db = TestClient(app), db

        def request(path, headers, body):
            answer = client.request("POST" if body else "GET", path, headers=headers, content=body)
            return answer.status_code, answer.content

        self.page = FakePage(request)
        self.device = do(fake_device(self.page))
        self.store, self.workspace = self.device.store, Workspace(self.device.store)

    def enrol(self):
        do(self.device.sync.enrol(tablets.issue_code(self.db, "admin", "T", self.store.tablet_id)))
        return self

    def sync(self):
        do(self.device.sync.exchange())
        assert (self.device.sync.state, self.store.waiting_count()) == ("idle", 0)
        return self

    def passes_test_a(self):
        day = Device(log=Log("t"), at=passed().started_at).do(acts.Formed(train=passed().train))
        with save(self.store):
            self.workspace.trains.write(list(day.test(record="r").log))
            self.record = self.store.seal(
                lambda _: passed().changed(tablet_id=self.store.tablet_id)
            )
        return self

    def exported(self):
        return json.loads(do(self.device.keyring.export_records(now())))

    def code(self):
        return do(signed_code(self.device.keyring, self.workspace.trains.log("t")))

    def takes(self, code):
        taking = Receiving(self.workspace, code)
        do(taking.check(self.device.keyring))
        do(taking.take())
        return self

    @property
    def status(self):
        return self.workspace.trains.status("t")


@pytest.fixture
def new(app, db):
    return lambda: RealTablet(app, db)


@pytest.fixture
def tester(new):
    return new().enrol().passes_test_a()


def states(db):
    return [tuple(row) for row in database.rows(db, "SELECT origin, recomputed FROM records")]


def may_leave(db):
    return statuses.judge(db, "t").status.may_leave


def take_in(db, file):
    receiving.import_file(db, "dispatcher", json.dumps(file).encode())


SIGNED = [("signed", "same")]


def test_a_signed_record_is_confirmed_and_prints_as_on_its_tablet(tester, db, auditor):
    tester.sync()
    assert states(db) == SIGNED and may_leave(db) and verify(db, replay=True)[1] == []
    assert "Tablet's signature Good" in auditor.read("/records/r")
    assert auditor.get("/records/r.pdf").content == record_pdf(tester.record)


def test_an_untouched_file_is_as_good_as_a_sync(tester, db):
    take_in(db, tester.exported())
    assert states(db) == SIGNED and may_leave(db)


def later(at):
    return (at + timedelta(hours=30)).isoformat()


EDITS = {
    "signer": lambda record: record["signer"].update(name="Demo drugi"),
    "tablet": lambda record: record.update(tablet_id="another"),
    "receiver": lambda record: record.pop("receiver"),
    "test A": lambda record: record["full_test"].update(at=later(passed().ended_at)),
}


def as_first_release(record):
    record.update(format=1)
    del record["answer"]
    record["plan"].pop("edition", None)


@pytest.mark.parametrize(
    ("edit", "cover", "origin"),
    [
        *((edit, "nothing", "bad-signature") for edit in EDITS),
        ("test A", "strip", "no-signature"),
        ("tablet", "strip", "no-signature"),
        ("test A", "relabel", "no-signature"),
    ],
)
def test_an_edited_file_is_doubted_and_no_test_a_goes_out(tester, db, tablet, edit, cover, origin):
    file = tester.exported()
    record = json.loads(file["records"][0])
    EDITS[edit](record)
    if cover == "relabel":
        as_first_release(record)
    file |= {"records": [json.dumps(record)], "tablet_id": record["tablet_id"]}
    take_in(db, file if cover == "nothing" else file | {"proofs": []})
    assert states(db) == [(origin, origin)] and not may_leave(db)
    assert not any("full_test" in copy for copy in tablet.pull("recent").values())
    assert tablet.train("t").status.full_test is None and verify(db)[1] == []


def test_a_doubted_record_says_so_on_every_page(tester, db, auditor):
    file = tester.exported()
    take_in(db, file | {"records": [file["records"][0].replace("prometnik 1", "prometnik 2")]})
    printed = pdf_text(auditor.get("/records/r.pdf").content)
    assert printed.count("SPORAN ZAPIS") == 2 * printed.count("Kontrolni kod")
    assert "Potpis ne odgovara" in printed and "ZADOVOLJAVA" not in printed.partition("Jedinica")[0]
    assert "did not sign this text" in auditor.read("/records/r")


def take_in_edited(db, tester, **changes):
    """The record alone, without its train's log."""
    file = tester.exported()
    edited = json.dumps(json.loads(file["records"][0]) | changes)
    take_in(db, file | {"records": [edited], "entries": [], "log_proofs": []})


def on_the_board(db):
    return [(each.card.number, each.stage) for each in board.today(db).trains]


def test_a_void_pass_alone_makes_no_train_but_counts_when_its_train_arrives(
    tester, db, tablet, auditor
):
    take_in_edited(db, tester, remark="Edited")
    assert on_the_board(db) == [] and tablet.pull("train") == {}
    assert "did not sign this text" in auditor.read("/records/r")
    assert not tester.sync().status.may_leave and on_the_board(db) == [("40101", "test-owed")]
    assert [each["reason"] for each in review.set_aside(db)] == ["same-id"]
    assert verify(db)[1] == []


def test_a_record_edited_to_name_another_train_voids_the_pass_that_is_set_aside(tester, db):
    take_in_edited(db, tester, sheet_id="other")
    assert not tester.sync().status.may_leave and on_the_board(db) == [("40101", "test-owed")]
    assert [each["reason"] for each in review.set_aside(db)] == ["same-id"]


def test_a_genuine_record_that_lost_only_its_sequence_number_can_be_accepted(tester, db):
    take_in_edited(db, tester, id="other", sheet_id="other")
    tester.sync()
    (waiting,) = review.set_aside(db)
    review.accept(db, "dispatcher", waiting["number"], "")
    assert ("signed", "same") in states(db) and not may_leave(db)


def test_a_failure_stops_its_train_though_an_edited_pass_took_its_id(tester, db):
    take_in_edited(db, tester.sync(), id="second", sequence=2, sheet_id="other")
    assert may_leave(db)
    failed = tester.record.changed(id="second", sequence=2, outcome="failed", ended_at=now())
    (arrival,) = receiving.receive(db, [record_text(failed)], Delivery(failed.tablet_id))
    assert arrival.receipt.status == "set-aside" and not may_leave(db)


def test_an_edited_failure_alone_still_stops_a_train_on_the_board(tester, db):
    take_in_edited(db, tester, outcome="failed")
    assert [number for number, _ in on_the_board(db)] == ["40101"] and not may_leave(db)


def test_a_test_a_moved_in_a_files_log_lets_no_train_go(tester, new, db):
    file = tester.exported()
    moved = json.loads(file["entries"][-1]) | {"at": f"{now():%Y-%m-%dT%H:%M:%SZ}"}
    take_in(db, file | {"entries": [*file["entries"][:-1], entry_text(moved)]})
    assert not may_leave(db) and new().enrol().sync().status.next_step == "compare"


def test_records_of_the_first_release_are_valid_and_say_that_they_are_unsigned(db, auditor):
    receiving.import_file(db, "dispatcher", first_release_file())
    assert set(states(db)) == {("unsigned", "same")}
    name, train_id = database.one(db, "SELECT id, sheet_id FROM records")
    assert "not signed with a tablet's key" in auditor.read(f"/records/{name}")
    assert "nije potpisan ključem" in pdf_text(auditor.get(f"/records/{name}.pdf").content)
    assert statuses.judge(db, train_id).status.unverified


def test_a_file_that_came_before_its_key_is_confirmed_at_enrolment(new, db):
    tester = new().passes_test_a()
    take_in(db, tester.exported())
    assert states(db) == [("unknown-key", "unknown-key")] and not may_leave(db)
    tester.enrol()
    assert states(db) == SIGNED and may_leave(db)


def test_a_tablet_that_lost_its_key_goes_on_once_another_is_approved(
    tester, db, auditor, administrator
):
    tester.page.keys.stored.clear()
    tester.sync()
    assert states(db) == [("unknown-key", "unknown-key")] and not may_leave(db)
    assert "has signed with a new key" in administrator.read("/tablets")
    (key,) = keys.waiting(db)
    administrator.post(f"/tablets/{key['tablet_id']}/keys/{key['id']}/approve")
    assert states(db) == SIGNED and may_leave(db) and "has a new key" in auditor.read("/audit")


def test_a_record_that_cannot_be_signed_goes_at_once_and_again_when_it_can(tester, new, db):
    tester.page.keys.broken = True
    tester.sync()
    assert states(db) == [("no-signature", "no-signature")] and not may_leave(db)
    other = new().enrol().sync()
    assert other.status.next_step == "compare"
    tester.page.keys.broken = False
    tester.sync()
    assert states(db) == SIGNED and may_leave(db) and other.sync().status.may_leave


def test_a_tablet_that_never_could_sign_is_known_by_its_token(new, db):
    tester = new()
    tester.page.keys.broken = True
    tester.enrol().passes_test_a().sync()
    assert states(db) == [("unsigned", "same")] and may_leave(db)
    tester.page.keys.broken = False
    assert tester.sync() and verify(db)[1] == []


def test_keys_go_to_the_tablets_until_revoked_and_again_after_enrolment(tester, new, db):
    other = new().enrol().sync()
    assert other.takes(tester.code()).status.may_leave
    tablets.revoke(db, "admin", tablets.find(db, tester.store.tablet_id))
    assert len(other.sync().store.reference("key", TabletKey).keys()) == 1
    tester.enrol().sync()
    assert states(db) == SIGNED and len(other.sync().store.reference("key", TabletKey).keys()) == 2


def test_the_office_verifies_a_code_that_its_receiver_could_not(new, db):
    other = new().enrol().sync()
    assert not other.takes(new().enrol().passes_test_a().code()).status.may_leave
    assert other.sync().status.may_leave and may_leave(db)


def test_a_sync_verifies_no_code_until_its_maker_calls_in(tester, new, db):
    other = new().enrol().takes(log_code(tester.workspace.trains.log("t"))).sync()
    assert not other.status.may_leave and not may_leave(db)
    tester.sync()
    assert may_leave(db) and other.sync().status.may_leave


@pytest.mark.parametrize(
    ("tampering", "found"),
    [
        ("DELETE FROM record_proofs", "signature"),
        ("UPDATE tablet_keys SET tablet_id = 'another'", "signature"),
        ("DELETE FROM log_entries WHERE number = 2", "log-signature"),
    ],
)
def test_verify_checks_signatures(tester, db, tampering, found):
    tester.sync()
    db.execute(tampering)
    assert [problem.key for problem in verify(db)[1]] == [f"serve.verify.{found}"]


def test_verify_replays_on_request_and_shows_progress(office, db, capsys):
    wrong = passed().changed(result=passed().result.changed(actual_braked_t=999))
    receiving.receive(db, [record_text(wrong), *map(str, range(99))], Delivery(wrong.tablet_id))
    db.execute("UPDATE records SET recomputed = 'same'")
    arguments = ["verify", "--data", str(office.database.parent), "--lang", "en"]
    assert (main(arguments), main([*arguments, "--replay"])) == (0, 1)
    printed, progress = capsys.readouterr()
    assert "a replay gives: result" in printed and "Checked 50 of 100" in progress


def test_a_printout_is_found_by_its_code_or_its_qr_code(tester, db, auditor):
    sha256 = content_hash(record_text(tester.record))
    assert short_code(sha256) in pdf_text(record_pdf(tester.record))
    assert "holds no record" in auditor.read("/check", code=short_code(sha256))
    tester.sync()
    for code in (short_code(sha256).lower().replace("0", "o"), qr_text(sha256)):
        assert "its text is unchanged" in auditor.read("/check", code=code)
    db.execute("UPDATE ledger SET text = replace(text, 'prometnik 1', 'prometnik 2')")
    assert "was altered" in auditor.read("/check", code=sha256)
    assert "no check code" in auditor.get("/check", code="<b>%").text
