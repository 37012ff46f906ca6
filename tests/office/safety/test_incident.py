"""An incident file, and checking it with no office."""

import hashlib
import io
import json
import zipfile
from datetime import timedelta
from pathlib import Path

import pytest

from kocnik.log import acts
from kocnik.records.record import Photo
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.trains.vehicle_number import digits
from kocnik_app.cli import main
from kocnik_app.office import clock
from kocnik_app.office.editing.forms import typed_moment
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.safety import incident_format
from kocnik_app.office.safety.incident import incident_file
from kocnik_app.office.trains import statuses, workings
from tests.office.intake.test_signatures import RealTablet, passed
from tests.office.support import now, words
from tests.office.trains.test_logs import ago, formed


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def rehashed(files, edit=lambda manifest: None):
    """As one who knows the format would hide an edit."""
    manifest = json.loads(files.pop("manifest.json"))
    manifest["files"] = {name: hashlib.sha256(each).hexdigest() for name, each in files.items()}
    for record in manifest["records"]:
        record["sha256"] = manifest["files"][f"records/{record['id']}.json"]
    edit(manifest)
    return zipped(files | {"manifest.json": json.dumps(manifest)})


@pytest.fixture
def verify(tmp_path, capsys, monkeypatch):
    def run(content):
        (path := tmp_path / "incident.zip").write_bytes(content)
        with monkeypatch.context() as patch:
            patch.setattr("sqlite3.connect", None)
            try:
                code = main(["verify", str(path), "--lang", "en"])
            except SystemExit as stop:
                code = stop.code
        return code, "".join(capsys.readouterr())

    return run


def test_what_the_office_knew_stands_apart_from_what_arrived_later(tablet, db, set_clock, verify):
    device = tablet.sync(formed().test())
    at = now() + timedelta(seconds=30)
    device.do(acts.Reported(event="doubt"))
    device.at = at + timedelta(minutes=10)
    device.test()
    set_clock(clock.HOUR)
    statuses.add(db, device.log, tablet.id)
    content = incident_file(db, "auditor", at, "en", train_id="train")
    files = members(content)
    (train,) = json.loads(files["manifest.json"])["trains"]
    assert (train["known"]["state"], train["logged"]["state"]) == ("may-leave", "test-owed")
    account = files["README.txt"].decode()
    known, _, rest = account.partition("Logged by then, and arrived later:")
    late, _, after = rest.partition("Logged afterwards:")
    assert [part.count("reached the office 2") for part in (known, late, after)] == [2, 1, 1]
    assert verify(content)[0] == 0
    before = members(incident_file(db, "auditor", ago(minutes=30), "en", train_id="train"))
    assert json.loads(before["manifest.json"])["trains"][0]["known"] is None


def test_a_signed_file_passes_and_each_edit_of_it_shows(app, db, auditor, verify):
    RealTablet(app, db).enrol().passes_test_a().sync()
    content = auditor.fill("/consists/t/incident").content
    files, sha256 = members(content), hashlib.sha256(content).hexdigest()
    assert files["records/r.pdf"].startswith(b"%PDF") and sha256 in auditor.read("/audit")
    code, said = verify(content)
    assert code == 0 and sha256 in said and "It does not prove" in said
    assert "signature: 1; that replay: 1. Entries: 2; with a good signature: 2" in said

    def edited(name, old, new):
        assert old in files[name]
        return files | {name: files[name].replace(old, new)}

    tables = next(name for name in files if name.endswith("pravilnik.toml"))
    log = json.loads(files["logs/t.json"])
    shortened = files | {"logs/t.json": json.dumps(log | {"entries": log["entries"][:1]}).encode()}
    forged = rehashed(edited("records/r.json", b'"verdict":"go"', b'"verdict":"no-go"'))
    for spoilt, cause in (
        (zipped(files | {"README.txt": b"All was well"}), "README.txt: was altered"),
        (zipped(files | {"more.txt": b""}), "more.txt: is not in the manifest"),
        (zipped({k: v for k, v in files.items() if k != "records/r.pdf"}), "r.pdf: is missing"),
        (forged, "r.json: a signature does not hold"),
        (forged, "does not follow from its observations"),
        (rehashed(shortened), "t.json: a signature does not hold"),
        (rehashed(files | {"logs/t.json": b"{"}), "t.json: cannot be read"),
        (rehashed(files | {tables: b"["}), "not those that it names"),
        (rehashed({**files}, lambda m: m["trains"][0].update(known=None)), "stated status"),
    ):
        code, said = verify(spoilt)
        assert code == 1 and cause in said and "passes the check" not in said
    assert verify(rehashed({**files}, lambda m: m.update(at="0001-01-01T00:00:00+09:00")))[0] == 2


def test_it_has_the_photos_and_the_rules_of_its_time(tablet, db, set_clock, verify):
    image, lost = b"a picture", "0" * 64
    sha256 = hashlib.sha256(image).hexdigest()
    tablet.push(passed().changed(photos=[Photo(sha256=sha256), Photo(sha256=lost)]))
    db.execute("INSERT INTO photos VALUES (?, ?, ?)", [sha256, len(image), image])
    rules = OperatorRules(operator="Demo", document="Demo 1")
    rulebooks.save_rules(db, "test", rules)
    at = now()
    set_clock(clock.HOUR)
    rulebooks.save_rules(db, "test", OperatorRules(operator="Demo", document="Demo 2"))
    content = incident_file(db, "auditor", at, "en", train_id="t")
    files = members(content)
    assert files[f"photos/{sha256}.jpg"] == image
    assert f"does not have it: photos/{lost}.jpg" in files["README.txt"].decode()
    assert {Path(name).stem for name in files if name.startswith("rules/")} == {rules.ref.sha256}
    assert verify(content)[0] == 0


def test_a_wagons_file_has_the_working_whose_test_it_ran_on(app, db, auditor, verify):
    RealTablet(app, db).enrol().passes_test_a().sync()
    later = workings.go_on(db, "dispatcher", "t", workings.Onward(number="45999", same_loads=True))
    files = members(auditor.fill(f"/consists/{later}/incident").content)
    trains = json.loads(files["manifest.json"])["trains"]
    assert [(each["train_id"], each["earlier"]) for each in trains] == [(later, False), ("t", True)]
    assert "records/r.json" in files
    wagon = digits(passed().train.vehicles[-1].number)
    content = auditor.fill(f"/vehicles/{wagon}/incident").content
    assert {"logs/t.json", f"logs/{later}.json"} <= members(content).keys()
    assert verify(content)[0] == 0


def test_a_file_that_cannot_be_made_says_why(tablet, auditor):
    tablet.sync(formed())
    for path, at, cause in (
        ("/consists/train", typed_moment(now() + timedelta(days=1)), "has not come yet"),
        ("/consists/train", "yesterday", "is not a date and time"),
        ("/vehicles/123", typed_moment(now()), "no train and no defect"),
    ):
        assert cause in words(auditor.fill(f"{path}/incident", {"at": at}))


def test_a_spoilt_or_oversized_file_gets_a_clear_message(verify):
    whole = zipped({"manifest.json": b"{}" * 99})
    for content, cause in (
        (b"", "not a whole zip"),
        (whole[:-9], "not a whole zip"),
        (whole[:45] + b"\xff\xff" + whole[47:], "not a whole zip"),
        (whole, "manifest.json is missing, spoilt or newer"),
        (zipped({"a": bytes(incident_format.MAX_MEMBER_BYTES + 1)}), "too large"),
    ):
        code, said = verify(content)
        assert code == 2 and cause in said
