"""Who signed, on which tablet, and by which clock."""

import json
from datetime import timedelta

import pytest

from kocnik.catalogues.reference import Worker
from kocnik.log import acts
from kocnik.log.edits import exchanging
from kocnik.log.entries import Author, Log
from kocnik.records.record import record_text
from kocnik.wire.proofs import key_statement
from kocnik.wire.protocol import OwnKey
from kocnik_app.office import folder
from kocnik_app.office.access import credentials, keys, standing, tablets
from kocnik_app.office.editing.kinds import KINDS
from kocnik_app.office.editing.tables import read_table
from kocnik_app.office.intake import receiving
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import database
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import statuses
from kocnik_app.tablet.services import clock as tablet_clock
from tests.office.intake.test_signatures import RealTablet, do, may_leave, passed, states, take_in
from tests.office.support import now
from tests.support.days import Device
from tests.support.device import save

PIN = credentials.hash_pin("1234")
WORKER = Worker(id="w", name=passed().signer.name, roles=["inspector"], pin=PIN)


def hours(count):
    return timedelta(hours=count)


def by_the_worker(pin_checked=True):
    record = passed()
    testers = [record.plan.testers[0].changed(worker_id="w")]
    signer = record.signer.changed(worker_id="w", pin_checked=pin_checked)
    return record.changed(plan=record.plan.changed(testers=testers), signer=signer)


def day_with_a_pass(at=None, name="tablet-1"):
    day = Device(name, Log("t"), at or passed().started_at)
    return day.do(acts.Formed(train=passed().train)).test(record="r")


def doubts(db):
    return [e.act.why for e in statuses.judge(db, "t").log if isinstance(e.act, acts.Doubted)]


@pytest.fixture
def strict(db, set_clock):
    """Since yesterday. The record is signed an hour ago."""
    set_clock(-86400)
    standing.set_listed_only(db, True)
    reference_data.put(db, "worker", "w", WORKER)
    set_clock(0)


def test_a_new_office_wants_listed_workers_and_keeps_a_later_choice(tmp_path):
    folder.prepare(path := tmp_path / "new.sqlite")
    with database.connected(path) as db:
        assert standing.listed_only(db)
        db.execute("DELETE FROM reference WHERE kind = 'signing'")  # As an earlier release left it.
        folder.prepare(path)
        assert not standing.listed_only(db)


def test_an_administrator_sets_the_rule_and_a_last_day(administrator, tablet):
    administrator.post("/data/worker/signing", {"listed-only": "on"})
    typed = {"name": "Demo", "id": "w", "roles": "inspector", "last_days.inspector": "31.1.2020."}
    administrator.fill("/data/worker/item", typed)
    assert "A role has run out: Demo" in administrator.read("/data/worker")
    assert tablet.pull("signing") == {"office": {"listed_only": True}}
    assert tablet.pull("role-ends") == {"w": {"last_days": {"inspector": "2020-01-31"}}}
    # Only keys that release 1.1.0 can read.
    assert tablet.pull("worker") == {"w": {"id": "w", "name": "Demo", "roles": ["inspector"]}}


@pytest.mark.parametrize("fault", ["typed name", "no PIN", "deleted", "role ended"])
def test_a_pass_of_one_who_may_not_sign_is_void(strict, db, tablet, set_clock, auditor, fault):
    set_clock(-7200)
    if fault == "deleted":
        reference_data.delete(db, "worker", "w")
    if fault == "role ended":
        ended = WORKER.changed(last_days={"inspector": (now() - timedelta(days=2)).date()})
        reference_data.put(db, "worker", "w", ended)
    set_clock(0)
    tablet.push(passed() if fault == "typed name" else by_the_worker(fault != "no PIN"))
    tablet.sync(day_with_a_pass())
    assert not may_leave(db) and doubts(db) == ["worker"]
    assert "Signer not authorised" in auditor.read("/records/r")


def test_a_worker_is_judged_as_of_the_time_that_he_signed(strict, db, tablet):
    reference_data.delete(db, "worker", "w")
    tablet.push(by_the_worker())
    tablet.sync(day_with_a_pass())
    assert may_leave(db) and states(db) == [("unsigned", "same")]


def test_a_deleted_workers_confirm_is_unverified(strict, db, tablet):
    day = tablet.sync(day_with_a_pass())
    reference_data.delete(db, "worker", "w")
    day.author, day.at = Author(WORKER.name, tablet.id), now()
    tablet.sync(day.do(acts.Confirmed()))
    assert statuses.judge(db, "t").status.next_step == "compare"


@pytest.mark.parametrize(("revoked_s", "counts"), [(-7200, False), (0, True)])
def test_a_revoked_tablets_file_counts_only_for_before(app, db, set_clock, revoked_s, counts):
    tester = RealTablet(app, db).enrol().passes_test_a()
    set_clock(revoked_s)
    tablets.revoke(db, "admin", tablets.find(db, tester.store.tablet_id))
    set_clock(0)
    take_in(db, tester.exported())
    assert (may_leave(db), doubts(db)) == (counts, [] if counts else ["tablet"])


def test_a_revoked_tablets_backdated_pass_does_not_come_through_another(app, db, tablet):
    tablets.remember(db, "lost")
    tablets.revoke(db, "admin", tablets.find(db, "lost"))
    tablet.sync(day_with_a_pass(name="lost"))
    assert not may_leave(db)


def test_revoking_lists_what_was_signed(tablet, administrator):
    tablet.push(passed())
    assert "/records/r" in administrator.post(f"/tablets/{tablet.id}/revoke").text


def test_a_further_key_counts_on_the_word_of_the_old_one_or_by_a_new_code(app, db):
    tester, other = RealTablet(app, db).enrol().passes_test_a(), RealTablet(app, db)
    name, key = tester.store.tablet_id, do(other.device.keyring.own_key())
    assert keys.learn(db, name, key) is None
    for signer, counts in ((other, False), (tester, True)):
        (proof,) = do(signer.device.keyring._proofs([key_statement(key.public)]))
        endorsed = OwnKey(public=key.public, first_sequence=1, endorsed=proof)
        assert bool(keys.learn(db, name, endorsed)) == counts
    tester.page.keys.stored.clear()
    assert tester.sync() and not may_leave(db)
    assert tester.enrol() and may_leave(db)


def test_a_pass_that_cannot_be_read_does_not_count(db, tablet):
    spoilt = json.dumps(json.loads(record_text(passed())) | {"observations": 1})
    assert tablet.push(spoilt) == ["set-aside"]
    tablet.sync(day_with_a_pass())
    assert not may_leave(db)


@pytest.mark.parametrize("log_first", [False, True])
def test_a_rush_leaves_no_pass_unjudged_under_a_green_train(strict, db, tablet, log_first):
    if log_first:
        tablet.sync(day_with_a_pass())
    receiving.receive(db, [record_text(passed())], Delivery(tablet.id), in_a_rush=True)
    if not log_first:
        tablet.sync(day_with_a_pass())
        assert not database.rows(db, "SELECT 1 FROM feed WHERE event = 'ready'")
    assert not may_leave(db)


@pytest.mark.parametrize(
    ("ahead", "shown", "ago"), [(30, True, 2), (-30, True, 2), (30, True, 25), (30, False, 0)]
)
def test_the_office_dates_a_test_by_its_own_clock(db, tablet, ahead, shown, ago):
    tablet.push(sent_at=now() + hours(ahead if shown else 0))
    day = tablet.sync(day_with_a_pass(now() + hours(ahead - ago)))
    (made_at,) = [e.act.made_at for e in day.log if isinstance(e.act, acts.Redated)]
    assert abs(made_at - (now() - hours(ago))) < timedelta(minutes=5)
    assert may_leave(db) == (ago < 24)


@pytest.mark.parametrize("ahead", [30, -30])
def test_a_tablet_learns_the_time_and_nothing_is_corrected_twice(app, db, monkeypatch, ahead):
    monkeypatch.setattr(tablet_clock, "own", lambda: now() + hours(ahead))
    tester = RealTablet(app, db).enrol()
    tester.device.sync.now = tablet_clock.own
    with save(tester.store):
        day = day_with_a_pass(tablet_clock.now() - hours(2), tester.store.tablet_id[:12])
        tester.workspace.trains.write(list(day.log))
    tester.sync()
    assert abs(tablet_clock.now() - now()) < timedelta(minutes=1)
    assert abs(tester.status.until - (now() + hours(22))) < timedelta(minutes=5)
    do(tester.workspace.trains.do("t", acts.Confirmed()))
    tester.sync()
    assert sum(isinstance(e.act, acts.Redated) for e in statuses.judge(db, "t").log) == 1


def test_a_clock_that_was_known_to_be_slow_does_not_get_round_a_revocation(app, db):
    tester = RealTablet(app, db).enrol().passes_test_a()
    tablets.note_dating_error(db, tablets.find(db, tester.store.tablet_id), -7200)
    tablets.revoke(db, "admin", tablets.find(db, tester.store.tablet_id))
    take_in(db, tester.exported())
    assert not may_leave(db) and doubts(db) == ["tablet"]


def test_a_revoked_key_vouches_for_no_later_confirm_in_another_name(app, db):
    tester = RealTablet(app, db).enrol().passes_test_a().sync()
    tablets.revoke(db, "admin", tablets.find(db, tester.store.tablet_id))
    day = Device("another", tester.workspace.trains.log("t"), now()).do(acts.Confirmed())
    with save(tester.store):
        tester.workspace.trains.write(day.last)
    take_in(db, tester.exported())
    assert statuses.judge(db, "t").status.next_step == "compare"


def test_last_days_go_out_in_a_file_and_come_back(db, administrator):
    worker = WORKER.changed(pin=None, last_days={"inspector": "2027-12-31"})
    reference_data.put(db, "worker", "w", worker)
    kind = KINDS["worker"]
    exported = administrator.get("/data/worker.xlsx").content
    typed = f"name;id;roles;last_days.inspector\n{worker.name};w;inspector;31.12.2027.\n".encode()
    for file in (exported, typed):
        assert [each.item for each in read_table(kind, kind.form(db), file).entries] == [worker]


@pytest.mark.parametrize("second", ["listed", "typed", "deleted"])
def test_the_second_inspector_is_judged_too(strict, db, set_clock, second):
    set_clock(-7200)
    reference_data.put(db, "worker", "w2", WORKER.changed(id="w2", name="Demo drugi"))
    if second == "deleted":
        reference_data.delete(db, "worker", "w2")
    set_clock(0)
    record = by_the_worker()
    [first] = record.plan.testers
    other = first.changed(name="Demo drugi", worker_id=None if second == "typed" else "w2")
    shared = record.model_copy(
        update={"plan": record.plan.model_copy(update={"testers": (first, other)})}
    )
    arrival = {"clock_offset_s": 0, "received_at": int(now().timestamp())}
    assert standing.bar_of(db, shared, arrival) == (None if second == "listed" else "barred-worker")


def test_a_locomotive_changed_under_a_slow_clock_is_dated_by_the_office(db, tablet):
    day = tablet.sync(day_with_a_pass(now() - hours(26)))
    tablet.push(sent_at=now() - hours(5))
    day.at, old = now() - hours(5), day.status.train.vehicles[0]
    tablet.sync(day.do(*exchanging(day.vehicle(1), old.changed(number="1141 102"))))
    day.at = now()
    assert day.status.tests == ("A",)  # U 26.4
