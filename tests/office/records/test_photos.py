"""Photos come after their records, in pieces, and only as the very images that were signed for."""

import hashlib
import io

import pytest
from PIL import Image
from pypdf import PdfReader

from kocnik_app.office.records import photos
from kocnik_app.office.storage import database
from kocnik_app.office.upkeep.backup import back_up
from kocnik_app.office.upkeep.verify import verify
from tests.office.support import Person
from tests.support.records import signed
from tests.support.trains import freight_train
from tests.support.walking import Walk, plan_for


def jpeg():
    content = io.BytesIO()
    Image.linear_gradient("L").save(content, "JPEG")
    return content.getvalue()


def named_by_a_record(tablet, content):
    sha256, walk = hashlib.sha256(content).hexdigest(), Walk(plan_for(freight_train()))
    walk.until("applied", 3).defect("no-apply", "isolated", photos=[sha256]).finish()
    tablet.push(signed(walk))
    return sha256


def put(tablet, sha256, chunk, size, offset=0):
    place = {"offset": offset, "size": size}
    return tablet.client.post(f"/api/photos/{sha256}", params=place, content=chunk)


def held(tablet, sha256):
    return tablet.client.post("/api/photos", json={"sha256": [sha256]}).json()


def test_a_photo_is_resumed_shown_printed_and_backed_up(app, office, tablet, auditor, db, tmp_path):
    content = jpeg()
    sha256, size = named_by_a_record(tablet, content), len(content)
    assert held(tablet, sha256) == {"held": {sha256: 0}, "complete": []}
    for offset in (0, 0, 900):
        answer = put(tablet, sha256, content[offset : offset + 500], size, offset)
        assert answer.json() == {"held": 500, "complete": False}
    assert held(tablet, sha256) == {"held": {sha256: 500}, "complete": []}
    assert "has not come from the tablet yet" in auditor.read("/records/run-1")
    assert auditor.get(f"/photos/{sha256}.jpg").status_code == 404
    for chunk in (content[500:], b"nothing replaces it"):
        assert put(tablet, sha256, chunk, size, 500).json() == {"held": size, "complete": True}
    assert held(tablet, sha256) == {"held": {sha256: size}, "complete": [sha256]}

    assert f'<img src="/office/photos/{sha256}.jpg"' in auditor.get("/records/run-1").text
    assert auditor.get(f"/photos/{sha256}.jpg").content == content
    assert Person(app).get(f"/photos/{sha256}.jpg").url.path == "/office/login"
    pages = PdfReader(io.BytesIO(auditor.get("/records/run-1.pdf").content)).pages
    assert sum(len(page.images) for page in pages) == 1
    assert back_up(office.database, tmp_path / "copy.sqlite")[1] == []
    with database.connected(tmp_path / "copy.sqlite") as copy:
        assert photos.image(copy, sha256) == content
    db.execute("UPDATE photos SET content = zeroblob(size)")
    assert [problem.key for problem in verify(db)[1]] == ["serve.verify.photo"]


@pytest.mark.parametrize(
    ("named", "sent", "cause"),
    [
        (b"<svg onload=x>" * 50, None, "not a JPEG"),
        (jpeg(), jpeg()[:-1] + b"x", "does not match"),
        (jpeg().ljust(400_001, b"\0"), None, "larger than 400000"),
    ],
    ids=["no-jpeg", "other", "large"],
)
def test_a_wrong_file_is_refused_and_dropped(tablet, named, sent, cause):
    sha256, sent = named_by_a_record(tablet, named), sent or named
    put(tablet, sha256, sent[:100], len(sent))
    refusal = put(tablet, sha256, sent[100:], len(sent), 100)
    assert refusal.status_code == 422 and cause in refusal.json()["detail"]
    assert held(tablet, sha256) == {"held": {sha256: 0}, "complete": []}


def test_a_photo_that_no_record_names_is_not_taken(tablet):
    content = jpeg()
    sha256 = hashlib.sha256(content).hexdigest()
    assert put(tablet, sha256, content, len(content)).status_code == 409
    assert held(tablet, sha256)["held"] == {sha256: 0}
