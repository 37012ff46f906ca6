"""Records arrive exactly once, as the text that was sent, and nothing is ever dropped."""

import hashlib
import json
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from kocnik.records.record import record_text
from kocnik.wire.protocol import MAX_RECORD_BYTES, MAX_REQUEST_BYTES, RecordFile
from kocnik_app.office import folder
from kocnik_app.office.access import tablets
from kocnik_app.office.intake import receiving, recompute, replay_process, work_queue
from kocnik_app.office.records import indexing
from kocnik_app.office.upkeep.verify import verify
from tests.browser.harness import wait_until
from tests.office.support import Tablet, now, words
from tests.support.records import sample_record


def count(db, table):
    return db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def record_file(tablet_id, *records):
    texts = [each if isinstance(each, str) else record_text(each) for each in records]
    file = RecordFile(kocnik_records=1, tablet_id=tablet_id, exported_at=now(), records=texts)
    return file.model_dump_json()


def test_the_receipt_is_for_the_exact_text_and_that_text_is_kept(tablet, auditor):
    text = json.dumps(json.loads(record_text(sample_record())), indent=3) + "\r\n"
    answer = tablet.post(text).json()
    sha256 = hashlib.sha256(text.encode()).hexdigest()
    assert answer["receipts"] == [{"sha256": sha256, "status": "stored"}]
    assert auditor.get("/records/tablet-1-1.json").content == text.encode()


def test_a_record_sent_many_times_at_once_is_stored_once(tablet, db):
    record = sample_record()
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: tablet.push(record, record), range(6)))
    assert answers == [["stored", "stored"]] * 6
    assert (count(db, "ledger"), count(db, "records")) == (1, 1)


def test_in_a_rush_a_failure_is_judged_at_once_and_the_rest_afterwards(tablet, db, monkeypatch):
    def states():
        return [state for (state,) in db.execute("SELECT recomputed FROM records").fetchall()]

    later, outcomes = [], ("passed", "failed", "passed")
    with monkeypatch.context() as patched:
        patched.setattr(work_queue, "CALM_LENGTH", 0)
        patched.setattr(work_queue, "judge_later", later.append)
        records = (
            sample_record(sequence=n, outcome=each, at=now()) for n, each in enumerate(outcomes, 1)
        )
        assert tablet.push(*records) == ["stored"] * 3
    assert states() == ["pending", "same", "pending"]
    monkeypatch.setattr(recompute, "BATCH", 1)
    work_queue.judge_later(*later)
    wait_until(lambda: states() == ["same"] * 3, "the backlog")
    assert tablet.train("sheet-tablet-1-3").status.last_test.outcome == "passed"


def backlog(tablet, monkeypatch):
    """Gives the database, with three records pending: sound, altered, and of unknown tables."""
    sound, altered, foreign = (sample_record(sequence=n, at=now()) for n in (1, 2, 3))
    tables = foreign.plan.rulebook.changed(tables_sha256="0" * 64)
    foreign = foreign.changed(plan=foreign.plan.changed(rulebook=tables))
    later = []
    with monkeypatch.context() as patched:
        patched.setattr(work_queue, "CALM_LENGTH", 0)
        patched.setattr(work_queue, "judge_later", later.append)
        assert tablet.push(sound, altered.changed(taken_over=True), foreign) == ["stored"] * 3
    monkeypatch.setattr(replay_process, "WORTH_IT", 2)
    monkeypatch.setattr(replay_process, "is_there", lambda: True)
    return later[0]


def wait_for_verdicts(db):
    wait_until(lambda: not recompute.pending(db, 1), "the backlog")
    found = db.execute("SELECT recomputed, differences FROM records ORDER BY sequence")
    assert list(map(tuple, found)) == [("same", ""), ("differs", "taken_over"), ("no-tables", "")]


def test_a_long_backlog_is_replayed_by_another_process(tablet, db, monkeypatch):
    database, judge, judged_here = backlog(tablet, monkeypatch), recompute.judge, []

    def noted(record, find_rulebook):
        judged_here.append(record.sequence)
        return judge(record, find_rulebook)

    monkeypatch.setattr(recompute, "judge", noted)
    work_queue.judge_later(database)
    wait_for_verdicts(db)
    assert judged_here == [3]
    assert tablet.train("sheet-tablet-1-2").status.state != "may-leave"


@pytest.mark.parametrize("command", [["no-such-python"], [sys.executable, "-c", "exit(1)"]])
def test_the_office_judges_the_backlog_itself_if_that_process_fails(
    tablet, db, monkeypatch, caplog, command
):
    database = backlog(tablet, monkeypatch)
    monkeypatch.setattr(replay_process, "_COMMAND", command)
    monkeypatch.setattr(recompute, "BATCH", 1)
    work_queue.judge_later(database)
    wait_for_verdicts(db)
    assert caplog.text.count("judged on one core") == 1


def test_no_receipt_and_nothing_half_stored_when_the_commit_fails(tablet, db, monkeypatch):
    def full_disk(*_):
        raise sqlite3.OperationalError("database or disk is full")

    with monkeypatch.context() as patched:
        patched.setattr(indexing, "defect_rows", full_disk)
        assert tablet.post(sample_record()).status_code == 503
    assert count(db, "ledger") == 0
    assert tablet.push(sample_record()) == ["stored"]
    assert verify(db)[1] == []


def test_held_names_the_runs_stored_and_the_office_shows_the_gaps(tablet, auditor):
    tablet.push(*(sample_record(sequence=n) for n in (2, 3, 7, 9)))
    assert tablet.held() == [[2, 3], [7, 7], [9, 9]]
    assert "Missing records: 1, 4–6, 8" in auditor.read("/tablets")
    assert "Tablets with missing records · Name of tablet-1" in auditor.read()


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: record_text(sample_record(remark="other")), "Same id, other content"),
        (lambda: record_text(sample_record(id="other")), "Same sequence number"),
        (lambda: record_text(sample_record(tablet_id="other")), "Another tablet's record"),
        (lambda: '{"format": 2, "from": "a later release"}', "Unreadable record"),
        (lambda: "<script>\0", "Unreadable record"),
        (lambda: record_text(sample_record()).replace("2026-", "9999-"), "Unreadable record"),
    ],
)
def test_a_doubtful_text_is_set_aside_and_holds_up_nothing(tablet, auditor, db, make, reason):
    first, doubtful, behind = sample_record(), make(), sample_record(sequence=2)
    assert tablet.push(first, doubtful, behind) == ["stored", "set-aside", "stored"]
    assert tablet.push(doubtful) == ["set-aside"]
    assert tablet.held() == [[1, 2]]
    assert count(db, "set_aside") == 1
    assert reason in auditor.read("/aside")
    assert "<script>" not in auditor.get("/aside/2").raise_for_status().text
    assert auditor.get("/aside/2.json").content == doubtful.encode()
    assert auditor.get("/records/tablet-1-1.json").text == record_text(first)
    assert verify(db)[1] == []


def test_a_text_that_is_not_even_unicode_is_kept(tablet, db):
    body = b'{"sent_at": "2026-01-01T00:00:00Z", "records": ["half \\ud800"]}'
    headers = {"Content-Type": "application/json"}
    answer = tablet.client.post("/api/records", content=body, headers=headers)
    assert answer.json()["receipts"][0]["status"] == "set-aside"
    assert verify(db)[1] == []


def test_a_record_sent_by_the_wrong_tablet_is_stored_when_its_own_sends_it(
    app, db, tablet, auditor
):
    record = sample_record(tablet_id="tablet-2")
    assert tablet.push(record) == ["set-aside"]
    assert Tablet(app, db, "tablet-2").push(record) == ["stored"]
    assert "Nothing is set aside" in auditor.read("/aside")
    assert verify(db)[1] == []


def test_a_person_accepts_a_record_set_aside_but_never_over_another(tablet, dispatcher, db):
    tablet.push(sample_record(), sample_record(id="twin"), sample_record(remark="rewritten"))
    assert "2 Records set aside that nobody has reviewed" in dispatcher.read()
    assert "The record is accepted" in words(dispatcher.post("/aside/2", {"decision": "accept"}))
    assert dispatcher.post("/aside/3", {"decision": "accept"}).status_code == 422
    dispatcher.post("/aside/3", {"decision": "review", "note": "asked the inspector"})
    assert "asked the inspector" in dispatcher.read("/aside/3")
    assert "Records set aside" not in dispatcher.read()
    assert tablet.held() == [[1, 1]]
    assert verify(db)[1] == []


def test_a_result_that_the_rulebook_does_not_give_is_flagged(tablet, dispatcher):
    honest = sample_record(at=now())
    forged = honest.changed(result=honest.result.changed(actual_braked_t=999))
    assert tablet.push(forged, sample_record(sequence=2, at=now())) == ["stored", "stored"]
    assert "something else for: the brake calculation" in dispatcher.read("/records/tablet-1-1")
    assert dispatcher.get("/records", outcome="flagged").text.count("/records/tablet-1-") == 1
    assert "1 Records that recomputation did not confirm" in dispatcher.read()
    assert list(tablet.pull("recent")) == ["sheet-tablet-1-2"]
    dispatcher.post("/records/tablet-1-1/review", {"note": "seen"})
    assert "did not confirm" not in dispatcher.read()
    assert "Recomputation differs" in dispatcher.read("/records")


def test_a_pass_with_a_check_left_out_is_flagged(tablet, auditor):
    honest = sample_record()
    tablet.push(honest.changed(observations=honest.observations[:-1]))
    assert "something else for: the outcome" in auditor.read("/records/tablet-1-1")


def moved(record, **fields):
    """Each named part 30 hours later."""
    later = timedelta(hours=30)
    parts = {name: getattr(record, name) for name in fields}
    return record.changed(
        **{n: p.changed(at=p.at + later) if fields[n] else p + later for n, p in parts.items()}
    )


def renamed(record, tester=False):
    testers = [record.plan.testers[0].changed(name="Other")] if tester else record.plan.testers
    return record.changed(
        signer=record.signer.changed(name="Other"),
        full_test=record.full_test.changed(tester="Other"),
        plan=record.plan.changed(testers=testers),
    )


@pytest.mark.parametrize(
    ("edit", "part"),
    [
        (lambda record: moved(record, full_test="at"), "test A (against the test itself)."),
        (lambda record: moved(record, full_test="at", ended_at=""), "the times"),
        (lambda record: moved(record, started_at=""), "the times"),
        (lambda record: moved(record, signer="at"), "the times"),
        (renamed, "the signer"),
        (lambda record: renamed(record, tester=True), "the signer"),
        (lambda record: record.changed(receiver=None), "the receiver"),
    ],
)
def test_parts_that_contradict_each_other_are_flagged_and_settle_nothing(
    tablet, auditor, edit, part
):
    tablet.push(edit(sample_record(sheet_id="train")))
    assert f"something else for: {part}" in auditor.read("/records/tablet-1-1")
    assert tablet.train("train").status.tests == ("A",)


def test_a_shortened_test_cannot_tell_of_a_test_a_that_came_after_it(tablet, auditor):
    earlier = sample_record(id="earlier").full_test
    honest = sample_record(procedure="shortened", full_test=earlier, at=earlier.at)
    tablet.push(honest, moved(honest, full_test="at").changed(id="moved", sequence=2))
    assert "Agrees" in auditor.read("/records/tablet-1-1")
    assert "something else for: test A" in auditor.read("/records/moved")


def test_a_contradiction_that_the_first_release_confirmed_is_flagged_too(tablet, auditor, db):
    tablet.push(sample_record().changed(receiver=None))
    db.execute("UPDATE records SET recomputed = 'same', differences = '', told = 0")
    assert "something else for: the receiver" in auditor.read("/records/tablet-1-1")


def test_a_record_is_parsed_once_however_often_it_is_sent(tablet, monkeypatch):
    parse, parsed = receiving.Record.model_validate_json, []
    monkeypatch.setattr(
        receiving.Record, "model_validate_json", lambda text: parsed.append(text) or parse(text)
    )
    record = sample_record(at=now())
    assert [tablet.push(record), tablet.push(record)] == [["stored"]] * 2
    assert len(parsed) == 1


@pytest.mark.parametrize("times_the_limit", [1, 4])
def test_a_text_too_large_never_enters_the_ledger(tablet, dispatcher, db, times_the_limit):
    assert tablet.post(sample_record(), "č" * (MAX_RECORD_BYTES // 2 + 1)).status_code == 413
    junk = '\\"' + "x" * MAX_RECORD_BYTES * times_the_limit
    file = record_file("tablet-1", sample_record(), junk, sample_record(sequence=2))
    page = words(dispatcher.post("/tablets/import", file=file))
    assert "Record no. 2 is larger than 4 MB" in page and "other records were taken: 2" in page
    assert count(db, "ledger") == 2


def test_a_failing_recomputation_loses_nothing_and_is_tried_again(
    tablet, office, auditor, monkeypatch
):
    with monkeypatch.context() as patched:
        patched.setattr(recompute, "differences", lambda *_: 1 / 0)
        assert tablet.push(sample_record()) == ["stored"]
    assert "Recomputation failed" in auditor.read("/records")
    folder.prepare(office.database)
    assert "Agrees" in auditor.read("/records/tablet-1-1")


def test_a_clock_far_off_is_shown_until_it_is_right(tablet, auditor):
    tablet.push(sample_record(), sent_at=now() + timedelta(hours=3, minutes=1))
    assert "Clock 3 hours fast" in auditor.read("/tablets")
    tablet.push(sent_at=now() - timedelta(minutes=4))
    assert "Clock" not in auditor.read("/tablets")
    assert "clock was off by 3 hours" in auditor.read("/records/tablet-1-1")


def test_requests_past_the_limits_are_refused(tablet, office, db):
    assert tablet.post("x" * MAX_REQUEST_BYTES).status_code == 413
    assert tablet.post(*["x"] * 21).status_code == 422
    assert count(db, "ledger") == 0
    office.limits.tablet.count = 1
    other = Tablet(tablet.client.app, db, "tablet-2")
    other.push()
    refusal = other.post()
    assert refusal.status_code == 429
    assert 0 < int(refusal.headers["Retry-After"]) <= 60


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_tablet_never_enrolled_brings_its_records_by_file(dispatcher, encoding):
    # A decomposed č: tidying it would change the text that was signed.
    records = [sample_record(tablet_id="lost", sequence=n, remark="c\u030c") for n in (1, 3)]
    file = record_file("lost", *records, "torn").encode(encoding)
    page = words(dispatcher.post("/tablets/import", file=file))
    assert "New records: 2. Already known: 0. Set aside: 1." in page
    assert "Not enrolled Missing records: 2" in page
    assert dispatcher.get("/records/lost-1.json").text == record_text(records[0])
    assert "Imported from a file by dispatcher" in dispatcher.read("/records/lost-1")
    assert "New records: 0. Already known: 2." in words(
        dispatcher.post("/tablets/import", file=file)
    )


def test_a_revoked_tablet_is_refused_but_its_file_is_not(tablet, administrator, db):
    sent, unsent = sample_record(), sample_record(sequence=2)
    tablet.push(sent)
    administrator.post("/tablets/tablet-1/revoke")
    assert tablet.post(unsent).status_code == 401
    page = administrator.post("/tablets/import", file=record_file("tablet-1", sent, unsent))
    assert "New records: 1. Already known: 1." in words(page)
    assert tablets.all_tablets(db)[0].state == "revoked"


def test_a_record_file_may_be_larger_than_other_requests(dispatcher):
    file = record_file("lost", sample_record(tablet_id="lost")) + " " * MAX_REQUEST_BYTES
    assert "New records: 1." in words(dispatcher.post("/tablets/import", file=file))
    assert dispatcher.post("/data/station/import", file=file).status_code == 413


@pytest.mark.parametrize(
    "file", [b"", b"\xff\xfe\x00", b"[" * 100_000, b'{"kocnik_records": 1, "tab'], ids=len
)
def test_a_file_that_is_not_a_record_file_is_told_so(dispatcher, file):
    assert "not a whole record file" in words(dispatcher.post("/tablets/import", file=file))
